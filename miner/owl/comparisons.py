"""SWRL's comparisons with a constant, as data ranges.

`swrlb:greaterThan(?v, 30)` says that ?v is in `owl:real[> 30] or xsd:float[> 30] or xsd:double[> 30]`.
"""

from decimal import Decimal

from miner.owl.datatypes import is_atomic, value_of
from miner.owl.datatypes.built_in import NUMERIC_SPACES, Space
from miner.owl.datatypes.values import Value
from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.rdf.terms import Term, literal, split_literal
from miner.rdf.vocabulary import OWL, SWRLB, XSD

EQUALITIES = (SWRLB.equal, SWRLB.notEqual)
ORDERS = {
    SWRLB.lessThan: (XSD.maxExclusive, XSD.minExclusive),
    SWRLB.lessThanOrEqual: (XSD.maxInclusive, XSD.minInclusive),
    SWRLB.greaterThan: (XSD.minExclusive, XSD.maxExclusive),
    SWRLB.greaterThanOrEqual: (XSD.minInclusive, XSD.maxInclusive),
}
"""The facet for a constant on the right, and for one on the left."""

_MAX_EXPONENT = 400


def is_limit(builtin: Term, constant: Term) -> bool:
    """Whether the literal becomes the limit of a facet, as 30 does above. Anti-patterns keep only those constant."""
    value = value_of(constant)
    return builtin in ORDERS or (builtin in EQUALITIES and isinstance(value, Value) and value.space in NUMERIC_SPACES)


def range_of(builtin: Term, constant: Name, is_on_the_left: bool) -> Tree | None:
    """The values that stand in this comparison with the constant; None if no data range has just those."""
    if builtin == SWRLB.notEqual:
        equal = range_of(SWRLB.equal, constant, is_on_the_left)
        return equal and Form(Op.DATA_NOT, (equal,))
    if constant.sort == Sort.LITERAL:
        return Form(Op.ONE_OF, (constant,))
    facets = [ORDERS[builtin][is_on_the_left]] if builtin in ORDERS else [XSD.minInclusive, XSD.maxInclusive]
    ranges = tuple(_restricted(datatype, facets, limit) for datatype, limit in _limits(constant.term).items())
    if not ranges or not all(map(is_atomic, ranges)):
        return None
    return Form(Op.OR, ranges) if len(ranges) > 1 else ranges[0]


def _limits(constant: Term) -> dict[Term, Term]:
    """The constant in each primitive datatype that it can be compared with."""
    value, text = value_of(constant), split_literal(constant).text
    if not isinstance(value, Value):
        return {}
    if value.space not in NUMERIC_SPACES:
        return {f"<{XSD.base}{value.space}>": constant}
    try:
        numerator, _, denominator = text.partition("/")
        number = Decimal(numerator) / Decimal(denominator) if denominator else Decimal(text)
    except ArithmeticError:
        return {}
    if not number.is_finite() or abs(number.adjusted()) > _MAX_EXPONENT:
        return {}
    real = constant if value.space == Space.NUMBER else literal(f"{number:f}", XSD.decimal)
    return {OWL.real: real} | {datatype: literal(f"{number:f}", datatype) for datatype in (XSD.float, XSD.double)}


def _restricted(datatype: Term, facets: list[Term], limit: Term) -> Form:
    bounds = (Form(Op.FACET, (Name(Sort.CONSTANT, facet), Name(Sort.CONSTANT, limit))) for facet in facets)
    return Form(Op.RESTRICTED, (Name(Sort.DATATYPE, datatype), *bounds))
