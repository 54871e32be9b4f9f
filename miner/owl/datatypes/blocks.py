"""Each value space, split so finely that none of the given ranges cuts through a part.

A *block* lists the literals of one part lazily: all of them, or more than anyone will ask for.
"""

import math
import string
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, pairwise, product
from typing import Any, TypeAlias

from miner.owl.datatypes import calendar
from miner.owl.datatypes.built_in import DATATYPES, IRRATIONAL, UNNAMED, Space
from miner.owl.datatypes.calendar import DAY, MAX_OFFSET, REFERENCE_YEAR, Moment, Seconds, midnight, write_decimal
from miner.owl.datatypes.floats import INFINITY, write_float
from miner.owl.datatypes.matching import matcher_of
from miner.owl.datatypes.ranges import BOUNDS, DIGITS, LENGTHS, Range, is_decimal
from miner.owl.datatypes.regex_examples import likely_matches
from miner.rdf.terms import Term, literal
from miner.rdf.vocabulary import OWL, RDF, XSD

Block: TypeAlias = Iterator[Term]

_LONGEST = 100_000
_IDEOGRAPHS = "".join(map(chr, range(0x4E00, 0x9FA0)))
_FIRST_CHARACTERS = (  # of a text that is of this type, and not of the one before
    "_" + _IDEOGRAPHS,  # NCName
    ":",  # Name
    string.digits + "-.\u00b7\u203f\u2040" + "".join(map(chr, range(0x300, 0x370))),  # NMTOKEN
    "!#$%" + "".join(map(chr, range(0xE000, 0xF900))),  # token
    " ",  # normalizedString
    "\t\n\r",  # string
)
_OFFSETS = sorted(range(-MAX_OFFSET, MAX_OFFSET + 1), key=abs)


def is_respected(facet: Term, limit: Any, one: Range) -> bool:
    """Whether each block lies wholly inside or outside this facet. If not, blocks are just values worth trying."""
    is_huge = facet in LENGTHS and limit > _LONGEST
    return not (facet == XSD.pattern or facet in DIGITS or Space.DURATION in one.spaces or is_huge)


def blocks(space: Space, ranges: Sequence[Range]) -> Iterable[Block]:
    facets = [facet for one in ranges for facet in one.facets]
    bounds = [limit for facet, limit in facets if facet in BOUNDS]
    lengths = _lengths(limit for facet, limit in facets if facet in LENGTHS)
    match space:
        case Space.NUMBER:
            entries = [DATATYPES[one.datatype] for one in ranges if one.datatype in DATATYPES]
            return _numbers(bounds + [end for entry in entries for end in (entry.low, entry.high) if end is not None])
        case Space.FLOAT | Space.DOUBLE:
            return _floats(space, bounds)
        case Space.BOOLEAN:
            return [_typed(space, ("false", "true"))]
        case Space.STRING | Space.URI:
            matchers = filter(None, (matcher_of(limit) for facet, limit in facets if facet == XSD.pattern))
            guesses = ([text] for matcher in matchers for text in likely_matches(matcher.regex))
            plain = (texts for span in lengths for texts in _texts(span))
            return (_typed(space, texts) for texts in chain(guesses, plain))
        case Space.TAGGED:
            return _tagged(lengths, {limit.lower() for facet, limit in facets if facet == RDF.langRange})
        case Space.HEX | Space.BASE64:
            return (_binary(space, span) for span in lengths)
        case Space.XML:
            return [(literal(str(n), RDF.XMLLiteral) for n in count())]
        case Space.OTHER:
            return [(literal(str(n), UNNAMED) for n in count())]
        case Space.DURATION:
            return _durations(bounds)
        case _:
            return _moments(space, bounds)


def _typed(space: Space, texts: Iterable[str]) -> Block:
    datatype = getattr(XSD, space)
    return (literal(text, datatype) for text in texts)


def _gaps(points: Iterable[Seconds]) -> Iterator[tuple[Seconds | None, Seconds | None]]:
    ends: list[Seconds] = sorted(points)
    return pairwise([None, *ends, None])


def _integers(low: Seconds | None, high: Seconds | None) -> Iterable[int]:
    """Those strictly between two ends, starting at an end that is there."""
    if low is None:
        return count() if high is None else count(math.ceil(high) - 1, -1)
    return count(math.floor(low) + 1) if high is None else range(math.floor(low) + 1, math.ceil(high))


def _decimals(low: Seconds | None, high: Seconds | None) -> Iterator[Fraction]:
    """Endlessly many decimals strictly between two ends, none of them an integer, the shortest first."""
    for places in count(1):
        scale = 10**places
        for n in _integers(None if low is None else low * scale, None if high is None else high * scale):
            if n % 10:
                yield Fraction(n, scale)


def _number(number: int | Fraction) -> Term:
    if number.denominator == 1:
        return literal(write_decimal(number), XSD.integer)
    if is_decimal(Fraction(number)):
        return literal(write_decimal(number), XSD.decimal)
    return literal(str(number), OWL.rational)


def _numbers(bounds: Iterable[Any]) -> Iterator[Block]:
    points = sorted(set(map(Fraction, bounds)))
    yield from (iter([_number(point)]) for point in points)
    for low, high in _gaps(points):
        yield map(_number, _integers(low, high))
        yield map(_number, _decimals(low, high))
        yield (_number((2 * a + b) / 3) for a, b in pairwise(_decimals(low, high)) if not is_decimal((2 * a + b) / 3))
        yield (literal(str(number), IRRATIONAL) for number in _decimals(low, high))


def _floats(space: Space, bounds: Iterable[int | None]) -> Iterator[Block]:
    points = sorted({~INFINITY[space], -1, 0, INFINITY[space], *(rank for rank in bounds if rank is not None)})
    spans = [range(point, point + 1) for point in points] + [range(a + 1, b) for a, b in pairwise(points)]
    for span in spans:
        yield _typed(space, (write_float(space, rank) for rank in span))
    yield _typed(space, ["NaN"])


def _lengths(limits: Iterable[int]) -> list[range]:
    cuts = sorted({0, 1, *(cut for limit in limits if limit <= _LONGEST for cut in (limit, limit + 1))})
    return [range(a, b) for a, b in pairwise([*cuts, cuts[-1] + 9])]


def _texts(lengths: range) -> Iterator[Iterator[str]]:
    """The texts of these lengths, by the narrowest string type that has them."""
    if lengths.start == 0:
        yield iter([""])
        return
    yield (text for length in lengths for text in _language_tags(length))
    for firsts in _FIRST_CHARACTERS:
        yield _starting_with(firsts, lengths)


def _starting_with(firsts: str, lengths: range) -> Iterator[str]:
    for length, first in ((length, first) for length in lengths for first in firsts):
        if length == 1:
            yield first
        else:
            yield from (first + "a" * (length - 2) + last for last in string.ascii_letters + _IDEOGRAPHS)


def _language_tags(length: int) -> Iterator[str]:
    subtags = max(0, length - 3) // 2
    return ("".join(head) + "-a" * subtags for head in product(string.ascii_letters, repeat=length - 2 * subtags))


def _tagged(lengths: Iterable[range], languages: set[str]) -> Iterator[Block]:
    used = {subtag for language in languages for subtag in language.split("-")}
    for language, span in product(["", *sorted(languages - {"*"})], lengths):
        yield _with_tags("a" * span.start, f"{language}-" if language else "", used)


def _with_tags(text: str, start: str, used: set[str]) -> Block:
    subtags = ("".join(letters) for letters in product(string.ascii_lowercase, repeat=5))
    return (literal(text, language=start + subtag) for subtag in subtags if subtag not in used)


def _binary(space: Space, lengths: range) -> Block:
    octets = (n.to_bytes(length) for length in lengths for n in range(256 ** min(length, 8)))
    return _typed(space, (data.hex() if space == Space.HEX else b64encode(data).decode() for data in octets))


def _durations(bounds: Sequence[calendar.Duration]) -> Iterator[Block]:
    for months, seconds in bounds:
        for more_months, more_seconds in product(range(-9, 10), repeat=2):
            a, b = months + more_months, seconds + more_seconds
            if a * b >= 0:
                yield _typed(Space.DURATION, [f"{'-' * (a + b < 0)}P{abs(a)}MT{write_decimal(max(b, -b))}S"])
    if not bounds:
        yield _typed(Space.DURATION, ["PT0S"])
        for layout in ("P{}M", "P{}D", "P1M{}D"):
            yield _typed(Space.DURATION, map(layout.format, count(1)))


def _moments(space: Space, bounds: Sequence[Moment]) -> Iterator[Block]:
    reach = MAX_OFFSET * 60
    for offsets in ([None], _OFFSETS):
        points: set[Any] = {-reach, 0, DAY, DAY + reach} if space == Space.TIME else set()
        for instant, offset in bounds:
            points |= {instant} if (offset is None) == (offsets[0] is None) else {instant - reach, instant + reach}
        for low, high in [(point, point) for point in sorted(points)] + list(_gaps(points)):
            moments = _moments_between(space, low, high, offsets)
            yield _typed(space, (calendar.write_moment(space, moment) for moment in moments))


def _moments_between(
    space: Space, low: Seconds | None, high: Seconds | None, offsets: Sequence[int | None]
) -> Iterator[Moment]:
    """The moments strictly between two instants, or at the instant if they are one."""
    if space in (Space.DATE_TIME, Space.TIME):
        for instant in [low] if low is not None and low == high else _decimals(low, high):
            in_the_day = range(math.ceil(-instant / 60), math.ceil((DAY - instant) / 60))
            fitting = (offset for offset in offsets if space == Space.DATE_TIME or (offset or 0) in in_the_day)
            found = False
            for offset in fitting:
                found = True
                yield Moment(instant, offset)
            if not found:  # this stretch of the time line lies outside the day
                return
        return
    for start in _starts(space, None if low is None else low - DAY, None if high is None else high + DAY):
        # Of the 1,681 offsets, at most one puts this start on a given instant.
        for offset in offsets if low is None or low != high or len(offsets) == 1 else _offset_by(start - low):
            at = start - (offset or 0) * 60
            if low == at == high or ((low is None or low < at) and (high is None or at < high)):
                yield Moment(at, offset)


def _offset_by(seconds: Seconds) -> list[int]:
    return [int(seconds // 60)] if -MAX_OFFSET * 60 <= seconds <= MAX_OFFSET * 60 else []


def _starts(space: Space, low: Seconds | None, high: Seconds | None) -> Iterator[int]:
    """The instants between two ends at which a day, a month or a year starts, as the type has it."""
    years: Iterable[int] = [REFERENCE_YEAR]
    if space in (Space.DATE, Space.YEAR_MONTH, Space.YEAR):
        years = _integers(
            None if low is None else calendar.year_of(low) - 1, None if high is None else calendar.year_of(high) + 1
        )
    for year in years:
        starts: Iterable[int] = [midnight(year)]
        if space in (Space.YEAR_MONTH, Space.MONTH):
            starts = (midnight(year, month) for month in range(1, 13))
        elif space != Space.YEAR:
            starts = range(midnight(year), midnight(year, 2 if space == Space.DAY else 13), DAY)
        yield from (start for start in starts if (low is None or low < start) and (high is None or start < high))
