"""The ontologies of other communities, beside HermiT, which loads each and judges its classes."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import datasets, header, miner, row
from miner import Options
from miner.sources import open_sources
from miner.sources.protocol import rows_of
from tests import owlapi

SECONDS = 60
OBO = "http://purl.obolibrary.org/obo/"
SLIP = f"<{OBO}GO_0006915> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <{OBO}GO_0005739> .\n"
"""Apoptosis as a kind of mitochondrion."""


def print_hermits_answer(path):
    from jpype import JClass

    ontology, configuration = owlapi.load(path), JClass("org.semanticweb.HermiT.Configuration")()
    configuration.ignoreUnsupportedDatatypes = True
    reasoner = JClass("org.semanticweb.HermiT.Reasoner")(configuration, ontology)
    classes = [cls for cls in ontology.getClassesInSignature() if not cls.isOWLNothing()]
    is_consistent = bool(reasoner.isConsistent())
    print(json.dumps([str(c.getIRI()) for c in classes if not reasoner.isSatisfiable(c)] if is_consistent else None))


def ask_hermit(sources, folder, limit):
    """Its verdict or None, its unsatisfiable classes, and its seconds. It reads the graph as one Turtle file."""
    with open_sources(sources, Options(ignore_imports=True)) as source:
        triples = {*source.schema(), *(triple for batch in source.scan() for triple in rows_of(batch))}
    path = Path(folder, "graph.ttl")
    path.write_text("".join(f"{' '.join(t)} .\n" for t in sorted(triples) if "owl#imports" not in t[1]), "utf-8")
    command, start = [sys.executable, "-m", "benchmarks.wild", path], time.perf_counter()
    try:
        classes = json.loads(
            subprocess.run(command, capture_output=True, timeout=limit, check=True).stdout.splitlines()[-1]
        )
    except subprocess.SubprocessError:
        return None, set(), time.perf_counter() - start
    return "inconsistent" if classes is None else "consistent", set(classes or ()), time.perf_counter() - start


def main(names=()):
    header("Graph", "Verdict", "Justifications", "Unsatisfiable classes", "Gaps", "Seconds", "MB", "HermiT", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        (slip := Path(folder, "slip.nt")).write_text(SLIP, encoding="utf-8")
        graphs = {path.name.partition(".")[0]: [path] for path in sorted((datasets() / "wild").glob("*.gz"))}
        graphs["go with a slip"] = [*graphs["go"], slip]
        for name in names or graphs:
            run = miner("mine", *graphs[name], "--ignore-imports")
            verdict, classes, seconds = ask_hermit(graphs[name], folder, SECONDS * (5 if slip in graphs[name] else 1))
            graph, own = run.graph, {found["class"] for found in run.graph["unsatisfiable_classes"]}
            said = "consistent" if graph["gaps"] and all(g["affects"] == "schema" for g in graph["gaps"]) else None
            if verdict not in (None, graph["verdict"], said) or (verdict == "consistent" and classes != own):
                print(f"{name}: HermiT says {verdict}, and differs in {sorted(classes ^ own)}", file=sys.stderr)
            counts = graph["justifications"], len(own), len(graph["gaps"])
            row(
                name,
                graph["verdict"],
                *counts,
                f"{run.seconds:.1f}",
                run.megabytes,
                verdict or "none",
                f"{seconds:.1f}",
            )


if __name__ == "__main__":
    print_hermits_answer(Path(sys.argv[1]))
