"""A string for each value.

The key of a string, with or without a tag, is its literal, since a term has only one spelling (`miner.rdf.terms`). So
is the key of a literal without a known value, which ends in ">". Any other key is one spelling of the value in quotes,
and then the name of its space: `"-.5"number`.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import mask
from miner.owl.datatypes.built_in import DATATYPES, Space
from miner.owl.datatypes.calendar import MOMENT_SPACES, write_decimal, write_moment
from miner.owl.datatypes.columns.groups import Groups, Typed
from miner.owl.datatypes.columns.texts import Rows, has, nearest_floats, significant_digits, where
from miner.owl.datatypes.ranges import is_decimal
from miner.owl.datatypes.values import Irrational, NoValue, value_of
from miner.rdf.terms import Term, literal


def value_keys(literals: pa.Array) -> pa.Array:
    """Strings that are equal exactly for literals of one value. A literal without a known value equals only itself.

    A key starts with a quote, and is the same in every call and process.

    >>> value_keys(pa.array(['"-0.50"^^<http://www.w3.org/2001/XMLSchema#decimal>', '"a"@en'])).to_pylist()
    ['"-.5"number', '"a"@en']
    """
    if not len(literals):
        return literals
    is_unsure = np.zeros(len(literals), np.bool_)
    places = np.arange(len(literals))  # of each row's key, in the parts laid end to end
    parts = [literals]

    def settle(rows: Rows, keys: pa.Array) -> None:
        is_unsure[rows] = False
        places[rows] = np.arange(len(rows)) + sum(map(len, parts))
        parts.append(keys)

    for typed in Groups(literals).typed():
        is_unsure[typed.rows] = True
        lexical, ill = typed.checked()
        is_unsure[ill] = False
        for rows, spellings in _one_spelling(lexical):
            pieces = '"', _ending(typed.space), ""
            start, end, glue = (pa.scalar(piece, literals.type) for piece in pieces)
            settle(rows, pc.binary_join_element_wise(start, spellings.cast(literals.type), end, glue))
    if is_unsure.any():
        encoded = literals.filter(is_unsure).dictionary_encode()
        exact = pa.array(map(_exact_key, encoded.dictionary.to_pylist()), literals.type)
        settle(np.flatnonzero(is_unsure), exact.take(encoded.indices))
    return literals if len(parts) == 1 else pa.concat_arrays(parts).take(places)


def _ending(space: Space) -> str:
    return '"' if space == Space.STRING else f'"{space}'


def _one_spelling(group: Typed) -> Iterator[tuple[Rows, pa.Array]]:
    """The rows of those lexical forms for which kernels can find it, and the spelling that `_exact_key` would."""
    space, spellings = group.space, group.spellings
    if space in (Space.STRING, Space.URI):
        yield group.rows, spellings
    elif space == Space.NUMBER:
        fitting = _surely_in_bounds(group)
        digits = significant_digits(fitting.spellings)
        is_negative = pc.and_(pc.starts_with(fitting.spellings, "-"), pc.not_equal(digits, ""))
        yield fitting.rows, pc.if_else(is_negative, pc.binary_replace_slice(digits, 0, 0, "-"), digits)
    elif space in (Space.FLOAT, Space.DOUBLE):
        floats = nearest_floats(spellings, space)
        sizes = np.abs(floats).view(f"i{floats.itemsize}")
        is_number = ~np.isnan(floats)
        yield group.rows[is_number], where(pa.array(np.where(np.signbit(floats), ~sizes, sizes)), is_number)
    elif space in MOMENT_SPACES:
        is_odd = mask(pc.starts_with(spellings, "-0000"))
        for zone in ("+00:00", "-00:00"):
            is_odd = is_odd | mask(pc.ends_with(spellings, zone))
        if space in (Space.DATE_TIME, Space.TIME):
            is_odd = is_odd | has(spellings, "24:00:00|[.]")
        usual, odd = group.where(~is_odd), group.where(is_odd)
        yield usual.rows, usual.spellings
        odd = odd.where(~has(odd.spellings, "^-0000|24:00:00"))
        in_utc = pc.replace_substring_regex(odd.spellings, "[+-]00:00$", "Z")
        yield odd.rows, pc.replace_substring_regex(in_utc, "(?:[.]0+|([.][0-9]*[1-9])0+)($|[Z+-])", r"\1\2")


def _surely_in_bounds(group: Typed) -> Typed:
    if not group.has_bounds:
        return group
    low, high = DATATYPES[group.datatype].low, DATATYPES[group.datatype].high
    numbers = nearest_floats(group.spellings, Space.NUMBER)
    above = numbers > (-np.inf if low is None else float(low))
    return group.where(above & (numbers < (np.inf if high is None else float(high))))


def _exact_key(term: Term) -> str:
    value = value_of(term)
    if isinstance(value, NoValue):
        return term
    space, key = value
    if space == Space.TAGGED:
        return f"{literal(key[0])}@{key[1]}"
    return literal(_spelled(space, key))[:-1] + _ending(space)


def _spelled(space: Space, key: Any) -> str:
    if space in MOMENT_SPACES:
        return write_moment(space, key)
    if space == Space.DURATION:
        return " ".join(map(write_decimal, key))
    if space != Space.NUMBER:
        return key.hex() if isinstance(key, bytes) else str(key)
    if isinstance(key, Irrational):
        return f"above {_spelled(space, key.above)}"
    number = Fraction(key)
    if not is_decimal(number):
        return f"{write_decimal(number.numerator)}/{write_decimal(number.denominator)}"
    return "-" * (number < 0) + write_decimal(abs(number)).lstrip("0")
