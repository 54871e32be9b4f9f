"""Tests of a literal's value: against an atomic range, and against another literal.

They are for literals that pass `has_value`, and each is true only where the store can be sure. That leaves out values
written as owl:rational or rdf:PlainLiteral, most XML, the order of years outside 1 to 9999, the order of months against
days, and whatever exceeds the store's own numbers.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from miner.owl.datatypes.built_in import DATATYPES, INTEGER, ZONE, Space
from miner.owl.datatypes.calendar import (
    MAX_OFFSET,
    MOMENT_SPACES,
    Duration,
    Moment,
    midnight,
    write_decimal,
    write_moment,
)
from miner.owl.datatypes.floats import float_at
from miner.owl.datatypes.ranges import BOUNDS, DIGITS, LENGTHS, atomic_range, is_decimal
from miner.owl.forms import Tree
from miner.patterns.sparql.lexical_tests import decimal, has_form, matches, number, of_space
from miner.patterns.sparql.regex_tests import pattern_tests
from miner.patterns.sparql.syntax import FALSE, TRUE, all_of, any_of, choice, negated
from miner.rdf.sparql import string
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD

_TEXTS = frozenset({Space.STRING, Space.TAGGED})
_KEEPS_DURATIONS = 'STR(STRDT("P1D", xsd:duration)) = "P1D"'  # Virtuoso does not
_OPERATORS = {(0,): "=", (0, 1): ">=", (1,): ">", (-1, 0): "<=", (-1,): "<"}
_COMPARE: dict[str, Callable[[float, float], bool]] = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
}
_AS_DATE_TIME = {  # what stands before and after a value's own fields in the dateTime at which it starts
    Space.DATE_TIME: ("", ""),
    Space.DATE: ("", "T00:00:00"),
    Space.TIME: ("1972-01-01T", ""),
    Space.YEAR_MONTH: ("", "-01T00:00:00"),
    Space.YEAR: ("", "-01-01T00:00:00"),
    Space.MONTH_DAY: ("1972-", "T00:00:00"),
    Space.MONTH: ("1972-", "-01T00:00:00"),
    Space.DAY: ("1972-01-", "T00:00:00"),
}


class _Answer(NamedTuple):
    yes: str
    no: str


def _decided(test: str, where: str = TRUE) -> _Answer:
    return _Answer(_where(where, test), _where(where, negated(test)))


def is_within(v: str, tree: Tree) -> str:
    one = atomic_range(tree)
    if one.datatype == RDFS.Literal:
        return TRUE
    return any_of(*(_where(of_space(v, space), _membership(v, tree, space).yes) for space in sorted(one.spaces)))


def is_outside(v: str, tree: Tree) -> str:
    one = atomic_range(tree)
    if one.datatype == RDFS.Literal:
        return FALSE
    test = negated(_is_plain(v)) if one.spaces & _TEXTS else TRUE
    for space in sorted(one.spaces):
        test = choice(of_space(v, space), _membership(v, tree, space).no, test)
    return test


def are_same(v: str, w: str, spaces: frozenset[Space]) -> str:
    """`spaces` are those that both values may lie in."""
    return any_of(*(_where(_both(v, w, space), _equality(v, w, space).yes) for space in sorted(spaces - {Space.OTHER})))


def are_different(v: str, w: str, spaces: frozenset[Space]) -> str:
    cases = (choice(_both(v, w, space), _equality(v, w, space).no, TRUE) for space in sorted(spaces - {Space.OTHER}))
    return all_of(*(negated(_is_plain(u)) for u in _variables(v, w) if spaces & _TEXTS), *cases)


def _where(test: str, then: str) -> str:
    return test if then == TRUE else choice(test, then, FALSE)


def _is_plain(v: str) -> str:
    return choice(f'LANG({v}) = ""', f"DATATYPE({v}) = rdf:PlainLiteral", FALSE)


def _both(v: str, w: str, space: Space) -> str:
    return all_of(*(of_space(u, space) for u in _variables(v, w)))


def _variables(*terms: str) -> list[str]:
    """A constant's space is known, and Virtuoso gets LANG and DATATYPE of a constant wrong."""
    return [term for term in terms if term[0] == "?"]


def _membership(v: str, tree: Tree, space: Space) -> _Answer:
    """For a valid literal of one of the range's spaces."""
    one = atomic_range(tree)
    answers = [
        _in_datatype(v, one.datatype, space),
        *(_in_facet(v, facet, limit, space) for facet, limit in one.facets),
    ]
    yes, no = all_of(*(answer.yes for answer in answers)), any_of(*(answer.no for answer in answers))
    if space == Space.NUMBER and (one.facets or one.datatype not in (OWL.real, OWL.rational)):
        return _Answer(_where(_is_castable(v), yes), _where(_is_castable(v), no))
    return _Answer(yes, no)


def _is_castable(v: str) -> str:
    """A store may apply filters in any order, and on Virtuoso a cast that fails ends the whole query."""
    return matches(f"STR({v})", "[+-]?([0-9]{1,20}([.][0-9]*)?|[.][0-9]+)")


def _in_datatype(v: str, datatype: Term, space: Space) -> _Answer:
    entry = DATATYPES[datatype]
    if space == Space.STRING and datatype != RDF.PlainLiteral:
        return _Answer(*has_form(v, datatype))
    if entry.lexical == INTEGER:
        ends = [
            _compare_number(v, sign, end) for sign, end in ((">=", entry.low), ("<=", entry.high)) if end is not None
        ]
        return _decided(all_of(negated(f'REGEX(STR({v}), "[.]0*[1-9]")'), *ends))
    if datatype == XSD.dateTimeStamp:
        return _decided(_has_zone(v))
    if datatype == XSD.yearMonthDuration:
        return _decided(negated(f'REGEX(STR({v}), "[1-9][0-9]*D|T.*[1-9]")'))
    if datatype == XSD.dayTimeDuration:
        return _decided(negated(f'REGEX(STR({v}), "^[^T]*[1-9][0-9]*[YM]")'))
    return _decided(TRUE)


def _in_facet(v: str, facet: Term, limit: Any, space: Space) -> _Answer:
    if facet in BOUNDS:
        sign = _OPERATORS[BOUNDS[facet]]
        if space == Space.NUMBER:
            return _decided(_compare_number(v, sign, limit))
        if space == Space.DURATION:
            return _compare_duration(v, sign, limit)
        return (
            _compare_moment(v, sign, limit, space) if space in MOMENT_SPACES else _compare_float(v, sign, limit, space)
        )
    if facet in LENGTHS:
        return _decided(f"{_length(v, space)} {_OPERATORS[LENGTHS[facet]]} {limit}")
    if facet in DIGITS:
        return _decided(_digits(v, facet == XSD.totalDigits, limit))
    if facet == RDF.langRange:
        return _decided(f"langMatches(LANG({v}), {string(limit)})" if space == Space.TAGGED else FALSE)
    return _Answer(*pattern_tests(v, limit))


def _digits(v: str, total: bool, limit: int) -> str:
    splits = [(before, limit - before) for before in range(limit + 1)] if total else [("", limit)]
    return matches(f"STR({v})", "[+-]?0*(" + "|".join(f"[0-9]{{0,{a}}}([.][0-9]{{0,{b}}}0*)?" for a, b in splits) + ")")


def _length(v: str, space: Space) -> str:
    if space == Space.HEX:
        return f"STRLEN(STR({v})) / 2"
    if space == Space.BASE64:
        return f'FLOOR(STRLEN(REPLACE(STR({v}), "[ =]", "")) * 0.75)'
    return f"STRLEN(STR({v}))"


def _compare_number(v: str, sign: str, limit: Any) -> str:
    ratio = Fraction(limit)
    if is_decimal(ratio):
        return f"{number(v)} {sign} {decimal(ratio)}"
    return f"{number(v)} * {decimal(ratio.denominator)} {sign} {decimal(ratio.numerator)}"


def _compare_float(v: str, sign: str, rank: int | None, space: Space) -> _Answer:
    """Stores disagree on infinities, NaN and -0, so those are told by their text, and adding 0 removes the sign."""
    if rank is None:
        return _decided(FALSE)
    limit = float_at(space, rank) + 0.0
    holds = _COMPARE[sign]
    finite = f"{v} + 0 {sign} {limit:.17e}" if math.isfinite(limit) else str(holds(0, limit)).lower()
    infinite = (("[+]?INF", math.inf), ("-INF", -math.inf))
    passing = any_of(*(matches(f"STR({v})", text) for text, size in infinite if holds(size, limit)))
    return _decided(choice(f'REGEX(STR({v}), "N")', passing, finite))


def _compare_duration(v: str, sign: str, limit: Duration) -> _Answer:
    """Only durations in months, or in seconds, have an order on which stores agree."""
    months, seconds = (
        _in_datatype(v, term, Space.DURATION).yes for term in (XSD.yearMonthDuration, XSD.dayTimeDuration)
    )
    alike = any_of(FALSE if limit.seconds else months, FALSE if limit.months else seconds)
    size = f"{abs(limit.months)}M" if limit.months else f"T{write_decimal(max(limit.seconds, -limit.seconds))}S"
    return _decided(
        f'{v} {sign} STRDT("{"-" * (min(limit) < 0)}P{size}", xsd:duration)', all_of(_KEEPS_DURATIONS, alike)
    )


def _has_zone(v: str) -> str:
    return f'REGEX(STR({v}), "{ZONE}$")'


def _compare_moment(v: str, sign: str, limit: Moment, space: Space) -> _Answer:
    """Compares dateTimes with time zones, which are all that SPARQL orders."""
    before, after = _AS_DATE_TIME[space]
    start = limit.instant + (midnight(1972) if space == Space.TIME else 0)
    if not midnight(1, 1, 2) < start < midnight(9999, 12, 31):
        return _Answer(FALSE, FALSE)

    def compare(text: str, zoned: bool) -> str:
        spread = 0 if zoned == (limit.offset is not None) else MAX_OFFSET * 60
        end = write_moment(Space.DATE_TIME, Moment(start + (spread if ">" in sign else -spread), 0))
        return f'xsd:dateTime({text}) {sign[0] if spread else sign} "{end}"^^xsd:dateTime'

    local = f'CONCAT("{before}", REPLACE(STR({v}), "^-+|{ZONE}$", ""), "{after}", '
    zone = f'REPLACE(STR({v}), "^.*(Z|[+-]..:..)$", "$1")'
    unusual = "(^|T)24:" if before else "^(-|0000|[0-9]{5})|T24:"
    test = choice(_has_zone(v), compare(f"{local}{zone})", zoned=True), compare(f'{local}"Z")', zoned=False))
    return _decided(test, all_of(has_form(v, getattr(XSD, space))[0], negated(f'REGEX(STR({v}), "{unusual}")')))


def _equality(v: str, w: str, space: Space) -> _Answer:
    """For two valid literals of one space."""

    def same(expression: str) -> str:
        return f"{expression.replace('§', v)} = {expression.replace('§', w)}"

    texts = same("STR(§)")
    match space:
        case Space.NUMBER:
            return _decided(f"{number(v)} = {number(w)}", all_of(_is_castable(v), _is_castable(w)))
        case Space.FLOAT | Space.DOUBLE:
            finite = all_of(f"{v} + 0 = {w} + 0", same('STRSTARTS(STR(§), "-")'))
            special = f'REGEX(CONCAT(STR({v}), STR({w})), "N")'
            return _decided(choice(special, same('REPLACE(STR(§), "[+]", "")'), finite))
        case Space.BOOLEAN:
            return _decided(f'REGEX(CONCAT(STR({v}), STR({w})), "^((true|1){{2}}|(false|0){{2}})$")')
        case Space.TAGGED:
            return _decided(all_of(texts, same("LCASE(LANG(§))")))
        case Space.HEX:
            return _decided(same("LCASE(STR(§))"))
        case Space.BASE64:
            return _decided(same('REPLACE(STR(§), " ", "")'))
        case Space.XML:
            return _Answer(texts, _decided(texts, negated(f'REGEX(CONCAT(STR({v}), STR({w})), "[<&\\\\r]")')).no)
        case Space.DURATION:
            return _decided(f"{v} = {w}", _KEEPS_DURATIONS)
        case Space.STRING | Space.URI:
            return _decided(texts)
        case _:
            # One instant in two time zones is two values, so the text decides, but for zeros and for 24:00:00.
            plain = 'REPLACE(STR(§), "[+-]00:00$", "Z")'
            if space not in (Space.DATE_TIME, Space.TIME):
                return _decided(same(plain), negated(f'REGEX(CONCAT(STR({v}), STR({w})), "-0000")'))
            plain = f'REPLACE(REPLACE({plain}, "([.][0-9]*[1-9])0+($|[Z+-])", "$1$2"), "[.]0+($|[Z+-])", "$1")'
            return _decided(same(plain), negated(f'REGEX(CONCAT(STR({v}), "T", STR({w})), "(^|T)(24:|-0000)")'))
