"""What is still in dispute after the steps so far, and who loses.

In a dispute, the party whose assertions are in most conflicts each is outvoted, and *loses*: one `a Person` against
2,000 birth places. It is charged so that an assertion which loses all its conflicts has a *loss* of 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from miner.counting.involvement import Weights
from miner.counting.parties import Disputes
from miner.indexing import Mask, Numbers, distinct, end_to_end, numbered, present, unique
from miner.owl.forms import Op
from miner.patterns.causes import Cause
from miner.rdf.terms import Triple
from miner.sources.files.arrays import Directory, Hashes, encode
from miner.sources.protocol import Kind, Side, Usage

_TIE = 1e-6
_MISFIT = 20
"""A value outside its range is so many times likelier to be wrong than a statement by which the range gets to it."""
_DETOUR = 0.1
"""What each further party leaves of a conflict's weight. One wrong value has many detours over the same right links."""


class AlikeConflicts(NamedTuple):
    """Conflicts that no axiom can tell apart."""

    size: int
    symmetries: int
    causes: Sequence[Cause]
    example: Sequence[Triple]


class Sample(NamedTuple):
    disputes: Disputes
    scale: float
    """How many batches this one stands for."""


class Standing(NamedTuple):
    """For each seat that is still in dispute."""

    seat: Numbers
    loses: Mask
    loss: Weights


@dataclass(frozen=True)
class Holders:
    """Individuals that have a kind, in groups of twins."""

    kind: Numbers
    individuals: Weights


class Ledger:
    def __init__(
        self,
        classes: Sequence[AlikeConflicts],
        samples: Sequence[Sample],
        kinds: Sequence[Kind],
        usage: Mapping[Kind, Usage],
    ) -> None:
        """`kinds` has that of each label."""
        self.classes, self.usage, self.kinds = classes, usage, sorted(set(kinds))
        self.is_sampled = any(sample.scale > 1 or sample.disputes.is_sampled for sample in samples)
        self.causes = [cause for conflicts in classes for cause in conflicts.causes]
        self.class_of_cause = np.repeat(np.arange(len(classes)), [len(conflicts.causes) for conflicts in classes])
        self.is_open = np.ones(len(self.causes), np.bool_)
        """For each cause of each class: no step has changed its axioms."""

        found = [sample.disputes for sample in samples]
        self.class_of = end_to_end(some.number for some in found)
        symmetries = np.array([conflicts.symmetries for conflicts in classes])
        self.conflicts = end_to_end((some.matches for some in found), np.float64) / symmetries[self.class_of]
        self._sizes = np.array([conflicts.size for conflicts in classes], object)  # which do not overflow
        self._seen = sums(self.class_of, self.conflicts, len(classes))
        starts = np.cumsum([0, *(len(some.number) for some in found)])
        self.dispute = end_to_end(some.seats.dispute + start for some, start in zip(found, starts, strict=False))
        self.scale = np.repeat([sample.scale for sample in samples], np.diff(starts))[self.dispute]
        position = {kind: at for at, kind in enumerate(self.kinds)}
        self.kind = np.array([position[kind] for kind in kinds])[end_to_end(some.seats.label for some in found)]

        self.party_of_member, self.party, parties = _ranks(
            [some.members.party for some in found], [some.seats.party for some in found]
        )
        self.member = _ranks([some.members.assertion for some in found])[0]
        self.size = np.bincount(self.party_of_member[distinct(self.party_of_member, self.member)], None, parties)
        self._is_settled = np.zeros(len(self.class_of), np.bool_)

        self.holder = encode(pa.array(end_to_end((some.seats.holder for some in found), np.uint64)))[1]
        self.end, firsts = numbered(self.holder, self.kind)
        individuals = end_to_end(some.seats.individuals for some in found) * self.scale
        self.ends = Holders(self.kind[firsts], individuals[firsts])
        self.assertions = np.array([usage[kind].assertions if kind in usage else np.inf for kind in self.kinds])
        """Of each kind, in the whole graph."""
        self.assertions_in_all = 1 + sum(some.assertions for kind, some in usage.items() if kind.side != Side.IN)
        self.holders = np.array([usage[kind].holders if kind in usage else np.inf for kind in self.kinds])
        self.fault = np.array([_fault_of(conflicts.causes[0]) for conflicts in classes], np.int64)
        """For each class: 2 if a literal is ill-typed, 1 if one is outside a range, and else 0."""
        is_value = np.array([kind.side == Side.VALUE for kind in self.kinds], np.bool_)[self.kind]
        self._doubt = np.where(is_value & (self.fault[self.class_of[self.dispute]] > 0), _MISFIT, 1)
        self._weight = self.conflicts * _DETOUR ** np.bincount(self.dispute, minlength=len(self.class_of)).clip(max=100)

    def open_causes(self) -> Weights:
        """How many each class has."""
        return sums(self.class_of_cause, self.is_open, len(self.classes))

    def open_disputes(self) -> Mask:
        return np.asarray((self.open_causes() > 0).take(self.class_of) & ~self._is_settled)

    def open_seats(self) -> Numbers:
        return np.flatnonzero(self.open_disputes().take(self.dispute))

    def mend(self, seats: Numbers) -> None:
        """Settle every dispute of the parties at these seats."""
        self._is_settled[self.dispute[present(len(self.size), self.party[seats]).take(self.party)]] = True

    def left(self) -> int:
        """Justifications. A class that has no dispute in the sample counts as a whole."""
        causes, sizes = self.open_causes().astype(np.int64), self._sizes.copy()
        still = sums(self.class_of, self.conflicts * self.open_disputes(), len(sizes))
        shares = np.divide(still, self._seen, out=np.ones(len(sizes)), where=self._seen > 0)
        partly = np.flatnonzero((shares > 0) & (shares < 1))
        sizes[partly] = list(map(round, sizes[partly] * shares[partly]))
        return int(sizes @ np.where(shares > 0, causes, 0))

    def standing(self) -> Standing:
        """Between parties with as many conflicts, that one loses whose kind is in dispute more often."""
        seat = self.open_seats()
        dispute, party, kind = self.dispute[seat], self.party[seat], self.kind[seat]
        conflicts = self._weight[dispute]
        each = np.bincount(party, conflicts, len(self.size))[party] / self.size[party]
        at_stake = conflicts / each * self.scale[seat]
        disputed = np.bincount(kind, at_stake, len(self.kinds))
        rate = np.minimum(disputed / (self.assertions + 1), 1) + _TIE * 10 * np.arange(len(self.kinds))
        weight, most = each * (1 + rate / 2)[kind] * self._doubt[seat], np.zeros(len(self.class_of))
        np.maximum.at(most, dispute, weight)
        loses = weight > most[dispute] * (1 - _TIE)
        losers = np.bincount(dispute, loses, len(self.class_of))[dispute]
        return Standing(seat, loses, loses * at_stake / losers)

    def members_at(self, seats: Numbers) -> Numbers:
        """The assertions of the parties at these seats, each once."""
        rows = np.flatnonzero(present(len(self.size), self.party[seats])[self.party_of_member])
        return np.asarray(rows[distinct(self.member[rows])])

    def assertions_at(self, seats: Numbers) -> float:
        """How many those are, in the whole graph."""
        return len(self.members_at(seats)) * float(self.scale[seats].mean()) if len(seats) else 0.0

    def causes_at(self, seats: Numbers) -> list[int]:
        """The open ones."""
        is_in = present(len(self.classes), self.class_of[self.dispute[seats]])
        return list(np.flatnonzero(is_in[self.class_of_cause] & self.is_open).tolist())

    def individuals(self, seats: Numbers) -> float:
        """The holders at these seats, of which all have one kind."""
        return float(self.ends.individuals[present(len(self.ends.kind), self.end[seats])].sum())


def _ranks(known: Sequence[Hashes], asked: Sequence[Hashes] = ()) -> tuple[Numbers, Numbers, int]:
    """The rank of each hash among the different known ones, and how many those are."""
    own, others = end_to_end(known, np.uint64), end_to_end(asked, np.uint64)
    directory = Directory(different := unique(own))
    return directory.places(own).astype(np.int64), directory.places(others).astype(np.int64), len(different)


def _fault_of(cause: Cause) -> int:
    return max(({Op.ILL_TYPED: 2, Op.OUTSIDE: 1}.get(op, 0) for op, _ in cause.body.conditions), default=0)


def sums(owner: Numbers, weights: NDArray[Any], count: int) -> Weights:
    return np.bincount(owner, weights, count).astype(np.float64)
