"""A string for each value."""

from decimal import Decimal
from fractions import Fraction

import pyarrow as pa

from miner.owl.datatypes.table import Space
from miner.owl.datatypes.values import NoValue, value_of
from miner.rdf.terms import Term


def value_keys(literals: pa.Array) -> pa.Array:
    """Strings that are equal exactly for literals of one value. A literal without a known value equals only itself."""
    encoded = literals.dictionary_encode()
    return pa.array(map(_exact_key, encoded.dictionary.to_pylist()), literals.type).take(encoded.indices)


def _exact_key(literal: Term) -> str:
    value = value_of(literal)
    if isinstance(value, NoValue):
        return literal
    space, key = value
    return f'"{_spell(key)}"{Space(space)}'


def _spell(key: object) -> str:
    if isinstance(key, tuple):
        return repr([_spell(part) for part in key])
    if isinstance(key, int | Decimal | Fraction):
        return "{:x}/{:x}".format(*key.as_integer_ratio())
    return repr(key)
