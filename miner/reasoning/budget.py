"""A bound on work that is counted in steps, not seconds, so that a cut run is cut at the same place on any machine."""

from dataclasses import dataclass

from miner.deadlines import NEVER, Deadline

MORE_BUDGET = "A larger --budget finds more."


@dataclass
class Budget:
    """Steps that may still be taken. A step is about one inference, a few microseconds."""

    steps: int
    parent: "Budget | None" = None
    deadline: Deadline = NEVER
    """Under a time limit, no step can be afforded after this."""

    @property
    def spent(self) -> bool:
        return self.steps < 0

    def spend(self, steps: int = 1) -> bool:
        """Take steps, and tell whether they could be afforded."""
        self.steps -= steps
        if self.parent is not None:
            self.parent.spend(steps)
        if self.deadline is not NEVER and self.deadline.has_passed:
            self.steps = min(self.steps, -1)
        return self.steps >= 0

    def share(self, steps: int) -> "Budget":
        """A budget of at most `steps`, paid for out of this one."""
        return Budget(min(steps, self.steps), self, self.deadline)
