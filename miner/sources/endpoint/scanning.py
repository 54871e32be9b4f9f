"""All the assertions of some kinds, and a copy of the kinds that are worth keeping.

A kind is copied where the store cannot pick out what is wanted of it, or where most of it is wanted anyway. Later
questions about it are then answered here, as they are for files.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain

import pyarrow as pa

from miner.problems import Notes
from miner.rdf.terms import is_literal, split_literal
from miner.sources.endpoint.blank_nodes import Blanks
from miner.sources.endpoint.columns import as_columns, assertions_of
from miner.sources.endpoint.graph_patterns import MAX_TERMS
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.replies import Incomplete
from miner.sources.files.arrays import slices
from miner.sources.files.segment import Quads, Segment, build_segment
from miner.sources.files.store import SEGMENT_ROWS, Store
from miner.sources.files.workspace import Workspace
from miner.sources.protocol import Kind, Side, in_pieces_of

_SMALL_PART = 100_000
"""Parts of a scan with no more triples are fetched side by side, and wait in memory for their turn."""
_SKIPPED_PER_SENT = 15
"""A store skips about so many matches, on its way to a page, in the time that it takes to send one."""


class Scanner:
    def __init__(self, pager: Pager, blanks: Blanks) -> None:
        self.copied: frozenset[Kind] = frozenset()
        self.notes_of_copy = Notes()
        """Whoever stores a part of the copy must store these with it."""
        self._pager, self._blanks, self._patterns = pager, blanks, pager.patterns
        self._workspace = Workspace(pager.client.options)
        self._segments: list[Segment] = []
        self._sizes: dict[Kind, int | None] = {}

    @property
    def copy(self) -> Store:
        """All assertions of the kinds that are `copied`."""
        return self.store_of(self._segments)

    def store_of(self, segments: Sequence[Segment]) -> Store:
        return Store("copy", tuple(segments), self._workspace, self._pager.client.options)

    def segment_of(self, triples: pa.RecordBatch) -> Segment:
        return build_segment(Quads.of_columns(*triples.columns), "copy", self._workspace)

    def scan(self, kinds: Collection[Kind] | None, notes: Notes) -> Iterator[pa.RecordBatch]:
        if kinds is None:
            pages = self._pager.in_parts([None], lambda _: self._patterns.everything(), lambda _: "its graph", notes)
        else:
            yield from self.copy.scan(self.copied.intersection(kinds))
            kinds = of_subjects(kinds) - self.copied
            pages = self._pages(kinds, notes)
        pages = self._pager.in_time(pages, notes)
        yield from filter(len, (assertions_of(page, kinds) for page in chain(pages, [self.unlisted()])))

    def unlisted(self) -> pa.RecordBatch:
        """The triples with blank nodes, if pages leave them out because the store relabels them in each reply."""
        return as_columns(self._blanks.triples if self._pager.ground_only else ())

    def unlisted_store(self) -> Store:
        return self.store_of([self.segment_of(triples) for triples in [self.unlisted()] if len(triples)])

    def download(self, kinds: Collection[Kind], notes: Notes) -> Store:
        """A store with the assertions of these kinds, and perhaps others. If none is missing, they join the copy."""
        missing, own_notes = of_subjects(kinds) - self.copied, Notes()
        segments = [*self._segments, *map(self.segment_of, in_pieces_of(SEGMENT_ROWS, self.scan(missing, own_notes)))]
        notes.update(own_notes)
        if all(gap.kind == "literal" for gap in own_notes.gaps):  # asking again would not mend those
            self._segments = segments
            self.copied |= missing | {Kind(Side.IN, term) for side, term in missing if side == Side.OUT}
            self.notes_of_copy.update(own_notes)
        return self.store_of(segments)

    def cost(self, kinds: Collection[Kind]) -> float:
        """How long it would take to download these kinds, less those copied. The unit is the time for one triple."""
        sizes = self.sizes(of_subjects(kinds) - self.copied)
        if sizes is None:
            return float("inf")
        return sum(size + size**2 / (2 * _SKIPPED_PER_SENT * self._pager.page_size) for size in sizes.values())

    def sizes(self, kinds: Collection[Kind]) -> dict[Kind, int] | None:
        """About how many assertions each kind has; None if the store does not say. Only speed depends on them."""
        for part in slices(sorted(set(kinds) - self._sizes.keys()), MAX_TERMS):
            self._sizes |= dict.fromkeys(part)
            with suppress(Incomplete, LookupError, ValueError):
                query = self._patterns.sizes(part)
                rows = self._pager.select(query) if query else []
                counts = {row["term"]: int(split_literal(row["n"]).text) for row in rows if is_literal(row["n"])}
                self._sizes |= {kind: counts.get(kind.term, 0) for kind in part}
        sizes = {kind: size for kind in kinds if (size := self._sizes[kind]) is not None}
        return sizes if len(sizes) == len(kinds) else None

    def packed(self, kinds: Collection[Kind], room: int) -> list[tuple[list[Kind], int | None]]:
        """The kinds in lists that suit one query, each with its size. Only a single kind is larger than `room`."""
        ordered = sorted(kinds)
        if (sizes := self.sizes(kinds)) is None:
            return [(list(part), None) for part in slices(ordered, MAX_TERMS)]
        parts: list[list[Kind]] = []
        totals: list[int] = []
        for kind in sorted(ordered, key=sizes.__getitem__, reverse=True):
            if not parts or totals[-1] + sizes[kind] >= room or len(parts[-1]) == MAX_TERMS:
                parts.append([])
                totals.append(0)
            parts[-1].append(kind)
            totals[-1] += sizes[kind]
        return list(zip(parts, totals, strict=True))

    def close(self) -> None:
        self._workspace.close()

    def _pages(self, kinds: Collection[Kind], notes: Notes) -> Iterator[pa.RecordBatch]:
        def pages(part: Sequence[Kind]) -> Iterator[pa.RecordBatch]:
            return self._pager.in_parts(part, self._patterns.scan, lambda kind: f"the uses of {kind.term}", notes)

        small = []
        for part, size in self.packed(kinds, self._pager.page_size) if len(kinds) != 1 else [(list(kinds), None)]:
            if size is None or size > _SMALL_PART:
                yield from pages(part)
            else:
                small.append(part)
        yield from chain.from_iterable(self._pager.client.each(lambda part: list(pages(part)), small))


def of_subjects(kinds: Iterable[Kind]) -> set[Kind]:
    """The kinds of the same assertions, as their subjects see them."""
    return {Kind(Side.OUT if side == Side.IN else side, term) for side, term in kinds}
