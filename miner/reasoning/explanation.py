"""All justifications of a module, by the own engine, with the reason if there may be more."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from miner.reasoning.budget import Budget
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.module import Module, Support
from miner.reasoning.proof import Leaf, Proof, has_cases, leaves, pruned, through
from miner.reasoning.satisfaction import Satisfaction
from miner.reasoning.saturation import saturate
from miner.reasoning.search import Undecided, search
from miner.reasoning.subsets import minimal
from miner.reasoning.supports import GUESS, Label, first_support, minimal_supports

_DEPTHS = (1, 2, 3)
_LEAST_SHARE = 20_000
_SHARE_PER_PART = 200
_GROWTH = 8
_STEPS_PER_STATEMENT = 3
"""A justification is charged for the work of generalising it."""
_MAX_SEARCHED = 200
"""A search by yes and no has no hope of ending once there are this many justifications."""


class Status(Enum):
    COMPLETE = auto()
    CUT = auto()  # the budget was spent
    UNDECIDED = auto()  # it depends on guesses that could be neither confirmed nor removed


@dataclass
class Explanation:
    module: Module
    status: Status = Status.CUT
    found: set[Label] = field(default_factory=set)
    involved: list[Leaf] | None = None
    """No justification has a leaf outside these; None if saturation did not get far enough to tell."""
    doubtful: Label = frozenset()
    """Leaves that clash if the guesses hold."""
    was_asked: bool = False
    """It was completed by asking a solver or HermiT, and not by enumerating."""

    @property
    def is_complete(self) -> bool:
        return self.status == Status.COMPLETE

    @property
    def is_crowded(self) -> bool:
        """Whether it is the number of justifications that is hard, more than any one of them."""
        return len(self.found) >= _MAX_SEARCHED * (1 if self.module.worlds is None else 10)

    @property
    def is_searchable(self) -> bool:
        return self.module.worlds is None and not self.is_crowded

    def supports(self) -> list[Support]:
        """Smallest first. Each is inconsistent; in an incomplete explanation it need not be minimal."""
        return [self.module.support(label) for label in minimal(self.found)]

    def search(self, universe: list[Leaf], ask: Callable[[Collection[Leaf]], bool | None]) -> None:
        """Complete the explanation by asking whether subsets are consistent, for as long as there is an answer."""

        def judge(subset: Collection[Leaf]) -> bool:
            if (verdict := ask(subset)) is None:
                raise Undecided
            return verdict

        try:
            for label in search(universe, minimal(self.found), judge):
                self.found.add(label)
        except Undecided:
            return
        self.status, self.was_asked = Status.COMPLETE, True


def first_share(module: Module) -> int:
    """Enough steps for most modules of this size."""
    return _LEAST_SHARE + _SHARE_PER_PART * len(module.parts)


def explain_in_rounds(explanations: Sequence[Explanation], budget: Budget) -> None:
    """All get a small share of the budget before any gets a large one, so that no module starves the others."""
    factor, is_last = 1, False
    while not is_last and (unfinished := [e for e in explanations if e.status == Status.CUT]):
        is_last = factor * _GROWTH * sum(first_share(e.module) for e in unfinished) > budget.steps
        is_last |= len(unfinished) == 1 and not unfinished[0].module.program.is_hard
        for position, explanation in enumerate(unfinished):
            fair = max(budget.steps // (len(unfinished) - position), _LEAST_SHARE)
            explain(explanation, budget.share(fair if is_last else factor * first_share(explanation.module)))
        factor *= _GROWTH


def explain(explanation: Explanation, budget: Budget) -> None:
    """Add to an explanation what the budget allows. A module that is too much for one budget may be given a larger."""
    module = explanation.module
    if budget.steps <= 0:
        return
    for depth in _DEPTHS:
        share = budget.share(budget.steps // 2)
        proof = pruned(saturate(module, depth, share))
        if module.only_travelling:
            proof = through(proof, module.travels)
        is_saturated = not share.spent
        can_search = has_cases(proof) and explanation.is_searchable
        if is_saturated:
            explanation.involved = leaves(proof)
            if not proof or (
                can_search
                and not explanation.found
                and Satisfaction(proof).holds(explanation.involved, budget, guesses=True)
            ):
                explanation.status, explanation.was_asked = Status.COMPLETE, bool(proof)
                return
        status = _enumerate(explanation, proof, budget.share(budget.steps // 2 if can_search else budget.steps))
        explanation.status = status if is_saturated else Status.CUT
        if explanation.status != Status.UNDECIDED:
            break
    if explanation.status == Status.CUT and not explanation.found:
        # Where even the smallest supports are too many to reach, any one settles the verdict.
        explanation.found.update(filter(None, [first_support(proof, module.worlds)]))
    if explanation.status == Status.CUT and can_search and explanation.involved and explanation.is_searchable:
        explanation.search(explanation.involved, Decision(module, budget).is_consistent)


def _enumerate(explanation: Explanation, proof: Proof, budget: Budget) -> Status:
    module = explanation.module
    for label in minimal_supports(proof, budget, module.worlds, minimal(explanation.found), module.watch):
        if GUESS in label:
            label -= {GUESS}
            if not _is_confirmed(module, label, budget):
                explanation.doubtful = label
                return Status.CUT if budget.spent else Status.UNDECIDED
        explanation.found.add(label)
        budget.spend(_STEPS_PER_STATEMENT * len(label))
    return Status.CUT if budget.spent else Status.COMPLETE


def _is_confirmed(module: Module, label: Label, budget: Budget) -> bool:
    """Whether the leaves clash without guesses. They are few, so their witnesses can be followed far."""
    alone = Module.of(map(module.statement, sorted(label)), module.program.declarations)
    share = budget.share(small_budget(len(label)).steps)
    return budget.spend(50 * len(label)) and Decision(alone, share).is_consistent(range(len(label))) is False
