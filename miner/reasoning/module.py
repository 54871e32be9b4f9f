"""A module, as the reasoner is given it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from miner.owl.forms import Form, Name, Op, Sort, is_assertion
from miner.owl.schema import Declarations
from miner.reasoning.axiom_rules import translate
from miner.reasoning.program import Program
from miner.reasoning.proof import Leaf
from miner.reasoning.value_cases import has_value

SOMEONE = Name(Sort.INDIVIDUAL, "_:someone")
"""An individual of which the graph says nothing, since the domain is never empty. No key applies to it."""
ANYONE = Name(Sort.INDIVIDUAL, "_:anyone")
"""Another, to which SWRL rules do apply. It stands for the named individuals of which nothing relevant is said."""
SOMEONE_ELSE = Name(Sort.INDIVIDUAL, "_:someone-else")
"""Like `SOMEONE`, and perhaps equal to it: the far end of the link that a property is given."""
UNNAMED = (SOMEONE, SOMEONE_ELSE)


class View(IntEnum):
    """How much of a link is told. Its three aspects together say what the whole says.

    Of the thousands of links by one property on a hub, one then stands for all in whatever concerns the hub alone.
    """

    WHOLE = 0
    SUBJECT = 1  # that the subject has such a link; of a literal, also the ranges that it is in, but not its value
    OBJECT = 2  # that the object has such a link
    BRIDGE = 3  # that it joins these two


class Part(NamedTuple):
    assertion: Form
    view: View = View.WHOLE

    @property
    def is_open_ended(self) -> bool:
        return self.view in (View.SUBJECT, View.OBJECT)

    @property
    def individuals(self) -> list[Name]:
        """The individuals that it tells something about."""
        args = self.assertion.args
        ends = {View.SUBJECT: args[:1], View.OBJECT: args[-1:]}.get(self.view, args)
        return [end for end in ends if isinstance(end, Name) and end.sort == Sort.INDIVIDUAL]

    def statement(self, number: int) -> Form:
        """The part as a plain assertion, in which an individual that it hides is a fresh one."""
        subject, *rest = self.assertion.args
        if subject == SOMEONE and self.assertion.op == Op.LINK:  # whose far end must not get a name
            return Form(Op.TYPE, (SOMEONE, Form(Op.MIN, (Name(Sort.CONSTANT, "1"), rest[0]))))
        fresh = Name(Sort.INDIVIDUAL, f"_:hidden{number}")
        if self.view == View.OBJECT:
            return Form(Op.LINK, (fresh, *rest))
        if self.view == View.SUBJECT and rest[-1][0] == Sort.INDIVIDUAL:
            return Form(Op.LINK, (subject, rest[0], fresh))
        return self.assertion


class Split(NamedTuple):
    """An inconsistent subset of a module: the positions of its parts, and its axioms."""

    parts: tuple[int, ...]
    axioms: frozenset[Form]


@dataclass(frozen=True)
class Module:
    """The leaf of a part is its position. That of an axiom is its number plus the number of parts."""

    program: Program
    parts: Sequence[Part]
    individuals: Sequence[Name] = ()
    """Individuals that are present even if no part mentions them."""
    worlds: Mapping[Leaf, int] | None = None
    """If this is many modules laid over each other: for each part, a bit for every module that has it."""
    only_travelling: bool = False
    """Justifications that need no bridge and no particular axiom may be passed over."""
    watch: Callable[[frozenset[Leaf]], None] | None = None
    """Is shown every set of leaves from which something is derived, while justifications are enumerated."""

    @staticmethod
    def of(statements: Iterable[Form], declarations: Declarations) -> "Module":
        """The module that consists of just these axioms and assertions."""
        statements = list(statements)
        program = translate((s for s in statements if not is_assertion(s)), declarations)
        return Module(program, [Part(s) for s in statements if is_assertion(s)], [SOMEONE, *program.nominals])

    @property
    def has_unknown_value(self) -> bool:
        """Whether a part or an axiom has a literal whose value is not known."""
        ends = (part.assertion.args[-1] for part in self.parts)
        literals = (end.term for end in ends if isinstance(end, Name) and end.sort == Sort.LITERAL)
        return bool(self.program.unknown_literals) or not all(map(has_value, literals))

    def statement(self, leaf: Leaf) -> Form:
        first_axiom = len(self.parts)
        return self.parts[leaf].statement(leaf) if leaf < first_axiom else self.program.axioms[leaf - first_axiom]

    def split(self, leaves: Iterable[Leaf]) -> Split:
        first_axiom, axioms, ordered = len(self.parts), self.program.axioms, sorted(leaves)
        return Split(
            tuple([leaf for leaf in ordered if leaf < first_axiom]),
            frozenset([axioms[leaf - first_axiom] for leaf in ordered if leaf >= first_axiom]),
        )

    def travels(self, leaf: Leaf) -> bool:
        if leaf < len(self.parts):
            return leaf >= 0 and self.parts[leaf].view == View.BRIDGE
        return leaf - len(self.parts) in self.program.particular_axioms
