"""Strings in Arrow, numbers in NumPy, and the steps between them."""

from hashlib import blake2b
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.signedinteger]
Mask: TypeAlias = NDArray[np.bool_]
Hashes: TypeAlias = NDArray[np.uint64]

_LONG = 256
_ODD = np.uint64(0x9E3779B97F4A7C15)
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


def strings(values: object) -> pa.Array:
    return pa.array(values, pa.string())


def mask(booleans: pa.Array) -> Mask:
    return np.asarray(booleans.to_numpy(zero_copy_only=False))


def matches(terms: pa.Array, pattern: str) -> Mask:
    """Which terms match the RE2 pattern as a whole."""
    return mask(pc.match_substring_regex(terms, f"^(?:{pattern})$"))


def encode(values: pa.Array) -> tuple[pa.Array, Ids]:
    """The distinct values, and the position of each value among them."""
    encoded = values.dictionary_encode()
    return encoded.dictionary, encoded.indices.to_numpy()


def present(size: int, *columns: Ids) -> Mask:
    """Which of the numbers below `size` occur in the columns."""
    seen = np.zeros(size, np.bool_)
    for column in columns:
        seen[column] = True
    return seen


def mix(values: Hashes) -> Hashes:
    values = values * _ODD
    values ^= values >> np.uint64(29)
    return values


def hashes(terms: pa.Array) -> Hashes:
    """A 64-bit hash of each string, the same in every process and run. Arrow has no such kernel."""
    if not len(terms):
        return np.empty(0, np.uint64)
    _, offset_buffer, data = terms.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(terms) + 1, 4 * terms.offset).astype(np.intp)
    text = np.concatenate([np.frombuffer(data, np.uint8, offsets[-1]), np.zeros(8, np.uint8)])
    words = np.ndarray(len(text) - 7, "<u8", text, strides=(1,))  # the eight bytes from each position on
    lengths = np.diff(offsets)
    result = np.empty(len(terms), np.uint64)

    for row in np.flatnonzero(lengths > _LONG):
        result[row] = int.from_bytes(blake2b(text[offsets[row] : offsets[row + 1]].data, digest_size=8).digest())

    rows = np.flatnonzero(lengths <= _LONG)
    at, left = offsets[rows], lengths[rows]
    state = mix(left.astype(np.uint64))
    while len(rows):
        done = left <= 8
        if done.any():
            result[rows[done]] = mix(mix(state[done] ^ (words[at[done]] & _FIRST_BYTES[left[done]])))
            more = ~done
            rows, at, left, state = rows[more], at[more], left[more], state[more]
        state = mix(state ^ words[at])
        at += 8
        left -= 8
    return result
