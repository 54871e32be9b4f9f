"""Making sure that someone else's query only reads the graph at hand, whichever store parses it."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from miner.catalogue.model import PlainQuery
from miner.checking.rq import FORMS, tokens_of
from miner.problems import MinerError
from miner.rdf.printable import printable
from miner.rdf.terms import Term, iri
from miner.rdf.vocabulary import XSD

_ESCAPE = re.compile(r"\\[uU]([0-9A-Fa-f]{4,8})")
_DELIMITERS = frozenset(map(ord, "\"'\\<>#\n\r"))
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f\x85\u2028\u2029]")
_PURE_FUNCTIONS = (XSD.base, "http://www.opengis.net/def/function/geosparql/")
_CODE_SCHEMES = (
    "java:",
    "bif:",
    "sql:",
    "http://www.openlinksw.com/schemas/bif#",
    "http://www.openlinksw.com/schemas/sql#",
)
_UPDATES = frozenset({"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH"})
_REFUSALS = {
    "SERVICE": "it uses SERVICE, which would have the store contact another host. Remove that part",
    "FROM": "it has a FROM clause, for which some stores fetch a document. Remove it, and choose graphs with --graph",
}
_NODES = {"ServiceGraphPattern": "SERVICE", "DatasetClause": "FROM"}
_DEEPEST = 5_000


@dataclass(frozen=True)
class Vetted:
    form: str
    prologue: str
    body: str
    """From the keyword of the form to the end."""
    predicates: frozenset[Term] | None
    """Those of all the triples that can matter to it; None if any can."""
    names_graphs: bool


def vetted(query: PlainQuery) -> Vetted:
    """Raises `MinerError` unless the query is SPARQL 1.1 that reads, and calls on nothing outside the store."""

    def refusal(reason: str) -> MinerError:
        return MinerError(printable(f"{query.title} was refused: {reason}."))

    # Parsers differ on where a comment ends, and on whether an escape is read before or after the quotes around it.
    text = query.text.replace("\r\n", "\n").replace("\r", "\n")
    codes = (int(digits[:size], 16) for digits in _ESCAPE.findall(text) for size in (4, 8))
    if _CONTROL.search(text) or not _DELIMITERS.isdisjoint(codes):
        raise refusal("it has a control character, or a \\u escape for a delimiter. Stores read those differently")
    tokens = tokens_of(text)
    words = [token.text.upper() for token in tokens]
    if not _UPDATES.isdisjoint(words):
        raise refusal("it is an update, and only queries that read are run")
    try:
        with _deep_recursion():
            nodes = list(_nodes(_parsed(text)))
    except Exception as error:  # rdflib raises plain exceptions too
        raise refusal(f"it is not a SPARQL 1.1 query ({str(error)[:200]})") from None

    kinds = {getattr(node, "name", None) for node in nodes if isinstance(node, dict)}
    for kind, word in _NODES.items():
        if kind in kinds or word in words:
            raise refusal(_REFUSALS[word])
    for call in _calls(nodes):
        raise refusal(f"it calls <{call}>, which a store may run as code. Use SPARQL's own functions")
    if (first := next((token for token in tokens if token.text.upper() in FORMS), None)) is None:
        raise refusal("its keyword is not spelled out")
    form = first.text.upper()
    predicates = None if form == "DESCRIBE" else _predicates(nodes)
    return Vetted(form, text[: first.start], text[first.start :], predicates, "GraphGraphPattern" in kinds)


def _parsed(text: str) -> Any:
    """The syntax tree, with every name as a full IRI. Only declared prefixes count, where rdflib would guess."""
    from rdflib import URIRef
    from rdflib.plugins.sparql.algebra import traverse
    from rdflib.plugins.sparql.parser import parseQuery

    prologue, query = parseQuery(text)
    base = "".join([str(line.iri) for line in prologue if line.name == "Base"][-1:])
    prefixes = {line.prefix or "": str(line.iri) for line in prologue if line.name == "PrefixDecl"}
    if base.lower().startswith(_CODE_SCHEMES):
        raise ValueError("its base is no address")

    def expanded(node: Any) -> Any:
        if getattr(node, "name", None) != "pname":
            return None
        if (prefix := node.prefix or "") not in prefixes:
            raise ValueError(f"the prefix {prefix}: is not declared")
        return URIRef(prefixes[prefix] + (node.localname or "").replace("\\", ""))

    return traverse(query, visitPost=expanded)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """rdflib's parser takes about a hundred frames for each bracket, and a filter on literals nests deeply."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _DEEPEST))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def _nodes(tree: Any) -> Iterator[Any]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, str) and hasattr(node, "__iter__"):
            pending += dict.values(node) if isinstance(node, dict) else node


def _calls(nodes: list[Any]) -> Iterator[str]:
    """Extension functions, and the IRIs by which Jena and Virtuoso name code, as functions or as predicates."""
    from rdflib import URIRef

    for node in nodes:
        if isinstance(node, dict) and getattr(node, "name", None) == "Function":
            if not str(node["iri"]).startswith(_PURE_FUNCTIONS):
                yield str(node["iri"])
        elif isinstance(node, URIRef) and str(node).lower().startswith(_CODE_SCHEMES):
            yield str(node)


def _predicates(nodes: list[Any]) -> frozenset[Term] | None:
    from rdflib import URIRef, Variable

    found = set()
    for node in (node for node in nodes if isinstance(node, dict)):
        kind = getattr(node, "name", None)
        if kind == "PathNegatedPropertySet" or (kind == "PathElt" and node.get("mod") in ("*", "?")):
            return None  # a path of length zero matches every term of the graph
        if kind == "PathElt" and isinstance(node["part"], URIRef):
            found.add(node["part"])
        for triples in node["triples"] if kind == "TriplesBlock" else ():
            if any(isinstance(predicate, Variable) for predicate in triples[1::3]):
                return None
            found.update(predicate for predicate in triples[1::3] if isinstance(predicate, URIRef))
    return frozenset(iri(str(term)) for term in found) if all(":" in term for term in found) else None
