"""Floats and doubles by their rank: neighbours differ by one, +0 has rank 0, and -0 has rank -1."""

import math
import struct
from decimal import Decimal

from miner.owl.datatypes.built_in import Space

INFINITY = {Space.FLOAT: 0x7F80_0000, Space.DOUBLE: 0x7FF0_0000_0000_0000}
_PACKING = {Space.FLOAT: struct.Struct(">f"), Space.DOUBLE: struct.Struct(">d")}


def read_float(space: Space, text: str) -> int | None:
    """The rank of the number nearest to a valid lexical form, or None for NaN."""
    if text == "NaN":
        return None
    size = abs(float(text))
    if space == Space.FLOAT and _is_tie(size):
        # Rounding to a double has made a tie of what may be none: the digits decide.
        exact = Decimal(text).copy_abs()
        if exact != Decimal(size):
            size = math.nextafter(size, math.inf if exact > Decimal(size) else 0)
    try:
        rank = int.from_bytes(_PACKING[space].pack(size))
    except OverflowError:
        rank = INFINITY[space]
    return ~rank if text[0] == "-" else rank


def _is_tie(size: float) -> bool:
    """Whether a double lies halfway between two floats."""
    return size < math.inf and math.ldexp(size, 25 - max(math.frexp(size)[1], -125)) % 2 == 1


def float_at(space: Space, rank: int) -> float:
    packing = _PACKING[space]
    size: float = packing.unpack(max(rank, ~rank).to_bytes(packing.size))[0]
    return size if rank >= 0 else -size


def write_float(space: Space, rank: int) -> str:
    return repr(float_at(space, rank)).upper()
