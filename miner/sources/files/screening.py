"""From segments to batches, in three passes that each run on all cores and hold little in memory.

1. Each segment sums up the marks of its individuals, in the order of their hashes.
2. Each range of hashes merges its slices of those sums, and keeps the candidates. They are cut into batches.
3. Each segment writes the rows of its candidates, ordered by batch. A batch is then one slice of each segment's rows.

Individuals with equal hashes share their marks and their batch, so a collision can only add a candidate.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from itertools import chain, pairwise, permutations, repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.indexing import bounds_of, end_to_end, positions, present, run_starts, spread, unique
from miner.problems import Notes
from miner.sources.files.arrays import Directory, Hashes, Ids, hashes, slices
from miner.sources.files.matrices import Matrices
from miner.sources.files.segment import Columns, Segment
from miner.sources.files.workspace import Kept, Workspace, load_rows
from miner.sources.protocol import ASKED, MODULES, Kind, Screen, Side, Terms, column_of

BATCH_ROWS = 500_000
_SEGMENTS_PER_RUN = 8
_RUNS_PER_WORKER = 8
"""Runs grow longer only while each worker has about so many."""
_ALL = 2**64 - 1
_GROUP_BITS = 24
"""Few enough that no sum of them overflows. Groups beyond that share bits."""
_BYTES_PER_TRIPLE = 16
"""Merging the sums of a triple takes as much memory as parsing this much text."""


@dataclass(frozen=True)
class StoredBatch:
    key: str
    held: tuple[pa.RecordBatch, ...]
    spilled: tuple[tuple[Path, int, int], ...] = ()
    """Files, each with the first row to read and the row to stop at."""

    def fetch(self, notes: Notes) -> pa.Table:
        return pa.Table.from_batches([*self.held, *(load_rows(*span) for span in self.spilled)], MODULES)


class _Roots(NamedTuple):
    hashes: Hashes
    """In order. Roots of different batches may have the same."""
    directory: Directory
    batch: Ids
    bits: Hashes
    """A root needs the kinds that serve one of these."""
    batches: int


class Numbering:
    """Numbers some kinds from 0, in sorted order. Any other kind is -1."""

    def __init__(self, kinds: Collection[Kind]) -> None:
        self.kinds = sorted(kinds)
        self._positions: dict[Kind | None, int] = {kind: position for position, kind in enumerate(self.kinds)}
        self.lacks_other = np.array([side in (Side.CLASS, Side.SELF) for side, _ in self.kinds], np.bool_)
        self.of = cache(self._of)

    def column(self, bits: Callable[[Kind], int]) -> Hashes:
        return np.array(list(map(bits, self.kinds)), np.uint64)

    def relevant(self, segments: Sequence[Segment]) -> list[Segment]:
        return [segment for segment in segments if any((side >= 0).any() for side in self.of(segment))]

    def ends(self, segment: Segment, columns: Columns) -> tuple[Ids, Ids, Ids]:
        """`protocol.ends` of the segment's assertions, as far as they have these kinds: (root, kind, other)."""
        sides = []
        for (root, other), numbers in zip(
            permutations((columns.subject, columns.object)), self.of(segment), strict=True
        ):
            rows = np.flatnonzero((kind := numbers.take(columns.kind)) >= 0)
            sides.append((root.take(rows), kind.take(rows), other.take(rows)))
        root, kind, other = (np.concatenate(column, dtype=np.intp) for column in zip(*sides, strict=True))
        return root, kind, other

    def _of(self, segment: Segment) -> tuple[Ids, Ids]:
        """The position of each of the segment's kinds, as the subject sees it and as the object does."""
        by_subject, by_object = (
            np.fromiter(map(self._positions.get, kinds, repeat(-1)), np.int32, len(kinds))
            for kinds in (segment.seen_by_subject, segment.seen_by_object)
        )
        return by_subject, by_object


def candidate_batches(
    segments: Sequence[Segment],
    screen: Screen,
    also: Terms,
    serves: Mapping[Kind, int] | None,
    batch_size: int | None,
    workspace: Workspace,
) -> Iterator[StoredBatch]:
    numbering = Numbering(screen)
    if not (segments := numbering.relevant(segments)):
        return
    wanted = hashes_of(also, workspace)

    def screened(individual: Hashes, _: Hashes, has: Hashes, opposes: Hashes) -> Hashes:
        bits = has & opposes
        near = wanted[np.searchsorted(wanted, individual[0]) : np.searchsorted(wanted, individual[-1], side="right")]
        found = positions(individual, near)
        bits[found[found >= 0]] |= np.uint64(ASKED)
        return bits

    marks = [numbering.column(lambda kind: screen[kind].has), numbering.column(lambda kind: screen[kind].opposes)]
    candidates, rows, bits = _chosen(segments, numbering, [numbering.column(lambda _: 1), *marks], screened, workspace)
    if len(candidates):
        starts = np.arange(0, len(candidates), batch_size) if batch_size else _cut(rows.astype(np.int64))
        served = numbering.column(lambda kind: _ALL if serves is None else serves[kind])
        yield from _batches(segments, numbering, np.split(candidates, starts[1:]), bits, served, workspace)


def star_batches(
    segments: Sequence[Segment], kinds: Collection[Kind], groups: Sequence[pa.Array], workspace: Workspace
) -> Iterator[StoredBatch]:
    numbering, members = Numbering(kinds), [unique(some) for some in workspace.map(hashes, groups)]
    bits, served = np.ones(sum(map(len, members)), np.uint64), numbering.column(lambda _: 1)
    return _batches(numbering.relevant(segments), numbering, members, bits, served, workspace) if groups else iter(())


def repeating(segments: Sequence[Segment], groups: Sequence[Collection[Kind]], workspace: Workspace) -> Hashes:
    """In order, at least the individuals that have two assertions among the kinds of one group.

    Each group has a bit. Where no bit comes twice, the sum of an individual's bits is their union.
    """
    bits: dict[Kind, int] = defaultdict(int)
    for number, kinds in enumerate(groups):
        for kind in kinds:
            bits[kind] |= 1 << number % _GROUP_BITS
    numbering = Numbering(bits)
    marks = [numbering.column(bits.__getitem__)] * min(len(groups), 2)  # The union of a single group's is known.

    def repeats(_: Hashes, total: Hashes, union: Hashes | int = 1) -> Hashes:
        return np.asarray(total ^ union, np.uint64)

    return _chosen(numbering.relevant(segments), numbering, marks, repeats, workspace)[0]


def hashes_of(terms: Terms, workspace: Workspace) -> Hashes:
    """The hashes of the terms, sorted and distinct."""
    return unique(end_to_end(workspace.map(hashes, column_of(terms).chunks), np.uint64))


def places_of(directory: Directory, columns: Columns, terms: Ids) -> Ids:
    """Where the hash of each of these terms of a segment first stands in the directory; -1 if it does not."""
    asked = np.flatnonzero(present(len(columns.terms), terms))  # in order, which makes the search several times faster
    places = np.empty(len(columns.terms), np.int64)
    places[asked] = directory.places(columns.hashes.take(asked))
    return places.take(terms)


def _batches(
    segments: Sequence[Segment],
    numbering: Numbering,
    members: Sequence[Hashes],
    bits: Hashes,
    served: Hashes,
    workspace: Workspace,
) -> Iterator[StoredBatch]:
    roots, batch = np.concatenate(members), np.repeat(np.arange(len(members)), list(map(len, members)))
    order = np.argsort(roots, kind="stable")
    found = _Roots(roots := roots[order], Directory(roots), batch[order], bits[order], len(members))

    def run_of(some: Sequence[Segment]) -> tuple[Kept, Ids]:
        rows, bounds = _by_batch([_module_rows(numbering, found, served, segment) for segment in some])
        return workspace.keep(rows), bounds

    length = min(1 + len(segments) // (_RUNS_PER_WORKER * workspace.workers), _SEGMENTS_PER_RUN)
    parts = list(workspace.map(run_of, slices(segments, length)))
    for number, some in enumerate(members):
        spans = [(kept, int(bounds[number]), int(bounds[number + 1])) for kept, bounds in parts]
        spans = [(kept, start, stop) for kept, start, stop in spans if start < stop]
        yield StoredBatch(
            blake2b(some.tobytes(), digest_size=12).hexdigest(),
            tuple(load_rows(kept, start, stop) for kept, start, stop in spans if not isinstance(kept, Path)),
            tuple((kept, start, stop) for kept, start, stop in spans if isinstance(kept, Path)),
        )
    for kept, _ in parts:
        if not isinstance(kept, Path):  # files stay, since their batches may not have been fetched yet
            workspace.discard(kept)


def _chosen(
    segments: Sequence[Segment],
    numbering: Numbering,
    marks: Sequence[Hashes],
    choose: Callable[..., Hashes],
    workspace: Workspace,
) -> list[Hashes]:
    """A GROUP BY individual with a HAVING, over all segments. Each of `marks` gives every kind a number.

    The first is summed over an individual's assertions, and each of the others is combined by bitwise OR. `choose` gets
    the individuals' hashes and these aggregates. The result has three columns, the hash, the sum and its answer, for
    each individual whose answer is not 0.
    """
    if not segments:
        return [np.zeros(0, np.uint64)] * 3
    ranges = sum(segment.size for segment in segments) * _BYTES_PER_TRIPLE // workspace.block_size + 1
    lowest = np.array([(number << 64) // ranges for number in range(ranges)], np.uint64)
    combining = [np.add, *[np.bitwise_or] * (len(marks) - 1)]

    def sum_up(segment: Segment) -> tuple[int, Ids]:
        columns = segment.columns()
        root, kind, _ = numbering.ends(segment, columns)
        seen, number = np.flatnonzero(present(len(columns.terms), root)), np.empty(len(columns.terms), np.intp)
        number[seen] = np.arange(len(seen))
        sums, root = np.zeros((len(marks), len(seen)), np.uint64), number.take(root)
        for combine, totals, mark in zip(combining, sums, marks, strict=True):
            combine.at(totals, root, mark.take(kind))
        individual = columns.hashes.take(seen)
        bounds = np.append(np.searchsorted(individual, lowest), len(seen))
        return matrices.add(np.column_stack([individual, *sums])), bounds

    def merge(number: int) -> list[Hashes]:
        spans = [(matrix, *bounds[number : number + 2].tolist()) for matrix, bounds in parts]
        individual, *sums = np.ascontiguousarray(matrices.rows(spans).T)
        if not len(individual):
            return [individual] * 3
        order = np.argsort(individual, kind="stable")  # which merges the sorted slices
        firsts = run_starts(individual := individual.take(order))
        sums = [combine.reduceat(some.take(order), firsts) for combine, some in zip(combining, sums, strict=True)]
        chosen = np.flatnonzero(answer := choose(individual := individual.take(firsts), *sums))
        return [column.take(chosen) for column in (individual, sums[0], answer)]

    with closing(Matrices(len(marks) + 1, workspace)) as matrices:
        parts = list(workspace.map(sum_up, segments))
        return list(map(np.concatenate, zip(*workspace.map(merge, range(ranges)), strict=True)))


def _cut(rows: Ids) -> Ids:
    """The first candidate of each batch. Only a hub on its own has more than `BATCH_ROWS` rows."""
    before = np.append(0, np.cumsum(rows))
    starts = [0]
    while starts[-1] < len(rows):
        fits = int(np.searchsorted(before, before[starts[-1]] + BATCH_ROWS, side="right")) - 1
        starts.append(max(fits, starts[-1] + 1))
    return np.array(starts[:-1])


def _by_batch(parts: Sequence[tuple[pa.RecordBatch, Ids]]) -> tuple[pa.RecordBatch, Ids]:
    """The rows of several segments as one run. Each batch reads from each run, which would grow with the square."""
    if len(parts) == 1:
        return parts[0]
    pieces = [[rows[start:stop] for start, stop in pairwise(bounds.tolist())] for rows, bounds in parts]
    return pa.concat_batches(list(chain(*zip(*pieces, strict=True)))), np.sum([bounds for _, bounds in parts], axis=0)


def _module_rows(numbering: Numbering, roots: _Roots, served: Hashes, segment: Segment) -> tuple[pa.RecordBatch, Ids]:
    """The segment's rows about the roots, as `MODULES`, and the bounds of each batch among them."""
    columns = segment.columns()
    root, kind, other = numbering.ends(segment, columns)
    places = places_of(roots.directory, columns, root)
    rows = np.flatnonzero(places >= 0)
    places, last = places.take(rows), len(roots.hashes) - 1
    if ((roots.hashes[np.minimum(places + 1, last)] == roots.hashes[places]) & (places < last)).any():
        which, places = spread(places, np.searchsorted(roots.hashes, roots.hashes[places], side="right"))
        rows = rows[which]
    is_needed = roots.bits[places] & served[kind[rows]] != 0
    rows, batch = rows[is_needed], roots.batch[places[is_needed]]
    rows = rows[np.argsort(batch.astype(np.min_scalar_type(roots.batches)), kind="stable")]
    root, kind, other = root.take(rows), kind.take(rows).astype(np.int32), other.take(rows)

    others = columns.terms.take(pa.array(other, mask=numbering.lacks_other[kind])).fill_null("")
    modules = pa.record_batch([columns.terms.take(root), pa.array(kind), others], schema=MODULES)
    return modules, bounds_of(batch, roots.batches)
