"""Triple terms in columns, and the quoted triples of RDF-star that went before them."""

import re
from collections.abc import Callable
from hashlib import blake2b
from itertools import chain, islice

import pyarrow as pa
import pyarrow.compute as pc

from miner.rdf.terms import TRIPLE_TERM_START, join_parts, parts_of
from miner.rdf.vocabulary import RDF
from miner.sources.files import limits
from miner.sources.files.arrays import strings

_TOKEN = re.compile(
    rb"""<<\(?|\)?>>|<[^>]*>|"(?:[^"\\]|\\.)*+"(?:@[\w-]+|\^\^<[^>]*>)?|_:[^\s<>")]*[^\s<>").]|#.*|\S"""
)


def inner_parts(terms: pa.Array) -> pa.Array:
    """The parts of those terms that are triple terms."""
    nested = terms.filter(pc.starts_with(terms, TRIPLE_TERM_START))
    return strings([part for term in nested.to_pylist() for part in parts_of(term)])


def renamed_parts(terms: pa.Array, rename: Callable[[pa.Array], pa.Array]) -> pa.Array:
    """Rename the terms, and the parts of the triple terms among them."""
    renamed = rename(terms)
    nested = pc.starts_with(terms, TRIPLE_TERM_START)
    if not nested.true_count:
        return renamed
    old = [parts_of(term) for term in terms.filter(nested).to_pylist()]
    new = iter(rename(strings(list(chain.from_iterable(old)))).to_pylist())
    return pc.replace_with_mask(renamed, nested, strings([join_parts(list(islice(new, len(parts)))) for parts in old]))


def with_reifiers(line: bytes) -> bytes:
    """A line of N-Triples-star or N-Quads-star as lines of RDF 1.2. Each quoted triple becomes a reifier:

        << s p o >> q r g .     gives     _:x q r g .     _:x rdf:reifies <<( s p o )>> g .

    A quoted triple is one thing wherever it is written, so the label of its reifier is a digest of it.
    """
    if b"<<" not in line:
        return line
    levels: list[list[bytes]] = [[]]
    reified = []
    for token in _TOKEN.findall(line):
        if token in (b"<<", b"<<("):
            levels.append([token])
            if len(levels) > limits.NESTING:
                return line
        elif token in (b">>", b")>>") and len(levels) > 1:
            opening, *parts = levels.pop()
            term = b"<<( %b )>>" % b" ".join(parts)
            if (opening, token) == (b"<<", b">>"):
                reifier = b"_:quoted_" + blake2b(term, digest_size=12).hexdigest().encode()
                reified.append([reifier, RDF.reifies.encode(), term])
                term = reifier
            elif (opening, token) != (b"<<(", b")>>"):
                return line
            levels[-1].append(term)
        elif not token.startswith(b"#"):
            levels[-1].append(token)
    if len(levels) > 1 or not reified:
        return line
    statement = levels[0]
    return b"".join(b" ".join([*triple, *statement[3:]]) + b"\n" for triple in [statement[:3], *reified])
