"""All the matches of a pattern, from a store that may cut any reply without saying so.

The matches are counted first. A page must hold as many as were asked for, and the pages together as many distinct
ones as were counted. That needs no knowledge of the store's limits.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import TypeAlias, TypeVar

import numpy as np
import pyarrow as pa

from miner.deadlines import InTime, gap_of_time
from miner.problems import Notes
from miner.rdf import sparql
from miner.rdf.labelled import listed
from miner.rdf.query_templates import render
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.graph_patterns import GraphPattern, Patterns
from miner.sources.endpoint.pacing import pace_of
from miner.sources.endpoint.replies import Incomplete, Page, Reason, Row, count_in
from miner.sources.files.arrays import slices

_SMALL_PAGE = 1_000
"""If a page no larger than this times out, the trouble is the query and not the reply."""
_MAX_PARTS = 6
"""Of one split. Most matches often belong to one item, and the other parts are then asked for in vain."""
_MAX_FAILED_SPLITS = 24
"""Enough to single out two or three items among hundreds. After that, a part that fails is a gap as a whole."""
MAX_REFUSALS = 8
"""A search that has been refused or has timed out so often, in ever smaller parts, gives way to a download."""

T = TypeVar("T")
Attempt: TypeAlias = Page | Incomplete


@dataclass(frozen=True)
class Pager:
    client: Client
    ground_only: bool = False
    """Leave out the matches that have a blank node."""
    timeout: float | None = None
    """Seconds for one request, if not those of the options."""

    @property
    def patterns(self) -> Patterns:
        return Patterns(self.client.dialect)

    @property
    def page_size(self) -> int:
        return self.client.page_size or self.client.dialect.page_size

    def select(self, query: str) -> list[Row]:
        return self.client.select(self._steadied(query), self.timeout)

    def count(self, pattern: GraphPattern, limit: int | None = None, *, distinct: bool = True) -> int:
        """The number of matches, up to `limit`."""
        query = render("source/count", pattern=pattern, ground_only=self.ground_only, limit=limit, distinct=distinct)
        for _ in range(self.client.options.retries + 1):
            match self.select(query):
                case [{"n": number}] if (count := count_in(number)) is not None:
                    return count
        raise Incomplete(Reason.BROKEN, "it answered a count with no number")

    def page(self, pattern: GraphPattern, limit: int, offset: int = 0, *, ordered: bool = False) -> Page:
        """One reply, unchecked. A listing comes as the subjects of its triples."""
        return self.client.page(self._query(pattern, limit, offset, ordered), self.timeout)

    def first(self, pattern: GraphPattern, limit: int, notes: Notes) -> pa.RecordBatch:
        """Up to so many matches, unchecked. Virtuoso overlooks the inner LIMIT of a page after some joins."""
        page = self.client.page(f"{self._query(pattern, limit, 0, False)}LIMIT {limit}", self.timeout)
        return self.client.dialect.mended(page.columns, self.client.address, notes)

    def start(self, pattern: GraphPattern) -> tuple[int, Attempt | None]:
        """The number of matches, and the first page too if the store can work on both at once."""
        if pace_of(self.client.url).manners.at_once == 1:
            return self.count(pattern), None
        with ThreadPoolExecutor(1) as thread:
            first = thread.submit(self._attempt, pattern, self.page_size, False, 0)
            return self.count(pattern), first.result()

    def pages(
        self, pattern: GraphPattern, notes: Notes, total: int | None = None, first: Attempt | None = None
    ) -> Iterator[pa.RecordBatch]:
        """Every match, some perhaps twice. Raises `Incomplete` after the pages that could be had."""
        if total is None:
            total, first = self.start(pattern)
        size = first_size = self.page_size
        seen = []
        # Sorting costs the store the whole result for each page, so it is kept for a store whose order wavers.
        for ordered in (False, True):
            # The last page is a short one, even if empty: it shows that the count was not too low.
            offset, is_last, ahead = 0, False, iter([None if ordered else first])
            while not is_last:
                page, whole_size = self._whole_page(pattern, size, offset, total, ordered, next(ahead))
                # The first page shows what size comes whole. The others can then be asked for side by side.
                if not offset or whole_size != size:
                    size = whole_size
                    offsets = range(offset + size, total + 1, size)
                    ahead = self.client.each(partial(self._attempt, pattern, size, ordered), offsets)
                offset, is_last = offset + size, len(page.keys) < size
                seen.append(page.keys)
                yield self.client.dialect.mended(page.columns, self.client.address, notes)
            if len(np.unique(np.concatenate(seen))) == total:
                if size < first_size:
                    self.client.page_size = size
                return
        raise Incomplete(Reason.BROKEN, f"its pages do not add up to the {total:,} results that it counted")

    def in_parts(
        self, items: Sequence[T], pattern: Callable[[Sequence[T]], GraphPattern], what: Callable[[T], str], notes: Notes
    ) -> Iterator[pa.RecordBatch]:
        """The matches for all items. A part that is too large or fails is split; one item is paged, or is a gap."""
        parts, failures = [items] if items else [], 0
        while parts:
            part = parts.pop()
            try:
                total = self.count(wanted := pattern(part))
                if total < self.page_size or len(part) == 1:
                    yield from self.pages(wanted, notes, total)
                else:
                    parts += _split(part, min(ceil(1.5 * total / self.page_size), _MAX_PARTS))
            except Incomplete as trouble:
                failures += 1
                if len(part) > 1 and failures <= _MAX_FAILED_SPLITS and trouble.reason != Reason.LATE:
                    parts += _split(part, 2)
                else:
                    self.report(listed(list(map(what, part)), 1), trouble, notes)

    def in_time(self, pieces: Iterable[T], notes: Notes) -> Iterator[T]:
        """The pieces of a long piece of work that come within its share of the time limit."""
        yield from (timely := InTime(pieces, self.client.deadline_of_work))
        if timely.is_cut:
            self.report("", Incomplete(Reason.LATE, ""), notes)

    def report(self, what: str, trouble: Incomplete, notes: Notes) -> None:
        if trouble.reason == Reason.LATE:  # one gap for all that comes after it
            notes.gaps.add(gap_of_time(f"the reading of {self.client.address}"))
            return
        kind = "timeout" if trouble.reason == Reason.TIMEOUT else "endpoint"
        notes.gap(kind, f"{self.client.address} did not deliver all of {what}: {trouble}.")

    def _query(self, pattern: GraphPattern, limit: int, offset: int, ordered: bool) -> str:
        number = self.client.dialect.exact_number if pattern.has_literals else None
        values = {"pattern": pattern, "ground_only": self.ground_only, "exact_number": number}
        query = render("source/page", limit=limit, offset=offset, ordered=ordered, **values)
        return self._steadied(query)

    def _steadied(self, query: str) -> str:
        """The query with the dialect's `spare_graph` in its dataset, if only one graph is read."""
        spare = self.client.dialect.spare_graph
        if not spare or len(self.client.graphs or self.client.dialect.default_graphs) != 1:
            return query
        return sparql.with_dataset(query, render("source/dataset", graphs=[spare], excluded=()))

    def _attempt(self, pattern: GraphPattern, size: int, ordered: bool, offset: int) -> Attempt:
        try:
            return self.page(pattern, size, offset, ordered=ordered)
        except Incomplete as trouble:
            return trouble

    def _whole_page(
        self, pattern: GraphPattern, size: int, offset: int, total: int, ordered: bool, attempt: Attempt | None
    ) -> tuple[Page, int]:
        """The page at `offset`, and the size at which it came whole. `attempt` is what a first request brought."""
        attempts, lengths = 0, set()
        while True:
            expected = min(size, total - offset)
            page, attempt = attempt or self._attempt(pattern, size, ordered, offset), None
            if isinstance(page, Incomplete):
                floor = {Reason.TOO_LARGE: 1, Reason.CAPPED: 1, Reason.TIMEOUT: _SMALL_PAGE}.get(page.reason)
                if floor is None or expected <= floor:
                    raise page
                size = max(expected // 4, floor)
                continue
            length = len(page.keys)
            if length == expected:
                return page, size
            if length in lengths and 1 < length < expected:
                size = length - 1  # cut twice at one place: a row cap, which Virtuoso overshoots by one
            elif (attempts := attempts + 1) > self.client.options.retries + 1:
                raise Incomplete(Reason.BROKEN, f"it sent {length:,} results where it had counted {expected:,}")
            lengths.add(length)


def _split(items: Sequence[T], parts: int) -> list[Sequence[T]]:
    """Last first, since they go onto a stack."""
    return slices(items, ceil(len(items) / max(parts, 2)))[::-1]
