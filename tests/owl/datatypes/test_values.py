import calendar
import random

import numpy
import pytest

from miner.owl.datatypes import ILL_TYPED, OPAQUE, value_of
from miner.owl.datatypes.floats import float_at
from tests.literals import typed


def value(spelling):
    text, _, name = spelling.rpartition("^")
    return value_of(typed(text, name) if text or spelling[0] == "^" else spelling)


@pytest.mark.parametrize(
    "spellings",
    [
        ["1^integer", "+01^byte", "1.0^decimal", "2/2^rational"],
        ["0.5^decimal", "1/2^rational"],
        ["0.1^float", "0.100000001^float"],
        ["1e39^float", "INF^float", "+INF^float"],
        ["NaN^double", "NaN^double"],
        ["1^boolean", "true^boolean"],
        ['"a"', "a^token", "a@^PlainLiteral"],
        ['"a"@en', "a@EN^PlainLiteral"],
        ["0a^hexBinary", "0A^hexBinary"],
        ["<b/>^XMLLiteral", "<b></b>^XMLLiteral"],
        ["P1Y^duration", "P12M^yearMonthDuration"],
        ["P0M^yearMonthDuration", "-PT0.0S^dayTimeDuration"],
        ["-0001-12-31T24:00:00Z^dateTime", "0000-01-01T00:00:00.0+00:00^dateTimeStamp"],
        ["9999-12-31T24:00:00^dateTime", "10000-01-01T00:00:00^dateTime"],
        ["24:00:00^time", "00:00:00^time"],
        ["9" * 5000 + "^integer", "9" * 5000 + ".0^decimal"],
    ],
    ids=lambda spellings: spellings[0][:30],
)
def test_spellings_of_one_value(spellings):
    (only,) = set(map(value, spellings))
    assert only not in (ILL_TYPED, OPAQUE)


@pytest.mark.parametrize(
    "spellings",
    [
        ["1^integer", "1^float", "1^double", "1^boolean", '"1"', '"1"@en', '"1"@de', "1^anyURI"],
        ["0^float", "-0^float", "NaN^float"],
        ["0.1^double", "0.100000001^double"],
        ["16777217^float", "16777217.0000000000000001^float"],
        ["^hexBinary", "^base64Binary", "^string"],
        ["P1M^duration", "P30D^duration"],
        ["2000-01-01T00:00:00Z^dateTime", "2000-01-01T01:00:00+01:00^dateTime", "2000-01-01T00:00:00^dateTime"],
        ["2000^gYear", "2000-01^gYearMonth", "2000-01-01^date", "-2000-01-01^date"],
    ],
    ids=lambda spellings: spellings[0],
)
def test_different_values(spellings):
    assert len(set(map(value, spellings)) - {ILL_TYPED, OPAQUE}) == len(spellings)


@pytest.mark.parametrize(
    "spelling",
    [
        "abc^integer",
        "1.0^integer",
        " 1^integer",
        "1\n^integer",
        "١^integer",
        "128^byte",
        "-1^nonNegativeInteger",
        "1e3^decimal",
        "1^real",
        "1/0^rational",
        "inf^double",
        "TRUE^boolean",
        "a  b^token",
        "a:b^NCName",
        "1a^Name",
        "a^langString",
        "YR==^base64Binary",
        "0^hexBinary",
        "<b>^XMLLiteral",
        "PT^duration",
        "P1D^yearMonthDuration",
        "99^gYear",
        "2000-01-01^gYear",
        "--02-30^gMonthDay",
        "2000-01-01T00:00:00^dateTimeStamp",
        "2000-01-01+14:01^date",
    ],
)
def test_ill_typed(spelling):
    assert value(spelling) is ILL_TYPED


def test_an_unknown_datatype_hides_the_value():
    assert value_of('"1"^^<http://example.org/unit>') is OPAQUE


def test_the_days_of_each_month_are_the_calendars():
    for year in (-400, -100, -4, -1, 0, 4, 1900, 1996, 2000, 2023, 12000, 12100):
        for month in range(1, 13):
            texts = (f"{'-' * (year < 0)}{abs(year):04}-{month:02}-{day:02}^date" for day in range(33))
            assert len(set(map(value, texts)) - {ILL_TYPED}) == calendar.monthrange(2000 + year % 400, month)[1]


def test_floats_round_as_in_numpy():
    rng = random.Random(0)
    for _ in range(2000):
        text = f"{rng.uniform(-10, 10):.12f}e{rng.randrange(-47, 38)}"
        assert float_at(*value(f"{text}^float")) == float(numpy.float32(text))
