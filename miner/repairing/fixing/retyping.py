"""Giving a literal another datatype, where that keeps its value."""

import math
from decimal import Decimal

import numpy as np

from miner.owl.datatypes import value_of
from miner.owl.datatypes.built_in import DATATYPES, Space
from miner.owl.datatypes.values import Value
from miner.rdf.terms import Term, literal, split_literal
from miner.rdf.vocabulary import OWL, XSD

_NUMBERS = frozenset({Space.NUMBER, Space.FLOAT, Space.DOUBLE})
_TEXTS = frozenset({Space.STRING, Space.TAGGED, Space.URI})
_SPELLED_AS = {OWL.real: XSD.decimal, OWL.rational: XSD.decimal}
_LONGEST_NUMBER = 400


def retyped(old: Term, datatype: Term) -> Term | None:
    """The literal in this datatype, or None if that would round it, cut it, or read into it what it does not say.

    >>> retyped('"1.0E3"^^<http://www.w3.org/2001/XMLSchema#double>', XSD.short)
    '"1000"^^<http://www.w3.org/2001/XMLSchema#short>'
    """
    datatype = _SPELLED_AS.get(datatype, datatype)
    text, old_datatype, _ = split_literal(old)
    if datatype not in DATATYPES or old_datatype not in DATATYPES:
        return None
    source, target = DATATYPES[old_datatype].space, DATATYPES[datatype].space
    is_text = source in _TEXTS or not isinstance(value_of(old), Value)
    is_year = {source, target} == {Space.NUMBER, Space.YEAR}
    if target in _NUMBERS and (is_text or is_year or source in _NUMBERS):
        spellings = _numerals(text.strip(), target)
    elif target != Space.TAGGED and (is_text or is_year or target in (source, Space.STRING)):
        spellings = [text] if target == Space.STRING else [text.strip()]
    else:
        return None
    candidates = (literal(spelling, datatype) for spelling in spellings)
    return next((new for new in candidates if new != old and isinstance(value_of(new), Value)), None)


def _numerals(text: str, target: Space) -> list[str]:
    """Ways to write a number. A float has the number if it is printed as that number."""
    if not isinstance(value_of(literal(text, XSD.double)), Value) or len(text.lower().partition("e")[2]) > 4:
        return []
    number = Decimal(text)
    if not number.is_finite():
        return [text]
    if target == Space.NUMBER:
        plain = f"{number:f}"
        whole = [plain.partition(".")[0]] if number == number.to_integral_value() else []
        return [text, *whole, plain] if len(plain) <= max(_LONGEST_NUMBER, len(text)) else []
    with np.errstate(over="ignore"):
        nearest = np.float32(text) if target == Space.FLOAT else float(text)
    return [text] if math.isfinite(nearest) and Decimal(str(nearest)) == number else []
