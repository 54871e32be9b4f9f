"""Deciding whether subsets of a module are consistent, with the own engine."""

from collections.abc import Collection
from typing import NamedTuple

from miner.reasoning.budget import Budget
from miner.reasoning.module import Module
from miner.reasoning.proof import Leaf, pruned
from miner.reasoning.sat import Satisfaction
from miner.reasoning.saturation import saturate

_DEPTHS = (1, 2, 3, 4, 6, 8, 12, 16, 32, 64)


class _Level(NamedTuple):
    clauses: Satisfaction
    is_saturated: bool


class Decision:
    """Saturates the module to ever greater depths, until the guesses no longer matter to the subset in question."""

    def __init__(self, module: Module, budget: Budget, first: Satisfaction | None = None) -> None:
        """`first` has the inferences of a finished saturation, if there is one already."""
        self._module, self._budget = module, budget
        self._levels = [] if first is None else [_Level(first, True)]

    def is_consistent(self, leaves: Collection[Leaf]) -> bool | None:
        for number, depth in enumerate(_DEPTHS):
            if number == len(self._levels):
                share = self._budget.share(self._budget.steps // 2)
                self._levels.append(_Level(Satisfaction(pruned(saturate(self._module, depth, share))), not share.spent))
            clauses, is_saturated = self._levels[number]
            if is_saturated and clauses.holds(leaves, self._budget, guesses=True):
                return True
            if clauses.holds(leaves, self._budget, guesses=False) is False:
                return False
            if not is_saturated or self._budget.spent:
                break
        return None


def small_budget(statements: int) -> Budget:
    """Ample for deciding a justification of this size."""
    return Budget(50_000 + 20 * statements**2)
