"""How much each kind is used. Of a common kind, only the individuals with the lowest hashes are looked at."""

from collections.abc import Collection, Sequence
from itertools import permutations

import numpy as np

from miner.indexing import Numbers, end_to_end, unique
from miner.sources.files.arrays import Hashes, mix
from miner.sources.files.screening import Numbering
from miner.sources.files.segment import Segment
from miner.sources.files.workspace import Workspace
from miner.sources.protocol import Kind, Usage

_COUNTED = 10_000
"""Assertions of one kind."""


def usage_of(segments: Sequence[Segment], kinds: Collection[Kind], workspace: Workspace) -> dict[Kind, Usage]:
    numbering = Numbering(kinds)
    segments, count = numbering.relevant(segments), len(numbering.kinds)
    bits = np.uint64(count.bit_length())

    def stated(segment: Segment) -> Numbers:
        sizes, totals = np.bincount(segment.columns().kind, minlength=len(segment.kinds)), np.zeros(count + 1, np.int64)
        for positions in numbering.of(segment):
            np.add.at(totals, positions, sizes)
        return totals[:-1]

    totals = sum(workspace.map(stated, segments), np.zeros(count, np.int64))
    share = np.minimum(1, _COUNTED / np.maximum(totals, 1))
    highest = ((share * 2.0**32).astype(np.uint64) << np.uint64(32)) - np.uint64(1)

    def sampled(segment: Segment) -> tuple[Hashes, Hashes]:
        """Hashes of assertions and of their holders, with the kind in the last bits."""
        columns = segment.columns()
        # Terms are in the order of their hashes, so those that are looked at have the lowest numbers.
        bounds = np.append(np.searchsorted(columns.hashes, highest, side="right"), 0).astype(np.int32)
        sides, found = permutations((columns.subject, columns.object)), []
        for (root, other), numbers in zip(sides, numbering.of(segment), strict=True):
            rows = np.flatnonzero(root < bounds[numbers].take(columns.kind))
            found.append((root[rows], other[rows], numbers[columns.kind[rows]]))
        root, other, kind = map(np.concatenate, zip(*found, strict=True))
        holder, last = mix(columns.hashes[root]), kind.astype(np.uint64)
        return mix(holder ^ columns.hashes[other]) << bits | last, holder << bits | last

    parts = list(workspace.map(sampled, segments))
    found = workspace.map(lambda at: unique(end_to_end((part[at] for part in parts), np.uint64)), (0, 1))
    assertions, holders = (
        np.bincount((keys & (np.uint64(1) << bits) - 1).astype(np.int64), minlength=count) for keys in found
    )
    # A few hubs may hold all of a kind, and none of them be looked at.
    assertions = np.where(share < 1, totals, assertions)
    holders = np.clip(np.round(holders / share), np.minimum(assertions, 1), assertions).astype(np.int64)
    return dict(
        zip(numbering.kinds, map(Usage, assertions.tolist(), holders.tolist(), (share == 1).tolist()), strict=True)
    )
