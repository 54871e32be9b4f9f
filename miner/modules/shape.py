"""The data half of a cause."""

from typing import NamedTuple

from miner.owl.forms import Form, Name


class Shape(NamedTuple):
    """Assertions whose individuals and literals are variables, in canonical form.

    It occurs wherever its variables can be given different terms, none of them `excluded`, that meet the conditions.
    """

    assertions: tuple[Form, ...]
    conditions: tuple[Form, ...] = ()
    excluded: frozenset[Name] = frozenset()
    """The individuals and literals that the cause's axioms name."""
    symmetries: int = 1
