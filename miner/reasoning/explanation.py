"""All justifications of a module, by the own engine, with the reason if there may be more."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from miner.reasoning.budget import Budget
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.marco import Undecided, search
from miner.reasoning.module import Module, Split
from miner.reasoning.pinpointing import GUESS, Label, first_justification, justifications_of
from miner.reasoning.proof import Leaf, Proof, has_cases, leaves, pruned, through
from miner.reasoning.sat import Satisfaction
from miner.reasoning.saturation import saturate
from miner.reasoning.subsets import minimal
from miner.reasoning.world_bits import told_apart, within_worlds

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

    def justifications(self) -> list[Split]:
        """Smallest first. Each is inconsistent; in an incomplete explanation it need not be minimal."""
        return [self.module.split(label) for label in minimal(self.found)]

    def search(self, universes: Iterable[list[Leaf]], ask: Callable[[Collection[Leaf]], bool | None]) -> bool:
        """Complete the explanation by asking whether subsets of each universe are consistent, while answers come."""

        def judge(subset: Collection[Leaf]) -> bool:
            if self.is_crowded or (verdict := ask(subset)) is None:
                raise Undecided
            return verdict

        try:
            for universe in universes:
                for label in search(universe, minimal(self.found), judge):
                    self.found.add(label)
        except Undecided:
            return False
        self.status, self.was_asked = Status.COMPLETE, True
        return True


def any_too_many(explanations: Iterable[Explanation]) -> bool:
    """Whether one has more justifications than could be listed, so that no search can make them all complete."""
    return any(explanation.is_crowded and not explanation.is_complete for explanation in explanations)


def first_share(module: Module) -> int:
    """Enough steps for most modules of this size."""
    return _LEAST_SHARE + _SHARE_PER_PART * len(module.parts)


def explain_plainly(explanations: Sequence[Explanation], budget: Budget) -> None:
    """Add the justifications that need only the plain rules. They go first, so a spent budget has bought the most."""
    rich = [e for e in explanations if e.module.program.plain is not e.module.program and not e.is_complete]
    plain = [Explanation(replace(e.module, program=e.module.program.plain), found=e.found) for e in rich]
    explain_in_rounds(plain, budget)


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
        proof = within_worlds(proof, module.worlds) if module.worlds else proof
        proof = through(proof, module.travels) if module.only_travelling else proof
        if share.spent:
            _enumerate(explanation, proof, budget.share(min(budget.steps, _quick_share(proof))))
            explanation.status = Status.CUT
            break
        explanation.involved = leaves(proof)
        if depth == 1 and _has_a_deeper_model(explanation, proof, budget.share(budget.steps // 4)):
            explanation.status, explanation.was_asked = Status.COMPLETE, True
            break
        explanation.status = (_with_cases if has_cases(proof) else _enumerate)(explanation, proof, budget)
        if explanation.status != Status.UNDECIDED:
            break
    if explanation.status == Status.CUT and not explanation.found:
        # Where even the smallest justifications are too many to reach, any one settles the verdict.
        explanation.found.update(filter(None, [first_justification(proof, module.worlds)]))


def _quick_share(proof: Proof) -> int:
    """Enough to enumerate the justifications where most facts have one label."""
    return _LEAST_SHARE // 4 + 2 * len(proof)


def _has_a_deeper_model(explanation: Explanation, proof: Proof, budget: Budget) -> bool:
    """Where each clash rests on a guess, deeper witnesses may show that there is none, far sooner than labels."""
    module = explanation.module
    if module.program.is_hard or explanation.found or not any(inference.guess for inference in proof):
        return False
    if first_justification(proof, module.worlds):
        return False
    worlds = told_apart(leaves(proof), module.worlds or {}, _MAX_SEARCHED)
    return worlds is not None and all(map(Decision(module, budget, Satisfaction(proof)).is_consistent, worlds))


def _with_cases(explanation: Explanation, proof: Proof, budget: Budget) -> Status:
    """Labels multiply with the cases, also where the justifications are few. A solver is then asked for those."""
    module, involved = explanation.module, leaves(proof)
    clauses = Satisfaction(proof)
    if not explanation.found and clauses.holds(involved, budget.share(budget.steps // 4), guesses=True):
        explanation.was_asked = True
        return Status.COMPLETE
    # Only labels show that the twins of a crowd suffice.
    first = budget.steps // 2 if module.watch else min(budget.steps // 2, _quick_share(proof))
    if (status := _enumerate(explanation, proof, budget.share(first))) != Status.CUT:
        return status
    if not explanation.is_crowded and (worlds := told_apart(involved, module.worlds or {}, _MAX_SEARCHED)):
        decision = Decision(module, budget.share(budget.steps if module.watch else budget.steps // 2), clauses)
        if explanation.search(worlds, decision.is_consistent):
            return Status.COMPLETE
    return Status.CUT if module.watch else _enumerate(explanation, proof, budget)


def _enumerate(explanation: Explanation, proof: Proof, budget: Budget) -> Status:
    module = explanation.module
    for label in justifications_of(proof, budget, module.worlds, minimal(explanation.found), module.watch):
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
