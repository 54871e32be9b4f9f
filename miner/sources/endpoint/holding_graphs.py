"""Which graph of a store really holds a triple.

A default graph may be a graph of its own, or a view of all graphs. An update without GRAPH then misses the triple, or
takes it from every graph, and its undo puts it into another one.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from itertools import chain

import pyarrow as pa

from miner.problems import MinerError, Notes
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, bare, split_literal
from miner.sources.endpoint.batch import chunks
from miner.sources.endpoint.blank_nodes import Blanks
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.replies import Incomplete, Reason, Row
from miner.sources.files.arrays import slices, strings
from miner.sources.protocol import rows_of

_ASKED_AT_ONCE = 40


class DefaultGraph(Enum):
    OWN = auto()
    UNION = auto()
    UNKNOWN = auto()


def default_graph_of(client: Client) -> DefaultGraph:
    """What the default graph of a store with named graphs is, as far as reading can tell."""
    dialect = client.dialect
    if not dialect.has_unnamed_graph or dialect.default_graphs:
        return DefaultGraph.UNION
    with suppress(Incomplete):
        if client.select(render("source/outside", inside="?g", outside=""), scoped=False):
            return DefaultGraph.OWN
        if dialect.unnamed_graph:
            shows_more = client.select(render("source/outside", inside="", outside=dialect.unnamed_graph), scoped=False)
            return DefaultGraph.UNION if shows_more else DefaultGraph.OWN
        if not dialect.may_mirror_graphs:
            return DefaultGraph.UNION
    return DefaultGraph.UNKNOWN


def matches_of(patterns: Sequence[str], client: Client, variable: str = "") -> list[list[Term]]:
    """For each small graph pattern, the value of a variable in each of its solutions ("" where it has none)."""

    def rows(numbers: Sequence[int]) -> list[Row]:
        try:
            return client.select(render("source/matches", patterns={n: patterns[n] for n in numbers}, also=variable))
        except Incomplete as trouble:
            if len(numbers) == 1 or trouble.reason in (Reason.BROKEN, Reason.LATE):
                raise
        return rows(numbers[: len(numbers) // 2]) + rows(numbers[len(numbers) // 2 :])

    found: list[list[Term]] = [[] for _ in patterns]
    for row in chain.from_iterable(client.each(rows, slices(range(len(patterns)), _ASKED_AT_ONCE))):
        found[int(split_literal(row["number"]).text)].append(row.get(variable, ""))
    return found


def graphs_of(
    triples: set[Triple], pager: Pager, held: Callable[[pa.Array], set[Triple]], notes: Notes
) -> dict[Triple, list[Term]]:
    """The graphs among those read that state each triple. `held` gives the triples that no query for a subject brings.

    Raises `MinerError` if the store does not show which they are.
    """
    client, dialect = pager.client, pager.client.dialect
    with_blanks = triples & held(strings(list({subject for subject, _, _ in triples})))
    found: dict[Triple, list[Term]] = defaultdict(list)

    def look_in(graphs: Sequence[Term], is_all_that_is_read: bool) -> None:
        for graph in graphs:
            within = Pager(client.within(graph) if graph else client, pager.ground_only)
            stated = _stated(triples, within, notes)
            if is_all_that_is_read and len(graphs) == 1:
                stated |= with_blanks
            elif with_blanks and pager.ground_only:
                notes.gap("endpoint", f"{client.address} cannot tell in which graph a blank node is.")
            elif with_blanks:
                stated |= with_blanks.intersection(Blanks(within.client, notes).triples)
            for triple in stated:
                found[triple].append(graph)

    if read := client.graphs or dialect.default_graphs:
        look_in(read, True)
    elif not dialect.has_unnamed_graph:
        look_in(_named_graphs(triples, pager, notes), False)
    elif not (named := _named_graphs(triples, pager, notes)) or (kind := default_graph_of(client)) == DefaultGraph.OWN:
        look_in([""], True)
    elif kind == DefaultGraph.UNKNOWN:
        raise MinerError(
            f"{client.address} does not show whether its default graph is the union of its named graphs or a copy, so a"
            f" patch could miss. Name the graphs with --graph, such as {', '.join(map(bare, named[:3]))}."
        )
    else:
        look_in(named, False)
        # A union shows a triple once for each graph, or once in all. Any surplus is the unnamed graph's.
        times = dict.fromkeys(_stated(triples, pager, notes) | (set() if pager.ground_only else with_blanks), 1)
        asked = [triple for triple in sorted(found) if all(map(sparql.is_writable, triple))]
        patterns = [" ".join(map(sparql.written, triple)) for triple in asked]
        times |= dict(zip(asked, map(len, matches_of(patterns, client)), strict=True))
        for triple, count in times.items():
            if count > len(found[triple]):
                found[triple].insert(0, "")
    return dict(found)


def _named_graphs(triples: Collection[Triple], pager: Pager, notes: Notes) -> list[Term]:
    """At least the named graphs that state one of these triples."""
    client, patterns = pager.client, pager.patterns
    subjects = {subject for subject, _, _ in triples}
    pages = [
        page
        for chunk in chunks(subjects, patterns)
        for page in pager.in_parts(chunk, patterns.graphs_of, "the graphs of {}".format, notes)
    ]
    if any(subject[0] == "_" and not patterns.is_addressable(subject) for subject in subjects):
        pages += pager.in_parts([None], lambda _: patterns.graphs_with_blanks(), lambda _: "its graphs", notes)
    graphs = {graph for page in pages for graph in page["subject"].to_pylist()}
    for graph in graphs:
        if not sparql.is_writable(graph):
            notes.gap("endpoint", f"{client.address} has a graph that no query can name: {graph}.")
    return sorted(filter(sparql.is_writable, graphs - set(client.dialect.system_graphs)))


def _stated(triples: set[Triple], pager: Pager, notes: Notes) -> set[Triple]:
    """Those that a query for their subjects finds. Literals are compared here, where they are mended."""
    pattern = partial(pager.patterns.stated_of, predicates={predicate for _, predicate, _ in triples})
    found = set()
    for chunk in chunks({subject for subject, _, _ in triples}, pager.patterns):
        for page in pager.in_parts(chunk, pattern, "the triples of {}".format, notes):
            found |= triples.intersection(rows_of(page))
    return found
