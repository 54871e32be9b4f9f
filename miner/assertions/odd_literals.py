"""Looking through the literals for those that may clash. No screen shows them, since it knows only kinds."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from miner.indexing import numbered
from miner.relevance.cells import ILL_TYPED, UNKNOWN
from miner.relevance.relevance import Relevance
from miner.relevance.risks import harmless_datatypes, is_at_risk
from miner.sources.protocol import Kind, Side, Source

Map: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""`map`, or what does the same on several cores."""


class OddLiterals(NamedTuple):
    holders: pa.ChunkedArray
    """The individuals with a literal that is ill-typed, or that a data range may reject."""
    unknown: list[pa.RecordBatch]
    """The assertions whose literal has no known value, where that can matter."""


def find_odd_literals(source: Source, relevance: Relevance, each: Map = map) -> OddLiterals:
    watched = {*relevance.cells.guarded, *relevance.risks}
    kinds = {kind for kind in relevance.screen if kind.side == Side.VALUE and kind.term in watched}
    harmless = {
        kind: harmless_datatypes(relevance.risks.get(kind.term, ())) for kind in kinds | relevance.unknown.kinds
    }
    found = list(each(partial(_judged, relevance), source.odd_literals(harmless))) if harmless else []
    holders = pa.chunked_array([holders for holders, _ in found], pa.string())
    return OddLiterals(holders, [triples for _, triples in found if len(triples)])


def _judged(relevance: Relevance, triples: pa.RecordBatch) -> tuple[pa.Array, pa.RecordBatch]:
    """Python judges one literal of each class on each property."""
    classes, examples = relevance.cells.classes(triples["object"])
    number, firsts = numbered(triples["predicate"].dictionary_encode().indices.to_numpy(), classes)
    is_odd, is_unknown = np.zeros((2, len(firsts)), np.bool_)
    for at, prop in enumerate(triples["predicate"].take(firsts).to_pylist()):
        cell = relevance.cells.of(prop, literal := examples[classes[firsts[at]]])
        if Kind(Side.VALUE, prop) in relevance.screen:
            is_odd[at] = cell == ILL_TYPED or is_at_risk(literal, relevance.risks.get(prop, ()))
        is_unknown[at] = cell.startswith(UNKNOWN) and prop in relevance.unknown.asked
    return triples["subject"].filter(is_odd[number]).unique(), triples.filter(is_unknown[number])
