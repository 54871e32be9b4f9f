"""A cause that occurs in the graph."""

from dataclasses import dataclass

from miner.patterns.causes import Cause
from miner.patterns.pattern import Pattern


@dataclass(eq=False)
class Finding:
    cause: Cause
    pattern: Pattern
    support: int = 0
