import pytest

from miner.owl.datatypes import contains, is_atomic
from miner.owl.forms import Form, Op
from tests.literals import datatype, restricted, typed
from tests.samples import ex

NOON = typed("2000-01-01T12:00:00Z", "dateTime")


@pytest.mark.parametrize(
    ("one", "member", "stranger"),
    [
        (datatype("byte"), typed("1.0", "decimal"), typed("128", "integer")),
        (datatype("decimal"), typed("1/4", "rational"), typed("1/3", "rational")),
        (datatype("double"), typed("1", "double"), typed("1", "float")),
        (datatype("string"), typed("a", "token"), '"a"@en'),
        (datatype("PlainLiteral"), '"a"@en', typed("a", "anyURI")),
        (datatype("langString"), '"a"@en', '"a"'),
        (datatype("NCName"), '"é"', '"a:b"'),
        (datatype("dateTimeStamp"), NOON, typed("2000-01-01T12:00:00", "dateTime")),
        (datatype("dayTimeDuration"), typed("P0Y", "yearMonthDuration"), typed("P1M", "duration")),
        (restricted("integer", maxExclusive=typed("5.5", "decimal")), typed("5", "int"), typed("6", "int")),
        (restricted("float", minInclusive=typed("0", "float")), typed("-0", "float"), typed("NaN", "float")),
        (
            restricted("dateTime", minInclusive=NOON),
            typed("2000-01-02T02:00:01", "dateTime"),
            typed("2000-01-02T02:00:00", "dateTime"),
        ),
        (
            restricted("duration", maxInclusive=typed("P1M", "duration")),
            typed("P27D", "duration"),
            typed("P30D", "duration"),
        ),
        (restricted("hexBinary", length=typed("2", "integer")), typed("0a0b", "hexBinary"), typed("0a", "hexBinary")),
        (restricted("decimal", totalDigits=typed("3", "integer")), typed("01.230", "decimal"), typed("1000", "int")),
        (restricted("string", pattern='"[a-z-[b]]$"'), '"a$"', '"b$"'),
        (restricted("string", pattern='"a|b"'), '"b"', '"ab"'),
        (restricted("PlainLiteral", langRange='"EN"'), '"a"@en-gb', '"a"@eng'),
    ],
)
def test_a_range_has_one_value_and_not_another(one, member, stranger):
    assert contains(one, member)
    assert not contains(one, stranger)


@pytest.mark.parametrize(
    "tree",
    [
        datatype(ex("unit")),
        Form(Op.DATA_NOT, (datatype("integer"),)),
        restricted(ex("unit"), minInclusive=typed("1", "integer")),
        restricted("integer", minInclusive=typed("1", "double")),
        restricted("integer", minInclusive=typed("x", "integer")),
        restricted("integer", length=typed("1", "integer")),
        restricted("string", length=typed("-1", "integer")),
        restricted("string", pattern='"("'),
    ],
)
def test_not_atomic(tree):
    assert not is_atomic(tree)
