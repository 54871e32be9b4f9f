"""Awkward literals of every built-in datatype, and ranges that cut between them."""

from miner.owl.datatypes import is_atomic, value_of
from miner.owl.datatypes.built_in import DATATYPES, Space
from miner.owl.forms import Form, Name, Op, Sort
from miner.rdf.terms import literal
from miner.rdf.vocabulary import FACETS, RDFS

_BY_NAME = {term[:-1].rpartition("#")[2]: term for term in [*DATATYPES, *FACETS, RDFS.Literal]}
_FLOATS = "0|-0|0.0|1|1.0|1e0|1.5|-2.5|0.1|100|1e10|INF|-INF|+INF|NaN|inf|1e|abc|"
_TEXTS = {
    Space.NUMBER: "0|-0|1|+01|1.0|1.50|1.5|.5|-1|-2.5|5|100|127|128|-128|-129|255|256|70000|2147483648|1/2|2/4|1/3|1/0"
    "|9223372036854775807|9223372036854775808|18446744073709551616|1e3|abc| 1|1\n|",
    Space.FLOAT: _FLOATS,
    Space.DOUBLE: _FLOATS,
    Space.BOOLEAN: "true|false|1|0|TRUE|yes",
    Space.STRING: "|a|b|ab|abc|en-GB|_a|a:b|:|1|1a|a b| a|a  b|a\tb|a\n|é|a×b|a!",
    Space.TAGGED: "a@|a@en|a@EN|ab@de|a|@",
    Space.URI: "|a|http://example.org/|a b",
    Space.HEX: "|0a|0A|0a0b|0|xy",
    Space.BASE64: "|YQ==|Y Q = =|YWI=|YWJj|YR==|Y",
    Space.XML: "a|<b/>|<b></b>|<b>|a & b",
    Space.DURATION: "P1Y|P12M|P1M|P30D|P1D|PT24H|PT0S|P0M|-P1D|P1Y2DT3.5S|P|PT|P1S|1Y",
    Space.DATE_TIME: "2000-01-01T00:00:00|2000-01-01T00:00:00Z|2000-01-01T00:00:00.000+00:00|2000-01-01T01:00:00+01:00"
    "|1999-12-31T24:00:00|2000-01-01T14:00:00|2000-01-01T14:00:01Z|2010-06-01T12:30:00.5-05:00|1980-01-01T00:00:00"
    "|2001-02-29T00:00:00|2000-01-01|2000-01-01T25:00:00",
    Space.DATE: "2000-01-01|2000-01-01Z|2000-01-01+00:00|2000-01-02+14:00|2000-02-29|1900-02-29|1999-04-31|1999-12-31"
    "|-0044-03-15|0000-02-29|12000-01-01|02000-01-01|2000-1-1|2000",
    Space.TIME: "00:00:00|24:00:00|12:00:00|12:00:00.0|12:00:00Z|13:00:00+01:00|23:59:59.9-14:00|12:00|12:60:00",
    Space.YEAR_MONTH: "2000-01|2000-02|2000-01Z|1999-12|-0001-12|2000-13|2000",
    Space.YEAR: "2000|1999|2001|2000Z|2000+00:00|2000-05:00|0000|-0044|12000|99|2000-01-01",
    Space.MONTH_DAY: "--01-01|--02-29|--12-31Z|--02-30",
    Space.MONTH: "--01|--12|--06Z|--13",
    Space.DAY: "---01|---31|---15Z|---32",
}
LITERALS = [
    *(literal(text, term) for term, entry in DATATYPES.items() for text in _TEXTS[entry.space].split("|")),
    *(literal(text, language=tag) for text in ("", "a", "ab") for tag in ("en", "en-gb", "de")),
    *(literal(text, "<http://example.org/unit>") for text in ("1", "a")),
]


def typed(text, name):
    return literal(text, _BY_NAME[name])


def datatype(name):
    return Name(Sort.DATATYPE, _BY_NAME.get(name, name))


def restricted(name, **limits):
    facets = (Form(Op.FACET, (Name(Sort.CONSTANT, _BY_NAME[f]), Name(Sort.CONSTANT, v))) for f, v in limits.items())
    return Form(Op.RESTRICTED, (datatype(name), *facets))


def random_range(rng, near):
    """An atomic range over the same primitive values as the datatype `near`."""
    space = DATATYPES[near].space
    base = rng.choice([term for term, entry in DATATYPES.items() if entry.space == space])
    limits = [term for term in LITERALS if getattr(value_of(term), "space", None) == space]
    choices = [
        *((facet, rng.choice(limits)) for facet in ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive")),
        *((facet, typed(str(rng.randrange(4)), "integer")) for facet in ("length", "minLength", "maxLength")),
        ("langRange", literal(rng.choice(["*", "en", "en-GB"]))),
    ]
    suitable = [(facet, limit) for facet, limit in choices if is_atomic(restricted(base, **{facet: limit}))]
    facets = dict(rng.sample(suitable, min(len(suitable), rng.randrange(3))))
    return restricted(base, **facets) if facets else datatype(base)
