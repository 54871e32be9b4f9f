"""The three ways in which a run tells of trouble: an error ends it, a gap makes it incomplete, a warning informs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Affects: TypeAlias = Literal["contradictions", "schema"]


class MinerError(Exception):
    """Something that the user can mend. The message says what, where, and what to do."""


@dataclass(frozen=True, order=True)
class Gap:
    """Anything that may hide a justification. `kind` is one word for scripts, such as "import" or "budget"."""

    kind: str
    message: str
    affects: Affects = "contradictions"
    """It is "schema" if it can hide only unsatisfiable classes and properties, or justifications of those."""

    def __str__(self) -> str:
        return self.message


@dataclass
class Notes:
    """The gaps and warnings of a piece of work. They are sets, so that parts add up in any order."""

    gaps: set[Gap] = field(default_factory=set)
    warnings: set[str] = field(default_factory=set)

    def gap(self, kind: str, message: str, affects: Affects = "contradictions") -> None:
        self.gaps.add(Gap(kind, message, affects))

    def warn(self, message: str) -> None:
        self.warnings.add(message)

    def update(self, other: "Notes") -> None:
        self.gaps |= other.gaps
        self.warnings |= other.warnings


OF_JUSTIFICATIONS = "The justifications of"
"""How a gap begins that hides no class or property. Stored catalogues have these words."""


def may_hide_names(gaps: Iterable[Gap]) -> bool:
    """Whether unsatisfiable classes or properties may be missing, and not only some of their justifications."""
    return any(not gap.message.startswith(OF_JUSTIFICATIONS) for gap in gaps)
