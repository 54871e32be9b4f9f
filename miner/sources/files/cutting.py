"""Lines of N-Triples or N-Quads, cut into terms where they lie. Whether those are terms indeed is checked elsewhere."""

from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import mask
from miner.sources.files.arrays import Bytes, Hashes, Ids, distinct, strings
from miner.sources.files.segment import Quads

Text: TypeAlias = bytes | memoryview

_SPACE, _TAB, _LF, _CR, _DOT, _ANGLE, _UNDERSCORE = b" \t\n\r.<_"
_IN_CACHE = 1 << 19


class Cut(NamedTuple):
    quads: Quads
    lines: Ids
    """The line of each quad."""
    starts: Ids
    stops: Ids
    """Where each line of the block starts, and where its line break does."""


def cut(block: Text, has_graphs: bool, by_hash: bool) -> Cut:
    r"""Cut each line from a node to a " ." at its first two spaces and its last one or two. Only objects may hold more.

    The terms come in the order of their hashes, or else in that of their first use.

    >>> quads, lines, _, _ = cut(b'# a comment\n<e:a> <e:p> "b c" <e:g> .\n', has_graphs=True, by_hash=False)
    >>> quads.terms.to_pylist(), quads.graphs.to_pylist(), lines.tolist()
    (['<e:a>', '"b c"'], ['<e:g>'], [1])
    """
    text = np.frombuffer(block, np.uint8)
    breaks, characters = _breaks(text)
    separates = (characters == _SPACE) | (characters == _TAB)
    last = np.flatnonzero(characters == _LF)  # for each line, its last break
    first = np.append(0, last[:-1] + 1)
    stops = breaks.take(last)
    starts = np.append(0, stops[:-1] + 1)
    if (carriage := characters.take(last - 1) == _CR).any():
        last -= carriage & (breaks.take(last - 1) == stops - 1)
        stops = breaks.take(last)

    opening = text.take(starts)
    has_subject = (opening == _ANGLE) | (opening == _UNDERSCORE)
    lines = np.flatnonzero(has_subject & (last - first >= 3) & (text.take(stops - 1) == _DOT))
    first, last = first.take(lines), last.take(lines)
    after_object = breaks.take(last - 1)
    shaped = separates.take(first) & separates.take(first + 1) & separates.take(last - 1)
    shaped &= after_object == stops.take(lines) - 2
    if not shaped.all():
        lines, first, last, after_object = lines[shaped], first[shaped], last[shaped], after_object[shaped]
    after_subject, after_predicate = breaks.take(first), breaks.take(first + 1)

    graphs, graph = strings([""]), np.zeros(len(lines), np.int32)
    if has_graphs:
        before = breaks.take(last - 2)
        named = (last - first >= 4) & separates.take(last - 2) & np.isin(text.take(before + 1), (_ANGLE, _UNDERSCORE))
        if named.any():
            words, word = _encode(block, before[named] + 1, after_object[named])
            named[named] = ~mask(pc.match_substring(words, '"'))[word]  # the last word of a literal is no graph
            graphs, graph = _encode(block, np.where(named, before + 1, after_object), after_object)
            after_object = np.where(named, before, after_object)

    predicates, predicate = _encode(block, after_subject + 1, after_predicate)
    bounds = starts.take(lines), after_subject, after_predicate + 1, after_object
    if by_hash and len(lines):
        terms, hashes, subject, obj = _ends_by_hash(block, *bounds)
    else:
        terms, ends = _encode(block, *bounds)
        hashes, subject, obj = None, ends[0::2], ends[1::2]
    return Cut(Quads(terms, predicates, graphs, subject, predicate, obj, graph, hashes), lines, starts, stops)


def _breaks(text: Bytes) -> tuple[Ids, Bytes]:
    """Where the spaces and control characters are, and which they are."""
    breaks, characters = [], []
    for start in range(0, len(text), _IN_CACHE):
        part = text[start : start + _IN_CACHE]
        found = np.flatnonzero(part <= _SPACE)
        characters.append(part.take(found))
        breaks.append(np.add(found, start, dtype=np.int32))
    return np.concatenate(breaks), np.concatenate(characters)


def _ends_by_hash(block: Text, *bounds: Ids) -> tuple[pa.Array, Hashes, Ids, Ids]:
    """The terms, their hashes, and the subject and object of each line. A run of lines on one subject costs one."""
    subjects = _spans(block, *bounds[:2])
    is_new = np.append(True, mask(pc.not_equal(subjects[2:], subjects[:-2]))[::2])
    runs = np.flatnonzero(is_new)
    terms, hashes, ends = distinct(_spans(block, *bounds), np.append(4 * runs, np.arange(2, 4 * len(is_new), 4)))
    return terms, hashes, ends.take(np.cumsum(is_new) - 1), ends[len(runs) :].copy()


def _spans(block: Text, *bounds: Ids) -> pa.Array:
    """The text from each bound to the next, line by line. The block itself serves as the data of the array."""
    offsets = np.empty((len(bounds[0]), len(bounds)), np.int32)
    for column, positions in enumerate(bounds):
        offsets[:, column] = positions
    return pa.Array.from_buffers(pa.string(), offsets.size - 1, [None, pa.py_buffer(offsets), pa.py_buffer(block)])


def _encode(block: Text, *bounds: Ids) -> tuple[pa.Array, Ids]:
    """Dictionary-encode spans, given as columns of starts and stops by turns. The text between them is made a null."""
    if not len(bounds[0]):
        return strings([]), np.empty(0, np.int32)
    spans = _spans(block, *bounds)
    every_other = pa.py_buffer(np.full(len(spans) // 8 + 1, 0b01010101, np.uint8))
    encoded = pa.Array.from_buffers(pa.string(), len(spans), [every_other, *spans.buffers()[1:]]).dictionary_encode()
    return encoded.dictionary, np.frombuffer(encoded.indices.buffers()[1], np.int32, len(spans))[::2].copy()
