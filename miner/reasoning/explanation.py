"""All justifications of a module, by the own engine, with the reason if there may be more."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum, auto

from miner.reasoning.budget import Budget
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.module import Module, Support
from miner.reasoning.proof import Leaf, Proof, leaves, pruned, through
from miner.reasoning.satisfaction import Satisfaction
from miner.reasoning.saturation import saturate
from miner.reasoning.search import Judge, Undecided, search
from miner.reasoning.subsets import minimal
from miner.reasoning.supports import GUESS, Label, minimal_supports

_DEPTHS = (1, 2, 3)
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

    @property
    def is_complete(self) -> bool:
        return self.status == Status.COMPLETE

    @property
    def is_searchable(self) -> bool:
        return self.module.worlds is None and len(self.found) < _MAX_SEARCHED

    def supports(self) -> list[Support]:
        """Smallest first. Each is inconsistent; in an incomplete explanation it need not be minimal."""
        return [self.module.support(label) for label in minimal(self.found)]

    def search(self, universe: list[Leaf], judge: Judge) -> None:
        """Complete the explanation by asking a judge, as far as it answers."""
        try:
            for label in search(universe, minimal(self.found), judge):
                self.found.add(label)
        except Undecided:
            return
        self.status = Status.COMPLETE


def explain(explanation: Explanation, budget: Budget) -> None:
    """Add to an explanation what the budget allows. A module that is too much for one budget may be given a larger."""
    module = explanation.module
    for depth in _DEPTHS:
        share = budget.share(budget.steps // 2)
        proof = pruned(saturate(module, depth, share))
        if module.only_travelling:
            proof = through(proof, module.travels)
        is_saturated = not share.spent
        has_cases = any(len(inference.conclusions) > 1 for inference in proof)
        if is_saturated:
            explanation.involved = leaves(proof)
            if not proof or (has_cases and Satisfaction(proof).holds(explanation.involved, budget, guesses=True)):
                explanation.status = Status.COMPLETE
                return
        status = _enumerate(explanation, proof, budget.share(budget.steps // 2 if has_cases else budget.steps))
        explanation.status = status if is_saturated else Status.CUT
        if explanation.status != Status.UNDECIDED:
            break
    if explanation.status == Status.CUT and has_cases and explanation.involved and explanation.is_searchable:
        explanation.search(explanation.involved, _own_judge(module, budget))


def _enumerate(explanation: Explanation, proof: Proof, budget: Budget) -> Status:
    module = explanation.module
    for label in minimal_supports(proof, budget, module.worlds):
        if GUESS in label:
            label -= {GUESS}
            if label not in explanation.found and not _is_confirmed(module, label, budget):
                explanation.doubtful = label
                return Status.CUT if budget.spent else Status.UNDECIDED
        explanation.found.add(label)
    return Status.CUT if budget.spent else Status.COMPLETE


def _is_confirmed(module: Module, label: Label, budget: Budget) -> bool:
    """Whether the leaves clash without guesses. They are few, so their witnesses can be followed far."""
    alone = Module.of(map(module.statement, sorted(label)), module.program.declarations)
    share = budget.share(small_budget(len(label)).steps)
    return budget.spend(50 * len(label)) and Decision(alone, share).is_consistent(range(len(label))) is False


def _own_judge(module: Module, budget: Budget) -> Judge:
    decision = Decision(module, budget)

    def judge(subset: Collection[Leaf]) -> bool:
        if (verdict := decision.is_consistent(subset)) is None:
            raise Undecided
        return verdict

    return judge
