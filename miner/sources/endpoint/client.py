"""Queries and updates, retried where that may help. An answer is whole, or it is raised as `Incomplete`."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import fields, replace
from functools import cached_property
from typing import TypeVar
from urllib.parse import urlsplit

from miner.problems import MinerError
from miner.rdf import sparql
from miner.rdf.templates import render
from miner.rdf.terms import Term, Triple, iri
from miner.rdf.vocabulary import XSD
from miner.sources.endpoint import replies, transport, virtuoso
from miner.sources.endpoint.pacing import pace_of
from miner.sources.endpoint.replies import Incomplete, Page, Reason, Reply, Row
from miner.sources.options import SourceOptions

MAX_WAIT = 900.0
"""Seconds. A server that asks for a longer pause is taken to be down."""
_PROBE_SECONDS = 20.0

T = TypeVar("T")
R = TypeVar("R")


class Client:
    """One endpoint, seen through `options.graphs`. It can be pickled, and used from several threads.

    Trouble with one request is raised as `Incomplete`, and an endpoint that is down or refuses everything as a plain
    `MinerError`. Nothing is sent before the first request.
    """

    def __init__(self, url: str, options: SourceOptions | None = None) -> None:
        self.url = transport.endpoint_url(url)
        self.address = transport.public(self.url)
        """The URL as it may be shown."""
        options = options or SourceOptions()
        # A subclass may hold what cannot be pickled, such as a function that shows progress.
        self.options = SourceOptions(**{field.name: getattr(options, field.name) for field in fields(SourceOptions)})
        self.page_size: int | None = None
        """The number of triples that one reply has been seen to hold at most."""
        self.graphs = tuple(sorted({graph if graph.startswith("<") else iri(graph) for graph in options.graphs}))
        for graph in self.graphs:
            if not sparql.is_writable(graph):
                raise MinerError(f"the graph name {graph!r} is not an absolute IRI. Write it out in full.")

    @cached_property
    def is_virtuoso(self) -> bool:
        # A proxy may hide the `Server` header, but only Virtuoso answers a test with a number.
        return self._probe().endswith(XSD.integer)

    def within(self, graph: Term) -> "Client":
        """The same endpoint, seen through one named graph."""
        client = copy(self)
        client.options, client.graphs = replace(self.options, graphs=(graph,)), (graph,)
        return client

    def each(self, ask: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """`map` for work that puts queries: side by side where the server's pace allows it."""
        return pace_of(self.url).each(ask, tasks)

    def select(self, query: str, timeout: float | None = None, *, scoped: bool = True) -> list[Row]:
        """The rows of a SELECT query. Unless `scoped` is false, it is put to the chosen graphs only."""
        return self._ask(self._scoped(query) if scoped else query, replies.ROWS, replies.read_rows, timeout)

    def construct(self, query: str, timeout: float | None = None) -> list[Triple]:
        """The triples of a CONSTRUCT query, with their literals as the store prints them."""
        triples = self.page(query, timeout).triples
        if self.is_virtuoso and len(triples) > 1:
            # It cuts a graph in silence, but does tell of a table that reaches its cap.
            try:
                self.select(render("source/cap", rows=len(triples) - 1), timeout, scoped=False)
            except Incomplete as trouble:
                raise Incomplete(trouble.reason, trouble.message) from None
        return triples

    def page(self, query: str, timeout: float | None = None) -> Page:
        """Like `construct`, for a caller that knows how many triples to expect: a silent cut is not looked for."""
        return self._ask(self._scoped(query), replies.TRIPLES, replies.read_triples, timeout)

    def update(self, request: str, url: str | None = None) -> None:
        """Run a SPARQL Update, which names its own graphs. By default it goes to `…/update` beside a `…/query`.

        It is sent again only if the server turned it away unread (429). After any other `Incomplete` it may have been
        applied.
        """
        parts = urlsplit(self.url)
        if parts.path.endswith("/query"):
            parts = parts._replace(path=parts.path.removesuffix("query") + "update")
        target = transport.endpoint_url(url) if url else parts.geturl()
        for _ in range(self.options.retries + 1):
            reply = self._exchange(target, request, f"{replies.ROWS}, */*;q=0.1", self.options.timeout, is_update=True)
            if reply.status != 429:
                break
        replies.check(reply)
        # Fuseki confirms an update with a small page of HTML.
        if b"Update succeeded" not in reply.body:
            replies.check_is_data(reply)

    def _scoped(self, query: str) -> str:
        # FROM, because not every store heeds the protocol's `default-graph-uri`.
        excluded = virtuoso.SYSTEM_GRAPHS if not self.graphs and self.is_virtuoso else ()
        if not (self.graphs or excluded):
            return query
        return sparql.with_dataset(query, render("source/dataset", graphs=self.graphs, excluded=excluded))

    def _ask(self, query: str, accept: str, read: Callable[[Reply], T], timeout: float | None) -> T:
        try:
            return self._retried(query, accept, read, timeout or self.options.timeout, {Reason.BROKEN})
        except Incomplete as trouble:
            if trouble.reason in (Reason.BROKEN, Reason.REJECTED):
                self._probe()  # an outage ends the run, instead of turning all that is left into gaps
            raise

    def _probe(self) -> Term:
        """Put a query that reads no data, and return the store's way of saying true."""

        def read(reply: Reply) -> Term:
            rows = replies.read_rows(reply)
            if len(rows) != 1 or "yes" not in rows[0]:
                raise Incomplete(Reason.BROKEN, "it does not answer SPARQL 1.1")
            return rows[0]["yes"]

        timeout = min(self.options.timeout, _PROBE_SECONDS)
        try:
            return self._retried(render("source/probe"), replies.ROWS, read, timeout, {Reason.BROKEN, Reason.TIMEOUT})
        except Incomplete as trouble:
            raise MinerError(
                f"cannot query {self.address}: {trouble}. Check that this is the URL of a running SPARQL endpoint."
            ) from None

    def _retried(self, query: str, accept: str, read: Callable[[Reply], T], timeout: float, passing: set[Reason]) -> T:
        pace = pace_of(self.url)
        attempt = 0
        while True:
            try:
                reply = self._exchange(self.url, query, accept, timeout)
                replies.check(reply)
                return read(reply)
            except Incomplete as trouble:
                if trouble.reason not in passing or attempt >= self.options.retries:
                    raise
            pace.pause(min(pace.manners.first_back_off * 2**attempt, MAX_WAIT))
            attempt += 1

    def _exchange(self, url: str, text: str, accept: str, timeout: float, *, is_update: bool = False) -> Reply:
        pace = pace_of(url)
        with pace.turn(self.options.rate_limit):
            reply = transport.exchange(url, text, accept, timeout, is_update=is_update)
            if reply.status in (429, 503):
                wait = transport.retry_after(reply)
                if wait > MAX_WAIT:
                    raise MinerError(f"{self.address} asks its clients to wait for {wait:.0f} s. Try again after that.")
                pace.pause(max(wait, pace.manners.first_back_off))
        return reply
