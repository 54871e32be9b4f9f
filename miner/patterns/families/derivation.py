"""The erased form of a pattern without class expressions: how its clash is derived, as a tree.

An *arm* is the derivation of one premise of a rule. The tree records no hierarchy steps and no variables, and a
statement that serves two arms appears in both. So `x a A . A ⊑ B . A ⊑ C . B disjointWith C` and
`x a B, C . B disjointWith C` are both

    disjoint(class class)
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple


class RuleName(StrEnum):
    """The values enter the ids of families, so they never change. The comments name the arms."""

    # x is in a class
    CLASS = "class"
    INSTANCE = "instance"  # the one that an unsatisfiable class is given
    THING = "thing"
    DOMAIN = "domain"  # link
    RANGE = "range"  # link
    SAME_MEMBER = "same-member"  # same, member
    # x is linked to y
    LINK = "link"
    REFLEXIVE = "reflexive"
    TRANSITIVE = "transitive"  # link, link
    CHAIN = "chain"  # link…
    SAME_SUBJECT = "same-subject"  # same, link
    SAME_OBJECT = "same-object"  # same, link
    # x is the same as y
    SAME_AS = "sameAs"  # any number of them in a row
    SAME_VALUE = "same-value"
    IMPLIED_SAME = "implied-same"  # link
    FUNCTIONAL = "functional"  # link, link
    INVERSE_FUNCTIONAL = "inverse-functional"  # link, link
    KEY = "key"  # member, member, and two links for each property
    SAME_SAME = "same-same"  # same, same
    # Clashes
    DISJOINT = "disjoint"  # member, member
    ALL_DISJOINT = "all-disjoint"  # member, member
    NOTHING = "nothing"  # member
    DISJOINT_PROPERTIES = "disjoint-properties"  # link, link
    ALL_DISJOINT_PROPERTIES = "all-disjoint-properties"  # link, link
    ASYMMETRIC = "asymmetric"  # link, link
    IRREFLEXIVE = "irreflexive"  # link
    NEGATIVE = "negative"  # link
    DIFFERENT = "different"  # same, or none where x differs from itself
    IMPLIED_DIFFERENT = "implied-different"  # link
    ALL_DIFFERENT = "all-different"  # same
    TWO_VALUES = "two-values"  # link, link
    OUTSIDE = "outside"  # link
    ILL_TYPED = "ill-typed"


class Derivation(NamedTuple):
    size: int
    rule: RuleName
    arms: tuple["Derivation", ...]
    datatype: str

    def __str__(self) -> str:
        arms = f"({' '.join(map(str, self.arms))})" if self.arms else ""
        return f"{self.rule}{self.datatype}{arms}"

    def rules(self) -> Iterator[RuleName]:
        yield self.rule
        for arm in self.arms:
            yield from arm.rules()


def mirrored(why: Derivation) -> Derivation:
    """The derivation of a link, for that link read backwards."""
    if why.rule not in (RuleName.SAME_SUBJECT, RuleName.SAME_OBJECT):
        return why
    rule = RuleName.SAME_OBJECT if why.rule == RuleName.SAME_SUBJECT else RuleName.SAME_SUBJECT
    return why._replace(rule=rule, arms=(why.arms[0], mirrored(why.arms[1])))
