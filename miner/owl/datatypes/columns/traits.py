"""The traits of literals that decide which ranges have them.

A trait is a small number for each literal of a group. Literals that agree in all traits lie in the same ranges. A
literal for which some trait is `UNSURE` is left to the exact code.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from miner.indexing import mask, matches
from miner.owl.datatypes.built_in import DATATYPES, INTEGER, NO_TEXT, ZONE, Space
from miner.owl.datatypes.calendar import DAY, MOMENT_SPACES, Moment, midnight, write_moment
from miner.owl.datatypes.characters import Characters
from miner.owl.datatypes.columns.groups import Typed, Untyped
from miner.owl.datatypes.columns.texts import has, nearest_floats, significant_digits, unescaped
from miner.owl.datatypes.floats import float_at
from miner.owl.datatypes.ranges import BOUNDS, DIGITS, LENGTHS, Range
from miner.owl.datatypes.regex import parse, size, spelled
from miner.rdf.terms import Term
from miner.rdf.vocabulary import RDF, XSD

Trait: TypeAlias = NDArray[np.signedinteger] | NDArray[np.bool_]

UNSURE = -1

_WITH_YEAR = frozenset({Space.DATE_TIME, Space.DATE, Space.YEAR_MONTH, Space.YEAR})
_FOUR_DIGIT_YEARS = midnight(0), midnight(10_000) - 1
_MAX_PATTERN_SIZE = 1000  # also the largest count that RE2 takes
_MARGIN = 2 * DAY  # more than time zones can make up


def traits(group: Typed | Untyped, ranges: Sequence[Range]) -> Iterator[Trait]:
    """For literals whose texts are lexical forms. Whether an integer fits its own type shows in them too."""
    space = group.space
    ranges = [one for one in ranges if space in one.spaces]
    if isinstance(group, Untyped) or space in (Space.STRING, Space.URI):
        yield from _of_texts(group, ranges)
    elif space == Space.NUMBER:
        yield from _of_numbers(group, ranges)
    elif space in (Space.FLOAT, Space.DOUBLE):
        if bounds := [float_at(space, rank) for rank in _limits(ranges, BOUNDS) if rank is not None]:
            yield _among(nearest_floats(group.spellings, space), bounds)
    elif space in MOMENT_SPACES:
        if any(one.datatype == XSD.dateTimeStamp for one in ranges):
            yield has(group.spellings, f"{ZONE}$")
        yield from (_beside(group, bound) for bound in _limits(ranges, BOUNDS))
    elif any(one.facets or one.datatype in (XSD.yearMonthDuration, XSD.dayTimeDuration) for one in ranges):
        yield np.full(len(group.rows), UNSURE)


def _limits(ranges: Iterable[Range], facets: Collection[Term]) -> list[Any]:
    return list(dict.fromkeys(limit for one in ranges for facet, limit in one.facets if facet in facets))


def _of_texts(group: Typed | Untyped, ranges: Sequence[Range]) -> Iterator[Trait]:
    if isinstance(group, Untyped) and group.space == Space.TAGGED:
        for language in _limits(ranges, [RDF.langRange]):
            if language != "*":
                yield has(group.literals, f'"@{language.lower()}(-[^"]*)?$')
    entries = (DATATYPES[one.datatype] for one in ranges if one.datatype in DATATYPES)
    lexicals = {entry.lexical for entry in entries if entry.space == Space.STRING and entry.lexical}
    lengths, patterns = _limits(ranges, LENGTHS), _limits(ranges, [XSD.pattern])
    if lexicals or lengths or patterns:
        texts, is_sure = unescaped(group.spellings)
        yield np.where(is_sure, 0, UNSURE)
        yield from (matches(texts, lexical) for lexical in sorted(lexicals))
        yield from (_of_pattern(texts, pattern) for pattern in patterns)
        if lengths:
            yield _among_counts(pc.utf8_length(texts).to_numpy(), lengths)


def _of_pattern(texts: pa.Array, pattern: str) -> Trait:
    if (expression := _for_re2(pattern)) is None:
        return np.full(len(texts), UNSURE)
    return matches(texts, expression)


@lru_cache(maxsize=1024)
def _for_re2(pattern: str) -> str | None:
    """An XSD pattern with its classes written out, or None if that is too much for Arrow's RE2."""

    def spell_class(members: Characters) -> str:
        spans = "".join(f"\\x{{{span[0]:x}}}-\\x{{{span[-1]:x}}}" for span in members.spans())
        return f"[{spans}]" if spans else NO_TEXT

    regex = parse(pattern)
    if size(regex) > _MAX_PATTERN_SIZE:
        return None
    expression = spelled(regex, spell_class, _MAX_PATTERN_SIZE)
    try:
        matches(pa.array([""]), expression)
    except pa.ArrowInvalid:
        return None
    return expression


def _of_numbers(group: Typed, ranges: Sequence[Range]) -> Iterator[Trait]:
    entries = [DATATYPES[name] for name in {group.datatype, *(one.datatype for one in ranges)} if name in DATATYPES]
    ends = [end for entry in entries for end in (entry.low, entry.high) if end is not None]
    if bounds := ends + _limits(ranges, BOUNDS):
        yield _among(nearest_floats(group.spellings, Space.NUMBER), map(_nearest_double, bounds))
    if group.datatype == XSD.decimal and any(entry.lexical == INTEGER for entry in entries):
        yield has(group.spellings, "[.]0*[1-9]")
    if counts := _limits(ranges, DIGITS):
        digits = significant_digits(group.spellings)
        length, point = pc.binary_length(digits).to_numpy(), pc.find_substring(digits, ".").to_numpy()
        yield _among_counts(length - (point >= 0), counts)
        yield _among_counts(np.where(point >= 0, length - point - 1, 0), counts)


def _nearest_double(number: Any) -> float:
    try:
        return float(Fraction(number))
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _among(numbers: NDArray[np.floating], bounds: Iterable[float]) -> Trait:
    """How many bounds lie below each number. Rounding keeps the order, but can make a tie of what is none."""
    cuts = np.array([*sorted({*bounds, math.inf})])
    below = np.searchsorted(cuts[:-1], numbers)
    return np.where(numbers < cuts[below], below, UNSURE)


def _among_counts(counts: NDArray[np.signedinteger], limits: Iterable[int]) -> Trait:
    cuts = {min(limit, 2**62) + step for limit in limits for step in (0, 1)}
    return np.searchsorted(sorted(cuts), counts, side="right")


def _beside(group: Typed, bound: Moment) -> Trait:
    """0 for a moment well before the bound, 1 for one well after. With four-digit years, texts sort as time runs."""
    if group.space not in _WITH_YEAR:
        return np.full(len(group.rows), UNSURE)
    first, last = _FOUR_DIGIT_YEARS
    early, late = (
        write_moment(group.space, Moment(min(max(bound.instant // 1 + margin, first), last), None))
        for margin in (-_MARGIN, _MARGIN)
    )
    is_before, is_after = mask(pc.less(group.spellings, early)), mask(pc.greater(group.spellings, f"{late}~"))
    return np.where(has(group.spellings, "^[0-9]{4}([^0-9]|$)") & (is_before | is_after), is_after, UNSURE)
