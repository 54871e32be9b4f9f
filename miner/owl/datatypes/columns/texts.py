"""Reading columns of lexical forms."""

from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from miner.indexing import Mask, mask
from miner.owl.datatypes.built_in import Space

Rows: TypeAlias = NDArray[np.signedinteger]

_ESCAPES = {'\\"': '"', "\\n": "\n", "\\r": "\r", "\\t": "\t"}


def where(values: pa.Array, chosen: Mask) -> pa.Array:
    return values if chosen.all() else values.filter(chosen)


def has(texts: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(texts, pattern))


def unescaped(spellings: pa.Array) -> tuple[pa.Array, Mask]:
    """The texts, and which of them are right: those without the rarer escapes."""
    is_escaped = mask(pc.match_substring(spellings, "\\"))
    is_sure = ~is_escaped
    if is_sure.all():
        return spellings, is_sure
    texts = spellings.filter(is_escaped)
    is_sure[is_escaped] = ~has(texts, r'\\[^"nrt]')
    for escape, character in _ESCAPES.items():
        texts = pc.replace_substring(texts, escape, character)
    return pc.replace_with_mask(spellings, is_escaped, texts), is_sure


def nearest_floats(numerals: pa.Array, space: Space) -> NDArray[np.floating]:
    """Valid numerals as floats if that is their space, and otherwise as doubles."""
    floats = pc.ascii_ltrim(numerals, "+").cast(pa.float32() if space == Space.FLOAT else pa.float64())
    return np.asarray(floats.to_numpy())


def significant_digits(decimals: pa.Array) -> pa.Array:
    """Valid decimals without a sign and without spare zeros: "-00.50" gives ".5", "10.0" gives "10", "0" gives ""."""
    digits = pc.ascii_ltrim(decimals, "+-0")
    has_point = pc.match_substring(digits, ".")
    return pc.if_else(has_point, pc.ascii_rtrim(pc.ascii_rtrim(digits, "0"), "."), digits)
