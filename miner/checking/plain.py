"""Running plain queries as they are written: on the endpoint if that is the only source, otherwise on Oxigraph."""

import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from miner.catalogue.model import PlainQuery
from miner.checking.direct import EXAMPLES
from miner.checking.embedded import Embedded
from miner.checking.vetting import Vetted
from miner.mining.comparing import OF_INPUT
from miner.mining.options import Options
from miner.problems import Notes
from miner.rdf.printable import printable
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, is_blank, is_literal, split_literal, to_ntriples
from miner.rdf.vocabulary import RDF
from miner.sources.endpoint import Client, EndpointSource
from miner.sources.endpoint.replies import Incomplete, Reason, Row
from miner.sources.protocol import Side, Source, rows_of


class Answer(NamedTuple):
    support: int | None
    least: int = 0
    """The number of rows that are known, even if `support` is not."""
    rows: tuple[Row, ...] = ()


def run_queries(
    queries: Sequence[tuple[PlainQuery, Vetted]], source: Source, options: Options, notes: Notes
) -> dict[str, Answer]:
    answers = {}
    with _store_of(source, [vetted for _, vetted in queries], options) as store:
        is_copy = isinstance(store, Embedded)
        is_partial = is_copy and any(gap.kind not in OF_INPUT for gap in source.notes.gaps)
        for done, (query, vetted) in enumerate(queries):
            options.progress("Running queries", done, len(queries))
            try:
                if is_copy and vetted.names_graphs:
                    raise Incomplete(Reason.REJECTED, "it uses GRAPH, and these sources are read as one graph")
                answer = _answer(store, vetted)
                answers[query.id] = answer._replace(support=None) if is_partial else answer
            except Incomplete as trouble:
                rows = _distinct(trouble.rows)
                answers[query.id] = Answer(None, len(rows), tuple(rows[:EXAMPLES]))
                advice = " A larger --timeout may help." * (trouble.reason == Reason.TIMEOUT)
                notes.gap("query", printable(f"{query.title} was not counted: {trouble}.{advice}"))
    return answers


def _answer(store: Client | Embedded, query: Vetted) -> Answer:
    if query.form in ("CONSTRUCT", "DESCRIBE"):
        triples = store.construct(query.prologue + query.body)
        rows = _distinct([dict(zip(("subject", "predicate", "object"), triple, strict=True)) for triple in triples])
        return Answer(len(rows), len(rows), tuple(rows[:EXAMPLES]))
    body = render("check/ask", where=query.body[len("ASK") :]) if query.form == "ASK" else query.body
    try:
        rows, is_cut = _distinct(store.select(query.prologue + body)), False
    except Incomplete as trouble:
        if trouble.reason not in (Reason.CAPPED, Reason.TOO_LARGE):
            raise
        rows, is_cut = _distinct(trouble.rows), True
    support = len(rows)
    # Some endpoints cut a table without a word, and none cuts a count.
    if is_cut or not isinstance(store, Embedded):
        try:
            support = _count(store, render("check/count", prologue=query.prologue, query=body), len(rows))
        except Incomplete as trouble:
            if is_cut or trouble.reason != Reason.REJECTED:
                raise Incomplete(trouble.reason, trouble.message, rows) from None
    return Answer(support, support, tuple(rows[:EXAMPLES]))


def _count(store: Client | Embedded, query: str, least: int) -> int:
    match [row.get("miner_rows", "_") for row in store.select(query)]:
        case [term] if is_literal(term) and (text := split_literal(term).text).isdecimal() and int(text) >= least:
            return int(text)
    raise Incomplete(Reason.BROKEN, "the store's count of the rows does not fit the rows that it sent")


def _distinct(rows: Sequence[Row]) -> list[Row]:
    return [dict(items) for items in sorted({tuple(sorted(row.items())) for row in rows})]


@contextmanager
def _store_of(source: Source, queries: Sequence[Vetted], options: Options) -> Iterator[Client | Embedded]:
    if isinstance(source, EndpointSource):
        yield source.client
        return
    options.progress("Loading Oxigraph", 0, None)
    needs = [query.predicates for query in queries]
    predicates = None if None in needs else {predicate for some in needs for predicate in some or ()}
    with tempfile.TemporaryDirectory(prefix="miner-", dir=options.scratch) as folder:
        path = Path(folder, "graph.nt")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(
                f"{_spelled(s)} {_spelled(p)} {_spelled(o)} .\n" for s, p, o in _triples(source, predicates)
            )
        with closing(Embedded(path, options.timeout)) as store:
            yield store


def _triples(source: Source, predicates: Collection[Term] | None) -> Iterator[Triple]:
    """At least those with these predicates."""
    kinds = None if predicates is None else source.kinds()
    if kinds is not None and predicates is not None:
        kinds = frozenset(k for k in kinds if k.term in predicates or (k.side == Side.CLASS and RDF.type in predicates))
    scanned = source.scan(kinds) if kinds is None or kinds else ()
    return chain(source.schema(), chain.from_iterable(map(rows_of, scanned)))


def _spelled(term: Term) -> str:
    """A store may give a blank node a label that N-Triples cannot spell."""
    return f"_:b{term[2:].encode().hex()}" if is_blank(term) else to_ntriples(term)
