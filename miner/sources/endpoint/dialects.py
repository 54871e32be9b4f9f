"""What a store is like. Everything else asks a `Dialect`, and does not care for the make.

A store is sent the queries that group, filter and test for existence only if the tests show that its make answers them
rightly: a wrong answer would look like a clean graph. Any other store is asked only to count and list triples.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import mask
from miner.problems import Notes
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, bare, iri, is_blank, is_literal, literal, split_literal
from miner.rdf.vocabulary import XSD
from miner.sources.endpoint import virtuoso
from miner.sources.endpoint.replies import Incomplete, Reason, Reply, Row, read_rows

Parameters: TypeAlias = tuple[tuple[str, str], ...]
Select: TypeAlias = Callable[[str, Parameters], list[Row]]

CONFIRMATION = re.compile(rb"Update succeeded|COMMIT: totalElapsed=")
"""In the web pages with which Fuseki and Blazegraph confirm an update. An update endpoint cannot be asked its make."""
NO_INFERENCE: Parameters = (("infer", "false"), ("includeInferred", "false"))
"""The switches of RDF4J, on which GraphDB builds, and of Blazegraph."""
ECHOED = (
    literal("1.85", XSD.double),
    literal("41.5", XSD.float),
    literal("2.5", XSD.decimal),
    literal("7", XSD.integer),
    literal("8000000000", XSD.integer),
    literal("8000000000", XSD.nonNegativeInteger),
    literal("true", XSD.boolean),
    literal("2001-02-03", XSD.date),
    literal("2001-02-03T04:05:06Z", XSD.dateTime),
    literal("2001", XSD.gYear),
    literal("P1Y2M", XSD.duration),
    literal("urn:a", XSD.anyURI),
)
"""A store of unknown make is asked to say these back."""
_EXACT = XSD.terms("decimal integer nonNegativeInteger long int")
"""A number is the same value in each of these that has it."""
_NUMERAL = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,3})?")
_UTC = re.compile(r"(?:\.0+)?(?:Z|\+00:00)$")


@dataclass(frozen=True)
class Dialect:
    name: str
    is_trusted: bool = False
    """It may be asked to pick out candidates, odd literals, live aliases and repeated values."""
    page_size: int = 100_000
    parameters: Parameters = ()
    """Go with every request."""

    default_graphs: tuple[Term, ...] = ()
    """Those that the host or the URL sets."""
    system_graphs: tuple[Term, ...] = ()
    """Part of the default graph, and none of the user's data."""
    has_unnamed_graph: bool = True
    unnamed_graph: Term | None = None
    """A name for it that holds even where the default graph is a union."""
    may_mirror_graphs: bool = False
    """Its default graph is usually one of its own, so one that has all triples of the named graphs may be a copy."""
    spare_graph: Term | None = None
    """An empty graph to read beside a single chosen one. Virtuoso may guess that a graph of 100,000 triples has six,
    and then goes through a whole VALUES list for each of them. It does not guess so of two graphs."""

    names_any_node: bool = False
    """A query can name a blank node by its label, and an illegal IRI with `IRI()`."""
    cuts_graphs_silently: bool = False
    """It tells of its row cap in reply to SELECT only."""
    keeps_strings_apart: bool = False
    """To it, "x" and "x"^^xsd:string are two terms."""
    folds_tags: bool = False
    """To it, "b"@en-GB and "b"@en-gb are one term."""
    garbles_literals: bool = False
    """In the ways that `virtuoso.mended` knows."""
    doubtful_types: frozenset[Term] = frozenset()
    """A literal that comes with one of these datatypes may have been loaded with another value."""
    narrows_integers: bool = False
    """An `xsd:int` that is too large for one may have been loaded as another kind of integer."""
    datatype_function: str = "DATATYPE"
    """The quickest way to tell the datatype of a literal that has no language tag."""

    def node_iri(self, term: Term) -> Term | None:
        """The IRI by which a query names a blank node."""
        return virtuoso.node_iri(term) if self.names_any_node and is_blank(term) else None

    @property
    def exact_number(self) -> Term | None:
        """The datatype under which a page must pack floats, if the store would print them with too few digits."""
        return virtuoso.EXACT_NUMBER if self.garbles_literals else None

    def mended(self, triples: pa.RecordBatch, where: str, notes: Notes) -> pa.RecordBatch:
        """The triples as they were loaded. Those that the store may have rewritten beyond telling become gaps."""
        if self.garbles_literals:
            triples = virtuoso.mended(triples, where, notes)
        for datatype in sorted(self.doubtful_types | ({XSD.int} if self.narrows_integers else set())):
            objects = triples["object"]
            # A literal is spelled without xsd:string, so it then ends in its quote.
            is_doubtful = mask(pc.ends_with(objects, '"' if datatype == XSD.string else f'"^^{datatype}'))
            if datatype not in self.doubtful_types:
                large = list(filter(_overflows, objects.filter(is_doubtful).unique().to_pylist()))
                is_doubtful = mask(pc.is_in(objects, pa.array(large, objects.type)))
            for predicate in triples["predicate"].filter(is_doubtful).unique().to_pylist():
                notes.gap(
                    "literal",
                    f"{where} rewrites literals of other datatypes as {datatype}, so such values of {predicate} were"
                    " left out. Mine the files instead to check them.",
                )
            triples = triples.filter(~is_doubtful)
        return triples


VIRTUOSO = Dialect(
    "Virtuoso",
    is_trusted=True,
    page_size=virtuoso.USUAL_ROW_CAP,
    system_graphs=virtuoso.SYSTEM_GRAPHS,
    has_unnamed_graph=False,
    spare_graph="<urn:x-miner:nothing>",
    names_any_node=True,
    cuts_graphs_silently=True,
    keeps_strings_apart=True,
    folds_tags=True,
    garbles_literals=True,
)
OXIGRAPH = Dialect("Oxigraph", is_trusted=True, may_mirror_graphs=True, folds_tags=True)
JENA = Dialect("Jena", is_trusted=True, unnamed_graph="<urn:x-arq:DefaultGraph>")
CAUTIOUS = Dialect("a store of unknown make")


def recognised(probe: Reply, select: Select, select_once: Select) -> Dialect:
    """The dialect of the store that gave this reply to `probe.rq.j2`. `select_once` does not retry."""
    # A proxy may hide the `Server` header, but only Virtuoso answers a test with a number.
    if read_rows(probe)[0]["yes"].endswith(XSD.integer):
        found = replace(VIRTUOSO, default_graphs=tuple(map(iri, probe.headers.get_all("X-SPARQL-default-graph", ()))))
        query = render("source/datatype", datatype_of=virtuoso.QUICK_DATATYPE)
        is_allowed = _answers(select_once, query, literal(bare(XSD.date)))
        return replace(found, datatype_function=virtuoso.QUICK_DATATYPE) if is_allowed else found
    if probe.headers.get("Server", "").startswith("Oxigraph"):
        return OXIGRAPH
    return JENA if _answers(select_once, render("source/jena"), literal("JENA")) else _probed(select)


def _answers(select: Select, query: str, name: Term) -> bool:
    try:
        return [row.get("name") for row in select(query, ())] == [name]
    except Incomplete:
        return False


def _probed(select: Select) -> Dialect:
    """The cautious dialect, with the switches for inference unless they are refused, and with the store's rewriting."""
    query = render("source/echo", literals=map(sparql.written, ECHOED))
    for parameters in (NO_INFERENCE, ()):
        try:
            if (dialect := _rewriting(select(query, parameters))) is not None:
                return replace(dialect, parameters=parameters)
        except Incomplete as trouble:
            if trouble.reason == Reason.REJECTED:
                continue
        break
    else:
        parameters = ()
    # It does not say, so it is taken to do what QLever does.
    return replace(CAUTIOUS, parameters=parameters, doubtful_types=frozenset({XSD.decimal}), narrows_integers=True)


def _rewriting(rows: list[Row]) -> Dialect | None:
    """None unless every literal came back."""
    echoes = {row.get("number"): row.get("value", "_") for row in rows}
    doubtful, narrows = set(), False
    for number, sent in enumerate(ECHOED):
        if not is_literal(echo := echoes.get(literal(str(number)), "_")):
            return None
        narrows |= _overflows(echo)
        if _meaning(echo) != _meaning(sent):
            doubtful.add(split_literal(echo).datatype)
    return replace(CAUTIOUS, doubtful_types=frozenset(doubtful), narrows_integers=narrows)


def _meaning(term: Term) -> tuple[Term, Decimal | str]:
    """The same for the spellings in which a store may return one of `ECHOED` without changing its value.

    >>> _meaning(literal("7", XSD.int)) == _meaning(literal("7.0", XSD.decimal)) != _meaning(literal("7", XSD.float))
    True
    """
    text, datatype, _ = split_literal(term)
    if datatype in (*_EXACT, XSD.float, XSD.double) and _NUMERAL.fullmatch(text):
        return XSD.decimal if datatype in _EXACT else datatype, Decimal(text)
    return datatype, "true" if (datatype, text) == (XSD.boolean, "1") else _UTC.sub("Z", text)


def _overflows(term: Term) -> bool:
    text, datatype, _ = split_literal(term)
    return datatype == XSD.int and bool(_NUMERAL.fullmatch(text)) and not -(2**31) <= Decimal(text) < 2**31
