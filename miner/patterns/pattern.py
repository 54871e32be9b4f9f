"""An anti-pattern, apart from any graph."""

from dataclasses import dataclass
from typing import Literal

from miner.owl.forms import Form, Name


@dataclass(frozen=True)
class Pattern:
    """Statements over variables, in canonical order and with canonical names.

    Variables are named by their sort: `?C1` classes, `?p1` properties, `?D1` datatypes, `?x1` individuals, `?v1`
    literals and `?n1` the nodes of n-ary axioms. Two variables of one sort stand for different terms, and none stands
    for a built-in class, property or datatype. An n-ary axiom lists exactly those variables of the pattern that are
    its members. A literal of an assertion is ill-typed, on a property where that is looked for, only if a condition
    says so.
    """

    id: str
    statements: tuple[Form, ...]
    conditions: tuple[Form, ...] = ()
    unsatisfiable: Name | None = None
    """The class that the statements make unsatisfiable; None if they are inconsistent by themselves."""
    symmetries: int = 1

    @property
    def kind(self) -> Literal["contradiction", "unsatisfiable-class"]:
        return "contradiction" if self.unsatisfiable is None else "unsatisfiable-class"
