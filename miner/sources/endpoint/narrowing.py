"""Asking the store for the few assertions of a kind that matter: odd literals, live aliases and repeated values.

A wrong answer to one of these queries would look like a clean graph. So each has a control, a second query whose answer
is known or must agree. A query that is refused or times out is split by property. Where the control fails, or
the parts do too, the kinds are downloaded instead.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import Notes
from miner.rdf.terms import Term, literal
from miner.rdf.vocabulary import RDF, XSD
from miner.sources.endpoint.columns import assertions_of
from miner.sources.endpoint.everyday_spellings import ANY_TEXT, FORMS
from miner.sources.endpoint.graph_patterns import GraphPattern
from miner.sources.endpoint.paging import MAX_REFUSALS, Pager
from miner.sources.endpoint.replies import Incomplete, Reason
from miner.sources.endpoint.scanning import Scanner
from miner.sources.protocol import ALIASES, Kind, joined

_TESTED_AT_ONCE = 50_000
"""Literals, unless one property has more. Smaller queries run side by side, and are less apt to time out."""
_CONTROL_LINKS = 100
_CONTROL_DATATYPES = (XSD.date, XSD.string)
_CONTROL_LITERALS = (
    *(literal(text, XSD.date) for text in ("2001-02-30", "2001-1-1", "2001-01-01\n", "x\n2001-01-01")),
    literal("2001-01-01", "<urn:x-miner:datatype>"),
    literal("2001-01-01", language="en"),
)
"""None of them is a well-formed literal of those datatypes."""

T = TypeVar("T")
R = TypeVar("R")


class Narrower:
    def __init__(self, pager: Pager, scanner: Scanner, notes: Notes) -> None:
        self._pager, self._patterns, self._scanner, self._notes = pager, pager.patterns, scanner, notes
        self._refusals = 0

    def odd_literals(self, harmless: Mapping[Kind, Collection[Term]]) -> Iterator[pa.RecordBatch]:
        alike: dict[frozenset[Term], set[Kind]] = defaultdict(set)
        for kind in harmless.keys() - self._scanner.copied:
            if datatypes := frozenset(harmless[kind]) & {*FORMS, *ANY_TEXT, RDF.langString}:
                alike[datatypes].add(kind)
        self._scanner.sizes(set[Kind]().union(*alike.values()))  # in one query
        tasks = [
            (part, datatypes)
            for datatypes, kinds in alike.items()
            if self._tells_literals
            for part, _ in self._scanner.packed(kinds, _TESTED_AT_ONCE)
        ]
        left = set(harmless)
        answers = self._pager.in_time(self._pager.client.each(lambda task: self._odd(*task), tasks), self._notes)
        for part, pages in chain.from_iterable(answers):
            if pages is not None:
                left.difference_update(part)
                yield from (assertions_of(page, part) for page in (*pages, self._scanner.unlisted()))
        yield from self._scanner.download(left, self._notes).scan(left)

    def live_aliases(self) -> list[pa.RecordBatch] | None:
        """At least the links whose ends both have another triple; None if the store cannot tell."""
        if self._scanner.copied >= ALIASES or not self._tells_existence:
            return None
        size = (self._scanner.sizes(ALIASES) or {}).get(min(ALIASES))
        try:
            pages = self._few(self._patterns.live_aliases(), size)
        except Incomplete:
            return None
        return pages and [assertions_of(page, ALIASES) for page in (*pages, self._scanner.unlisted())]

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        asked = [kinds for kinds in groups if not self._scanner.copied.issuperset(kinds)]
        answers = self._in_halves(asked, self._repeating) if asked and self._patterns.dialect.is_trusted else []
        answered = [kinds for some, found in answers if found is not None for kinds in some]
        left = [kinds for kinds in groups if kinds not in answered]
        store = self._scanner.download(set[Kind]().union(*left), self._notes)
        return joined([*(found for _, found in answers if found is not None), store.repeating(left) if left else ()])

    def _odd(
        self, kinds: Sequence[Kind], harmless: Collection[Term]
    ) -> list[tuple[Sequence[Kind], list[pa.RecordBatch] | None]]:
        def ask(part: Sequence[Kind]) -> list[pa.RecordBatch] | None:
            sizes, odd = self._scanner.sizes(part), self._patterns.odd_literals(self._patterns.scan(part), harmless)
            return self._few(odd, sum(sizes.values()) if sizes else None)

        return self._in_halves(kinds, ask)

    def _in_halves(self, items: Sequence[T], ask: Callable[[Sequence[T]], R]) -> list[tuple[Sequence[T], R]]:
        """The parts that were answered, with their answers. One that is refused or times out is split."""
        try:
            return [(items, ask(items))]
        except Incomplete as trouble:
            self._refusals += 1
            if len(items) == 1 or self._refusals >= MAX_REFUSALS or trouble.reason == Reason.LATE:
                return []
        return self._in_halves(items[::2], ask) + self._in_halves(items[1::2], ask)

    def _repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray | None:
        """The individuals with two assertions in one group; None if the store's answer fails the control.

        The control: the repeats of those that it names must add up to COUNT(*) less COUNT(DISTINCT *) of all matches.
        """
        members = self._patterns.members(groups)

        with suppress(pa.ArrowInvalid):
            pages = pa.Table.from_batches(self._pager.pages(self._patterns.repeating(members), self._notes))
            named = pages.group_by(pages.column_names, use_threads=False).aggregate([])
            counts = pc.replace_substring_regex(named["object"], r'^"([0-9]+)".*', r"\1").cast(pa.int64())
            matches, holders = self._pager.client.each(lambda d: self._pager.count(members, distinct=d), (False, True))
            if pc.sum(counts, min_count=0).as_py() - len(named) == matches - holders:
                return joined([named["subject"], self._scanner.unlisted_store().repeating(groups)])
        return None

    def _few(self, pattern: GraphPattern, size: int | None) -> list[pa.RecordBatch] | None:
        """The matches among `size` assertions; None if a scan would be quicker."""
        total, first = self._pager.start(pattern)
        if size is None or total <= max(self._pager.page_size, size // 2):
            return list(self._pager.in_time(self._pager.pages(pattern, self._notes, total, first), self._notes))
        return None

    @cached_property
    def _tells_literals(self) -> bool:
        """Whether the store flags all `_CONTROL_LITERALS`. Virtuoso is not asked: it is right only on stored ones."""
        dialect = self._patterns.dialect
        if dialect.garbles_literals or not dialect.is_trusted:
            return dialect.is_trusted
        with suppress(Incomplete):
            pattern = self._patterns.odd_literals(self._patterns.literals(_CONTROL_LITERALS), _CONTROL_DATATYPES)
            return self._pager.count(pattern) == len(_CONTROL_LITERALS)
        return False

    @cached_property
    def _tells_existence(self) -> bool:
        """Whether the store gets the test for live links right, on a control query in which every link is live."""
        if not self._patterns.dialect.is_trusted:
            return False
        with suppress(Incomplete):
            live = self._pager.count(self._patterns.live_aliases(control=_CONTROL_LINKS))
            stated = self._pager.count(self._patterns.scan([min(ALIASES)]), _CONTROL_LINKS)
            return live == stated
        return False
