"""From a literal to its value."""

import re
from base64 import b64decode
from collections.abc import Callable, Hashable
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from miner.owl.datatypes.built_in import DATATYPES, INTEGER, IRRATIONAL, UNNAMED, Space
from miner.owl.datatypes.calendar import MOMENT_SPACES, read_duration, read_moment, whole
from miner.owl.datatypes.floats import read_float
from miner.rdf.terms import Term, split_literal
from miner.rdf.vocabulary import OWL, RDF


class NoValue(Enum):
    ILL_TYPED = "ill-typed"
    OPAQUE = "opaque"


ILL_TYPED = NoValue.ILL_TYPED
"""The datatype is known, and the text is not one of its lexical forms."""
OPAQUE = NoValue.OPAQUE
"""The datatype is not known, so the literal may stand for any value."""


class Value(NamedTuple):
    space: Space
    key: Any
    """What tells the value from the others of its space."""


class Irrational(NamedTuple):
    above: Fraction


def value_of(literal: Term) -> Value | NoValue:
    """The value of a literal. Two results that are values are equal exactly if the literals mean the same.

    >>> value_of('"01"^^<http://www.w3.org/2001/XMLSchema#byte>').key
    1
    """
    text, datatype, language = split_literal(literal)
    if language:
        return Value(Space.TAGGED, (text, language))
    if datatype in DATATYPES:
        return _reader(datatype)(text)
    if datatype == IRRATIONAL:
        return Value(Space.NUMBER, Irrational(Fraction(text)))
    return Value(Space.OTHER, text) if datatype == UNNAMED else OPAQUE


@cache
def lexical_test(datatype: Term) -> Callable[[str], object]:
    lexical = DATATYPES[datatype].lexical
    return re.compile(lexical).fullmatch if lexical else lambda _: True


@cache
def _reader(datatype: Term) -> Callable[[str], Value | NoValue]:
    entry, is_lexical = DATATYPES[datatype], lexical_test(datatype)
    space, low, high = entry.space, entry.low, entry.high
    if space == Space.XML:
        return _read_xml
    if datatype == RDF.PlainLiteral:
        return lambda text: _read_plain(text) if is_lexical(text) else ILL_TYPED
    key_of = whole if entry.lexical == INTEGER else _read_ratio if datatype == OWL.rational else _KEYS.get(space, str)

    def read(text: str) -> Value | NoValue:
        if not is_lexical(text):
            return ILL_TYPED
        key: Any = key_of(text)
        if (low is not None and key < low) or (high is not None and key > high):
            return ILL_TYPED
        return Value(space, key)

    return read


def _read_ratio(text: str) -> Fraction:
    return Fraction(*map(whole, text.split("/")))


def _read_plain(text: str) -> Value:
    text, _, language = text.rpartition("@")
    return Value(Space.TAGGED, (text, language.lower())) if language else Value(Space.STRING, text)


def _read_xml(text: str) -> Value | NoValue:
    from xml.etree.ElementTree import ParseError, canonicalize

    try:
        # Inside an element no DOCTYPE can stand, so no entity is ever expanded.
        return Value(Space.XML, canonicalize(f"<x>{text}</x>", with_comments=True))
    except (ParseError, ValueError):
        return ILL_TYPED


_KEYS: dict[Space, Callable[[str], Hashable]] = {
    Space.NUMBER: Decimal,  # equal to, and hashed as, the int or Fraction of its size
    Space.FLOAT: partial(read_float, Space.FLOAT),
    Space.DOUBLE: partial(read_float, Space.DOUBLE),
    Space.BOOLEAN: lambda text: text in ("true", "1"),
    Space.HEX: bytes.fromhex,
    Space.BASE64: lambda text: b64decode(text.replace(" ", "")),
    Space.DURATION: read_duration,
    **{space: partial(read_moment, space) for space in MOMENT_SPACES},
}
