"""Does the plan's first step name the mistake? One axiom, or 1% of the assertions, of a consistent graph is made wrong.

The weights of the plan were tuned on DBpedia and LUBM. NELL was kept out of that.
"""

import random
import tempfile
from collections import defaultdict
from pathlib import Path

import miner
from benchmarks.measuring import DBPEDIA, datasets, header, row
from miner.mining.findings import find
from miner.mining.report import catalogue_of
from miner.owl.axiom_writing import to_triples
from miner.rdf.terms import is_iri, is_literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, is_builtin
from miner.sources import open_sources, patched
from miner.sources.protocol import rows_of

GRAPHS = {
    "DBpedia": [DBPEDIA, "dbpedia/db50k.nt.gz"],
    "LUBM": ["lubm/lubm-ex-20_disjoint.owl", "lubm/University0_0.owl.gz"],
    "NELL": ["nell/ontology.ttl.gz", "nell/facts.nt.gz"],
}
TRIALS = {"DBpedia": 40, "LUBM": 40, "NELL": 20}
OPTIONS = miner.Options(ignore_imports=True, skip_classes=True, reasoner="own", budget=200_000)


class Mistakes:
    def __init__(self, source):
        self.schema = sorted(source.schema())
        self.assertions = sorted({triple for rows in source.scan() for triple in rows_of(rows)})
        self.links = [t for t in self.assertions if not is_builtin(t[1]) and not is_literal(t[2])]
        self.types = [t for t in self.assertions if t[1] == RDF.type and not is_builtin(t[2])]
        self.properties = sorted({p for _, p, _ in self.links})
        self.individuals = sorted({end for s, _, o in self.links for end in (s, o)})
        named = [t for t in self.schema if is_iri(t[0]) and is_iri(t[2]) and not is_builtin(t[2])]
        used = {*self.properties, *(cls for _, _, cls in self.types)}
        self.axioms = defaultdict(list)
        for triple in named:
            if triple[0] in used and triple[1] in (RDFS.domain, RDFS.range, RDFS.subClassOf):
                self.axioms[triple[1]].append(triple)
        self.classes = sorted({t[2] for t in self.types} | {t[2] for some in self.axioms.values() for t in some})

    def axiom(self, chance):
        """The triples that go and that come. A domain, range or superclass changes, or two properties are joined."""
        predicate = chance.choice(
            [*sorted(self.axioms), *sorted(self.axioms), OWL.equivalentProperty, RDFS.subPropertyOf]
        )
        if predicate in self.axioms:
            old = chance.choice(self.axioms[predicate])
            return [old], [(*old[:2], chance.choice(self.classes))]
        one, other = chance.sample(self.properties, 2)
        return [], [(one, predicate, other)]

    def slips(self, chance):
        """Links get another object, and instances another class."""
        old = chance.sample(stated := self.links + self.types, len(stated) // 100)
        return old, [(s, p, chance.choice(self.classes if p == RDF.type else self.individuals)) for s, p, _ in old]


def trials(source, mistake, count):
    """The triples that came and the graph that they make, for so many mistakes that give a contradiction."""
    for seed in range(20 * count):
        removed, added = mistake(random.Random(seed))
        with find(patched(source, removed, added), OPTIONS) as findings:
            if findings.counts.classes:
                yield added, catalogue_of(findings, "graph").graph
                if not (count := count - 1):
                    return


def names(axioms, triple):
    return not {triple, triple[::-1]}.isdisjoint(to_triples(axioms))


def main(graphs=GRAPHS):
    header(
        "Graph",
        "Wrong axioms",
        "The first step names it",
        "The first in blame does",
        "Slips",
        "The first step is an axiom",
    )
    for name in graphs:
        count = TRIALS[name]
        with tempfile.TemporaryDirectory() as folder:
            miner.repair(*(datasets() / file for file in GRAPHS[name]), output=folder, options=OPTIONS)
            with open_sources([Path(folder, "repaired.nt")], OPTIONS) as source:
                mistakes = Mistakes(source)
                found = [
                    (names(graph.plan[0].axioms, wrong), names([graph.blame.axioms[0][0]], wrong))
                    for [wrong], graph in trials(source, mistakes.axiom, count)
                ]
                misled = [graph.plan[0].kind == "axioms" for _, graph in trials(source, mistakes.slips, count // 4)]
        planned, blamed = (f"{sum(hits) / len(found):.0%}" for hits in zip(*found, strict=True))
        row(name, len(found), planned, blamed, len(misled), f"{sum(misled) / len(misled):.0%}")
