"""The built-in datatypes, with their lexical forms.

The regular expressions are written so that Python, XPath, PCRE, Java and Rust read them alike: the published queries
use them too. As in RDF, white space around a lexical form is not forgiven.
"""

from dataclasses import dataclass
from enum import StrEnum

from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDF, XSD


class Space(StrEnum):
    """A primitive value space. No two of them share a value."""

    NUMBER = "number"
    FLOAT = "float"
    DOUBLE = "double"
    BOOLEAN = "boolean"
    STRING = "string"
    TAGGED = "langString"
    URI = "anyURI"
    HEX = "hexBinary"
    BASE64 = "base64Binary"
    XML = "XMLLiteral"
    DURATION = "duration"
    DATE_TIME = "dateTime"
    DATE = "date"
    TIME = "time"
    YEAR_MONTH = "gYearMonth"
    YEAR = "gYear"
    MONTH_DAY = "gMonthDay"
    MONTH = "gMonth"
    DAY = "gDay"
    OTHER = "other"  # the values that no built-in datatype but rdfs:Literal has


NUMERIC_SPACES = frozenset({Space.NUMBER, Space.FLOAT, Space.DOUBLE})
TEXT_SPACES = frozenset({Space.STRING, Space.TAGGED, Space.URI})


@dataclass(frozen=True)
class Datatype:
    space: Space
    lexical: str | None = None
    """What a lexical form must match as a whole; None if any text will do, or if no regular expression can tell."""
    low: int | None = None
    high: int | None = None


INTEGER = "[+-]?[0-9]+"
DECIMAL = "[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)"
NO_TEXT = "[^\\s\\S]"
_FLOATING = f"{DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN"

ZONE = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_YEAR = "-?([1-9][0-9]*)?[0-9]{4}"
_MONTH = "(0[1-9]|1[0-2])"
_COMMON_DAY = f"({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_LEAP_YEAR = "-?([1-9][0-9]*)?([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DATE = f"({_YEAR}-{_COMMON_DAY}|{_LEAP_YEAR}-02-29)"
_TIME = "(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?|24:00:00([.]0+)?)"

_SECONDS = "[0-9]+([.][0-9]+)?S"
_CLOCK = f"T([0-9]+H([0-9]+M)?({_SECONDS})?|[0-9]+M({_SECONDS})?|{_SECONDS})"
_MONTHS = "([0-9]+Y([0-9]+M)?|[0-9]+M)"
_DAYS = f"([0-9]+D({_CLOCK})?|{_CLOCK})"

_B64 = "[A-Za-z0-9+/]"
_BASE64 = f"((({_B64} ?){{4}})*(({_B64} ?){{3}}{_B64}|({_B64} ?){{2}}[AEIMQUYcgkosw048] ?=|{_B64} ?[AQgw] ?= ?=))?"

NAME_LETTERS = (
    "\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME_MARKS = "\u00b7\u0300-\u036f\u203f-\u2040"
_START = f"A-Za-z_{NAME_LETTERS}"
_REST = f"{NAME_MARKS}0-9.-"
_NC_NAME = Datatype(Space.STRING, f"[{_START}][{_START}{_REST}]*")
LANGUAGE = "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"


def _integers(low: int | None = None, high: int | None = None) -> Datatype:
    return Datatype(Space.NUMBER, INTEGER, low, high)


DATATYPES: dict[Term, Datatype] = {
    OWL.real: Datatype(Space.NUMBER, NO_TEXT),
    OWL.rational: Datatype(Space.NUMBER, f"{INTEGER}/0*[1-9][0-9]*"),
    XSD.decimal: Datatype(Space.NUMBER, DECIMAL),
    XSD.integer: _integers(),
    XSD.nonNegativeInteger: _integers(low=0),
    XSD.positiveInteger: _integers(low=1),
    XSD.nonPositiveInteger: _integers(high=0),
    XSD.negativeInteger: _integers(high=-1),
    XSD.long: _integers(-(2**63), 2**63 - 1),
    XSD.int: _integers(-(2**31), 2**31 - 1),
    XSD.short: _integers(-(2**15), 2**15 - 1),
    XSD.byte: _integers(-(2**7), 2**7 - 1),
    XSD.unsignedLong: _integers(0, 2**64 - 1),
    XSD.unsignedInt: _integers(0, 2**32 - 1),
    XSD.unsignedShort: _integers(0, 2**16 - 1),
    XSD.unsignedByte: _integers(0, 2**8 - 1),
    XSD.float: Datatype(Space.FLOAT, _FLOATING),
    XSD.double: Datatype(Space.DOUBLE, _FLOATING),
    XSD.boolean: Datatype(Space.BOOLEAN, "true|false|1|0"),
    XSD.string: Datatype(Space.STRING),
    XSD.normalizedString: Datatype(Space.STRING, "[^\\t\\n\\r]*"),
    XSD.token: Datatype(Space.STRING, "([^ \\t\\n\\r]+( [^ \\t\\n\\r]+)*)?"),
    XSD.NMTOKEN: Datatype(Space.STRING, f"[{_START}:{_REST}]+"),
    XSD.Name: Datatype(Space.STRING, f"[:{_START}][{_START}:{_REST}]*"),
    XSD.NCName: _NC_NAME,
    XSD.ID: _NC_NAME,
    XSD.IDREF: _NC_NAME,
    XSD.ENTITY: _NC_NAME,
    XSD.language: Datatype(Space.STRING, LANGUAGE),
    RDF.langString: Datatype(Space.TAGGED, NO_TEXT),  # as a datatype written out, that is, without a tag
    RDF.PlainLiteral: Datatype(Space.TAGGED, f"[\\s\\S]*@({LANGUAGE})?"),  # has the strings too
    RDF.XMLLiteral: Datatype(Space.XML),
    XSD.anyURI: Datatype(Space.URI),
    XSD.hexBinary: Datatype(Space.HEX, "([0-9a-fA-F]{2})*"),
    XSD.base64Binary: Datatype(Space.BASE64, _BASE64),
    XSD.duration: Datatype(Space.DURATION, f"-?P({_MONTHS}{_DAYS}?|{_DAYS})"),
    XSD.yearMonthDuration: Datatype(Space.DURATION, f"-?P{_MONTHS}"),
    XSD.dayTimeDuration: Datatype(Space.DURATION, f"-?P{_DAYS}"),
    XSD.dateTime: Datatype(Space.DATE_TIME, f"{_DATE}T{_TIME}{ZONE}?"),
    XSD.dateTimeStamp: Datatype(Space.DATE_TIME, f"{_DATE}T{_TIME}{ZONE}"),
    XSD.date: Datatype(Space.DATE, f"{_DATE}{ZONE}?"),
    XSD.time: Datatype(Space.TIME, f"{_TIME}{ZONE}?"),
    XSD.gYearMonth: Datatype(Space.YEAR_MONTH, f"{_YEAR}-{_MONTH}{ZONE}?"),
    XSD.gYear: Datatype(Space.YEAR, f"{_YEAR}{ZONE}?"),
    XSD.gMonthDay: Datatype(Space.MONTH_DAY, f"--({_COMMON_DAY}|02-29){ZONE}?"),
    XSD.gMonth: Datatype(Space.MONTH, f"--{_MONTH}{ZONE}?"),
    XSD.gDay: Datatype(Space.DAY, f"---(0[1-9]|[12][0-9]|3[01]){ZONE}?"),
}

# Some values have no literal, yet a case analysis must name them. These two datatypes do, and occur in no graph.
IRRATIONAL = "<urn:antipattern-miner:irrational>"
"""`"1/3"` of this type is an irrational number above 1/3, and nearer to it than any number that matters."""
UNNAMED = "<urn:antipattern-miner:unnamed>"
