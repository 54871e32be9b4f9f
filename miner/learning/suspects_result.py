"""The result of `miner suspects`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from miner.learning.settings import Settings
from miner.problems import Gap
from miner.rdf.prefixes import Prefixes

if TYPE_CHECKING:
    from miner.learning.correcting.corrections import Correction
    from miner.learning.scoring.ranking import Ranking


@dataclass(frozen=True)
class Suspects:
    name: str
    settings: Settings
    ranked: "Ranking" = field(repr=False)
    """A sequence of every link with its score and reason, the most suspect first."""
    top: int
    """For how many of them a correction was looked for."""
    corrections: Sequence["Correction"] = field(repr=False)
    gaps: Sequence[Gap]
    warnings: Sequence[str]
    prefixes: Prefixes = field(repr=False)
