"""Blank nodes, which SPARQL cannot name and a store need not label alike in two replies.

Where labels last, replies are used as they come. Where they do not, all other queries leave blank nodes out, and
every triple that has one comes in a single reply.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.graph_patterns import SCHEMA_PARTS, GraphPattern
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.replies import Incomplete, Reason
from miner.sources.protocol import rows_of


class Blanks:
    def __init__(self, client: Client, notes: Notes, timeout: float | None = None) -> None:
        self._pager = Pager(client, timeout=timeout)
        self._patterns = self._pager.patterns
        self._notes = notes

    @cached_property
    def labels_last(self) -> bool:
        """Whether two nodes, asked for one by one and then together, keep their labels."""
        if self._patterns.dialect.names_any_node:
            return True

        def labels(limit: int, offset: int) -> set[Term]:
            return {subject for subject, _, _ in self._pager.page(self._patterns.blanks(), limit, offset).triples}

        try:
            count = self._pager.count(self._patterns.blanks(), limit=2)
            if count == 0:
                return True
            # A reply that was spoilt on its way can only make the labels look worse than they are.
            return any(len(both := labels(2, 0)) == count and both == labels(1, 0) | labels(1, 1) for _ in range(2))
        except Incomplete:
            return False

    @cached_property
    def triples(self) -> list[Triple]:
        """All triples that have a blank node. They are fetched when first needed, and kept."""
        found: dict[Triple, None] = {}
        try:
            if self.labels_last:
                for page in self._pager.pages(self._patterns.with_blanks(), self._notes):
                    found |= dict.fromkeys(rows_of(page))
            else:
                found = dict.fromkeys(self._in_one_reply(self._patterns.with_blanks()))
        except Incomplete as trouble:
            self._pager.report("the triples with blank nodes", trouble, self._notes)
            if not self.labels_last:
                return self._of_the_schema()
        return list(found)

    def are_at_most(self, count: int) -> bool:
        """Whether the store says that there are no more `triples`."""
        try:
            return self._pager.count(self._patterns.with_blanks(), limit=count + 1) <= count
        except Incomplete:
            return False

    def touching(self, terms: Iterable[Term]) -> set[Triple]:
        """Those of `triples` that have one of these terms as subject or object."""
        return {triple for term in terms for triple in self._by_term.get(term, ())}

    @cached_property
    def _by_term(self) -> dict[Term, list[Triple]]:
        index = defaultdict(list)
        for triple in self.triples:
            index[triple[0]].append(triple)
            index[triple[2]].append(triple)
        return index

    def _of_the_schema(self) -> list[Triple]:
        """The schema triples with blank nodes: the fallback when not all such triples fit in one reply."""
        try:
            return self._in_one_reply(self._patterns.with_blanks(self._patterns.schema(SCHEMA_PARTS)))
        except Incomplete:
            return []

    def _in_one_reply(self, pattern: GraphPattern) -> list[Triple]:
        total = self._pager.count(pattern)
        for _ in range(self._pager.client.options.retries + 1):
            page = self._pager.page(pattern, total + 1)
            if len(page.keys) == total:
                client = self._pager.client
                return list(rows_of(client.dialect.mended(page.columns, client.address, self._notes)))
        raise Incomplete(Reason.CAPPED, f"its labels last for one reply only, and no reply held all {total:,}")
