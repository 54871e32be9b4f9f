"""Looking through the literals for those that may clash. No screen shows them, since it knows only kinds."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from miner.indexing import numbered
from miner.owl.datatypes.columns import other_than
from miner.relevance.cells import ILL_TYPED, UNKNOWN
from miner.relevance.relevance import Relevance
from miner.relevance.risks import harmless_datatypes, is_at_risk
from miner.sources.protocol import ASKED, Kind, Side, Source, joined

Map: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""`map`, or what does the same on several cores."""


class OddLiterals(NamedTuple):
    holders: pa.ChunkedArray
    """The individuals with a literal that is ill-typed, or that a data range may reject."""
    kinds: frozenset[Kind]
    """The kinds of the assertions that have such a literal."""
    unknown: list[pa.RecordBatch]
    """The assertions whose literal has no known value, where that can matter."""

    def serves(self, relevance: Relevance) -> dict[Kind, int]:
        """What each kind serves. A holder needs the kinds with odd literals, and not its other literals."""
        return {kind: bits | ASKED * (kind in self.kinds) for kind, bits in relevance.serves.items()}


def find_odd_literals(source: Source, relevance: Relevance, each: Map = map) -> OddLiterals:
    watched = {*relevance.cells.guarded, *relevance.risks}
    kinds = {kind for kind in relevance.screen if kind.side == Side.VALUE and kind.term in watched}
    harmless = {
        kind: harmless_datatypes(relevance.risks.get(kind.term, ())) for kind in kinds | relevance.unknown.kinds
    }
    found = list(each(partial(_judged, relevance), source.odd_literals(harmless, other_than))) if harmless else []
    holders = joined(some.holders for some in found)
    unknown = [triples for some in found for triples in some.unknown if len(triples)]
    return OddLiterals(holders, frozenset[Kind]().union(*(some.kinds for some in found)), unknown)


def _judged(relevance: Relevance, triples: pa.RecordBatch) -> OddLiterals:
    """Python judges one literal of each class on each property."""
    classes, examples = relevance.cells.classes(triples["object"])
    number, firsts = numbered(triples["predicate"].dictionary_encode().indices.to_numpy(), classes)
    is_odd, is_unknown = np.zeros((2, len(firsts)), np.bool_)
    for at, prop in enumerate(properties := triples["predicate"].take(firsts).to_pylist()):
        cell = relevance.cells.of(prop, literal := examples[classes[firsts[at]]])
        if Kind(Side.VALUE, prop) in relevance.screen:
            is_odd[at] = cell == ILL_TYPED or is_at_risk(literal, relevance.risks.get(prop, ()))
        is_unknown[at] = cell.startswith(UNKNOWN) and prop in relevance.unknown.asked
    holders = pa.chunked_array([triples["subject"].filter(is_odd[number]).unique()])
    kinds = frozenset(Kind(Side.VALUE, prop) for prop in compress(properties, is_odd))
    return OddLiterals(holders, kinds, [triples.filter(is_unknown[number])])
