"""An anti-pattern, apart from any graph."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Literal

from miner.owl.forms import Form, Name, Op, Sort, Tree

LETTERS = {
    Sort.CLASS: "C",
    Sort.PROPERTY: "p",
    Sort.DATATYPE: "D",
    Sort.INDIVIDUAL: "x",
    Sort.LITERAL: "v",
    Sort.NODE: "n",
}
_ANY_INSTANCE = Name(Sort.CONSTANT, "instance")


@dataclass(frozen=True)
class Pattern:
    """Statements over variables, in canonical order and with canonical names.

    Variables are named by their sort: `?C1` classes, `?p1` properties, `?D1` datatypes, `?x1` individuals, `?v1`
    literals and `?n1` the nodes of n-ary axioms. Two variables of one sort stand for different terms, and none stands
    for a built-in class, property or datatype. An n-ary axiom has no live member but those that it lists (see
    `members.py`). A literal of an assertion is ill-typed, on a property where that is looked for, only if a
    condition says so.
    """

    id: str
    statements: tuple[Form, ...]
    conditions: tuple[Form, ...] = ()
    unsatisfiable: Name | None = None
    """The class or property that the statements make unsatisfiable; None if they are inconsistent by themselves."""
    symmetries: int = 1

    @property
    def kind(self) -> Literal["contradiction", "unsatisfiable-class", "unsatisfiable-property"]:
        if self.unsatisfiable is None:
            return "contradiction"
        return "unsatisfiable-class" if self.unsatisfiable.sort == Sort.CLASS else "unsatisfiable-property"


def probed_class(name: Name) -> Tree:
    """The class that is empty exactly if this class or property is unsatisfiable: for a property, `p min 1`."""
    return Form(Op.MIN, (Name(Sort.CONSTANT, "1"), name)) if name.sort == Sort.PROPERTY else name


def instance_of(cls: Name | None, individual: Name = _ANY_INSTANCE) -> list[Form]:
    """The statement, if any, that singles out the unsatisfiable class or property among a pattern's variables."""
    return [] if cls is None else [Form(Op.TYPE, (individual, probed_class(cls)))]


def id_of(certificate: str) -> str:
    return sha256(certificate.encode()).hexdigest()[:12]
