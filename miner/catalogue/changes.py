"""What changed since a baseline, which is a graph of an earlier catalogue."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from miner.owl.forms import Form, Name
from miner.rdf.terms import Triple

Direction: TypeAlias = Literal["new", "gone", "up", "down"]
ORDER: tuple[Direction, ...] = ("new", "up", "gone", "down")


def _direction(before: int, after: int) -> Direction:
    if after > before:
        return "up" if before else "new"
    return "down" if after else "gone"


class Change(NamedTuple):
    """An anti-pattern or plain query whose support differs from that in the baseline."""

    anti_pattern: str
    before: int
    after: int

    @property
    def direction(self) -> Direction:
        return _direction(self.before, self.after)


class CauseChange(NamedTuple):
    """A cause whose support differs from that in the baseline."""

    cause: str | None
    """Its digest. None stands for all causes of the anti-pattern that an older catalogue counts but does not list."""
    anti_pattern: str | None
    """It need not be in this catalogue. None for a mended cause that the baseline does not list."""
    before: int
    after: int
    is_certain: bool = True
    """False if the smaller number is only a lower bound."""
    axioms: tuple[Form, ...] = ()
    example: tuple[Triple, ...] = ()
    """Only the greatest changes have axioms and an example. That of a grown cause may be an old conflict."""

    @property
    def direction(self) -> Direction:
        return _direction(self.before, self.after)


class UnsatisfiableChange(NamedTuple):
    """A class or property that is unsatisfiable on one side only."""

    name: Name
    direction: Literal["new", "gone"]
    is_certain: bool = True


@dataclass(frozen=True)
class Comparison:
    catalogue: str
    """What the earlier catalogue is called: "builtin", or the name of its folder or file."""
    baseline: str
    """The name of its graph."""
    is_worse: bool | None
    """Whether anything is new or has grown. None if lower bounds leave that open."""
    changes: tuple[Change, ...] = ()
    """Greatest first. A support that is not known, before or after, is no change."""
    causes: tuple[CauseChange, ...] = ()
    """New, grown, mended and shrunk ones, in that order, and of each the greatest change first."""
    unsatisfiable: tuple[UnsatisfiableChange, ...] = ()
    caveats: tuple[str, ...] = ()
    """What could not be compared exactly, and why."""
