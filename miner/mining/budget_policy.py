"""What each stage may spend. Budgets bound the reasoning about different shapes, and never the data.

Ten times the individuals with the same shapes cost no more steps, and work that grows with the assertions, or with the
square of a hub, is never stopped. What a stage cannot afford, it returns as a gap.
"""

from dataclasses import dataclass

from miner.counting.aliases import Walks
from miner.counting.join import Effort
from miner.deadlines import NEVER, Deadline
from miner.discovery.skeletons import Limits
from miner.mining.options import DEFAULTS
from miner.reasoning.budget import Budget
from miner.reasoning.program import Program

STEPS_PER_PROPOSAL = 3
"""For looking up the anti-pattern of a conflict and a set of axioms."""
STEPS_PER_NEW_STATEMENT = 20
"""For each statement of a proposal that is like none before, and so must be confirmed."""
STEPS_TO_START_HERMIT = 200_000
"""These take as long, so they are worth trying first."""
_STEPS_PER_CLASS = 10_000
_LEAST_COPIES = 4
"""Equality moves a fact from one twin over a second to a third. A fourth shows that no more are needed."""
_LEAST_PATHS = 400
"""All paths in a clique of six."""
_UNBOUNDED = 1 << 62


@dataclass(frozen=True)
class Budgets:
    steps: int
    module_size: int = DEFAULTS.max_module_size
    deadline: Deadline = NEVER
    """Of the run. A stage gets its share of the time when it asks for its budget."""

    def reasoning(self, share_of_time: float = 1 / 2) -> Budget:
        """For each of: local types, extended modules, generalising, deciding classes, and explaining them."""
        return Budget(self.steps, deadline=self.deadline.share(share_of_time))

    def skeletons(self, program: Program) -> list[Limits]:
        """The limits to try in turn, with ever more twins. The first has more than any cardinality compares."""
        compared = (len({arg for atom in rule.body for arg in atom.args}) for rule in program.rules if rule.ascending)
        copies = [max(_LEAST_COPIES, max(compared, default=0))]
        while 2 * copies[-1] <= self.module_size:
            copies.append(2 * copies[-1])
        return [Limits(number, self.module_size, 2 * self.steps, self.deadline.share()) for number in copies]

    @property
    def assertions_held(self) -> int:
        """By `check`, where it must match patterns against the whole graph at once."""
        return 2 * self.steps

    @property
    def assertions_around(self) -> int:
        """Fetched around a few individuals. Most are twins or in no clash, so they are more than a module may keep."""
        return 40 * self.module_size

    def shared_inferences(self, program: Program) -> Budget:
        """For the one saturation of all classes, or local types. On columns, an inference costs a tenth of a step."""
        return Budget(2 * self.steps + 100 * len(program.rules), deadline=self.deadline.share())

    def are_many_derived(self, count: int) -> bool:
        """Whether so many derived classes could spend all the steps that the roots leave, and not be explained."""
        return count * _STEPS_PER_CLASS > self.steps

    def walks(self) -> Walks:
        return Walks(paths=max(self.steps // 1_000, _LEAST_PATHS), links=self.module_size)

    def joining(self, *, is_bounded: bool = True) -> Effort:
        """For one batch. A step of reasoning takes as long as making some ten partial matches."""
        return Effort(10 * self.steps if is_bounded else _UNBOUNDED)
