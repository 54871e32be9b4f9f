"""The table of assertions: each one once, as three numbers, with literals sorted into cells and compared by value.

>>> from miner.rdf.terms import literal
>>> from miner.rdf.vocabulary import OWL, XSD
>>> one, also_one = literal("1", XSD.integer), literal("1.0", XSD.decimal)
>>> aliases = [("<y>", OWL.sameAs, "<x>"), ("<x>", OWL.sameAs, "<y>")]
>>> table = Table.of_triples([("<x>", "<age>", one), ("<y>", "<age>", also_one), *aliases])
>>> len(table)  # a symmetric assertion and its mirror are one
3
>>> ages = table.seen_as([Kind(Side.VALUE, "<age>")])
>>> table.terms.take(ages.holder).to_pylist(), len(set(ages.other))  # two holders, one value
(['<x>', '<y>'], 1)
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.assertions.stars import Stars
from miner.indexing import NONE, Mask, Numbers, bounds_of, distinct, mask, numbered, positions, present, spread
from miner.owl.datatypes.columns import value_keys
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import OWL, RDF
from miner.relevance.cells import Cells
from miner.sources.protocol import SYMMETRIC, TRIPLES, Kind, Side, Terms, column_of, rows_of

_NO_RANGES = Cells((), ())


class Feature(NamedTuple):
    """A kind of assertion, with literals told apart by their cells. A local type is a set of features."""

    side: Side
    term: Term
    cell: str = ""

    @property
    def kind(self) -> Kind:
        return Kind(self.side, self.term)

    @property
    def mirror(self) -> "Feature":
        """The assertion as its other end sees it. For `owl:sameAs` and `owl:differentFrom`, both ends see it alike."""
        side, term, cell = self
        if side == Side.IN:
            return Feature(Side.VALUE if cell else Side.OUT, term, cell)
        is_directed = side == Side.VALUE or (side == Side.OUT and term not in SYMMETRIC)
        return Feature(Side.IN, term, cell) if is_directed else self


SAME_AS = Feature(Side.OUT, OWL.sameAs)


class Ends(NamedTuple):
    """Some rows, as one end of each sees them. The other end is a value if it is a literal, and the holder if none."""

    row: Numbers
    holder: Numbers
    other: Numbers


@dataclass(frozen=True)
class Table:
    """Rows are sorted by their feature, which is the one that the subject sees."""

    terms: pa.Array
    value: Numbers
    """For each term, the first that means the same. It is another term only for a literal with several spellings."""
    features: Sequence[Feature]
    """Those that occur, and their mirrors."""
    feature: Numbers
    subject: Numbers
    object: Numbers
    """`NONE` for a class or a self-link."""

    @staticmethod
    def of(stars: Stars, cells: Cells) -> "Table":
        side = np.array([kind.side for kind in stars.kinds], np.int64)[stars.kind]
        subject = np.where(side == Side.IN, stars.other, stars.root)
        obj = np.select([side == Side.IN, side >= Side.OUT], [stars.root, stars.other], NONE)
        literals = np.flatnonzero(present(len(stars.terms), obj[side == Side.VALUE]))
        spelled = stars.terms.take(literals)

        value = np.arange(len(stars.terms))
        number, firsts = numbered(value_keys(spelled).dictionary_encode().indices.to_numpy())
        value[literals] = literals[firsts[number]]

        sort = np.full(len(stars.terms) + 1, NONE)
        sort[literals], examples = cells.classes(spelled)
        number, firsts = numbered(stars.kind, sort[obj])
        seen = [
            _feature(stars.kinds[kind], cells, examples[example] if example != NONE else "")
            for kind, example in zip(stars.kind[firsts].tolist(), sort[obj[firsts]].tolist(), strict=True)
        ]
        features = sorted({*seen, *(feature.mirror for feature in seen)})
        position = {feature: at for at, feature in enumerate(features)}
        feature = np.array([position[feature] for feature in seen], np.int64)[number]
        table = Table(stars.terms, value, features, feature, subject, obj).where(distinct(feature, subject, obj))
        return table._without_mirrors()

    @staticmethod
    def of_triples(triples: Collection[Triple], cells: Cells = _NO_RANGES) -> "Table":
        columns = [[triple[at] for triple in triples] for at in range(3)]
        return Table.of(Stars.of_triples([pa.record_batch(columns, schema=TRIPLES)]), cells)

    def __len__(self) -> int:
        return len(self.feature)

    def where(self, rows: Mask | Numbers) -> "Table":
        return replace(self, feature=self.feature[rows], subject=self.subject[rows], object=self.object[rows])

    def among(self, terms: Terms) -> Mask:
        """Which of the table's terms are among these."""
        return among(self.terms, terms)

    def rows_with(self, features: Iterable[Feature]) -> Numbers:
        return self._rows([self._positions[feature] for feature in features if feature in self._positions])

    def seen_as(self, kinds: Collection[Kind]) -> Ends:
        """The assertions that touch an individual as one of these kinds; twice if they do so at both ends."""
        forward = self._rows([at for kind in kinds for at in self._of_kind.get(kind, ())])
        incoming = (Kind(Side.OUT, term) for side, term in kinds if side == Side.IN)
        backward = self._rows([at for kind in incoming for at in self._of_kind.get(kind, ())])
        other = np.where(self.object[forward] == NONE, self.subject[forward], self.value[self.object[forward]])
        return Ends(
            np.concatenate([forward, backward]),
            np.concatenate([self.subject[forward], self.object[backward]]),
            np.concatenate([other, self.subject[backward]]),
        )

    def columns(self, rows: Numbers) -> pa.RecordBatch:
        """These rows as `TRIPLES`."""
        feature, subject, obj = self.feature[rows], self.subject[rows], self.object[rows]
        words = pa.array([RDF.type, *(term for _, term, _ in self.features)], pa.string())
        is_class = np.array([side == Side.CLASS for side, _, _ in self.features], np.bool_)[feature]
        objects = pc.if_else(is_class, words.take(feature + 1), self.terms.take(np.where(obj == NONE, subject, obj)))
        predicates = words.take(np.where(is_class, 0, feature + 1))
        return pa.record_batch([self.terms.take(subject), predicates, objects], schema=TRIPLES)

    def triples(self, rows: Numbers) -> list[Triple]:
        return list(rows_of(self.columns(rows)))

    def _rows(self, features: list[int]) -> Numbers:
        chosen = np.array(sorted(features), np.int64)
        return spread(self._bounds[chosen], self._bounds[chosen + 1])[1]

    @cached_property
    def _bounds(self) -> Numbers:
        return bounds_of(self.feature, len(self.features))

    @cached_property
    def _positions(self) -> dict[Feature, int]:
        return {feature: at for at, feature in enumerate(self.features)}

    @cached_property
    def _of_kind(self) -> dict[Kind, list[int]]:
        found: dict[Kind, list[int]] = {}
        for at, feature in enumerate(self.features):
            found.setdefault(feature.kind, []).append(at)
        return found

    def _without_mirrors(self) -> "Table":
        """Of a symmetric assertion that is stated both ways, the spelling that sorts first is kept."""
        is_kept, width = np.ones(len(self), np.bool_), len(self.terms)
        for predicate in SYMMETRIC:
            rows = self.rows_with([Feature(Side.OUT, predicate)])
            subject, obj = self.subject[rows], self.object[rows]
            rows = rows[positions(subject * width + obj, obj * width + subject) != NONE]
            is_kept[rows] = mask(pc.less(self.terms.take(self.subject[rows]), self.terms.take(self.object[rows])))
        return self if is_kept.all() else self.where(is_kept)


def among(terms: pa.Array, others: Terms) -> Mask:
    """Which of these different terms are among the others. The fewer make the hash table."""
    if not len(others):
        return np.zeros(len(terms), np.bool_)
    if len(others) < len(terms):
        return mask(pc.is_in(terms, column_of(others)))
    return present(len(terms), pc.index_in(column_of(others), terms).drop_null().to_numpy())


def _feature(kind: Kind, cells: Cells, literal: Term) -> Feature:
    side, term = kind
    return Feature(Side.OUT if side == Side.IN else side, term, cells.of(term, literal) if literal else "")
