"""A SPARQL endpoint as a source."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from hashlib import blake2b
from itertools import chain
from urllib.parse import urlsplit

import pyarrow as pa
import pyarrow.compute as pc

from miner.deadlines import NEVER
from miner.problems import MinerError, Notes
from miner.rdf.prefixes import with_coined
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, bare, is_iri
from miner.rdf.vocabulary import is_schema
from miner.sources.endpoint.batch import BATCH_SIZE, LIST_SIZE, EndpointBatch, Request, pages_around
from miner.sources.endpoint.blank_nodes import Blanks
from miner.sources.endpoint.candidates import find_candidates
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.columns import as_columns, assertions_of, in_order, is_among, touching
from miner.sources.endpoint.forecast import forecast
from miner.sources.endpoint.graph_patterns import SCHEMA_PARTS, Patterns, can_occur
from miner.sources.endpoint.holding_graphs import graphs_of
from miner.sources.endpoint.narrowing import Narrower
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.replies import Incomplete, count_in
from miner.sources.endpoint.sampling import Sampler, patience
from miner.sources.endpoint.scanning import Scanner
from miner.sources.endpoint.usage_counts import usage_of
from miner.sources.protocol import (
    ALIASES,
    ASKED,
    Batch,
    DatatypeSieve,
    Kind,
    Origin,
    Screen,
    Side,
    Sieve,
    Terms,
    Usage,
    column_of,
    rows_of,
    set_of,
)
from miner.sources.source_options import SourceOptions

_COST_OF_A_ROOT = 10
"""To count and to look up what it has about one listed name takes a store as long as to send so many triples."""
_GRAPHS_LISTED = 20
_SHARE_OF_A_SEARCH, _SHARE_OF_MODULES = 1 / 5, 1 / 3
"""Of the time that is left. Most contradictions are in the candidates' modules, which come last."""


class EndpointSource:
    """Opening it raises `MinerError` if the endpoint cannot be reached, or has no triples where it is to be read."""

    def __init__(self, url: str, options: SourceOptions | None = None) -> None:
        self.notes = Notes()
        self.client = Client(url, options)
        self._options = self.client.options
        self.name = urlsplit(self.client.url).hostname or "endpoint"
        self.batch_size = self._options.batch_size or BATCH_SIZE
        self._patterns = Patterns(self.client.dialect)
        self._require_triples()
        self._blanks = Blanks(self.client, self.notes, patience(self._options))
        self._pager = Pager(self.client, ground_only=not self._blanks.labels_last)
        self._surveyor = replace(self._pager, timeout=patience(self._options))
        self._scanner = Scanner(self._surveyor, self._blanks)
        self._narrower = Narrower(self._pager, self._scanner, self.notes)
        size = self._options.sample
        self._sampler = None if size is None else Sampler(size, self._surveyor, self._scanner, self._blanks, self.notes)
        self._tell = options.tell if options and size is None else None

    @cached_property
    def prefixes(self) -> Mapping[str, str]:
        """SPARQL has no way to ask for them, so they are coined for the namespaces of the schema."""
        return with_coined({}, (subject for subject, _, _ in self._schema))

    def fingerprint(self) -> str:
        """It sees a change in the number of triples, but not one triple put in the place of another."""
        return blake2b(repr((self.client.url, self.client.graphs, self._size)).encode(), digest_size=16).hexdigest()

    def schema(self) -> list[Triple]:
        return list(self._schema)

    def kinds(self) -> frozenset[Kind] | None:
        return self._kinds

    def usage(self, kinds: Collection[Kind]) -> Mapping[Kind, Usage]:
        return usage_of(self.client, self._possible(kinds))

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        asked = self.kinds() if kinds is None else self._possible(kinds)
        if self._sampler:
            return _as_scan(self._sampler.scan(asked), asked)
        return self._scanner.scan(asked, self.notes)

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        """Nothing, since every object would have to be downloaded."""
        return iter(())

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        return {triple for page in self._around(individuals, kinds) for triple in rows_of(page)}

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        self._forecast()
        asked = self._possible(screen)
        possible = {kind: screen[kind] for kind in asked}
        if self._sampler:
            candidates = in_order(self._sampler.candidates(possible))
        else:
            with self.client.stage(_SHARE_OF_MODULES):
                candidates = in_order(find_candidates(possible, self._pager, self._scanner, self.notes))
        everyone = in_order(pa.chunked_array([candidates.cast(pa.string())]), also)
        odd_names = everyone.filter(~self._patterns.are_addressable(everyone)).to_pylist()
        if illegal := next(filter(is_iri, odd_names), None):
            self.notes.warn(f"{self.client.address} has illegal IRIs, such as {illegal!r}. They were kept.")

        # A candidate that the sample leaves out, or that a gap hides, may be fetched in part. Neither run is complete.
        of_others = frozenset(kind for kind in asked if serves is None or serves[kind] & ASKED)
        self._copy_if_quicker(asked, len(candidates), of_others, len(everyone) - len(candidates))
        is_candidate, size = is_among(everyone, candidates), self.batch_size
        groups = [everyone[start : start + size].cast(pa.string()) for start in range(0, len(everyone), size)]
        marks = [pa.array(is_candidate[start : start + size]) for start in range(0, len(everyone), size)]
        return self._batches(screen, groups, marks, asked, of_others)

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        asked = self._possible(kinds)
        self._copy_if_quicker(asked, 0, asked, sum(map(len, groups)))
        if self._sampler:
            groups = [pa.array(self._sampler.admitted(roots.to_pylist()), pa.string()) for roots in groups]
        no_candidates = [pa.repeat(False, len(roots)) for roots in groups]
        return self._batches(kinds, [roots.sort() for roots in groups], no_candidates, asked, asked)

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        self._forecast()
        possible = list(filter(None, map(self._possible, groups)))
        with self.client.stage(_SHARE_OF_A_SEARCH):
            return column_of(self._sampler.repeating(possible)) if self._sampler else self._narrower.repeating(possible)

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        if not self._possible(ALIASES):
            return iter(())
        if self._sampler:
            return _as_scan(self._sampler.aliases() | self._sampler.around(set_of(also), ALIASES), ALIASES)
        self._forecast()
        with self.client.stage(_SHARE_OF_A_SEARCH):
            asked, live = self._possible(kinds), self._narrower.live_aliases()
            if live is None:
                downloaded = self._scanner.download(ALIASES, self.notes)
                links, count = downloaded.scan(ALIASES), sum(map(len, downloaded.scan(ALIASES)))
            else:
                links, count = iter([*live, *self._around(also, ALIASES)]), sum(map(len, live))
        # The modules of their ends will be wanted. If those come as a copy, it shows exactly which links are live.
        self._copy_if_quicker(asked, 0, asked, count)
        return self._scanner.copy.aliases(kinds, also) if self._scanner.copied >= asked else links

    def odd_literals(
        self, harmless: Mapping[Kind, Collection[Term]], sieve: DatatypeSieve | None = None
    ) -> Iterator[pa.RecordBatch]:
        self._forecast()
        possible = {kind: harmless[kind] for kind in self._possible(harmless)}
        with self.client.stage(_SHARE_OF_A_SEARCH):
            if self._sampler:
                yield from _as_scan(self._sampler.odd_literals(possible), possible)
            else:
                yield from filter(len, self._narrower.odd_literals(possible))

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list[Origin]]:
        graphs = graphs_of(set(triples), self._pager, self._held, self.notes)
        return {triple: [Origin(self.client.address, graph) for graph in some] for triple, some in graphs.items()}

    def close(self) -> None:
        self._scanner.close()

    @cached_property
    def _size(self) -> list[Term | None]:
        try:
            return [row.get("n") for row in self.client.select(render("source/size"), self._surveyor.timeout)]
        except Incomplete:
            return []

    def _forecast(self) -> None:
        """Tell the user how long the run will take: once, before the first search through the whole graph."""
        tell, self._tell = self._tell, None
        if tell and (message := forecast(count_in(self._size[0]) if self._size else None, self._pager)):
            tell(message)

    @cached_property
    def _schema(self) -> list[Triple]:
        pages = self._pager.in_parts(SCHEMA_PARTS, self._patterns.schema, "the schema's {}".format, self.notes)
        triples = chain.from_iterable(map(rows_of, chain(pages, [self._scanner.unlisted()])))
        return sorted({triple for triple in triples if is_schema(*triple[1:])})

    @cached_property
    def _kinds(self) -> frozenset[Kind] | None:
        def kinds_on(side: Side) -> set[Kind]:
            pages = self._surveyor.pages(self._patterns.kinds(side), self.notes)
            return {Kind(side, term) for page in pages for term in page["subject"].to_pylist()}

        try:
            found = set[Kind]().union(*self.client.each(kinds_on, (Side.CLASS, Side.SELF, Side.OUT, Side.VALUE)))
        except Incomplete:
            return None
        found |= {Kind(Side.IN, term) for side, term in found if side == Side.OUT}
        return frozenset(filter(can_occur, found))

    @property
    def _in_use(self) -> frozenset[Kind] | None:
        """The kinds, but only if they are known already: on a large graph they take long to learn."""
        return self._kinds if "_kinds" in vars(self) else None

    def _possible(self, kinds: Iterable[Kind]) -> frozenset[Kind]:
        """Those of the kinds that are worth asking for."""
        possible = frozenset(filter(can_occur, kinds))
        return possible if self._in_use is None else possible & self._in_use

    def _held(self, terms: pa.Array, sampler: Sampler | None = None) -> set[Triple]:
        """The triples with blank nodes about these terms, which no query by name brings. A sample may skip them."""
        if self.client.dialect.names_any_node:
            return set()
        terms = terms if self._pager.ground_only else terms.filter(pc.starts_with(terms, "_"))
        if sampler and len(terms) and not sampler.has_room_for_blanks:
            return set()
        return self._blanks.touching(terms.to_pylist())

    def _around(self, individuals: Terms, kinds: Collection[Kind] | None) -> Iterator[pa.RecordBatch]:
        roots = in_order(individuals).cast(pa.string())
        roots = roots.filter(pc.invert(pc.starts_with(roots, '"')))
        asked = None if kinds is None else self._possible(kinds)
        pages = pages_around(self._pager, roots, self._patterns.wanted(asked, self._in_use), self.notes)
        return (touching(page, roots, asked) for page in chain([as_columns(self._held(roots))], pages))

    def _copy_if_quicker(self, kinds: frozenset[Kind], roots: int, fewer_kinds: frozenset[Kind], others: int) -> None:
        """Download all assertions of some kinds, where that is quicker than asking about individuals by name.

        `roots` individuals need `kinds`, and `others` need only `fewer_kinds`.
        """
        if self._sampler or self._options.batch_size or roots + others <= 2 * LIST_SIZE:
            return
        by_root, by_other = _COST_OF_A_ROOT * roots, _COST_OF_A_ROOT * others
        whole, fewer = self._scanner.cost(kinds), self._scanner.cost(fewer_kinds)
        # What does not come whole is asked for by root after all, so its gaps are not the run's.
        with self.client.stage(_SHARE_OF_A_SEARCH):
            if whole <= by_root + min(fewer, by_other):
                self._scanner.download(kinds, Notes())
            elif fewer <= by_other:
                self._scanner.download(fewer_kinds, Notes())

    def _batches(
        self,
        kinds: Collection[Kind],
        groups: Sequence[pa.Array],
        are_candidates: Sequence[pa.Array],
        of_candidates: frozenset[Kind],
        of_others: frozenset[Kind],
    ) -> Iterator[Batch]:
        scanner, ordered = self._scanner, tuple(sorted(kinds))
        copies = scanner.copy.stars(kinds, groups) if of_candidates & scanner.copied else [None] * len(groups)
        left = [asked - scanner.copied for asked in (of_candidates, of_others)]
        asking = [(asked, self._patterns.wanted(asked, self._in_use)) for asked in left]
        pager = self._pager
        if self._options.deadline is not NEVER:  # the batches are fetched later, and must leave time to reason
            with self.client.stage(_SHARE_OF_MODULES):
                pager = replace(pager, client=copy(self.client))
        for roots, is_candidate, copied in zip(groups, are_candidates, copies, strict=True):
            candidates, others = roots.filter(is_candidate), roots.filter(pc.invert(is_candidate))
            if left[0] == left[1]:
                requests: tuple[Request, ...] = (Request(roots, *asking[0]),)
            else:
                requests = Request(candidates, *asking[0]), Request(others, *asking[1])
            triples = self._held(roots, self._sampler)
            if self._sampler:
                triples.update(*(self._sampler.around(some.to_pylist(), asked) for some, asked, _ in requests))
                requests = tuple(request._replace(wanted=self._patterns.wanted((), None)) for request in requests)
                candidates = candidates[:0]  # a sample may find nothing about one, and has its gap anyway
            held = tuple(sorted(triples))
            yield EndpointBatch(pager, roots, ordered, requests, held, candidates, copied, scanner.notes_of_copy)

    def _require_triples(self) -> None:
        address = self.client.address
        for client in [self.client.within(graph) for graph in self.client.graphs] or [self.client]:
            pager = Pager(client)
            try:
                if pager.count(self._patterns.everything(), limit=1):
                    continue
            except Incomplete as trouble:
                pager.report("a first triple", trouble, self.notes)
                continue
            where = f"the graph {bare(client.graphs[0])}" if client.graphs else "its default graph"
            raise MinerError(f"{address} has no triples in {where}. {self._advice_on_graphs()}")

    def _advice_on_graphs(self) -> str:
        system = self.client.dialect.system_graphs
        try:
            rows = self.client.select(render("source/graphs", limit=_GRAPHS_LISTED + len(system) + 1), scoped=False)
        except Incomplete:
            return "Choose a named graph with --graph."
        graphs = sorted(bare(row["g"]) for row in rows if row["g"] not in system and row["g"].isprintable())
        if not graphs:
            return "It has no named graphs either: load some data first."
        more = ", and others" if len(graphs) > _GRAPHS_LISTED else ""
        return f"Choose among its named graphs with --graph: {', '.join(graphs[:_GRAPHS_LISTED])}{more}"


def _as_scan(triples: Collection[Triple], kinds: Collection[Kind] | None) -> Iterator[pa.RecordBatch]:
    return filter(len, [assertions_of(as_columns(sorted(triples)), kinds)])
