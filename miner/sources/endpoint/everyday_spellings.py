"""The everyday spellings of each datatype, by which a store tells a literal that is surely well-formed.

They leave out whatever is rare or takes arithmetic: 29 February, years before 1000, numbers near a bound, names that
are not ASCII. Such a literal is downloaded and judged here. So is everything that Virtuoso may have garbled, since it
never prints a garbled value in one of these ways. PCRE, Java and Rust read the expressions alike.
"""

from collections.abc import Collection

from miner.rdf.terms import Term, bare
from miner.rdf.vocabulary import XSD

ANY_TEXT = XSD.terms("string anyURI")

_DECIMAL = "-?[0-9]+([.][0-9]+)?"
_FLOATING = f"{_DECIMAL}([eE][+-]?[0-9]+)?"
_YEAR, _MONTH = "[1-9][0-9]{3}", "(0[1-9]|1[0-2])"
_DAY = f"({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_TIME = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?"
_ZONE = "(Z|[+-](0[0-9]|1[0-3]):[0-5][0-9])"
_MONTHS, _DAYS = "[0-9]+(Y([0-9]+M)?|M)", "([0-9]+D|T([0-9]+H)?([0-9]+M)?[0-9]+S|T([0-9]+H)?[0-9]+M|T[0-9]+H)"
_NAME = "[A-Za-z_][A-Za-z0-9_.-]*"

FORMS: dict[Term, str] = {
    XSD.decimal: _DECIMAL,
    XSD.integer: "-?[1-9][0-9]*",  # Virtuoso loads an ill-typed one as 0
    XSD.nonNegativeInteger: "[0-9]+",
    XSD.positiveInteger: "[1-9][0-9]*",
    XSD.nonPositiveInteger: "0|-[0-9]+",
    XSD.negativeInteger: "-[1-9][0-9]*",
    XSD.long: "-?[0-9]{1,18}",
    XSD.int: "-?[0-9]{1,9}",
    XSD.short: "-?[0-9]{1,4}",
    XSD.byte: "-?[0-9]{1,2}",
    XSD.unsignedLong: "[0-9]{1,18}",
    XSD.unsignedInt: "[0-9]{1,9}",
    XSD.unsignedShort: "[0-9]{1,4}",
    XSD.unsignedByte: "[0-9]{1,2}",
    XSD.float: _FLOATING,
    XSD.double: _FLOATING,
    XSD.boolean: "true|false|1|0",
    XSD.normalizedString: "[!-~]+( [!-~]+)*",
    XSD.token: "[!-~]+( [!-~]+)*",
    XSD.language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    **dict.fromkeys(XSD.terms("NMTOKEN Name NCName ID IDREF ENTITY"), _NAME),
    XSD.hexBinary: "([0-9a-fA-F]{2})+",
    XSD.duration: f"P({_MONTHS}|{_DAYS})",
    XSD.yearMonthDuration: f"P{_MONTHS}",
    XSD.dayTimeDuration: f"P{_DAYS}",
    XSD.dateTime: f"{_YEAR}-{_DAY}T{_TIME}{_ZONE}?",
    XSD.dateTimeStamp: f"{_YEAR}-{_DAY}T{_TIME}{_ZONE}",
    XSD.date: f"{_YEAR}-{_DAY}{_ZONE}?",
    XSD.time: f"{_TIME}{_ZONE}?",
    XSD.gYearMonth: f"{_YEAR}-{_MONTH}{_ZONE}?",
    XSD.gYear: f"{_YEAR}{_ZONE}?",
    XSD.gMonthDay: f"--{_DAY}",
    XSD.gMonth: f"--{_MONTH}",
    XSD.gDay: "---(0[1-9]|[12][0-9]|3[01])",
}


def surely_well_formed(datatypes: Collection[Term]) -> str:
    """A regular expression for "text datatype", or "" if none of the datatypes has a form.

    One expression serves for all, so that a store tells each datatype and matches each text once.

    >>> surely_well_formed([XSD.byte, XSD.string])
    '^((-?[0-9]{1,2}) http://www[.]w3[.]org/2001/XMLSchema#byte);$'
    """
    cases = [f"({FORMS[term]}) {bare(term).replace('.', '[.]')}" for term in sorted(datatypes) if term in FORMS]
    return f"^({'|'.join(cases)});$" if cases else ""  # without the `;`, `$` would match before a last line break
