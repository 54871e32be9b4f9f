"""Whole statements of Turtle as N-Quads. This file also runs by itself, so it imports nothing of the miner."""

import pickle
import sys
from itertools import islice
from typing import TypeAlias

import pyoxigraph

Scope: TypeAlias = tuple[str | None, dict[str, str]]
"""The base IRI and the prefixes: all that a statement inherits from those before it."""
Converted: TypeAlias = tuple[list[bytes], Scope]


def convert(text: bytes, scope: Scope, rows: int) -> Converted | None:
    """Blocks of up to `rows` lines, and the scope after the text. None unless it is legal and ends between statements.

    >>> convert(b"PREFIX b: <b/> a:s a:p b:o .", ("http://e/", {"a": "e:"}), 10)[0]
    [b'<e:s> <e:p> <http://e/b/o> .\\n']
    """
    base, prefixes = scope
    declarations = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items()).encode()
    parser = pyoxigraph.parse(declarations + text, pyoxigraph.RdfFormat.TRIG, base_iri=base)
    blocks = []
    try:
        while block := pyoxigraph.serialize(islice(parser, rows), format=pyoxigraph.RdfFormat.N_QUADS):
            blocks.append(block)
    except SyntaxError:
        return None
    return blocks, (parser.base_iri, parser.prefixes)


if __name__ == "__main__":
    pickle.dump(convert(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
