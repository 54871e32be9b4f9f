"""A SPARQL endpoint as a source."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cached_property, partial
from hashlib import blake2b
from heapq import merge
from itertools import chain, groupby, islice
from urllib.parse import urlsplit

import pyarrow as pa

from miner.problems import MinerError, Notes
from miner.rdf import sparql
from miner.rdf.prefixes import with_coined
from miner.rdf.templates import render
from miner.rdf.terms import Term, Triple, bare, is_blank, is_iri, is_literal
from miner.rdf.vocabulary import is_schema
from miner.sources.endpoint import virtuoso
from miner.sources.endpoint.batch import BATCH_SIZE, EndpointBatch, chunks, pages_around
from miner.sources.endpoint.blanks import Blanks
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.patterns import MAX_TERMS, SCHEMA_PARTS, Patterns, can_occur
from miner.sources.endpoint.replies import Incomplete
from miner.sources.endpoint.suspects import Roll, pruned, suspects_pattern
from miner.sources.files.store import from_triples
from miner.sources.options import SourceOptions
from miner.sources.protocol import (
    ALIASES,
    TRIPLES,
    Batch,
    Kind,
    Origin,
    Screen,
    Side,
    Sieve,
    Terms,
    ends,
    scan_triples,
    set_of,
)

_GRAPHS_LISTED = 20


class EndpointSource:
    """Opening it raises `MinerError` if the endpoint cannot be reached, or has no triples where it is to be read."""

    def __init__(self, url: str, options: SourceOptions | None = None) -> None:
        self.notes = Notes()
        self.client = Client(url, options)
        self._options = self.client.options
        self._patterns = Patterns(self.client.is_virtuoso)
        self._require_triples()
        self._blanks = Blanks(self.client, self.notes)
        self._pager = Pager(self.client, ground_only=not self._blanks.labels_last)

    @property
    def name(self) -> str:
        return urlsplit(self.client.url).hostname or "endpoint"

    @cached_property
    def prefixes(self) -> Mapping[str, str]:
        """SPARQL has no way to ask for them, so they are coined for the namespaces of the schema."""
        return with_coined({}, (subject for subject, _, _ in self._schema))

    def fingerprint(self) -> str:
        """It sees a change in the number of triples, but not one triple put in the place of another."""
        try:
            size = [row.get("n") for row in self.client.select(render("source/size"))]
        except Incomplete:
            size = []
        return blake2b(repr((self.client.url, self.client.graphs, size)).encode(), digest_size=16).hexdigest()

    def schema(self) -> list[Triple]:
        return list(self._schema)

    def kinds(self) -> frozenset[Kind] | None:
        return self._kinds

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        for page in self._assertions(kinds):
            if page:
                yield pa.record_batch(list(zip(*page, strict=True)), schema=TRIPLES)

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        """Nothing, since every object would have to be downloaded."""
        return iter(())

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        wanted = {term for term in individuals if not is_literal(term)}
        asked = None if kinds is None else self._possible(kinds)
        pages = pages_around(self._pager, wanted, asked, self.notes)
        return {
            triple
            for triple in chain(self._held(wanted), chain.from_iterable(pages))
            if not is_schema(*triple[1:])
            and any(x in wanted and (asked is None or kind in asked) for x, kind, _ in ends(triple))
        }

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        kinds, asked, extra = tuple(sorted(screen)), self._possible(screen), set_of(also)
        sample = self._options.sample
        if sample is not None:
            self.notes.gap("sample", f"{self.client.address} was only sampled, for at most {sample:,} suspects.")
        with closing(Roll(self._options.scratch)) as roll:
            self._find_suspects(pruned({kind: screen[kind] for kind in asked}), roll)
            everyone = (term for term, _ in groupby(merge(islice(roll, sample), sorted(extra))))
            illegal = None
            while roots := tuple(islice(everyone, self.batch_size)):
                illegal = illegal or next((x for x in roots if is_iri(x) and not sparql.is_writable(x)), None)
                if illegal:
                    self.notes.warn(f"{self.client.address} has illegal IRIs, such as {illegal!r}. They were kept.")
                held = tuple(sorted(self._held(roots)))
                yield EndpointBatch(self._pager, roots, kinds, asked, held, frozenset(roots) - extra)

    @property
    def batch_size(self) -> int:
        return self._options.batch_size or BATCH_SIZE

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        ordered, asked = tuple(sorted(kinds)), self._possible(kinds)
        for roots in (tuple(sorted(group.to_pylist())) for group in groups):
            yield EndpointBatch(self._pager, roots, ordered, asked, tuple(sorted(self._held(roots))), frozenset())

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        kinds = set[Kind]().union(*groups)
        with closing(from_triples(scan_triples(self, kinds), options=self._options)) as copy:
            return copy.repeating(groups)

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        return self.scan(ALIASES)

    def odd_literals(self, harmless: Mapping[Kind, Collection[Term]]) -> Iterator[pa.RecordBatch]:
        return self.scan(harmless.keys())

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list[Origin]]:
        found = defaultdict(list)
        wanted = set(triples)
        for graph in self.client.graphs or self._graphs_of(wanted):
            client = self.client.within(graph) if graph else self.client
            for triple in self._stated(wanted, Pager(client, self._pager.ground_only)):
                found[triple].append(Origin(self.client.address, graph))
        return dict(found)

    def close(self) -> None:
        """No connection stays open between requests."""

    @cached_property
    def _schema(self) -> list[Triple]:
        pages = self._pager.in_parts(SCHEMA_PARTS, self._patterns.schema, "the schema's {}".format, self.notes)
        triples = chain(chain.from_iterable(pages), self._blanks.triples if self._pager.ground_only else ())
        return sorted({triple for triple in triples if is_schema(*triple[1:])})

    @cached_property
    def _kinds(self) -> frozenset[Kind] | None:
        found = set()
        try:
            for side in (Side.CLASS, Side.SELF, Side.OUT, Side.VALUE):
                for page in self._pager.pages(self._patterns.kinds(side), self.notes):
                    found |= {Kind(side, term) for term, _, _ in page}
        except Incomplete:
            return None
        found |= {Kind(Side.IN, term) for side, term in found if side == Side.OUT}
        return frozenset(filter(can_occur, found))

    def _possible(self, kinds: Iterable[Kind]) -> frozenset[Kind]:
        """Those of the kinds that are worth asking for."""
        possible = frozenset(filter(can_occur, kinds))
        in_use = vars(self).get("_kinds")  # only if it is known already: on a large graph it takes long to learn
        return possible if in_use is None else possible & in_use

    def _held(self, terms: Iterable[Term]) -> set[Triple]:
        """The triples about these terms that no query for them brings."""
        if self._pager.ground_only:
            return self._blanks.touching(terms)
        return set() if self.client.is_virtuoso else self._blanks.touching(filter(is_blank, terms))

    def _assertions(self, kinds: Collection[Kind] | None) -> Iterator[list[Triple]]:
        kinds = self.kinds() if kinds is None else self._possible(kinds)
        if kinds is None:
            pages = self._pager.in_parts(
                [None], lambda _: self._patterns.everything(), lambda _: "its graph", self.notes
            )
        else:
            pages = self._pages_of(kinds)
        for page in chain(pages, [self._blanks.triples] if self._pager.ground_only else []):
            yield [
                triple
                for triple in page
                if not is_schema(*triple[1:]) and (kinds is None or any(kind in kinds for _, kind, _ in ends(triple)))
            ]

    def _pages_of(self, kinds: Collection[Kind]) -> Iterator[list[Triple]]:
        once = sorted({Kind(Side.OUT if side == Side.IN else side, term) for side, term in kinds})
        for start in range(0, len(once), MAX_TERMS):
            part = once[start : start + MAX_TERMS]
            yield from self._pager.in_parts(part, self._patterns.scan, lambda k: f"the uses of {k.term}", self.notes)

    def _find_suspects(self, screen: Screen, roll: Roll) -> None:
        def is_enough() -> bool:
            return self._options.sample is not None and len(roll) >= self._options.sample

        if not screen:
            return
        if pattern := suspects_pattern(screen, self._patterns):
            if self._pager.ground_only:
                roll.add_assertions(self._blanks.triples, screen)
            try:
                for page in self._pager.pages(pattern, self.notes):
                    roll.add(term for term, _, _ in page)
                    if is_enough():
                        break
                return
            except Incomplete:
                pass  # the scan below asks far less of the store at a time
        for page in self._assertions(screen):
            roll.add_assertions(page, screen)
            if is_enough():
                break

    def _graphs_of(self, triples: Collection[Triple]) -> Sequence[Term]:
        """The graphs that may state these triples, when none was chosen."""
        if not self.client.is_virtuoso:
            return [""]
        graphs = {
            graph
            for chunk in chunks({subject for subject, _, _ in triples}, self._patterns)
            for page in self._pager.in_parts(chunk, self._patterns.graphs_of, "the graphs of {}".format, self.notes)
            for graph, _, _ in page
        }
        for graph in graphs:
            if not sparql.is_writable(graph):
                self.notes.gap("endpoint", f"{self.client.address} has a graph that no query can name: {graph}.")
        return sorted(filter(sparql.is_writable, graphs - set(virtuoso.SYSTEM_GRAPHS)))

    def _stated(self, triples: set[Triple], pager: Pager) -> set[Triple]:
        """Those of the triples that are in the pager's graph. Literals are compared here, where they are mended."""
        subjects = {subject for subject, _, _ in triples}
        pattern = partial(self._patterns.stated_of, predicates={predicate for _, predicate, _ in triples})
        found = set()
        for chunk in chunks(subjects, self._patterns):
            for page in pager.in_parts(chunk, pattern, "the triples of {}".format, self.notes):
                found |= triples.intersection(page)
        held = triples & self._held(subjects)
        if held and len(self.client.graphs) > 1:
            if pager.ground_only:
                self.notes.gap("endpoint", f"{self.client.address} cannot tell in which graph a blank node is.")
                return found
            held.intersection_update(Blanks(pager.client, self.notes).triples)
        return found | held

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
        system = virtuoso.SYSTEM_GRAPHS if self.client.is_virtuoso else ()
        try:
            rows = self.client.select(render("source/graphs", limit=_GRAPHS_LISTED + len(system) + 1), scoped=False)
        except Incomplete:
            return "Choose a named graph with --graph."
        graphs = sorted(bare(row["g"]) for row in rows if row["g"] not in system and row["g"].isprintable())
        if not graphs:
            return "It has no named graphs either: load some data first."
        more = ", and others" if len(graphs) > _GRAPHS_LISTED else ""
        return f"Choose among its named graphs with --graph: {', '.join(graphs[:_GRAPHS_LISTED])}{more}"
