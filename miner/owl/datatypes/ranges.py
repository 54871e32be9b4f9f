"""Which values an atomic range has."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from miner.owl.datatypes.built_in import DATATYPES, INTEGER, LANGUAGE, NUMERIC_SPACES, TEXT_SPACES, Space
from miner.owl.datatypes.calendar import MOMENT_SPACES, compare_durations, compare_moments, write_decimal
from miner.owl.datatypes.floats import float_at
from miner.owl.datatypes.matching import matcher_of
from miner.owl.datatypes.values import Irrational, Value, lexical_test, value_of
from miner.owl.forms import Form, Name, Op, Tree
from miner.rdf.terms import Term, is_literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD

BOUNDS = {XSD.minInclusive: (0, 1), XSD.minExclusive: (1,), XSD.maxInclusive: (-1, 0), XSD.maxExclusive: (-1,)}
"""For each facet, the signs of value - limit that it admits."""
LENGTHS = {XSD.length: (0,), XSD.minLength: (0, 1), XSD.maxLength: (-1, 0)}
DIGITS = frozenset({XSD.totalDigits, XSD.fractionDigits})

_ORDERED = MOMENT_SPACES | NUMERIC_SPACES | {Space.DURATION}


@dataclass(frozen=True)
class Range:
    datatype: Term
    spaces: frozenset[Space]
    facets: tuple[tuple[Term, Any], ...] = ()
    """Each facet with the key of its value."""

    def __contains__(self, value: Value) -> bool:
        return (
            value.space in self.spaces
            and _is_of(self.datatype, value)
            and all(_admits(facet, limit, value) for facet, limit in self.facets)
        )


def is_atomic(tree: Tree) -> bool:
    """Whether the tree is a built-in datatype, or one restricted by facets that suit it."""
    return read_range(tree) is not None


def contains(range: Tree, literal: Term) -> bool:
    """Whether an atomic range has the value of a literal. No range has a literal without a value."""
    value = value_of(literal)
    return isinstance(value, Value) and value in atomic_range(range)


def memberships(ranges: Iterable[Range], value: Hashable) -> list[bool]:
    """`contains` for several ranges and a value that has been read already."""
    return [isinstance(value, Value) and value.space in one.spaces and value in one for one in ranges]


def atomic_range(tree: Tree) -> Range:
    found = read_range(tree)
    if found is None:
        raise ValueError(f"not an atomic range: {tree}")
    return found


@lru_cache(maxsize=4096)
def read_range(tree: Tree) -> Range | None:
    if isinstance(tree, Name):
        if tree.term == RDFS.Literal:
            return Range(tree.term, frozenset(Space))
        if tree.term == RDF.PlainLiteral:
            return Range(tree.term, frozenset({Space.STRING, Space.TAGGED}))
        return Range(tree.term, frozenset({DATATYPES[tree.term].space})) if tree.term in DATATYPES else None
    base = read_range(tree.args[0]) if tree.op == Op.RESTRICTED else None
    if base is None or base.datatype == RDFS.Literal:
        return None
    facets = []
    for facet in tree.args[1:]:
        match facet:
            case Form(Op.FACET, (Name(_, name), Name(_, literal))) if is_literal(literal):
                limit = value_of(literal)
                if isinstance(limit, Value) and _suits(name, limit, DATATYPES[base.datatype].space):
                    facets.append((name, int(limit.key) if name in LENGTHS or name in DIGITS else limit.key))
                    continue
        return None
    return replace(base, facets=(*base.facets, *facets))


def _suits(facet: Term, limit: Value, space: Space) -> bool:
    if facet in BOUNDS:
        return space in _ORDERED and limit.space == space and not isinstance(limit.key, Irrational)
    if facet in LENGTHS or facet in DIGITS:
        spaces = {Space.NUMBER} if facet in DIGITS else TEXT_SPACES | {Space.HEX, Space.BASE64}
        return space in spaces and limit.space == Space.NUMBER and _is_of(XSD.nonNegativeInteger, limit)
    if limit.space != Space.STRING:
        return False
    if facet == RDF.langRange:
        return space == Space.TAGGED and re.fullmatch(f"[*]|{LANGUAGE}", limit.key) is not None
    return facet == XSD.pattern and space in TEXT_SPACES and matcher_of(limit.key) is not None


def is_decimal(number: Fraction) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def _is_of(datatype: Term, value: Value) -> bool:
    """Whether a datatype has a value of its own primitive space."""
    space, key = value
    if datatype in (RDFS.Literal, RDF.PlainLiteral, OWL.real):
        return True
    if space == Space.STRING:
        return bool(lexical_test(datatype)(key))
    if space == Space.NUMBER:
        if isinstance(key, Irrational):
            return False
        entry = DATATYPES[datatype]
        if entry.lexical != INTEGER:
            return datatype == OWL.rational or not isinstance(key, Fraction) or is_decimal(key)
        return key == int(key) and (entry.low is None or entry.low <= key) and (entry.high is None or key <= entry.high)
    if datatype == XSD.dateTimeStamp:
        return key.offset is not None
    if datatype == XSD.yearMonthDuration:
        return not key.seconds
    return datatype != XSD.dayTimeDuration or not key.months


def _admits(facet: Term, limit: Any, value: Value) -> bool:
    space, key = value
    if facet in BOUNDS:
        return _compare(space, key, limit) in BOUNDS[facet]
    if facet in DIGITS:
        if isinstance(key, Irrational) or not is_decimal(Fraction(key)):
            return False
        before, _, after = write_decimal(abs(Fraction(key))).partition(".")
        return bool(len(after) + (len(before.lstrip("0")) if facet == XSD.totalDigits else 0) <= limit)
    text, language = key if space == Space.TAGGED else (key, "")
    if facet in LENGTHS:
        return _sign(len(text), limit) in LENGTHS[facet]
    if facet == RDF.langRange:  # basic filtering, as in SPARQL's langMatches
        return bool(language) and (limit == "*" or f"{language}-".startswith(f"{limit.lower()}-"))
    matcher = matcher_of(limit)
    return matcher is not None and matcher.matches(text)


def _compare(space: Space, key: Any, limit: Any) -> int | None:
    if space == Space.NUMBER:
        return (_sign(key.above, limit) or 1) if isinstance(key, Irrational) else _sign(key, limit)
    if space == Space.DURATION:
        return compare_durations(key, limit)
    if space in MOMENT_SPACES:
        return compare_moments(key, limit)
    # NaN has no place in the order, and the two zeros have the same.
    return None if key is None or limit is None else _sign(float_at(space, key), float_at(space, limit))


def _sign(a: Any, b: Any) -> int:
    return int(a > b) - int(a < b)
