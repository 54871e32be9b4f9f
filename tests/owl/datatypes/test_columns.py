"""The kernels say what the exact code says."""

import random
from collections import defaultdict

import numpy as np
import pyarrow as pa
import pytest

from miner.owl.datatypes import ILL_TYPED, OPAQUE, atomic_range, is_atomic, memberships, value_of
from miner.owl.datatypes.built_in import DATATYPES, IRRATIONAL, UNNAMED, Space
from miner.owl.datatypes.calendar import MOMENT_SPACES
from miner.owl.datatypes.columns import alike, ill_typed, keys, literal_classes, other_than, value_keys
from miner.rdf.terms import literal, split_literal
from miner.rdf.vocabulary import RDF, XSD
from miner.reasoning.value_cases import literal_key
from tests.literals import LITERALS, datatype, restricted, typed

SIZES = [0, 1, 2, 10, 127, 128, 255, 2**24 + 1, 2**31, 2**32, 2**53, 2**63, 2**64, 10**400]
FLOATS = (
    "INF +INF -INF NaN -NaN inf 1e39 3.4028235e38 3.4028236e38 1e-45 7e-46 -1e-46 1e309 -1e-400 5e-324 2e-324 0e999 -0"
    " 16777217 16777217.0000000000000001 1.00000005960464477539062500001 9007199254740993 1e99999999999999999999 1E+2"
)
YEARS = "0000 -0000 0001 -0001 -0004 1900 1999 2000 2000 2000 2001 9999 10000 -12000 02000 200"
CLOCKS = "00:00:00 00:00:00.0 24:00:00 24:00:00.00 24:00:01 23:59:59.50 23:59:59.5 10:00:00.100 10:24:00.01"
ZONES = ["", "", "", "Z", "+00:00", "-00:00", "+14:00", "-14:00", "+14:01", "-05:30"]
PIECES = [*'aaabn1 -:_é東😀"\\\n\r\t\b\x00\x7f\uffff@>', "\\n", '"^^<', '"@en', "\\u0041"]
PATTERNS = ["a*", ".", r"\w+", r"\i\c*", r"[a-z-[b]]{1,2}", r"\P{L}*", "a|", r"\s.*", r"\w{1,2000}", "^a$", "[a-[a]]"]


def numeral(rng):
    digits = rng.choice(["", "", "", "00"]) + str(abs(rng.choice(SIZES) + rng.choice([-1, 0, 0, 1])))
    fraction = rng.choice(["", "", "", "", ".", ".0", ".50", ".5", ".05", "." + "0" * 30 + "1", "/2", "/3"])
    return rng.choice(["", "", "-", "+"]) + rng.choice([digits] * 9 + [""]) + fraction


def moment(rng, space):
    year, clock = rng.choice(YEARS.split()), rng.choice(CLOCKS.split())
    month, day = rng.choice(["01-01", "01-02", "01-03", "02-28", "02-29", "03-01", "04-31", "12-30", "12-31"]).split(
        "-"
    )
    return {
        Space.DATE_TIME: f"{year}-{month}-{day}T{clock}",
        Space.DATE: f"{year}-{month}-{day}",
        Space.TIME: clock,
        Space.YEAR_MONTH: f"{year}-{month}",
        Space.YEAR: year,
        Space.MONTH_DAY: f"--{month}-{day}",
        Space.MONTH: f"--{month}",
        Space.DAY: f"---{day}",
    }[space] + rng.choice(ZONES)


def random_literal(rng, name):
    space = DATATYPES[name].space
    if space == Space.NUMBER:
        text = numeral(rng)
    elif space in (Space.FLOAT, Space.DOUBLE):
        text = rng.choice([rng.choice(FLOATS.split()), numeral(rng) + rng.choice(["", "", "e0", "E-1"])])
    elif space in MOMENT_SPACES:
        text = moment(rng, space)
    elif space in (Space.STRING, Space.TAGGED, Space.URI):
        text = "".join(rng.choices(PIECES, k=rng.randrange(4)))
    else:
        return rng.choice([term for term in LITERALS if term.endswith(name)])
    text = rng.choice(["{}"] * 30 + [" {}", "{} ", "{}\n"]).format(text)
    return literal(text, name, rng.choice(["", "en", "en-gb", "eng", "ar--rtl"]) if space == Space.TAGGED else "")


def random_range(rng, names, literals):
    base = rng.choice(names)
    choices = [
        *((facet, rng.choice(literals)) for facet in ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive")),
        *(
            (facet, typed(str(rng.choice([0, 1, 2, 3, 10**30])), "integer"))
            for facet in ("length", "minLength", "maxLength", "totalDigits", "fractionDigits")
        ),
        ("langRange", literal(rng.choice(["*", "en", "en-GB", "ar"]))),
        ("pattern", literal(rng.choice(PATTERNS))),
    ]
    suitable = [(facet, limit) for facet, limit in choices if is_atomic(restricted(base, **{facet: limit}))]
    facets = dict(rng.sample(suitable, min(len(suitable), rng.randrange(3))))
    return restricted(base, **facets) if facets else datatype(base)


def verdict(term, ranges):
    value = value_of(term)
    return value if value in (ILL_TYPED, OPAQUE) else memberships(map(atomic_range, ranges), value)


def assert_alike(column, ranges):
    numbers, examples = alike(column, ranges)
    terms, verdicts = column.to_pylist(), [verdict(example, ranges) for example in examples]
    assert numbers.dtype == np.int64
    assert [term for term, n in zip(terms, numbers, strict=True) if verdict(term, ranges) != verdicts[n]] == []
    assert [numbers[terms.index(example)] for example in examples] == list(range(len(examples)))


def assert_keys(*columns):
    pairs = {
        (literal_key(term), key)
        for column in columns
        for term, key in zip(column.to_pylist(), value_keys(column).to_pylist(), strict=True)
    }
    for side in (0, 1):
        partners = defaultdict(list)
        for pair in pairs:
            partners[pair[side]].append(pair)
        assert [found for found in partners.values() if len(found) > 1] == []
    assert all(key.startswith('"') for _, key in pairs)


SPACES = sorted({entry.space for entry in DATATYPES.values()})
WITH_KERNELS = set(SPACES) - {Space.XML, Space.DURATION, Space.HEX, Space.BASE64, Space.BOOLEAN}
OTHERS = [
    '""^^<a>',
    '"1"^^<http://example.org/XMLSchema#integer>',
    f'"1"^^<a"^^{XSD.integer}',
    f'"a"^^{XSD.string}',
    f'"\\u0031"^^{XSD.integer}',
    literal(f'1"^^{XSD.integer}'),
    literal("1/3", IRRATIONAL),
    literal("1", UNNAMED),
]


@pytest.mark.parametrize("space", SPACES)
def test_literals_of_a_class_lie_in_the_same_ranges(space):
    rng = random.Random(space)
    names = [name for name, entry in DATATYPES.items() if entry.space == space]
    names += [XSD.string] * (space == Space.TAGGED) + [XSD.decimal] * 5 * (space == Space.NUMBER)
    for _ in range(25 if space in WITH_KERNELS else 4):
        some = rng.choices(names, k=3)
        terms = [random_literal(rng, rng.choice(some)) for _ in range(200)]
        assert_alike(pa.array(terms), [random_range(rng, names, terms) for _ in range(rng.choice([0, 1, 1, 2, 6]))])


@pytest.mark.parametrize("space", SPACES)
def test_keys_are_equal_exactly_for_equal_values(space):
    rng = random.Random(space)
    names = [name for name, entry in DATATYPES.items() if entry.space == space]
    terms = [random_literal(rng, rng.choice(names)) for _ in range(3000)]
    assert_keys(pa.array(terms[:1000]), pa.array(terms[1000:]))
    assert value_keys(pa.array(terms)).to_pylist() == list(map(keys._exact_key, terms))


@pytest.mark.parametrize("layout", [pa.string(), pa.large_string()])
@pytest.mark.parametrize("part", [slice(None), slice(0), slice(1), slice(3, 4), slice(5, 700)])
def test_any_part_of_a_mixed_column_will_do(layout, part):
    column = pa.array((OTHERS + LITERALS) * 2, layout)[part]
    assert_alike(column, [])
    assert_alike(column, [datatype(name) for name in DATATYPES])
    assert_keys(column)
    rows = np.arange(len(column))[::-1]
    expected = [row for row, term in enumerate(column.to_pylist()) if value_of(term) is ILL_TYPED]
    assert sorted(ill_typed(column, rows)) == expected
    for harmless in ([], [XSD.string], [RDF.langString, XSD.byte], DATATYPES):
        others = {row for row, term in enumerate(column.to_pylist()) if split_literal(term).datatype not in harmless}
        assert set(other_than(harmless, column, rows)) == others.union(expected)


@pytest.mark.parametrize("pattern", [*PATTERNS, r"\w{1,900}"])
def test_a_pattern_takes_the_same_texts_as_in_the_exact_code(pattern):
    texts = ["", "^a$", *PIECES, *(a + b for a in "a é" for b in PIECES)]
    terms = [literal(text, language=tag) for text in texts for tag in ("", "en")]
    assert_alike(pa.array(terms), [restricted("PlainLiteral", pattern=literal(pattern))])


def test_one_number_has_one_key():
    ones = [typed("01", "byte"), typed("1", "integer"), typed("1.0", "decimal"), typed("2/2", "rational")]
    found = value_keys(pa.array([*ones, typed("1", "double"), literal("1")])).to_pylist()
    assert [found.index(key) for key in found] == [0, 0, 0, 0, 4, 5]


def test_few_ordinary_literals_reach_the_exact_code(monkeypatch):
    layouts = {
        "string": 'a "{}"\n',
        "anyURI": "urn:{}",
        "int": "-{}",
        "decimal": "{}.50",
        "double": "{}e-3",
        "float": "0.{}",
        "date": "{}-02-29",
        "dateTime": "{}-01-01T10:00:00.500+00:00",
        "gYear": "{}",
        "gYearMonth": "{}-13",
    }
    years = range(1000, 2000)
    terms = [typed(layout.format(n), name) for name, layout in layouts.items() for n in years]
    terms += [term for n in years for term in (literal(f"a{n}", language="en"), literal(str(n), f"<urn:unit:{n}>"))]
    ranges = [
        *map(datatype, DATATYPES),
        restricted("decimal", minInclusive=typed("1500", "integer"), totalDigits=typed("5", "integer")),
        restricted("double", maxExclusive=typed("1.5", "double")),
        restricted("date", minInclusive=typed("1500-01-01", "date"), maxInclusive=typed("9999-12-31", "date")),
        restricted("PlainLiteral", maxLength=typed("5", "integer"), langRange=literal("en")),
        restricted("anyURI", pattern=literal(r"\w+:\d*[0-4]")),
    ]
    judged = []
    for module in (literal_classes, keys):
        monkeypatch.setattr(module, "value_of", lambda term: judged.append(term) or value_of(term))
    alike(pa.array(terms), ranges)
    value_keys(pa.array(terms))
    assert 0 < len(judged) < 30
