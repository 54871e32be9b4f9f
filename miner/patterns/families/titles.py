"""Titles that tell the families of one catalogue apart."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from miner.owl.forms import Name, Op, Sort, is_literal_name, names, renamed
from miner.owl.text import describe
from miner.patterns.families.derivation import Derivation, RuleName
from miner.patterns.families.family import Family
from miner.rdf.prefixes import Prefixes

_MOST_TRAITS = 3
_LONGEST_TRAIT = 60
_LETTERS = {Sort.CLASS: "C", Sort.PROPERTY: "p", Sort.DATATYPE: "D", Sort.LITERAL: "v"}
_SOURCES = {
    RuleName.CLASS: "a stated class",
    RuleName.DOMAIN: "a domain",
    RuleName.RANGE: "a range",
    RuleName.THING: "owl:Thing",
}
_ENDS = {RuleName.SAME_SUBJECT: "equality at a link's subject", RuleName.SAME_OBJECT: "equality at a link's object"}
_short = Prefixes().short


def told_apart(families: Iterable[Family]) -> dict[str, Family]:
    """The families by id. Where titles are equal, each gains what sets its family apart, and failing that the id."""
    namesakes: dict[str, list[Family]] = defaultdict(list)
    for family in families:
        namesakes[family.title].append(family)
    return {family.id: family for group in namesakes.values() for family in _retitled(group)}


def _retitled(group: Sequence[Family]) -> Sequence[Family]:
    if len(group) == 1:
        return group
    traits = [set(_traits(family)) for family in group]
    uses = Counter(trait for own in traits for trait in own)
    telling = [sorted((t for t in own if uses[t] < len(group)), key=lambda t: (uses[t], len(t), t)) for own in traits]
    additions = ["; ".join(own[:_MOST_TRAITS]) for own in telling]
    taken = Counter(additions)
    additions = [
        words if taken[words] == 1 else "; ".join(filter(None, [words, family.id]))
        for family, words in zip(group, additions, strict=True)
    ]
    return [
        replace(family, title=f"{family.title} ({words})") if words else family
        for family, words in zip(group, additions, strict=True)
    ]


def _traits(family: Family) -> Iterator[str]:
    if family.derivation:
        yield from _of_derivation(family.derivation)
    for part in family.parts:
        if datatypes := [name.term for name in names([part]) if name.sort == Sort.DATATYPE and not name.is_variable]:
            yield from map(_short, datatypes)
        elif part.op == Op.LINK:
            yield "a value" if is_literal_name(part.args[2]) else "a link between individuals"
        elif part.op == Op.TYPE and isinstance(part.args[1], Name):
            yield _SOURCES[RuleName.CLASS]
        elif len(text := describe(renamed(part, _letter), _short)) <= _LONGEST_TRAIT:
            yield text


def _of_derivation(derivation: Derivation) -> Iterator[str]:
    if derivation.rule in _ENDS:
        yield _ENDS[derivation.rule]
    if derivation.rule == RuleName.SAME_MEMBER and (source := _SOURCES.get(derivation.arms[1].rule)):
        yield f"{source} passed on by equality"
    for arm in derivation.arms:
        yield from _of_derivation(arm)


def _letter(name: Name) -> Name:
    return Name(name.sort, _LETTERS.get(name.sort, "x")) if name.is_variable else name
