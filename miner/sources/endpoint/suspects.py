"""Finding the suspects. The store does it in one pass where it can; otherwise the relevant assertions are read."""

from contextlib import suppress

import pyarrow as pa

from miner.problems import Notes
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.patterns import Pattern, Patterns
from miner.sources.endpoint.replies import Incomplete
from miner.sources.endpoint.scanning import Scanner
from miner.sources.files.store import Store
from miner.sources.protocol import Marks, Screen, joined

MAX_CLASHES = 16
"""Each costs the store two aggregates for every relevant assertion."""


def find_suspects(screen: Screen, pager: Pager, scanner: Scanner, notes: Notes) -> pa.ChunkedArray:
    """They may repeat. For a sample, the search stops once it has enough."""
    screen, sample = pruned(screen), pager.client.options.sample
    if not screen:
        return joined([])
    pattern = suspects_pattern(screen, Patterns(pager.client.dialect))
    if pattern and pager.client.dialect.is_trusted and not scanner.copied.issuperset(screen):
        with suppress(Incomplete):  # a scan asks far less of the store at a time
            found = _suspects_in(scanner.unlisted_store(), screen)
            for page in pager.pages(pattern, notes):
                found = joined([found, pa.chunked_array([page["subject"]])])
                if sample is not None and len(found.unique()) >= sample:
                    break
            return found
    if sample is None:
        return _suspects_in(scanner.download(screen, notes), screen)
    segments = []
    for count, page in enumerate(scanner.scan(screen, notes), 1):
        segments.append(scanner.segment_of(page))
        if count.bit_count() == 1 and len(_suspects_in(scanner.store_of(segments), screen)) >= sample:
            break
    return _suspects_in(scanner.store_of(segments), screen)


def suspects_pattern(screen: Screen, patterns: Patterns) -> Pattern | None:
    """The listing of all suspects; None if that is too much to ask of a store. The screen must be `pruned`.

    It groups by individual, because Virtuoso runs the join of "has" with "opposes" as a nested loop.
    """
    groups = sorted(set(screen.values()))
    clashes = set()
    for bit in range(64):
        has = tuple(number for number, marks in enumerate(groups) if marks.has >> bit & 1)
        opposes = tuple(number for number, marks in enumerate(groups) if marks.opposes >> bit & 1)
        if has:
            clashes.add((min(has, opposes), max(has, opposes)))
    if len(clashes) > MAX_CLASHES:
        return None
    number_of = {marks: number for number, marks in enumerate(groups)}
    return patterns.suspects({kind: number_of[marks] for kind, marks in screen.items()}, sorted(clashes))


def pruned(screen: Screen) -> Screen:
    """The screen without the bits, and then the kinds, that can make no suspect."""
    had = opposed = 0
    for marks in screen.values():
        had, opposed = had | marks.has, opposed | marks.opposes
    live = had & opposed
    return {
        kind: Marks(has & live, opposes & live) for kind, (has, opposes) in screen.items() if (has | opposes) & live
    }


def _suspects_in(store: Store, screen: Screen) -> pa.ChunkedArray:
    """The suspects among assertions that have been downloaded."""
    return joined(pa.chunked_array([batch.fetch(Notes())["root"].unique()]) for batch in store.batches(screen))
