"""From segments to batches, in three passes that each run on all cores and hold little in memory.

1. Each segment sums up the marks of its individuals, in the order of their hashes.
2. Each range of hashes merges its slices of those sums, and keeps the suspects. They are cut into batches.
3. Each segment writes the rows of its suspects, ordered by batch. A batch is then one slice of each segment's rows.

Individuals with equal hashes share their marks and their batch, so a collision can only add a suspect.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.indexing import bounds_of, order_of, positions, run_starts, spread
from miner.problems import Notes
from miner.sources.files.arrays import Hashes, Ids, Mask, hashes
from miner.sources.files.segment import Segment
from miner.sources.files.workspace import Kept, Workspace, load_rows
from miner.sources.protocol import MODULES, Kind, Marks, Screen, Side, Terms, column_of

BATCH_ROWS = 500_000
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
        slices = [load_rows(*span) for span in self.spilled]
        return pa.Table.from_batches([*self.held, *slices], MODULES)


class _Roots(NamedTuple):
    hashes: Hashes
    """In order. Roots of different batches may have the same."""
    batch: Ids
    batches: int


class _Numbering:
    """The relevant kinds by their position in the screen. Position -1 is any other kind, and has no marks."""

    def __init__(self, screen: Screen, weights: Mapping[Kind, int] | None = None) -> None:
        kinds = sorted(screen)
        self.weights = np.array([weights[kind] if weights else 1 for kind in kinds], np.int64)
        self._positions = {kind: position for position, kind in enumerate(kinds)}
        self.of = cache(self._of)
        self.has = np.array([*(screen[kind].has for kind in kinds), 0], np.uint64)
        self.opposes = np.array([*(screen[kind].opposes for kind in kinds), 0], np.uint64)
        self.lacks_other = np.array([kind.side in (Side.CLASS, Side.SELF) for kind in kinds], np.bool_)

    def relevant(self, segments: Sequence[Segment]) -> list[Segment]:
        return [segment for segment in segments if any((side >= 0).any() for side in self.of(segment))]

    def _of(self, segment: Segment) -> tuple[Ids, Ids]:
        """The position of each of the segment's kinds, as the subject sees it and as the object does."""
        by_subject, by_object = (
            np.array([self._positions.get(kind, -1) if kind else -1 for kind in kinds], np.int32)
            for kinds in (segment.seen_by_subject, segment.seen_by_object)
        )
        return by_subject, by_object


def suspect_batches(
    segments: Sequence[Segment], screen: Screen, also: Terms, batch_size: int | None, workspace: Workspace
) -> Iterator[StoredBatch]:
    numbering = _Numbering(screen)
    if not (segments := numbering.relevant(segments)):
        return
    wanted = hashes_of(also, workspace)

    def is_suspect(individual: Hashes, has: Hashes, opposes: Hashes, _: Ids) -> Mask:
        return np.asarray((has & opposes != 0) | (positions(wanted, individual) >= 0))

    suspects, rows = _chosen(segments, numbering, is_suspect, workspace)
    if len(suspects):
        starts = np.arange(0, len(suspects), batch_size) if batch_size else _cut(rows)
        yield from _batches(segments, numbering, np.split(suspects, starts[1:]), workspace)


def star_batches(
    segments: Sequence[Segment], kinds: Collection[Kind], groups: Sequence[pa.Array], workspace: Workspace
) -> Iterator[StoredBatch]:
    numbering = _Numbering(dict.fromkeys(kinds, Marks(0, 0)))
    members = [np.unique(some) for some in workspace.map(hashes, groups)]
    return _batches(numbering.relevant(segments), numbering, members, workspace) if groups else iter(())


def repeating(segments: Sequence[Segment], groups: Sequence[Collection[Kind]], workspace: Workspace) -> Hashes:
    """In order, at least the individuals that have two assertions among the kinds of one group.

    Each group has a bit. Where no bit comes twice, the sum of an individual's bits is their union.
    """
    bits: dict[Kind, int] = defaultdict(int)
    for number, kinds in enumerate(groups):
        for kind in kinds:
            bits[kind] |= 1 << number % _GROUP_BITS
    numbering = _Numbering({kind: Marks(some, 0) for kind, some in bits.items()}, weights=bits)
    segments = numbering.relevant(segments)
    return _chosen(segments, numbering, lambda _, has, __, total: total != has.astype(np.int64), workspace)[0]


def hashes_of(terms: Terms, workspace: Workspace) -> Hashes:
    """In order."""
    return np.sort(np.concatenate([np.zeros(0, np.uint64), *workspace.map(hashes, column_of(terms).chunks)]))


def _batches(
    segments: Sequence[Segment], numbering: _Numbering, members: Sequence[Hashes], workspace: Workspace
) -> Iterator[StoredBatch]:
    roots, batch = np.concatenate(members), np.repeat(np.arange(len(members)), list(map(len, members)))
    order = np.argsort(roots, kind="stable")
    rows_of = partial(_module_rows, numbering, _Roots(roots[order], batch[order], len(members)), workspace)
    parts = list(workspace.map(rows_of, segments))
    for number, some in enumerate(members):
        slices = [(kept, int(bounds[number]), int(bounds[number + 1])) for kept, bounds in parts]
        slices = [(kept, start, stop) for kept, start, stop in slices if start < stop]
        yield StoredBatch(
            blake2b(some.tobytes(), digest_size=12).hexdigest(),
            tuple(load_rows(kept, start, stop) for kept, start, stop in slices if not isinstance(kept, Path)),
            tuple((kept, start, stop) for kept, start, stop in slices if isinstance(kept, Path)),
        )
    for kept, _ in parts:
        if not isinstance(kept, Path):  # files stay, since their batches may not have been fetched yet
            workspace.discard(kept)


def _chosen(
    segments: Sequence[Segment],
    numbering: _Numbering,
    choose: Callable[[Hashes, Hashes, Hashes, Ids], Mask],
    workspace: Workspace,
) -> tuple[Hashes, Ids]:
    """The individuals that are chosen by their hash, their two marks and their weight: in order, with that weight."""
    if not segments:
        return np.zeros(0, np.uint64), np.zeros(0, np.int64)
    ranges = sum(segment.size for segment in segments) * _BYTES_PER_TRIPLE // workspace.block_size + 1
    lowest = np.array([(number << 64) // ranges for number in range(ranges)], np.uint64)

    def sum_up(segment: Segment) -> tuple[Kept, Ids]:
        sums = _marks(segment, numbering)
        return workspace.keep(sums), np.append(np.searchsorted(sums["hash"].to_numpy(), lowest), len(sums))

    def merge(number: int) -> tuple[Hashes, Ids]:
        table = pa.Table.from_batches([load_rows(kept, *bounds[number : number + 2]) for kept, bounds in parts])
        individual, has, opposes, weight = (column.to_numpy() for column in table.columns)
        if not len(individual):
            return individual, weight
        order = np.argsort(individual, kind="stable")  # which merges the sorted slices
        individual = individual[order]
        firsts = run_starts(individual)
        individual, weight = individual[firsts], np.add.reduceat(weight[order], firsts)
        has, opposes = (np.bitwise_or.reduceat(marks[order], firsts) for marks in (has, opposes))
        chosen = choose(individual, has, opposes, weight)
        return individual[chosen], weight[chosen]

    parts = list(workspace.map(sum_up, segments))
    individuals, weights = zip(*workspace.map(merge, range(ranges)), strict=True)
    for kept, _ in parts:
        workspace.discard(kept)
    return np.concatenate(individuals), np.concatenate(weights)


def _marks(segment: Segment, numbering: _Numbering) -> pa.RecordBatch:
    """Each individual that has a relevant kind in this segment, with its marks and the weight of its rows."""
    columns = segment.columns()
    size = len(columns.terms)
    has, opposes, weight = np.zeros(size, np.uint64), np.zeros(size, np.uint64), np.zeros(size, np.int64)
    for end, numbers in zip((columns.subject, columns.object), numbering.of(segment), strict=True):
        kind = numbers[columns.kind]
        relevant = kind >= 0
        individual, kind = end[relevant].astype(np.intp), kind[relevant].astype(np.intp)
        np.bitwise_or.at(has, individual, numbering.has[kind])
        np.bitwise_or.at(opposes, individual, numbering.opposes[kind])
        np.add.at(weight, individual, numbering.weights[kind])
    seen = np.flatnonzero(weight)
    return pa.record_batch(
        {"hash": columns.hashes[seen], "has": has[seen], "opposes": opposes[seen], "weight": weight[seen]}
    )


def _cut(rows: Ids) -> Ids:
    """The first suspect of each batch. Only a hub on its own has more than `BATCH_ROWS` rows."""
    before = np.append(0, np.cumsum(rows))
    starts = [0]
    while starts[-1] < len(rows):
        fits = int(np.searchsorted(before, before[starts[-1]] + BATCH_ROWS, side="right")) - 1
        starts.append(max(fits, starts[-1] + 1))
    return np.array(starts[:-1])


def _module_rows(numbering: _Numbering, roots: _Roots, workspace: Workspace, segment: Segment) -> tuple[Kept, Ids]:
    """The segment's rows about the roots, as `MODULES`, and the bounds of each batch among them."""
    columns = segment.columns()
    first = positions(roots.hashes, columns.hashes)
    is_root = first >= 0
    sides = []
    for (root, other), numbers in zip(
        ((columns.subject, columns.object), (columns.object, columns.subject)), numbering.of(segment), strict=True
    ):
        kind = numbers[columns.kind]
        rows = np.flatnonzero(is_root[root] & (kind >= 0))
        sides.append((root[rows], kind[rows], other[rows]))
    root, kind, other = (np.concatenate(column) for column in zip(*sides, strict=True))

    last = np.zeros_like(first)
    last[is_root] = np.searchsorted(roots.hashes, columns.hashes[is_root], side="right")
    rows, places = spread(first[root], last[root])
    order = order_of(roots.batch[places], root[rows])
    root, kind, other = (column[rows[order]] for column in (root, kind, other))

    other = pa.array(other, mask=numbering.lacks_other[kind])
    others = columns.terms.take(other).fill_null("")
    modules = pa.record_batch([columns.terms.take(root), pa.array(kind), others], schema=MODULES)
    return workspace.keep(modules), bounds_of(roots.batch[places], roots.batches)
