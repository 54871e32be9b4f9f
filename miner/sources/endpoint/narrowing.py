"""Asking the store for the few assertions of a kind that matter: odd literals, live aliases and repeated values.

A wrong answer to one of these queries would look like a clean graph. So each has a control, a second query whose answer
is known or must agree. Where the control fails, or the store refuses or times out, the kinds are downloaded instead.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import Notes
from miner.rdf.terms import Term, literal
from miner.rdf.vocabulary import RDF, XSD
from miner.sources.endpoint.columns import assertions_of
from miner.sources.endpoint.lexical import ANY_TEXT, FORMS
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.patterns import Pattern, Patterns
from miner.sources.endpoint.replies import Incomplete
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


class Narrower:
    def __init__(self, pager: Pager, scanner: Scanner, notes: Notes) -> None:
        self._pager, self._scanner, self._notes = pager, scanner, notes
        self._patterns = Patterns(pager.client.dialect)

    def odd_literals(self, harmless: Mapping[Kind, Collection[Term]]) -> Iterator[pa.RecordBatch]:
        alike: dict[frozenset[Term], set[Kind]] = defaultdict(set)
        for kind in harmless.keys() - self._scanner.copied:
            if datatypes := frozenset(harmless[kind]) & {*FORMS, *ANY_TEXT, RDF.langString}:
                alike[datatypes].add(kind)
        self._scanner.sizes(set[Kind]().union(*alike.values()))  # in one query
        tasks = [
            (part, self._patterns.odd_literals(part, datatypes), size)
            for datatypes, kinds in alike.items()
            if self._tells_literals
            for part, size in self._scanner.packed(kinds, _TESTED_AT_ONCE)
        ]
        left = set(harmless)
        answers = self._pager.client.each(lambda task: self._few(*task[1:]), tasks)
        for (part, _, _), pages in zip(tasks, answers, strict=True):
            if pages is not None:
                left.difference_update(part)
                yield from (assertions_of(page, part) for page in (*pages, self._scanner.unlisted()))
        yield from self._scanner.download(left, self._notes).scan(left)

    def live_aliases(self) -> list[pa.RecordBatch] | None:
        """At least the links whose ends both have another triple; None if the store cannot tell."""
        if self._scanner.copied >= ALIASES or not self._tells_existence:
            return None
        size = (self._scanner.sizes(ALIASES) or {}).get(min(ALIASES))
        pages = self._few(self._patterns.live_aliases(), size)
        return pages and [assertions_of(page, ALIASES) for page in (*pages, self._scanner.unlisted())]

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        asked = [kinds for kinds in groups if not self._scanner.copied.issuperset(kinds)]
        found = self._repeating(asked) if asked and self._patterns.dialect.is_trusted else None
        left = groups if found is None else [kinds for kinds in groups if kinds not in asked]
        store = self._scanner.download(set[Kind]().union(*left), self._notes)
        return joined([() if found is None else found, store.repeating(left) if left else ()])

    def _repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray | None:
        """The control: beyond one for each holder in each group, all matches must belong to those that were named."""
        members = self._patterns.members(groups)

        with suppress(Incomplete, pa.ArrowInvalid):
            pages = pa.Table.from_batches(self._pager.pages(self._patterns.repeating(members), self._notes))
            named = pages.group_by(pages.column_names, use_threads=False).aggregate([])
            counts = pc.replace_substring_regex(named["object"], r'^"([0-9]+)".*', r"\1").cast(pa.int64())
            matches, holders = self._pager.client.each(lambda d: self._pager.count(members, distinct=d), (False, True))
            if pc.sum(counts, min_count=0).as_py() - len(named) == matches - holders:
                return joined([named["subject"], self._scanner.unlisted_store().repeating(groups)])
        return None

    def _few(self, pattern: Pattern, size: int | None) -> list[pa.RecordBatch] | None:
        """The matches among `size` assertions; None if they cannot be had, or if a scan would be quicker."""
        with suppress(Incomplete):
            total, first = self._pager.start(pattern)
            if size is None or total <= max(self._pager.page_size, size // 2):
                return list(self._pager.pages(pattern, self._notes, total, first))
        return None

    @cached_property
    def _tells_literals(self) -> bool:
        """Whether the store finds every odd literal of a list. Virtuoso judges stored ones rightly, but not those."""
        dialect = self._patterns.dialect
        if dialect.garbles_literals or not dialect.is_trusted:
            return dialect.is_trusted
        with suppress(Incomplete):
            pattern = self._patterns.odd_among(_CONTROL_LITERALS, _CONTROL_DATATYPES)
            return self._pager.count(pattern) == len(_CONTROL_LITERALS)
        return False

    @cached_property
    def _tells_existence(self) -> bool:
        """Whether the store finds that links are live if each may count as the other assertion at its own ends."""
        if not self._patterns.dialect.is_trusted:
            return False
        with suppress(Incomplete):
            live = self._pager.count(self._patterns.live_aliases(control=_CONTROL_LINKS))
            stated = self._pager.count(self._patterns.scan([min(ALIASES)]), _CONTROL_LINKS)
            return live == stated
        return False
