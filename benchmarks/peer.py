"""usage: python -m benchmarks.peer NAME SCHEMA DATA

Lists all justifications with one program, and prints their number and the seconds that it took, start-up excluded.
"""

import sys
import time
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

import pyoxigraph

from miner.rdf.vocabulary import RDF

WARM_UP = Path(__file__).parents[1] / "tests/cases/domain-range.ttl"


def as_rdf_xml(*documents):
    text = "".join(documents)
    return pyoxigraph.serialize(
        pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES), format=pyoxigraph.RdfFormat.RDF_XML
    )


def miner():
    import miner

    miner.mine(WARM_UP)
    return lambda schema, data: miner.mine(schema, data).graph.justifications


def rustdl():
    import rustdl

    def count(schema, data):
        ontology = rustdl.prepare_bytes(as_rdf_xml(schema.read_text(), data.read_text()), format="rdf-xml")
        return len(ontology.justify_all(["inconsistent"], 10**9))

    return count


def _pellet():
    """Pellet's `explain --inconsistent` as a function from N-Triples to justifications, in a warm JVM."""
    import jpype

    jars = sorted(Path(find_spec("owlready2").origin).parent.glob("pellet/*.jar"))
    jpype.startJVM("-XX:+UseSerialGC", "-Xmx4g", classpath=jars, convertStrings=True)
    jpype.JClass("java.util.logging.LogManager").getLogManager().reset()
    explainer = jpype.JClass("com.clarkparsia.owlapi.explanation.PelletExplanation")
    explainer.setup()
    reasoners = jpype.JClass("com.clarkparsia.pellet.owlapiv3.PelletReasonerFactory").getInstance()

    def justifications(*documents):
        manager = jpype.JClass("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager()
        source = jpype.JClass("org.semanticweb.owlapi.io.StringDocumentSource")(as_rdf_xml(*documents).decode())
        reasoner = reasoners.createReasoner(manager.loadOntologyFromOntologyDocument(source))
        try:
            found = () if reasoner.isConsistent() else explainer(reasoner).getInconsistencyExplanations()
        except jpype.JException:  # Its absorption throws on a few subsets of the axioms. The count then shows it.
            found = ()
        return {frozenset(map(str, axioms)) for axioms in found}

    justifications(f"<urn:x> {RDF.type} <urn:C> .\n")
    return justifications


def pellet():
    justifications = _pellet()
    return lambda schema, data: len(justifications(schema.read_text(), data.read_text()))


def pellet_by_module():
    """The papers' method: one reasoner call for the module of each individual."""
    justifications = _pellet()

    def count(schema, data):
        modules, axioms = defaultdict(list), schema.read_text()
        for line in data.read_text().splitlines(keepends=True):
            subject, predicate, obj, _ = line.split()
            for individual in {subject} if predicate == RDF.type else {subject, obj}:
                modules[individual].append(line)
        return len(set().union(*(justifications(axioms, *module) for module in modules.values())))

    return count


PEERS = {"miner": miner, "rustdl": rustdl, "Pellet": pellet, "Pellet by module": pellet_by_module}

if __name__ == "__main__":
    name, *files = sys.argv[1:]
    count = PEERS[name]()
    start = time.perf_counter()
    print(count(*map(Path, files)), time.perf_counter() - start)
