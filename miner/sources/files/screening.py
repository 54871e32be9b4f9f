"""From segments to batches, in three passes that each run on all cores and hold little in memory.

1. Each segment sums up the marks of its individuals, in the order of their hashes.
2. Each range of hashes merges its slices of those sums, and keeps the suspects. They are cut into batches.
3. Each segment writes the rows of its suspects, ordered by batch. A batch is then one slice of each segment's rows.

Individuals with equal hashes share their marks and their batch, so a collision can only add a suspect.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from pathlib import Path

import numpy as np
import pyarrow as pa

from miner.indexing import positions, run_starts
from miner.problems import Notes
from miner.rdf.terms import Term
from miner.sources.files.arrays import Hashes, Ids, hashes, strings
from miner.sources.files.segment import Segment
from miner.sources.files.workspace import Kept, Workspace, load_rows
from miner.sources.protocol import MODULES, Screen, Side

BATCH_ROWS = 500_000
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


class _Numbering:
    """The relevant kinds by their position in the screen. Position -1 is any other kind, and has no marks."""

    def __init__(self, screen: Screen) -> None:
        kinds = sorted(screen)
        self._positions = {kind: position for position, kind in enumerate(kinds)}
        self.of = cache(self._of)
        self.has = np.array([*(screen[kind].has for kind in kinds), 0], np.uint64)
        self.opposes = np.array([*(screen[kind].opposes for kind in kinds), 0], np.uint64)
        self.lacks_other = np.array([kind.side in (Side.CLASS, Side.SELF) for kind in kinds], np.bool_)

    def _of(self, segment: Segment) -> tuple[Ids, Ids]:
        """The position of each of the segment's kinds, as the subject sees it and as the object does."""
        by_subject, by_object = (
            np.array([self._positions.get(kind, -1) if kind else -1 for kind in kinds], np.int32)
            for kinds in (segment.seen_by_subject, segment.seen_by_object)
        )
        return by_subject, by_object


def suspect_batches(
    segments: Sequence[Segment], screen: Screen, also: Collection[Term], batch_size: int | None, workspace: Workspace
) -> Iterator[StoredBatch]:
    numbering = _Numbering(screen)
    segments = [segment for segment in segments if any((side >= 0).any() for side in numbering.of(segment))]
    if not segments:
        return
    suspects, rows = _find_suspects(segments, numbering, np.sort(hashes(strings(list(also)))), workspace)
    if not len(suspects):
        return
    starts = np.arange(0, len(suspects), batch_size) if batch_size else _cut(rows)
    parts = list(workspace.map(lambda segment: _module_rows(segment, numbering, suspects, starts, workspace), segments))
    for number, members in enumerate(np.split(suspects, starts[1:])):
        slices = [(kept, int(bounds[number]), int(bounds[number + 1])) for kept, bounds in parts]
        slices = [(kept, start, stop) for kept, start, stop in slices if start < stop]
        yield StoredBatch(
            blake2b(members.tobytes(), digest_size=12).hexdigest(),
            tuple(load_rows(kept, start, stop) for kept, start, stop in slices if not isinstance(kept, Path)),
            tuple((kept, start, stop) for kept, start, stop in slices if isinstance(kept, Path)),
        )
    for kept, _ in parts:
        if not isinstance(kept, Path):  # files stay, since their batches may not have been fetched yet
            workspace.discard(kept)


def _find_suspects(
    segments: Sequence[Segment], numbering: _Numbering, also: Hashes, workspace: Workspace
) -> tuple[Hashes, Ids]:
    """The hashes of the suspects in order, and the number of rows of each."""
    ranges = sum(segment.size for segment in segments) * _BYTES_PER_TRIPLE // workspace.block_size + 1
    lowest = np.array([(number << 64) // ranges for number in range(ranges)], np.uint64)

    def sum_up(segment: Segment) -> tuple[Kept, Ids]:
        sums = _marks(segment, numbering)
        return workspace.keep(sums), np.append(np.searchsorted(sums["hash"].to_numpy(), lowest), len(sums))

    def merge(number: int) -> tuple[Hashes, Ids]:
        table = pa.Table.from_batches([load_rows(kept, *bounds[number : number + 2]) for kept, bounds in parts])
        individual, has, opposes, rows = (column.to_numpy() for column in table.columns)
        if not len(individual):
            return individual, rows
        order = np.argsort(individual)
        individual = individual[order]
        firsts = run_starts(individual)
        individual = individual[firsts]
        clash = np.bitwise_or.reduceat(has[order], firsts) & np.bitwise_or.reduceat(opposes[order], firsts)
        chosen = (clash != 0) | (positions(also, individual) >= 0)
        return individual[chosen], np.add.reduceat(rows[order], firsts)[chosen]

    parts = list(workspace.map(sum_up, segments))
    suspects, rows = zip(*workspace.map(merge, range(ranges)), strict=True)
    for kept, _ in parts:
        workspace.discard(kept)
    return np.concatenate(suspects), np.concatenate(rows)


def _marks(segment: Segment, numbering: _Numbering) -> pa.RecordBatch:
    """Each individual that has a relevant kind in this segment, with its marks and its number of rows."""
    columns = segment.columns()
    size = len(columns.terms)
    has, opposes, rows = np.zeros(size, np.uint64), np.zeros(size, np.uint64), np.zeros(size, np.int64)
    for end, numbers in zip((columns.subject, columns.object), numbering.of(segment), strict=True):
        kind = numbers[columns.kind]
        relevant = kind >= 0
        individual, kind = end[relevant].astype(np.intp), kind[relevant].astype(np.intp)
        np.bitwise_or.at(has, individual, numbering.has[kind])
        np.bitwise_or.at(opposes, individual, numbering.opposes[kind])
        rows += np.bincount(individual, minlength=size)
    seen = np.flatnonzero(rows)
    return pa.record_batch(
        {"hash": columns.hashes[seen], "has": has[seen], "opposes": opposes[seen], "rows": rows[seen].astype(np.int32)}
    )


def _cut(rows: Ids) -> Ids:
    """The first suspect of each batch. Only a hub on its own has more than `BATCH_ROWS` rows."""
    before = np.append(0, np.cumsum(rows))
    starts = [0]
    while starts[-1] < len(rows):
        fits = int(np.searchsorted(before, before[starts[-1]] + BATCH_ROWS, side="right")) - 1
        starts.append(max(fits, starts[-1] + 1))
    return np.array(starts[:-1])


def _module_rows(
    segment: Segment, numbering: _Numbering, suspects: Hashes, starts: Ids, workspace: Workspace
) -> tuple[Kept, Ids]:
    """The segment's rows about suspects, as `MODULES`, and the bounds of each batch among them."""
    columns = segment.columns()
    is_suspect = positions(suspects, columns.hashes) >= 0
    sides = []
    for (root, other), numbers in zip(
        ((columns.subject, columns.object), (columns.object, columns.subject)), numbering.of(segment), strict=True
    ):
        kind = numbers[columns.kind]
        rows = np.flatnonzero(is_suspect[root] & (kind >= 0))
        sides.append((root[rows], kind[rows], other[rows]))
    root, kind, other = (np.concatenate(column) for column in zip(*sides, strict=True))

    # Terms are in the order of their hashes, so ordering the rows by root orders them by batch.
    order = np.argsort(root)
    root, kind, other = root[order], kind[order], other[order]
    bounds = np.searchsorted(root, np.searchsorted(columns.hashes, suspects[starts]))

    terms = pa.concat_arrays([columns.terms, strings([""])])
    other[numbering.lacks_other[kind]] = len(terms) - 1
    modules = pa.record_batch([terms.take(root), pa.array(kind), terms.take(other)], schema=MODULES)
    return workspace.keep(modules), np.append(bounds, len(root))
