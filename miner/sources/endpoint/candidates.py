"""Finding the candidates: by one query, or by several about fewer classes and properties, or else in a download."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeAlias

import pyarrow as pa

from miner.problems import Notes
from miner.sources.endpoint.paging import MAX_REFUSALS, Pager
from miner.sources.endpoint.replies import Incomplete, Reason
from miner.sources.endpoint.scanning import Scanner
from miner.sources.files.store import Store
from miner.sources.protocol import Kind, Marks, Screen, joined

MAX_CLASHES = 16
"""Each costs the store two aggregates for every relevant assertion."""
_MANY_PARTS = 64
"""More queries than this, and than a download has pages, are not worth putting."""

Clash: TypeAlias = tuple[tuple[Kind, ...], tuple[Kind, ...]]
"""Whoever has a kind of each side is a candidate."""


def find_candidates(screen: Screen, pager: Pager, scanner: Scanner, notes: Notes) -> pa.ChunkedArray:
    """The individuals that have a kind from each side of some clash. They may repeat."""
    screen, clashes = pruned(screen), clashes_of(screen)
    if not clashes:
        return joined([])
    found, left = joined([]), set(screen)
    if pager.client.dialect.is_trusted and len(clashes) <= MAX_CLASHES and not scanner.copied.issuperset(screen):
        found, unanswered = _asked(clashes, pager, scanner, notes)
        found = joined([found, _candidates_in(scanner.unlisted_store(), screen)])
        left = {kind for clash in unanswered for kind in chain(*clash)}
    if not left:
        return found
    return joined([found, _candidates_in(scanner.download(left, notes), {kind: screen[kind] for kind in left})])


def clashes_of(screen: Screen) -> list[Clash]:
    screen, clashes = pruned(screen), set()
    for bit in range(64):
        has = tuple(sorted(kind for kind, marks in screen.items() if marks.has >> bit & 1))
        opposes = tuple(sorted(kind for kind, marks in screen.items() if marks.opposes >> bit & 1))
        if has:
            clashes.add((min(has, opposes), max(has, opposes)))
    return sorted(clashes)


def pruned(screen: Screen) -> Screen:
    """The screen without the bits, and then the kinds, that can make no candidate."""
    had = opposed = 0
    for marks in screen.values():
        had, opposed = had | marks.has, opposed | marks.opposes
    live = had & opposed
    return {
        kind: Marks(has & live, opposes & live) for kind, (has, opposes) in screen.items() if (has | opposes) & live
    }


def _asked(clashes: list[Clash], pager: Pager, scanner: Scanner, notes: Notes) -> tuple[pa.ChunkedArray, list[Clash]]:
    """The candidates that the store names, and the parts of the clashes for which it would not."""
    found = []

    def ask(some: Sequence[Clash]) -> Incomplete | None:
        try:
            for page in pager.in_time(pager.pages(pager.patterns.candidates(some), notes), notes):
                found.append(pa.chunked_array([page["subject"]]))
        except Incomplete as trouble:
            return trouble
        return None

    if (trouble := ask(clashes)) is None:
        return joined(found), []
    kinds = {kind for clash in clashes for kind in chain(*clash)}
    sizes = scanner.sizes(kinds) or dict.fromkeys(kinds, 1)
    most_parts = max(_MANY_PARTS, sum(sizes.values()) // pager.page_size)
    # A query may take long to fail, so what is still waiting is split as soon as one of its size has.
    room, refusals, unanswered = sum(sizes.values()) / 2, 1, []
    waiting = [part for clash in clashes for part in _split(clash, room, sizes)]
    while waiting and len(waiting) <= most_parts and refusals < MAX_REFUSALS:
        if trouble and trouble.reason == Reason.LATE:
            break
        if trouble := ask([clash := waiting.pop()]):
            refusals += 1
            if len(parts := _split(clash, half := _size(chain(*clash), sizes) / 2, sizes)) == 1:
                unanswered.append(clash)
            else:
                room = min(room, half)
                waiting = [part for other in waiting + parts for part in _split(other, room, sizes)]
    return joined(found), unanswered + waiting


def _split(clash: Clash, room: float, sizes: Mapping[Kind, int]) -> list[Clash]:
    """Clashes with the same candidates in all, each about no more than `room` assertions if its kinds allow that.

    >>> _split((("a", "b"), ("c",)), 8, {"a": 5, "b": 5, "c": 3})
    [(('a',), ('c',)), (('b',), ('c',))]
    """
    larger, smaller = sorted(clash, key=lambda side: -_size(side, sizes))
    if len(larger) == 1 and len(smaller) > 1 and 2 * _size(smaller, sizes) > _size(larger, sizes):
        larger, smaller = smaller, larger
    if _size(chain(*clash), sizes) <= room or len(larger) == 1:
        return [clash]
    halves: tuple[list[Kind], list[Kind]] = [], []
    for kind in sorted(larger, key=lambda kind: -sizes[kind]):
        min(halves, key=lambda half: (_size(half, sizes), len(half))).append(kind)
    return [part for half in halves for part in _split((tuple(half), smaller), room, sizes)]


def _size(kinds: Iterable[Kind], sizes: Mapping[Kind, int]) -> int:
    return sum(map(sizes.__getitem__, kinds))


def _candidates_in(store: Store, screen: Screen) -> pa.ChunkedArray:
    """The candidates among assertions that have been downloaded."""
    return joined(pa.chunked_array([batch.fetch(Notes())["root"].unique()]) for batch in store.batches(screen))
