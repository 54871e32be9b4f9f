"""Index arithmetic on NumPy arrays of whole numbers: what a loop over dictionaries would do, a column at a time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
_Integers: TypeAlias = NDArray[np.integer[Any]]
N = TypeVar("N", bound=np.integer[Any])

NONE = -1
"""In a column of positions: there is none."""
_FEW_EDGES = 500
_SPARSEST = 8
"""Numbers up to this many times their count are looked up in a table, which is faster than sorting them."""
_WIDEST = 1 << 62
_STRIDE = 64
_MEMBER = np.dtype(">u4")  # big-endian, so that packed sets sort as their bytes do


def positions(ordered: _Integers, wanted: _Integers) -> Numbers:
    """Where each wanted number stands among the ordered ones; `NONE` if it is not there."""
    if not len(ordered):
        return np.full(len(wanted), NONE)
    if ordered[0] >= 0 and int(ordered[-1]) < _SPARSEST * len(wanted) and wanted.min() >= 0:
        table = np.full(int(ordered[-1]) + 2, NONE)
        table[ordered[::-1]] = np.arange(len(ordered))[::-1]
        return table.take(wanted, mode="clip")
    found = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[found] == wanted, found, NONE)


def run_starts(ordered: _Integers) -> Numbers:
    """The positions at which a new number begins."""
    return np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1]))[: len(ordered)])


def spread(starts: Numbers, stops: Numbers) -> tuple[Numbers, Numbers]:
    """Every position in each of these ranges, as (which range, position).

    >>> spread(np.array([5, 0]), np.array([7, 1]))
    (array([0, 0, 1]), array([5, 6, 0]))
    """
    lengths = stops - starts
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(lengths))[owners]


def spread_in_pieces(starts: Numbers, stops: Numbers, size: int) -> Iterator[tuple[Numbers, Numbers]]:
    """`spread`, about `size` positions at a time. No range is split, and no piece is empty."""
    total = np.cumsum(stops - starts)
    first = 0
    while first < len(total):
        last = max(first + 1, int(np.searchsorted(total, (total[first - 1] if first else 0) + size, side="right")))
        owners, found = spread(starts[first:last], stops[first:last])
        if len(found):
            yield owners + first, found
        first = last


def bounds_of(owners: Numbers, count: int) -> Numbers:
    """Where the rows of each of `count` owners begin once they are sorted by owner, and where the last ends."""
    return np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=count))))


def mask(booleans: pa.Array) -> Mask:
    return np.asarray(booleans.to_numpy(zero_copy_only=False))


def matches(texts: pa.Array, pattern: str) -> Mask:
    """Which texts match an RE2 pattern as a whole."""
    return mask(pc.match_substring_regex(texts, f"^(?:{pattern})$"))


def end_to_end(columns: Iterable[NDArray[Any]], dtype: type = np.int64) -> NDArray[Any]:
    """One column from any number of them, even none."""
    return np.concatenate([np.zeros(0, dtype), *columns])


def sparse(rows: _Integers, columns: _Integers, shape: tuple[int, int], values: NDArray[Any] | None = None) -> Any:
    """A `csr_array` that is true in these cells, or has the sum of their values. SciPy is loaded only now."""
    from scipy.sparse import coo_array

    return coo_array((np.ones(len(rows), np.bool_) if values is None else values, (rows, columns)), shape=shape).tocsr()


def present(count: int, *columns: _Integers) -> Mask:
    """Which of the numbers below `count` occur in the columns."""
    seen = np.zeros(count, np.bool_)
    for column in columns:
        seen[column] = True
    return seen


def order_of(*columns: _Integers) -> Numbers:
    """The positions of the rows in sorted order. Equal rows keep their order."""
    return _sorted(*_key(columns))[0]


def numbered(*columns: _Integers) -> tuple[Numbers, Numbers]:
    """A number for each row, the same for equal rows and in their sorted order; and the first row with each number.

    >>> numbered(np.array([7, 3, 7, 7]), np.array([0, 5, 0, -1]))
    (array([2, 0, 2, 1]), array([1, 3, 0]))
    """
    return _numbered(*_key(columns))


def distinct(*columns: _Integers) -> Numbers:
    """The first position of each different row, in the rows' sorted order."""
    key, width = _key(columns)
    if width <= _SPARSEST * len(key):
        return _numbered(key, width)[1]
    order, keys = _sorted(key, width)
    return order[run_starts(keys)]


def unique(numbers: NDArray[N]) -> NDArray[N]:
    """Sorted, each once. NumPy's own uses a hash table, which is many times slower."""
    ordered = np.sort(numbers)
    return ordered[run_starts(ordered)]


def ranks(*columns: _Integers) -> Numbers:
    """For each row, how many equal ones come before it."""
    order, keys = _sorted(*_key(columns))
    starts, found = run_starts(keys), np.empty(len(order), np.int64)
    found[order] = np.arange(len(order)) - np.repeat(starts, np.diff(starts, append=len(order)))
    return found


def variety(group: Numbers, *members: _Integers) -> Numbers:
    """For each row, how many different members the rows of its group have. Groups are numbered from 0."""
    return np.bincount(group[distinct(group, *members)])[group]


def numbered_sets(owner: Numbers, member: Numbers, count: int) -> Numbers:
    """For each of `count` owners, a number that tells its members, repeats included. It is 0 for none.

    >>> numbered_sets(np.array([0, 0, 2, 2, 3]), np.array([4, 5, 5, 4, 4]), 4)
    array([7, 0, 7, 5])
    """
    found, is_alone = np.zeros(count, np.int64), np.bincount(owner, minlength=count)[owner] == 1
    found[owner[is_alone]] = 1 + member[is_alone]
    if not is_alone.all():
        owners, sets = packed_sets(owner[~is_alone], member[~is_alone])
        found[owners] = 2 + member.max() + sets.dictionary_encode().indices.to_numpy().astype(np.int64)
    return found


def packed_sets(owner: Numbers, member: Numbers) -> tuple[Numbers, pa.Array]:
    """The owners in order, and the sorted members of each as one binary value. Members have 32 bits."""
    order = order_of(owner, member)
    starts = run_starts(owner[order])
    return owner[order[starts]], packed(np.append(starts, len(order)), member[order])


def packed(bounds: Numbers, members: Numbers) -> pa.Array:
    buffers = [None, pa.py_buffer(bounds.astype(np.int64) * _MEMBER.itemsize), pa.py_buffer(members.astype(_MEMBER))]
    return pa.Array.from_buffers(pa.large_binary(), len(bounds) - 1, buffers)


def unpacked(sets: pa.Array) -> tuple[Numbers, Numbers]:
    """The inverse of `packed`."""
    if not len(sets):
        return np.zeros(1, np.int64), np.zeros(0, np.int64)
    _, offsets, data = sets.buffers()
    bounds = np.frombuffer(offsets, np.int64)[sets.offset :][: len(sets) + 1] // _MEMBER.itemsize
    return bounds - bounds[0], np.frombuffer(data, _MEMBER, count=bounds[-1])[bounds[0] :].astype(np.int64)


def components(count: int, *pairs: tuple[Numbers, Numbers]) -> Numbers:
    """For each of `count` nodes, the number of its connected component. Each pair holds the two ends of some edges."""
    one, other = (end_to_end(pair[end] for pair in pairs) for end in (0, 1))
    if len(one) <= _FEW_EDGES:  # Loading SciPy takes longer than mining a small graph.
        first = np.arange(count)
        for members in nx.connected_components(nx.Graph(zip(one.tolist(), other.tolist(), strict=True))):
            first[list(members)] = min(members)
        return np.asarray(np.cumsum(first == np.arange(count)) - 1)[first]
    from scipy.sparse import csgraph

    return np.asarray(csgraph.connected_components(sparse(one, other, (count, count)), directed=False)[1], np.int64)


def strong_components(edges: Sequence[tuple[int, int]], count: int) -> list[int]:
    """For each of `count` nodes, the number of its strongly connected component.

    >>> strong_components([(0, 1), (1, 0), (1, 2)], 3)
    [1, 1, 0]
    """
    if len(edges) <= _FEW_EDGES:
        (graph := nx.DiGraph(edges)).add_nodes_from(range(count))
        number = {node: at for at, some in enumerate(nx.strongly_connected_components(graph)) for node in some}
        return [number[node] for node in range(count)]
    from scipy.sparse import csgraph

    starts, ends = np.fromiter(chain.from_iterable(edges), np.int32).reshape(-1, 2).T
    return list(csgraph.connected_components(sparse(starts, ends, (count, count)), connection="strong")[1].tolist())


def _key(columns: tuple[_Integers, ...]) -> tuple[Numbers, int]:
    """One number for each row, which sorts as the rows do; and a bound on those numbers."""
    key, width = np.zeros(len(columns[0]), np.int64), 1
    for column in columns if len(key) else ():
        low, high = int(column.min()), int(column.max())
        if width * (high - low + 1) > _WIDEST:
            key, firsts = _numbered(key, width)
            width = len(firsts)
        if width * (high - low + 1) > _WIDEST:
            column = np.unique(column, return_inverse=True)[1]
            low, high = 0, int(column.max())
        if low < high:
            key *= high - low + 1
            key += column
            key -= low
            width *= high - low + 1
    return key, width


def _sorted(key: Numbers, width: int) -> tuple[Numbers, Numbers]:
    """Sorting numbers is several times as fast as sorting positions, so each takes its position along if it can."""
    bits = len(key).bit_length()
    if width << bits > _WIDEST:
        order = np.argsort(key, kind="stable")
        return order, key[order]
    both = key << bits | np.arange(len(key))
    sample = key[::_STRIDE]  # Merging wins where the numbers are nearly in order, or come in a few long runs.
    both.sort(kind="stable" if 8 * np.count_nonzero(sample[1:] < sample[:-1]) < len(sample) else None)
    return both & (1 << bits) - 1, both >> bits


def _numbered(key: Numbers, width: int) -> tuple[Numbers, Numbers]:
    if width <= _SPARSEST * len(key):
        occurring = np.flatnonzero(present(width, key))
        table, firsts = np.empty(width, np.int64), np.empty(len(occurring), np.int64)
        table[occurring] = np.arange(len(occurring))
        numbers = table[key]
        firsts[numbers[::-1]] = np.arange(len(key) - 1, -1, -1)
        return numbers, firsts
    is_wide = width << len(key).bit_length() > _WIDEST  # Such keys sort several times faster if ties may swap.
    order, keys = (order := np.argsort(key), key[order]) if is_wide else _sorted(key, width)
    starts, numbers = run_starts(keys), np.empty(len(key), np.int64)
    numbers[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(key)))
    return numbers, np.minimum.reduceat(order, starts) if is_wide else order[starts]
