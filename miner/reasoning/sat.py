"""Whether some of a proof's leaves refute it, answered by a SAT solver."""

from collections.abc import Collection

from pysat.solvers import Minisat22

from miner.reasoning.budget import Budget
from miner.reasoning.proof import NO_LEAF, Leaf, Proof

_GUESSES = 1
_INFERENCES_PER_STEP = 64


class Satisfaction:
    """Each inference is a clause, switched on by its leaf."""

    def __init__(self, proof: Proof) -> None:
        self._size = len(proof)
        self._solver = Minisat22()
        self._switches: dict[Leaf, int] = {}
        variables: dict[int, int] = {}

        def variable(key: int) -> int:
            return variables.setdefault(key, len(variables) + _GUESSES + 1)

        for premises, conclusions, leaf, guess in proof:
            clause = [-variable(fact) for fact in premises] + [variable(fact) for fact in conclusions]
            if leaf != NO_LEAF:
                clause.append(-self._switches.setdefault(leaf, variable(-1 - leaf)))
            self._solver.add_clause([*clause, -_GUESSES] if guess else clause)

    def holds(self, leaves: Collection[Leaf], budget: Budget, *, guesses: bool) -> bool | None:
        """Whether the inferences of these leaves have a model; None if the budget does not suffice to tell."""
        switches = [self._switches[leaf] for leaf in leaves if leaf in self._switches]
        if not budget.spend(1 + self._size // _INFERENCES_PER_STEP + len(switches) // 8 + len(leaves) // 64):
            return None
        before = self._solver.accum_stats()["conflicts"]
        self._solver.conf_budget(budget.steps + 1)
        verdict: bool | None = self._solver.solve_limited([*switches, _GUESSES if guesses else -_GUESSES])
        budget.spend(self._solver.accum_stats()["conflicts"] - before)
        return verdict

    def core(self) -> list[Leaf]:
        """Some of the leaves that were last found not to hold, which do not hold either."""
        switches = set(self._solver.get_core() or ())
        return sorted(leaf for leaf, switch in self._switches.items() if switch in switches)
