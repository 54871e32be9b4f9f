"""The program behind `Embedded`, given FILE and SECONDS. A line of JSON in is a query, and a line out its reply."""

import faulthandler
import json
import os
import sys
from collections.abc import Iterator
from itertools import islice

from pyoxigraph import QuerySolutions, QueryTriples, RdfFormat, Store

_ROWS = 10_000
_TRIPLES = 1_000_000
_BYTES_IN_MEMORY = 250 << 20
"""Of N-Triples. In memory, a store takes about five times that."""


def _reply(store: Store, query: str) -> dict[str, object]:
    result = store.query(query)
    rows: Iterator[dict[str, str]]
    if isinstance(result, QuerySolutions):
        variables, cap = result.variables, _ROWS
        rows = ({v.value: str(t) for v, t in zip(variables, row, strict=True) if t is not None} for row in result)
    else:
        assert isinstance(result, QueryTriples)
        cap = _TRIPLES
        rows = ({"subject": str(t.subject), "predicate": str(t.predicate), "object": str(t.object)} for t in result)
    listed = list(islice(rows, cap))
    return {"rows": listed, "is_capped": len(listed) == cap}


def _loaded(path: str) -> Store:
    folder = f"{path}.store"
    if os.path.exists(folder):
        return Store.read_only(folder)
    store = Store() if os.path.getsize(path) < _BYTES_IN_MEMORY else Store(folder)
    store.bulk_load(path=path, format=RdfFormat.N_TRIPLES, lenient=True)
    return store


def main(path: str, seconds: str) -> None:
    try:
        store = _loaded(path)
    except (OSError, SyntaxError) as error:
        print(json.dumps({"error": str(error)}), flush=True)
        return
    print("{}", flush=True)
    for line in sys.stdin:
        # This watchdog needs no lock of the interpreter, and ends the process even if its parent is gone.
        faulthandler.dump_traceback_later(min(float(seconds), 1e6), exit=True)
        try:
            reply = _reply(store, json.loads(line))
        except (OSError, SyntaxError, ValueError, RuntimeError) as error:
            reply = {"error": f"Oxigraph rejects it ({str(error)[:200]})"}
        faulthandler.cancel_dump_traceback_later()
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
