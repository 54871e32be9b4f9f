"""Graphs to repair, and ways to look at the outcome."""

import pyoxigraph

from miner import Options
from miner.repairing.patching.sparql_update import pieces_of
from miner.sources import open_sources
from miner.sources.endpoint import Client
from miner.sources.protocol import rows_of

STRATEGIES = ["delete", "trivial", "greedy", "random", "rank", "mcd"]
UPDATING = STRATEGIES[1:]

SCHEMA = """
:Person owl:disjointWith :Place , :Band . :Place owl:disjointWith :Band . :City rdfs:subClassOf :Place .
:bornIn rdfs:range :Place . :likes rdfs:range :Person . :plays rdfs:range :Band . :age rdfs:range xsd:integer .
"""
# One wrong link, against a class and three right links.
HUB = SCHEMA + ":rome a :City . :ann :bornIn :rome . :bob :bornIn :rome . :cy :bornIn :rome . :dan :likes :rome ."
CONFUSED = (
    SCHEMA
    + """
<http://example.org/Boston_(band)> a :Band . :bob :plays <http://example.org/Boston_(band)> .
:ann :bornIn <http://example.org/Boston_(band)> . :Boston a :City . :Denver a :City .
"""
)


def short(triple):
    """`:ann :bornIn :rome` as "ann bornIn rome", with any fresh individual as "*"."""
    names = (
        "*" if ":fresh:" in term else term.replace("<http://example.org/", "").removesuffix(">") for term in triple
    )
    return " ".join(
        "a" if name.endswith("#type") else name.replace("<http://www.w3.org/2001/XMLSchema#", "") for name in names
    )


def changes(result):
    return {short(change.old): change.new and short(change.new) for change in result.changes}


def canonical(quads):
    """The same for isomorphic graphs."""
    dataset = pyoxigraph.Dataset(quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def content(store, *graphs):
    """The quads of these graphs, up to the labels of blank nodes."""
    lines = []
    for graph in graphs:
        with open_sources([store.url], Options(graphs=(graph,))) as source:
            triples = {*source.schema(), *(triple for rows in source.scan() for triple in rows_of(rows))}
        lines += [f"{' '.join(triple)} <{graph}> .\n" for triple in triples]
    query = "SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o FILTER sameTerm(?o, STRDT(STR(?o), <%s>)) }"
    typed = Client(store.url, Options(graphs=graphs)).select(query % "http://www.w3.org/2001/XMLSchema#string")
    return canonical(pyoxigraph.parse("".join(lines), pyoxigraph.RdfFormat.N_QUADS, lenient=True)), typed


def send_all(store, file):
    for piece in pieces_of(file.read_text()):
        Client(store.url).update(piece)
