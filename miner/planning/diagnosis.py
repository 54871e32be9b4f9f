"""Which axiom the evidence is against.

Being in many justifications is no evidence: the sound axioms at the top of a hierarchy are in nearly all. Two things
are. *Surprise*: without the axiom, kinds that lose far more often than slips would explain no longer do. And
*precision*, as in fault localisation for code: of those that use the axiom in that direction, many fail through it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from miner.catalogue.plan_model import Equivalence
from miner.counting.involvement import Weights
from miner.indexing import Mask, Numbers, sparse
from miner.owl.forms import Form, Name, Op, names
from miner.planning.arms import Arms
from miner.planning.ledger import Ledger, Standing, sums
from miner.planning.routes import Direction
from miner.reasoning.stated_equivalences import namespace
from miner.sources.protocol import Kind

_LEAST_SLIPS, _MOST_SLIPS = 0.0001, 0.025
"""The share of a kind's assertions that may lose without surprising anyone. It is less in a cleaner graph."""
_LEAST_SURPRISE = 4.0
"""In nats."""
_LEAST_PRECISION = 0.05
_ONE = 1.5
"""A loss below this is that of one assertion, or of one individual."""
_EVIDENCE_OF_ONE = 1.4
"""That is enough against an axiom only if few others use it, and thousands of assertions are free of any slip."""
_WORTH_OF_A_WHOLE_ANSWER = 2.5
_FEW = 2
"""The individuals in conflict that are just enough against a fan, where the sizes of kinds are unknown."""
_RANKED = 12
_CORROBORATION = 0.3
_PRECISION_OF_A_FAN = 0.5
_DISJOINT = (Op.DISJOINT, Op.ALL_DISJOINT_CLASSES, Op.DISJOINT_PROPERTY)
_EQUIVALENT = (Op.EQUIVALENT_CLASS, Op.EQUIVALENT_PROPERTY)


Hypothesis: TypeAlias = tuple[Direction, ...]
"""Directions that fail together."""


class Diagnosis(NamedTuple):
    directions: Hypothesis
    score: float
    evidence: float
    """It is 1 where that is just enough."""
    loss: float
    causes: Mask
    """The open ones that go through it."""
    slots: Mask
    """Those from which they do."""

    @property
    def is_fan(self) -> bool:
        return self.directions[0].axiom != self.directions[-1].axiom

    @property
    def is_evident(self) -> bool:
        return self.evidence >= 2 and self.loss > _ONE

    def overlap(self, other: "Diagnosis") -> float:
        """The share of its causes that are the other's too."""
        return float((self.causes & other.causes).sum() / self.causes.sum())


class Diagnoser:
    def __init__(self, ledger: Ledger, arms: Arms, fans: Iterable[Hypothesis], kept: Collection[Form]) -> None:
        """Axioms that must be `kept` are never blamed."""
        self._ledger, self._slot, self._slots = ledger, arms.slot, len(arms.kinds)
        self._hypotheses = hypotheses = _hypotheses(arms.users, fans, kept)
        self._is_fan = np.array([some[0].axiom != some[-1].axiom for some in hypotheses], np.bool_)
        self._is_disjointness = np.array([some[0].axiom.op in _DISJOINT for some in hypotheses], np.bool_)
        self._priors = np.array([_prior(some[0].axiom) for some in hypotheses])
        self._users = np.array([self._holders({k for d in some for k in arms.users.get(d, ())}) for some in hypotheses])

        columns = _columns(hypotheses)
        on_route = cache(lambda route: sorted({at for direction in route for at in columns[direction]}))
        cause, slot = _flattened([[arm.slot for arm in some] for some in arms.of_cause])
        arm, self._hypothesis = _flattened([on_route(arm.route) for some in arms.of_cause for arm in some])
        self._cause, self._from = cause[arm], slot[arm]
        """A row for each hypothesis that an arm of a cause goes through, with the arm's slot."""
        self._clears = self._cleared()

    def ranked(self, standing: Standing) -> list[Diagnosis]:
        """The few that the evidence is most against, and all fans, as far as it is enough. The likeliest is first."""
        ledger, seat = self._ledger, standing.seat
        is_open, slots = ledger.is_open[self._cause], self._slots
        feeds = sparse(self._from[is_open], self._hypothesis[is_open], (slots, len(self._hypotheses)))
        ends = sparse(ledger.end[seat], self._slot[seat], (len(ledger.ends.kind), slots))
        failing = (ends @ feeds).tocsc()
        precision = wilson(failing.T @ ledger.ends.individuals, self._users)
        surprise, loss = self._spared(standing)

        def by_kind(at: int) -> Weights:
            some = failing.indices[failing.indptr[at] : failing.indptr[at + 1]]
            return sums(ledger.ends.kind[some], ledger.ends.individuals[some], len(ledger.kinds))

        # The more else is wrong, the likelier it is that slips fall together by chance.
        total = float(standing.loss.sum())
        evidence = surprise / (_LEAST_SURPRISE + 2 * np.log1p(np.maximum(total - loss, 0)))
        # The schema itself speaks against a fan, so for that it is enough to be in conflict, on either side.
        for at in np.flatnonzero(self._is_fan).tolist():
            involved = _surprise(by_kind(at), ledger.holders, _MOST_SLIPS).max()
            evidence[at] = max(evidence[at], involved / (_LEAST_SURPRISE + np.log1p(total)))
            if not ledger.usage:  # as in a sample: there is nothing to measure them against
                evidence[at] = by_kind(at).sum() / _FEW
            precision[at] = max(precision[at], _PRECISION_OF_A_FAN)
        is_enough = (evidence >= 1) & (precision >= _LEAST_PRECISION)
        # Where just one kind puts things on this side of a disjointness, that kind is misused, however often.
        for at in np.flatnonzero(is_enough).tolist():
            second, first = np.sort(np.append(by_kind(at), 0))[-2:]
            is_repeated = min(first, loss[at]) > _ONE or (evidence[at] >= _EVIDENCE_OF_ONE and loss[at] > total - 0.5)
            is_enough[at] = is_repeated and second >= _CORROBORATION * first * self._is_disjointness[at]

        # One mistake that explains everything is likelier than several. The only disjointness always does.
        is_whole = (self._clears.T @ ledger.is_open == ledger.is_open.sum()) & ~self._is_disjointness
        simplicity = (1 + 2 * (loss / total) ** 8) * np.where(is_whole, _WORTH_OF_A_WHOLE_ANSWER, 1)
        score = np.round((1 + surprise) * precision * self._priors * simplicity * is_enough, 6)
        order = np.argsort(-score, kind="stable")[: np.count_nonzero(score)]
        order = np.append(order[:_RANKED], order[_RANKED:][self._is_fan[order[_RANKED:]]])
        clears, fed = self._clears[:, order].toarray().T > 0, feeds[:, order].toarray().T > 0
        return [
            Diagnosis(self._hypotheses[at], score[at], evidence[at], loss[at], causes & ledger.is_open, some)
            for at, causes, some in zip(order.tolist(), clears, fed, strict=True)
        ]

    def _spared(self, standing: Standing) -> tuple[Weights, Weights]:
        """The surprise and the loss that each hypothesis takes away. One of three routes has a third of a conflict."""
        ledger, seat, classes = self._ledger, standing.seat, len(self._ledger.classes)
        share = ledger.is_open / np.maximum(ledger.open_causes(), 1)[ledger.class_of_cause]
        causes = sparse(ledger.class_of_cause, np.arange(len(share)), (classes, len(share)), share)
        losses = sparse(
            ledger.class_of[ledger.dispute[seat]], ledger.kind[seat], (classes, len(ledger.kinds)), standing.loss
        )
        spared, lost = ((causes @ self._clears).T @ losses).tocoo(), losses.sum(axis=0)
        slips = float(np.clip(10 * lost.sum() / ledger.assertions_in_all, _LEAST_SLIPS, _MOST_SLIPS))
        before = _surprise(lost, ledger.assertions, slips)[spared.col]
        after = _surprise(lost[spared.col] - spared.data, ledger.assertions[spared.col], slips)
        surprise, loss = (sums(spared.row, some, len(self._hypotheses)) for some in (before - after, spared.data))
        return surprise, loss

    def _holders(self, kinds: Iterable[Kind]) -> float:
        usage = self._ledger.usage
        return float(sum(usage[kind].holders for kind in kinds if kind in usage)) or np.inf

    def _cleared(self) -> Any:
        """Causes by hypotheses. Most axioms go as a whole, and take the causes of their other directions along."""
        dropping: dict[Form, list[int]] = defaultdict(list)
        for at, directions in enumerate(self._hypotheses):
            for direction in filter(goes_whole, directions):
                dropping[direction.axiom].append(at)
        cause, hypothesis = _flattened(
            [[at for axiom in cause.axioms for at in dropping[axiom]] for cause in self._ledger.causes]
        )
        shape = len(self._ledger.causes), len(self._hypotheses)
        both = sparse(np.append(self._cause, cause), np.append(self._hypothesis, hypothesis), shape)
        return both.astype(np.float64).tocsc()


def wilson(failing: Weights, users: Weights) -> Weights:
    """The lower end of the interval of one standard deviation around a share.

    >>> wilson(np.array([2.0, 76.0]), np.array([2.0, 147.0])).round(2).tolist()
    [0.67, 0.48]
    """
    share = np.minimum(failing / users, 1)
    return np.asarray((share + 0.5 / users - np.sqrt((share * (1 - share) + 0.25 / users) / users)) / (1 + 1 / users))


def _surprise(lost: Weights, assertions: Weights, slips: float) -> Weights:
    """The log of how much likelier these losses are at their own rate than as slips."""
    total = np.where(np.isfinite(assertions), np.maximum(assertions, 1), 0)
    rate = np.clip(lost / np.maximum(assertions, 1), slips, 1 - 1e-9)
    return np.asarray(total * (rate * np.log(rate / slips) + (1 - rate) * np.log((1 - rate) / (1 - slips))))


def fans_of(groups: Iterable[Equivalence], axioms: Iterable[Form]) -> list[Hypothesis]:
    """Where names of one vocabulary are each equivalent to a hub, the directions from the hub make them the same."""
    members = {member for group in groups for member in group.members}
    fans: dict[Name, list[Direction]] = defaultdict(list)
    for axiom in axioms if members else ():
        if axiom.op in _EQUIVALENT and members.issuperset(axiom.args):
            for side in members.intersection(axiom.args):
                fans[side].append(Direction(axiom, side))

    def has_namesakes(fan: Sequence[Direction]) -> bool:
        return len({namespace(n.term) for axiom, hub in fan for n in names(axiom.args) if n != hub}) < len(fan)

    return [tuple(some) for _, some in sorted(fans.items()) if has_namesakes(some)]


def _hypotheses(seen: Collection[Direction], fans: Iterable[Hypothesis], kept: Collection[Form]) -> list[Hypothesis]:
    """Each direction, both directions of each equivalence, and each fan in the place of its axioms."""
    fans = [fan for fan in fans if any(d in seen for d in fan) and not any(axiom in kept for axiom, _ in fan)]
    taken = {*kept, *(axiom for fan in fans for axiom, _ in fan)}
    singles = [direction for direction in sorted(seen, key=repr) if direction.axiom not in taken]
    pairs = [
        (one, other) for one, other in pairwise(singles) if one.axiom == other.axiom and one.axiom.op in _EQUIVALENT
    ]
    return [*((direction,) for direction in singles), *pairs, *fans]


def _prior(axiom: Form) -> float:
    """People forbid things more rashly than they state superclasses, and those more rashly than disjointness."""
    if axiom.op == Op.SUBCLASS:
        return 0.9 if isinstance(above := axiom.args[1], Name) or above.op == Op.SOME else 1.1
    return 0.5 if axiom.op in _DISJOINT else 1.0


def _columns(hypotheses: Sequence[Hypothesis]) -> dict[Direction, list[int]]:
    """The hypotheses that have each direction."""
    columns: dict[Direction, list[int]] = defaultdict(list)
    for at, directions in enumerate(hypotheses):
        for direction in directions:
            columns[direction].append(at)
    return columns


def _flattened(lists: Sequence[Sequence[int]]) -> tuple[Numbers, Numbers]:
    """Every member of the lists, as (which list, member)."""
    return np.repeat(np.arange(len(lists)), list(map(len, lists))), np.fromiter(chain.from_iterable(lists), np.int64)


def goes_whole(direction: Direction) -> bool:
    return direction.start is None or direction.axiom.op not in (*_EQUIVALENT, Op.ALL_DISJOINT_CLASSES)
