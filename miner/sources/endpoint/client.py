"""Queries and updates, retried where that may help. An answer is whole, or it is raised as `Incomplete`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import fields, replace
from functools import cached_property, partial
from math import inf
from typing import NamedTuple, TypeVar
from urllib.parse import urlsplit

from miner.concurrency import map_on_threads
from miner.deadlines import NEVER, Deadline
from miner.problems import MinerError
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, bare, iri
from miner.sources.endpoint import dialects, replies, transport
from miner.sources.endpoint.dialects import Dialect, Parameters
from miner.sources.endpoint.pacing import pace_of
from miner.sources.endpoint.replies import Incomplete, Page, Reason, Reply, Row
from miner.sources.source_options import SourceOptions

MAX_WAIT = 900.0
"""Seconds. A server that asks for a longer pause is taken to be down."""
_PROBE_SECONDS = 20.0
_LAST_PROBE_SECONDS = 2.0
"""A probe gets so long even when time is up, lest a short time limit look like an outage."""
_SHARE_OF_TIME = 1 / 3
"""Of the time that a run has left, what one query may take with its retries."""
_CLOCK_SLACK = 0.05

T = TypeVar("T")
R = TypeVar("R")


class _Request(NamedTuple):
    url: str
    text: str
    accept: str
    parameters: Parameters = ()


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
        # Without what cannot be pickled: `tell`, and a subclass's function that shows progress.
        names = {field.name for field in fields(SourceOptions)} - {"tell"}
        self.options = SourceOptions(**{name: getattr(options, name) for name in names})
        self.page_size: int | None = None
        """The number of triples that one reply has been seen to hold at most."""
        self._stage = NEVER
        self.graphs = tuple(sorted({graph if graph.startswith("<") else iri(graph) for graph in options.graphs}))
        for graph in self.graphs:
            if not sparql.is_writable(graph):
                raise MinerError(f"the graph name {graph!r} is not an absolute IRI. Write it out in full.")

    @cached_property
    def dialect(self) -> Dialect:
        def select(query: str, parameters: Parameters, *, may_retry: bool = True) -> list[Row]:
            return self._probed(_Request(self.url, query, replies.ROWS, parameters), replies.read_rows, may_retry)

        dialect = dialects.recognised(self._probe(), select, partial(select, may_retry=False))
        in_url = tuple(map(iri, transport.values_of(self.url, "default-graph-uri")))
        return replace(dialect, default_graphs=dialect.default_graphs or in_url)

    @property
    def is_virtuoso(self) -> bool:
        """For callers of the first release. The miner asks the `dialect` what a store does."""
        return self.dialect.name == dialects.VIRTUOSO.name

    def within(self, graph: Term) -> "Client":
        """The same endpoint, seen through one named graph."""
        client = copy(self)
        client.dialect = self.dialect
        client.options, client.graphs = replace(self.options, graphs=(graph,)), (graph,)
        return client

    @contextmanager
    def stage(self, share: float) -> Iterator[None]:
        """Meanwhile, all queries together get no more than this share of the time that the run has left."""
        before, self._stage = self._stage, self.options.deadline.share(share)
        try:
            yield
        finally:
            self._stage = before

    @property
    def deadline_of_work(self) -> Deadline:
        """For a series of queries that starts now."""
        return self._stage if self._stage.end < inf else self.options.deadline.share()

    def each(self, ask: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """`map` for work that puts queries: side by side where the server's pace allows it."""
        threads = pace_of(self.url).manners.at_once // 2  # A task may put two queries at once.
        return map_on_threads(ask, tasks, threads, waits=False)

    def select(self, query: str, timeout: float | None = None, *, scoped: bool = True) -> list[Row]:
        """The rows of a SELECT query. Unless `scoped` is false, it is put to the chosen graphs only."""
        return self._ask(query, replies.ROWS, replies.read_rows, timeout, scoped)

    def construct(self, query: str, timeout: float | None = None) -> list[Triple]:
        """The triples of a CONSTRUCT query, with their literals as the store prints them."""
        triples = self.page(query, timeout).triples
        if self.dialect.cuts_graphs_silently and len(triples) > 1:
            try:
                self.select(render("source/cap", rows=len(triples) - 1), timeout, scoped=False)
            except Incomplete as trouble:
                raise Incomplete(trouble.reason, trouble.message) from None
        return triples

    def page(self, query: str, timeout: float | None = None) -> Page:
        """Like `construct`, for a caller that knows how many triples to expect: a silent cut is not looked for."""
        return self._ask(query, replies.TRIPLES, replies.read_triples, timeout, True)

    def update(self, request: str, url: str | None = None, parameters: Parameters = ()) -> None:
        """Run a SPARQL Update, which names its own graphs. By default it goes to `…/update` beside a `…/query`.

        It is sent again only if the server turned it away unread (429). After any other `Incomplete` it may have been
        applied.
        """
        parts = urlsplit(self.url)
        if parts.path.endswith("/query"):
            parts = parts._replace(path=parts.path.removesuffix("query") + "update")
        target = transport.endpoint_url(url) if url else parts.geturl()
        update = _Request(target, request, f"{replies.ROWS}, */*;q=0.1", parameters)
        for _ in range(self.options.retries + 1):
            reply = self._exchange(update, self.options.timeout, NEVER, is_update=True)
            if reply.status != 429:
                break
        replies.check(reply)
        if not dialects.CONFIRMATION.search(reply.body):
            replies.check_is_data(reply)

    def _scoped(self, query: str) -> str:
        # FROM, because not every store heeds the protocol's `default-graph-uri`.
        excluded = () if self.graphs else self.dialect.system_graphs
        if not (self.graphs or excluded):
            return query
        return sparql.with_dataset(query, render("source/dataset", graphs=self.graphs, excluded=excluded))

    def _ask(self, query: str, accept: str, read: Callable[[Reply], T], timeout: float | None, scoped: bool) -> T:
        request = _Request(self.url, query, accept, self.dialect.parameters)
        if scoped and self.graphs:
            request = request._replace(url=transport.without(self.url, transport.DATASET))
            if self.dialect.default_graphs:  # Virtuoso adds the host's to those of FROM, unless the request sets others
                chosen = tuple(("default-graph-uri", bare(graph)) for graph in self.graphs)
                request = request._replace(parameters=request.parameters + chosen)
        if scoped:
            request = request._replace(text=self._scoped(query))
        deadline = Deadline(min(self.options.deadline.share(_SHARE_OF_TIME).end, self._stage.end))
        try:
            return self._retried(request, read, timeout or self.options.timeout, deadline, {Reason.BROKEN})
        except Incomplete as trouble:
            if trouble.reason in (Reason.BROKEN, Reason.REJECTED) and not deadline.has_passed:
                self._probe()  # an outage ends the run, instead of turning all that is left into gaps
            raise

    def _probe(self) -> Reply:
        """Put a query that reads no data."""

        def read(reply: Reply) -> Reply:
            rows = replies.read_rows(reply)
            if len(rows) != 1 or "yes" not in rows[0]:
                raise Incomplete(Reason.BROKEN, "it does not answer SPARQL 1.1")
            return reply

        try:
            return self._probed(_Request(self.url, render("source/probe"), replies.ROWS), read)
        except Incomplete as trouble:
            raise MinerError(
                f"cannot query {self.address}: {trouble}. Check that this is the URL of a running SPARQL endpoint."
            ) from None

    def _probed(self, request: _Request, read: Callable[[Reply], T], may_retry: bool = True) -> T:
        timeout, deadline = min(self.options.timeout, _PROBE_SECONDS), self.options.deadline.share(_SHARE_OF_TIME)
        deadline = deadline if deadline.left > _LAST_PROBE_SECONDS else Deadline.after(_LAST_PROBE_SECONDS)
        return self._retried(request, read, timeout, deadline, {Reason.BROKEN, Reason.TIMEOUT} if may_retry else set())

    def _retried(
        self, request: _Request, read: Callable[[Reply], T], timeout: float, deadline: Deadline, passing: set[Reason]
    ) -> T:
        pace = pace_of(self.url)
        attempt = 0
        while True:
            try:
                reply = self._exchange(request, timeout, deadline)
                replies.check(reply)
                return read(reply)
            except Incomplete as trouble:
                if trouble.reason not in passing or attempt >= self.options.retries:
                    raise
                last = trouble
            if (pause := min(pace.manners.first_back_off * 2**attempt, MAX_WAIT)) >= deadline.left:
                raise Incomplete(Reason.LATE, f"{last}, and no time was left to ask again")
            pace.pause(pause)
            attempt += 1

    def _exchange(self, request: _Request, timeout: float, deadline: Deadline, *, is_update: bool = False) -> Reply:
        url, text, accept, parameters = request
        # What the URL sets is the user's choice.
        parameters = tuple((name, value) for name, value in parameters if not transport.values_of(url, name))
        pace = pace_of(url)
        with pace.turn(self.options.rate_limit, deadline):
            if (allowed := min(timeout, deadline.left)) <= 0:
                raise Incomplete(Reason.LATE, "no time was left to ask")
            try:
                reply = transport.exchange(url, text, accept, allowed, is_update=is_update, parameters=parameters)
            except Incomplete as trouble:
                if allowed < timeout and deadline.left < _CLOCK_SLACK:
                    raise Incomplete(Reason.LATE, trouble.message) from None
                raise
            if reply.status in (429, 503):
                wait = transport.retry_after(reply)
                if wait > MAX_WAIT:
                    raise MinerError(f"{self.address} asks its clients to wait for {wait:.0f} s. Try again after that.")
                pace.pause(max(wait, pace.manners.first_back_off))
        return reply
