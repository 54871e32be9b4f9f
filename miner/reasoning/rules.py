"""Rules with disjunctive heads over unary and binary predicates: what all of OWL 2 is translated into."""

from collections.abc import Hashable, Iterable
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from miner.owl.forms import Name, Tree

Predicate: TypeAlias = int
NO_AXIOM = -1
X, Y, Z = range(3)
_JUST_X = (X,)

THING, LITERAL, NAMED, EQUAL, DIFFERENT, DATA_WITNESS = range(6)
"""The predicates of every program. `NAMED` holds of whatever a key or a SWRL rule applies to, and `DATA_WITNESS` of a
value that is not known: one that a restriction demands, or that of a literal whose datatype is unknown."""


class Meaning(IntEnum):
    """What a predicate says of its subject."""

    BUILTIN = auto()
    NAME = auto()  # x is in this class or custom datatype
    ASSERTED = auto()  # x must satisfy this expression
    RECOGNISED = auto()  # x is seen to satisfy this expression
    HAS = auto()  # x has some link by this property, outgoing or incoming
    IS = auto()  # x is this individual
    INSIDE = auto()  # the value x is in this atomic data range
    OUTSIDE = auto()
    CASE = auto()  # an auxiliary of one axiom or one case analysis
    STEP = auto()  # x has a link to y by this property, other than through transitivity
    PATH = auto()  # … or through it


class Witness(NamedTuple):
    """The unnamed successor of X that an existential restriction demands."""

    restriction: Predicate
    number: int
    is_data: bool


Argument: TypeAlias = int | Witness | Name
"""A variable, a witness, or a named individual or literal. Bodies hold only variables."""


class Atom(NamedTuple):
    predicate: Predicate
    args: tuple[Argument, ...]


class Rule(NamedTuple):
    """If the axiom and the body hold, so does some atom of the head. Rules without an axiom define auxiliaries."""

    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    axiom: int = NO_AXIOM
    guess: bool = False
    """The rule says more than the axiom does."""
    ascending: bool = False
    """The variables after X are interchangeable and distinct, so one order of them is enough."""
    equates: tuple[Predicate, ...] = ()
    """For one half of an equivalence, its sides that are plain predicates."""


class Predicates:
    """Numbers predicates, and knows which of them speak of literals."""

    def __init__(self) -> None:
        self.keys: list[tuple[Meaning, Hashable]] = [(Meaning.BUILTIN, number) for number in range(DATA_WITNESS + 1)]
        self.of_data: set[Predicate] = {LITERAL, DATA_WITNESS}
        self._numbers: dict[Meaning, dict[Hashable, Predicate]] = {meaning: {} for meaning in Meaning}

    def find(self, meaning: Meaning, subject: Hashable) -> Predicate | None:
        return self._numbers[meaning].get(subject)

    def make(self, meaning: Meaning, subject: Hashable, *, is_data: bool = False) -> Predicate:
        number = self._numbers[meaning].setdefault(subject, len(self.keys))
        if number == len(self.keys):
            self.keys.append((meaning, subject))
            if is_data:
                self.of_data.add(number)
        return number

    def having(self, meaning: Meaning) -> Iterable[Predicate]:
        return self._numbers[meaning].values()

    def ranges(self) -> list[tuple[Tree, Predicate, Predicate]]:
        """Each atomic data range, with the predicates of being inside and outside it."""
        inside, outside = self._numbers[Meaning.INSIDE], self._numbers[Meaning.OUTSIDE]
        return [(key, inside[key], outside[key]) for key in inside]  # type: ignore[misc]


def unary(predicates: Iterable[Predicate], argument: Argument = X) -> tuple[Atom, ...]:
    args = (argument,)
    return tuple(map(of_x, predicates) if argument == X else [Atom(predicate, args) for predicate in predicates])


@lru_cache(1 << 17)
def of_x(predicate: Predicate) -> Atom:
    """Most atoms are of this form. Rules that share them take less memory, and are quicker to go through."""
    return Atom(predicate, _JUST_X)
