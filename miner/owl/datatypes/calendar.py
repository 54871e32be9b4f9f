"""Dates, times and durations on XSD's time line, which has a year 0 and no first or last year."""

import re
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from miner.owl.datatypes.built_in import Space

Seconds: TypeAlias = int | Fraction

DAY = 86_400
MAX_OFFSET = 14 * 60
"""The farthest time zone, in minutes."""
REFERENCE_YEAR = 1972
"""Where a type has no year, XSD takes this leap year."""
_CYCLE = 146_097  # days in 400 years, after which the calendar repeats

_YEAR, _MONTH, _DAY = "(?P<year>-?[0-9]+)", "(?P<month>..)", "(?P<day>..)"
_CLOCK = "(?P<hour>..):(?P<minute>..):(?P<second>[0-9.]+)"
_LAYOUTS = {
    Space.DATE_TIME: "{year}-{month}-{day}T{clock}",
    Space.DATE: "{year}-{month}-{day}",
    Space.TIME: "{clock}",
    Space.YEAR_MONTH: "{year}-{month}",
    Space.YEAR: "{year}",
    Space.MONTH_DAY: "--{month}-{day}",
    Space.MONTH: "--{month}",
    Space.DAY: "---{day}",
}
MOMENT_SPACES = frozenset(_LAYOUTS)
_FIELDS = {
    space: re.compile(layout.format(year=_YEAR, month=_MONTH, day=_DAY, clock=_CLOCK) + "(?P<zone>.*)")
    for space, layout in _LAYOUTS.items()
}
_DURATION = re.compile(r"-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DURATION_STARTS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))  # XSD orders durations from these four months


class Moment(NamedTuple):
    """One instant in two time zones is two values, as in OWL 2, though neither comes before the other."""

    instant: Seconds
    offset: int | None


class Duration(NamedTuple):
    months: int
    seconds: Seconds


def whole(digits: str) -> int:
    """As `int`, which refuses very long numbers."""
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def midnight(year: int, month: int = 1, day: int = 1) -> int:
    """The instant at which a day starts. Months past 12 run on into other years."""
    cycles, months = divmod((year - 1) * 12 + month - 1, 4800)
    return (cycles * _CYCLE + date(months // 12 + 1, months % 12 + 1, day).toordinal()) * DAY


def year_of(instant: Seconds) -> int:
    return _civil(instant // DAY)[0]


def _civil(days: int) -> tuple[int, int, int]:
    cycles, rest = divmod(days - 1, _CYCLE)
    day = date.fromordinal(rest + 1)
    return day.year + 400 * cycles, day.month, day.day


def _seconds(text: str) -> Seconds:
    return Fraction(Decimal(text)) if "." in text else whole(text)


def read_moment(space: Space, text: str) -> Moment:
    """The value of a valid lexical form. A time is counted from midnight."""
    match = _FIELDS[space].match(text)
    assert match
    field = match.groupdict().get
    local: Seconds = 0
    if hour := field("hour"):
        local = int(hour) * 3600 + int(match["minute"]) * 60 + _seconds(match["second"])
    if space == Space.TIME:
        local %= DAY
    else:
        year = whole(field("year") or str(REFERENCE_YEAR))
        local += midnight(year, int(field("month") or 1), int(field("day") or 1))
    zone = match["zone"]
    if not zone:
        return Moment(local, None)
    offset = 0 if zone == "Z" else int(zone[:3]) * 60 + int(zone[0] + zone[4:])
    return Moment(local - offset * 60, offset)


def write_moment(space: Space, moment: Moment) -> str:
    instant, offset = moment
    days, seconds = divmod(instant + (offset or 0) * 60, DAY)
    year, month, day = _civil(days)
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{write_decimal(100 + seconds % 60)[1:]}"
    text = _LAYOUTS[space].format(
        year=f"{'-' * (year < 0)}{abs(year):04}", month=f"{month:02}", day=f"{day:02}", clock=clock
    )
    if offset is None:
        return text
    return text + (f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}" if offset else "Z")


def write_decimal(number: int | Fraction) -> str:
    """All digits of a number that has finitely many."""
    number = Fraction(number)
    places = 0
    while 10**places % number.denominator:
        places += 1
    sign, digits, _ = Decimal(int(number * 10**places)).as_tuple()
    return f"{Decimal((sign, digits, -places)):f}"


def compare_moments(a: Moment, b: Moment) -> int | None:
    """The sign of a - b, or None where it depends on a time zone that just one of them lacks."""
    gap = a.instant - b.instant
    if (a.offset is None) != (b.offset is None) and -MAX_OFFSET * 60 <= gap <= MAX_OFFSET * 60:
        return None
    return (gap > 0) - (gap < 0)


def read_duration(text: str) -> Duration:
    match = _DURATION.match(text)
    assert match
    *counts, seconds = match.groups("0")
    years, months, days, hours, minutes = map(whole, counts)
    sign = -1 if text[0] == "-" else 1
    return Duration(sign * (years * 12 + months), sign * (days * DAY + hours * 3600 + minutes * 60 + _seconds(seconds)))


def compare_durations(a: Duration, b: Duration) -> int | None:
    """The sign of a - b, or None where it depends on the lengths of the months."""
    gaps = (
        midnight(year, month + a.months) + a.seconds - midnight(year, month + b.months) - b.seconds
        for year, month in _DURATION_STARTS
    )
    signs = {(gap > 0) - (gap < 0) for gap in gaps}
    return signs.pop() if len(signs) == 1 and (signs != {0} or a == b) else None
