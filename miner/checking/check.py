"""`miner check`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from miner.catalogue.folder import check_writable, staged
from miner.catalogue.model import AntiPattern, Catalogue, Change, Check, Graph
from miner.catalogue.output import ENTRIES, write_catalogue
from miner.catalogue.reading import read_catalogue
from miner.catalogue.wording import supports_in
from miner.checking.patterns import Counted, count_patterns
from miner.checking.plain import run_queries
from miner.checking.rq import read_queries
from miner.checking.superseded import up_to_date
from miner.checking.vetting import vetted
from miner.mining.options import DEFAULTS, Options
from miner.problems import MinerError, Notes
from miner.sources import Address, open_sources
from miner.sources.addresses import flattened

_QUERY_FILES = (".rq", ".sparql")


def check(
    catalogue: str | os.PathLike[str] | Catalogue,
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    name: str | None = None,
    against: str | None = None,
    options: Options = DEFAULTS,
) -> Catalogue:
    """Count the anti-patterns of a catalogue in the graph that the sources form together.

    The catalogue is an output folder, a `catalogue.json`, a `.rq` file, "builtin" or a `Catalogue`. The result holds
    the checked graph alone, whose verdict is never "consistent". Its supports are compared with those of the
    catalogue's graph `against`: by default the one of the same name, or else the only one. The other arguments are
    those of `mine`. Raises `MinerError` for input that cannot be used, and for a query that does more than read.
    """
    if output is not None:
        queries_file = [] if isinstance(catalogue, Catalogue) or Path(catalogue).suffix != ".rq" else [catalogue]
        check_writable(Path(output), ENTRIES, [*queries_file, *flattened(sources)])
    options = options.started()
    options.progress("Reading the catalogue", 0, None)
    title, known = _opened(catalogue)
    known, superseded = up_to_date(known)
    if against is not None and against not in (names := [graph.name for graph in known.graphs]):
        raise MinerError(f"the catalogue has no graph {against!r} to compare with. Its graphs are {names}.")
    queries = [(query, vetted(query)) for query in known.queries]

    options.progress("Reading the sources", 0, None)
    with open_sources(flattened(sources), options) as source:
        name, notes = name or source.name, Notes()
        answers = run_queries(queries, source, options, notes) if queries else {}
        notes.update(source.notes)
        counted = Counted(Graph(name, "unknown", 0, None, prefixes=dict(source.prefixes)), {}, {})
        if known.anti_patterns:
            counted = count_patterns([entry.pattern for entry in known.anti_patterns], source, name, options)

    supports = {**counted.supports, **{id: answer.support for id, answer in answers.items()}}
    rows = sum(answer.least for answer in answers.values())
    baseline = _baseline(known, against or name)
    graph = replace(
        counted.graph,
        verdict="inconsistent" if counted.graph.justifications or rows else "unknown",
        justifications=counted.graph.justifications + rows,
        conflicts=None if rows else counted.graph.conflicts,
        gaps=tuple(sorted({*counted.graph.gaps, *notes.gaps})),
        warnings=tuple(sorted({*counted.graph.warnings, *notes.warnings, *superseded})),
        check=Check(
            catalogue=title,
            baseline=baseline.name if baseline else None,
            changes=_changes(supports_in(known, baseline), supports) if baseline else (),
            examples=counted.examples,
            rows={id: answer.rows for id, answer in answers.items() if answer.rows},
        ),
    )
    ranked = sorted(known.anti_patterns, key=lambda entry: (entry.kind, -(supports[entry.id] or 0), entry.id))
    result = Catalogue(
        (graph,),
        tuple(AntiPattern(entry.pattern, {name: supports[entry.id]}) for entry in ranked),
        tuple(replace(query, support={name: supports[query.id]}) for query in known.queries),
    )
    if output is not None:
        options.progress("Writing the catalogue", 0, None)
        with staged(Path(output)) as staging:
            write_catalogue(result, staging)
    return result


def _opened(catalogue: str | os.PathLike[str] | Catalogue) -> tuple[str, Catalogue]:
    """What the catalogue is called, and the catalogue."""
    if isinstance(catalogue, Catalogue):
        return ", ".join(graph.name for graph in catalogue.graphs), catalogue
    path = Path(os.path.abspath(catalogue))
    if path.suffix.lower() in _QUERY_FILES and not path.is_dir():
        return path.name, Catalogue((), (), tuple(read_queries(Path(catalogue))))
    return path.parent.name if path.name == "catalogue.json" else path.name, read_catalogue(catalogue)


def _baseline(catalogue: Catalogue, name: str) -> Graph | None:
    if len(catalogue.graphs) == 1:
        return catalogue.graph
    return next((graph for graph in catalogue.graphs if graph.name == name), None)


def _changes(before: Mapping[str, int | None], after: Mapping[str, int | None]) -> tuple[Change, ...]:
    pairs = ((id, old, after[id]) for id, old in before.items())
    changes = (Change(id, old, new) for id, old, new in pairs if old is not None and new is not None and old != new)
    return tuple(sorted(changes, key=lambda change: (-abs(change.after - change.before), change.anti_pattern)))
