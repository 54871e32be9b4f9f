"""Graphs and datasets of rdflib. This module is imported only when one is given."""

import re
from collections.abc import Iterator

import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, literal

_LEGAL_LABEL = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")


def rows_of_graph(graph: rdflib.Graph) -> Iterator[tuple[Term, ...]]:
    if not isinstance(graph, rdflib.ConjunctiveGraph):
        yield from ((_term(subject), _term(predicate), _term(obj)) for subject, predicate, obj in graph)
        return
    for context in graph.store.contexts():
        name = context.identifier
        in_default = name == DATASET_DEFAULT_GRAPH_ID or isinstance(name, rdflib.BNode)
        graph_term = "" if in_default else _term(name)
        yield from ((_term(subject), _term(predicate), _term(obj), graph_term) for subject, predicate, obj in context)


def _term(node: rdflib.term.Node) -> Term:
    if isinstance(node, rdflib.URIRef):
        return iri(node)
    if isinstance(node, rdflib.BNode):
        return f"_:{node}" if _LEGAL_LABEL.fullmatch(node) else f"_:hex_{node.encode().hex()}"
    if isinstance(node, rdflib.Literal):
        if node.datatype and not node.language:
            return literal(str(node), iri(node.datatype))
        return literal(str(node), language=node.language or "")
    raise MinerError(f"the rdflib graph holds {node!r}, which is no IRI, blank node or literal. Remove it.")
