"""Strings in Arrow, numbers in NumPy, and the steps between them."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from miner.indexing import Mask, mask, spread

T = TypeVar("T")
Ids: TypeAlias = NDArray[np.signedinteger]
Hashes: TypeAlias = NDArray[np.uint64]
Bytes: TypeAlias = NDArray[np.uint8]

_LONG = 256
_STEPS_IN_A_BUCKET = 3
_IN_CACHE = 1 << 14
_ODD = np.uint64(0x9E3779B97F4A7C15)
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


def strings(values: object) -> pa.Array:
    return pa.array(values, pa.string())


def slices(items: Sequence[T], size: int) -> list[Sequence[T]]:
    """The items in order, `size` at a time. Only the last slice may be shorter."""
    return [items[start : start + size] for start in range(0, len(items), size)]


def encode(values: pa.Array) -> tuple[pa.Array, Ids]:
    """The distinct values, and the position of each value among them."""
    encoded = values.dictionary_encode()
    return encoded.dictionary, encoded.indices.to_numpy()


def mix(values: Hashes) -> Hashes:
    values = values * _ODD
    values ^= values >> np.uint64(29)
    return values


class Directory:
    """An index of sorted hashes. They are spread evenly, so their first bits tell where to look: no binary search.

    >>> Directory(np.array([3, 7, 7, 2**63], np.uint64)).places(np.array([7, 8, 2**63, 2**64 - 1], np.uint64)).tolist()
    [1, -1, 3, -1]
    """

    def __init__(self, ordered: Hashes) -> None:
        bits = max(len(ordered).bit_length(), 1)
        self._ordered, self._shift = np.append(ordered, ~np.uint64(0)), np.uint64(64 - bits)
        sizes = np.bincount((ordered >> self._shift).view(np.int64) + 1, minlength=(1 << bits) + 1)
        self._starts = np.cumsum(sizes, dtype=np.min_scalar_type(len(ordered)))

    def places(self, wanted: Hashes) -> Ids:
        """The first position of each wanted hash; -1 if it is not there."""
        place = self._starts.take((wanted >> self._shift).view(np.int64)).astype(np.int64)
        found = self._ordered.take(place)
        early = np.flatnonzero(found < wanted)
        for _ in range(_STEPS_IN_A_BUCKET):
            place[early] += 1
            found[early] = self._ordered.take(place[early])
            early = early[found[early] < wanted[early]]
        place[early] = np.searchsorted(self._ordered, wanted[early])
        found[early] = self._ordered.take(place[early])
        return np.where((found == wanted) & (place < len(self._ordered) - 1), place, -1)


class TermSet:
    """Many strings, among which a few are looked up without hashing the many again.

    >>> TermSet([strings(["a", "b"]), strings(["c"])]).has(strings(["c", "d"])).tolist()
    [True, False]
    """

    def __init__(self, columns: Sequence[pa.Array]) -> None:
        self._terms = pa.concat_arrays([column.cast(pa.large_string()) for column in (strings([]), *columns)])
        all_hashes = np.concatenate([np.empty(0, np.uint64), *map(hashes, columns)])
        self._order = _order(all_hashes)
        self._hashes = all_hashes[self._order]

    def has(self, terms: pa.Array) -> Mask:
        wanted = np.sort(hashes(terms))
        _, alike = spread(np.searchsorted(self._hashes, wanted), np.searchsorted(self._hashes, wanted, side="right"))
        return mask(pc.is_in(terms, self._terms.take(self._order[alike]).cast(pa.string())))


def distinct(terms: pa.Array, rows: Ids) -> tuple[pa.Array, Hashes, Ids]:
    """The distinct strings of these rows in the order of their hashes, those hashes, and the position of each row.

    One sort both orders them and finds the repeats, which takes half the time of filling a hash table first.
    """
    all_hashes = hashes(terms, rows)
    order = _order(all_hashes)
    ordered, rows = all_hashes.take(order), rows.take(order)
    is_first = np.append(True, ordered[1:] != ordered[:-1])[: len(rows)]
    numbers = np.cumsum(is_first, dtype=np.int32) - 1
    firsts, repeats = np.flatnonzero(is_first), np.flatnonzero(~is_first)
    dictionary = terms.take(rows.take(firsts))
    if not terms.take(rows.take(repeats)).equals(dictionary.take(numbers.take(repeats))):  # two share a hash
        dictionary, numbers = encode(terms.take(rows))
        firsts = np.unique(numbers, return_index=True)[1]
    position = np.empty(len(rows), np.int32)
    position[order] = numbers
    return dictionary, ordered.take(firsts), position


def _order(values: Hashes) -> Ids:
    """`argsort`. It is several times faster to sort the values with their positions in place of their last bits."""
    last_bits = np.uint64((1 << len(values).bit_length()) - 1)
    order = (np.sort(values & ~last_bits | np.arange(len(values), dtype=np.uint64)) & last_bits).view(np.int64)
    nearly_sorted = values.take(order)
    if (nearly_sorted[1:] < nearly_sorted[:-1]).any():
        order = order[np.argsort(nearly_sorted, kind="stable")]
    return np.asarray(order)


def hashes(terms: pa.Array, rows: Ids | None = None) -> Hashes:
    """A 64-bit hash of each string, or of some rows. Checkpoints rest on the values, so they never change.

    Arrow has no such kernel. Strings of as many words of eight bytes are copied into one matrix, and mixed by column.
    """
    if not len(terms):
        return np.empty(0, np.uint64)
    _, offset_buffer, data = terms.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(terms) + 1, 4 * terms.offset)
    text, starts, stops = np.frombuffer(data, np.uint8, offsets[-1]), offsets[:-1], offsets[1:]
    if rows is not None:
        starts, stops = offsets.take(rows), offsets.take(rows + 1)
    lengths = stops - starts
    widths = np.clip((lengths + 7) >> 3, 1, _LONG // 8 + 1).astype(np.uint8)
    order = np.argsort(widths, kind="stable")
    bounds = np.append(0, np.cumsum(np.bincount(widths)))
    result = np.empty(len(starts), np.uint64)
    for width in np.flatnonzero(np.diff(bounds)).tolist():
        for first in range(bounds[width], bounds[width + 1], _IN_CACHE):
            some = order[first : min(first + _IN_CACHE, bounds[width + 1])]
            if 8 * width > _LONG:
                result[some] = _digests(text.data, starts[some], stops[some])
            else:
                result[some] = _mixed(_words(text, starts[some], width), lengths[some])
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
    words[:, -1] &= _FIRST_BYTES.take(lengths - 8 * (words.shape[1] - 1))
    state = mix(lengths.astype(np.uint64))
    for column in words.T:
        state = mix(state ^ column)
    return mix(state)


def _digests(text: memoryview, starts: Ids, stops: Ids) -> Hashes:
    spans = zip(starts.tolist(), stops.tolist(), strict=True)
    digests = b"".join([blake2b(text[start:stop], digest_size=8).digest() for start, stop in spans])
    return np.frombuffer(digests, ">u8").astype(np.uint64)
