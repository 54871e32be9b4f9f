"""Which assertions are bridges, and which extended modules they make.

A *bridge* is an assertion of which it matters where it ends: a clash can travel along it, or its value is compared
with another. Of any other link it only matters that an individual has one. A link by a functional property is a bridge
only where two meet, so a million of them are no concern as long as no individual has two:

>>> from miner.owl.forms import Form, Name, Op, Sort
>>> from miner.owl.schema import Declarations
>>> from miner.rdf.vocabulary import OWL
>>> from miner.reasoning.axiom_rules import translate
>>> from miner.relevance.relevance import find_relevance
>>> program = translate([Form(Op.FUNCTIONAL, (Name(Sort.PROPERTY, "<mother>"),))], Declarations())
>>> kinds = [Kind(Side.OUT, "<mother>"), Kind(Side.IN, "<mother>"), Kind(Side.OUT, OWL.differentFrom)]
>>> mothers = [("<ann>", "<eve>"), ("<bob>", "<eve>"), ("<bob>", "<ida>")]
>>> table = Table.of_triples([(child, "<mother>", mother) for child, mother in mothers])
>>> table.triples(np.flatnonzero(find_bridges(table, find_relevance(program, kinds)).is_bridge))
[('<bob>', '<mother>', '<eve>'), ('<bob>', '<mother>', '<ida>')]
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.assertions.table import SAME_AS, Ends, Table
from miner.indexing import (
    NONE,
    Mask,
    Numbers,
    components,
    distinct,
    numbered,
    numbered_sets,
    present,
    spread,
    variety,
)
from miner.owl.datatypes.columns import value_keys
from miner.relevance.cells import UNKNOWN
from miner.relevance.relevance import Relevance
from miner.sources.protocol import Kind, Side

_MAX_COMBINATIONS = 5_000_000
"""Beyond this many, the further properties of a key are taken to agree."""


class Bridges(NamedTuple):
    is_bridge: Mask
    """For each row."""
    joins: Mask
    """For each row: it is a bridge by which individuals can hang together."""
    is_root: Mask
    """For each term: it is an individual of an extended module."""
    module: Numbers
    """For each term."""
    of_nominals: int
    """The module of the individuals that axioms may tie to each other without any link; it may have none."""


def find_bridges(table: Table, relevance: Relevance) -> Bridges:
    """Merge individuals as if every other condition of an equality held, until no more links meet."""
    search = _Search(table, relevance)
    while search.advance():
        pass
    return search.finished()


class _Search:
    def __init__(self, table: Table, relevance: Relevance) -> None:
        self.table, self.relevance, self.carriers = table, relevance, (carriers := relevance.carriers)
        self.end = np.where(table.object == NONE, table.subject, table.value[table.object])
        self.is_bridge = present(len(table), table.seen_as(carriers.flowing).row)
        self.is_unknown = present(len(table), table.rows_with(f for f in table.features if f.cell.startswith(UNKNOWN)))
        self.is_keyed = present(len(table), table.seen_as(carriers.keyed_values).row)
        is_link = np.array([not feature.cell for feature in table.features], np.bool_)[table.feature]
        self.can_join = is_link | self.is_unknown | (self.is_keyed & self.is_bridge)
        self.merged: list[tuple[Numbers, Numbers]] = []
        """Pairs of individuals that agree in a key. They join modules, and not a value that all may share."""

        self.is_named = table.among([name.term for name in relevance.program.nominals])
        self.is_tied_to_nominal = present(len(table.terms), table.seen_as(carriers.tying_to_nominals).holder)
        self.is_tied_to_nominal |= self.is_named & carriers.ties_nominals
        self.hides_equality = carriers.hides_equality
        aliases = table.rows_with([SAME_AS])
        self.same = components(len(table.terms), (table.subject[aliases], table.object[aliases]))
        """For each term, the class of those that may be equal to it."""

    def advance(self) -> bool:
        """Take one round, and tell whether another may find more."""
        before = self._progress()
        if self.hides_equality:  # An equality that no stated link shows still needs bridges between its two sides.
            self.same = numbered(self._modules()[:-1])[0]
        merged, member = [], numbered(self.same)[1]
        for key in self.carriers.keys:
            rows, pairs = _meeting([self._by_class(kinds) for kinds in key], self.same)
            self.is_bridge[rows] = True
            merged.append(pairs)
        self.same = components(len(member), *merged)[self.same]
        self.merged += [(member[one[one != other]], member[other[one != other]]) for one, other in merged]
        for kinds in self.carriers.compared:
            row, holder, value = self.table.seen_as(kinds)
            self.is_bridge[row[variety(numbered(self.same[holder])[0], self.table.feature[row], value) > 1]] = True
        if self.relevance.unknown.asked and self.is_unknown.any():
            self._follow_unknown_values()
        can_go_on = bool(self.carriers.keys) or self.hides_equality or self.is_unknown.any()
        return bool(can_go_on and self._progress() != before)

    def finished(self) -> Bridges:
        table, links = self.table, [kind for kind in self.carriers.pairing if kind.side == Side.OUT]
        row, one, other = table.seen_as(links)
        names = np.minimum(one, other), np.maximum(one, other)
        classes = np.minimum(self.same[one], self.same[other]), np.maximum(self.same[one], self.same[other])
        is_parallel = variety(numbered(*classes)[0], *names) > 1
        has_alias = np.bincount(self.same)[self.same] > 1
        # An end without other names, which is often a hub, can stay outside the module.
        self.is_bridge[row[is_parallel & has_alias[one] & has_alias[other]]] = True
        module, joins = self._modules(), self.is_bridge & (self.can_join | self.is_keyed)

        is_link = np.array([not feature.cell for feature in table.features], np.bool_)[table.feature]
        ends = table.subject[self.is_bridge], self.end[self.is_bridge & is_link]
        is_root = present(len(table.terms), table.seen_as(self.carriers.particular).holder, *ends)
        self.is_bridge[row[is_parallel | (module[one] == module[other])]] = True
        self.is_bridge[table.seen_as([kind for kind in self.carriers.pairing if kind.side == Side.VALUE]).row] = True
        is_bridge = self.is_bridge & (table.object != NONE)
        return Bridges(
            is_bridge, joins & is_bridge, is_root | self.is_tied_to_nominal | self.is_named, module[:-1], module[-1]
        )

    def _progress(self) -> tuple[int, ...]:
        classes = np.count_nonzero(np.bincount(self.same))
        return int(self.is_bridge.sum()), int(self.is_tied_to_nominal.sum()), int(classes), self.hides_equality

    def _modules(self) -> Numbers:
        """For each term, and at last for what is tied to a nominal."""
        rows, tied = np.flatnonzero(self.is_bridge & self.can_join), np.flatnonzero(self.is_tied_to_nominal)
        hub = np.full(len(tied), len(self.table.terms))
        return components(
            len(self.table.terms) + 1, (self.table.subject[rows], self.end[rows]), (tied, hub), *self.merged
        )

    def _by_class(self, kinds: Collection[Kind]) -> Ends:
        """With the class of the other end in its place. The classes of values are kept apart from all others."""
        row, holder, other = self.table.seen_as(kinds)
        is_value = np.array([bool(feature.cell) for feature in self.table.features], np.bool_)[self.table.feature[row]]
        return Ends(row, holder, np.where(is_value, -1 - other, self.same[other]))

    def _follow_unknown_values(self) -> None:
        """Links that share such a literal are bridges where axioms narrow its value down. A key may then join more."""
        table, unknown = self.table, self.relevance.unknown
        rows = table.seen_as(unknown.kinds).row
        rows = rows[self.is_unknown[rows]]
        literal, feature, count = table.object[rows], table.feature[rows], len(table.terms)

        compared = table.seen_as([Kind(Side.VALUE, prop) for prop in unknown.compared])
        is_named = table.among(sorted(self.relevance.program.unknown_literals))
        is_compared = present(count, compared.other[self.is_bridge[compared.row]]) | is_named
        once = distinct(literal, feature)
        sort, firsts = numbered(numbered_sets(literal[once], feature[once], count)[literal])
        forced = [
            unknown.forced(table.features[at].term for at in feature[literal == literal[first]]) for first in firsts
        ]
        is_narrowed = np.array([values is not None for values in forced], np.bool_)[sort] | is_compared[literal]
        may_be_another = np.array([bool(values) for values in forced], np.bool_)[sort] | is_compared[literal]
        self.is_bridge[rows[is_narrowed & (np.bincount(literal)[literal] > 1)]] = True

        if len(tied := rows[may_be_another & (self.is_keyed[rows] | is_named[literal])]):
            values = [*self.relevance.cells.named, *(value for values in forced for value in values or ())]
            keyed = np.flatnonzero(self.is_keyed)
            is_wanted = pc.is_in(
                value_keys(table.terms.take(table.object[keyed])), value_keys(pa.array(values, pa.string()))
            )
            tied = np.append(tied, keyed[is_wanted.to_numpy(zero_copy_only=False) | is_compared[self.end[keyed]]])
            self.is_bridge[tied] = self.is_tied_to_nominal[table.subject[tied]] = self.hides_equality = True


def _meeting(parts: Sequence[Ends], same: Numbers) -> tuple[Numbers, tuple[Numbers, Numbers]]:
    """The rows by which different names agree in every property of a key, and pairs of classes that it then merges."""
    has_alias = np.bincount(same) > 1 if len(parts) > 1 else None
    parts = [Ends(*(column[variety(numbered(p.other)[0], p.holder) > 1] for column in p)) for p in parts]
    holder, agreed = same[parts[0].holder], numbered(parts[0].other)[0]
    for part in parts[1:]:
        once = distinct(same[part.holder], part.other)
        holders = same[part.holder[once]]
        starts, stops = np.searchsorted(holders, holder), np.searchsorted(holders, holder, side="right")
        if (stops - starts).sum() <= _MAX_COMBINATIONS:
            which, found = spread(starts, stops)
            holder, agreed = holder[which], numbered(agreed[which], part.other[once[found]])[0]
    if has_alias is not None:
        is_shared = (variety(agreed, holder) > 1) | has_alias[holder]
        holder, agreed = holder[is_shared], agreed[is_shared]
    agreed, firsts = numbered(agreed)
    rows = np.concatenate([part.row[np.isin(same[part.holder], holder)] for part in parts])
    return rows, (holder, holder[firsts[agreed]])
