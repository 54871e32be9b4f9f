"""The time limit of a run. Each stage may take half of the time that is left, so that the later ones get their turn.

>>> run = Deadline.after(60)
>>> round(run.share().left), run.has_passed, NEVER.share().has_passed
(30, False, False)
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from math import inf
from time import time
from typing import TypeVar

from miner.problems import Gap

T = TypeVar("T")

MORE_TIME = "A larger --time-limit finds more."


@dataclass(frozen=True)
class Deadline:
    end: float = inf
    """By the wall clock, which the workers of a cluster share."""

    @staticmethod
    def after(seconds: float) -> "Deadline":
        return Deadline(time() + seconds)

    @property
    def left(self) -> float:
        return self.end - time()

    @property
    def has_passed(self) -> bool:
        return time() > self.end

    def share(self, fraction: float = 1 / 2) -> "Deadline":
        """The deadline of a stage that starts now."""
        return self if self is NEVER else Deadline.after(fraction * self.left)

    def blamed(self, gaps: Collection[Gap], work: str) -> set[Gap]:
        """The gaps of a stage. If time ran out, a larger budget or module would not have closed them."""
        late = {gap for gap in gaps if gap.kind in ("budget", "module", "reasoner")} if self.has_passed else set()
        return {*gaps} - late | {gap_of_time(work) for _ in late}


NEVER = Deadline()


def gap_of_time(work: str) -> Gap:
    return Gap("time", f"The time limit stopped {work}. {MORE_TIME}")


class InTime(Iterable[T]):
    """The items that come before a deadline, and at least the first."""

    def __init__(self, items: Iterable[T], deadline: Deadline) -> None:
        self._items, self._deadline = items, deadline
        self.is_cut = False

    def __iter__(self) -> Iterator[T]:
        for number, item in enumerate(self._items):
            if number and self._deadline.has_passed:
                self.is_cut = True
                return
            yield item
