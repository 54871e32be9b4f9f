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
Bytes: TypeAlias = NDArray[np.uint8]

_LONG = 256
_IN_CACHE = 1 << 14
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
    """A 64-bit hash of each string. Arrow has no such kernel. Checkpoints rest on the values, so they never change.

    Strings of as many words of eight bytes are copied into one matrix, and mixed a column at a time.
    """
    if not len(terms):
        return np.empty(0, np.uint64)
    _, offset_buffer, data = terms.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(terms) + 1, 4 * terms.offset)
    text, starts, stops = np.frombuffer(data, np.uint8, offsets[-1]), offsets[:-1], offsets[1:]
    lengths = stops - starts
    widths = np.clip((lengths + 7) >> 3, 1, _LONG // 8 + 1).astype(np.uint8)
    order = np.argsort(widths, kind="stable")
    bounds = np.append(0, np.cumsum(np.bincount(widths)))
    result = np.empty(len(starts), np.uint64)
    for width in np.flatnonzero(np.diff(bounds)).tolist():
        for first in range(bounds[width], bounds[width + 1], _IN_CACHE):
            rows = order[first : min(first + _IN_CACHE, bounds[width + 1])]
            if 8 * width > _LONG:
                result[rows] = _digests(text.data, starts[rows], stops[rows])
            else:
                result[rows] = _mixed(_words(text, starts[rows], width), lengths[rows])
    return result


def _words(text: Bytes, starts: Ids, width: int) -> Hashes:
    """A row of `width` words from each start. Zeros follow the text."""
    size = 8 * width
    last = len(text) - size
    if starts.max() <= last:
        return np.ndarray(last + 1, f"V{size}", text, strides=(1,))[starts].view("<u8").reshape(-1, width)
    words, late, cut = np.empty((len(starts), width), np.uint64), starts > last, max(last, 0)
    words[late] = _words(np.append(text[cut:], np.zeros(size, np.uint8)), starts[late] - cut, width)
    if not late.all():
        words[~late] = _words(text, starts[~late], width)
    return words


def _mixed(words: Hashes, lengths: Ids) -> Hashes:
    words[:, -1] &= _FIRST_BYTES[lengths - 8 * (words.shape[1] - 1)]
    state = mix(lengths.astype(np.uint64))
    for column in words.T:
        state = mix(state ^ column)
    return mix(state)


def _digests(text: memoryview, starts: Ids, stops: Ids) -> Hashes:
    spans = zip(starts.tolist(), stops.tolist(), strict=True)
    digests = b"".join([blake2b(text[start:stop], digest_size=8).digest() for start, stop in spans])
    return np.frombuffer(digests, ">u8").astype(np.uint64)
