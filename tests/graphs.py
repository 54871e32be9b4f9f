"""Random tables that are rich in twins, as one module."""

import random

import numpy as np

from miner.assertions.modules import Modules, graph_of
from miner.assertions.stars import is_literal
from miner.assertions.table import Table
from miner.rdf.terms import literal
from miner.rdf.vocabulary import OWL, RDF, XSD

LINKS = ["<p>", "<q>"]
CLASSES = ["<A>", "<B>"]
LITERALS = [literal("1", XSD.integer), literal("01", XSD.integer), *(literal(str(n), XSD.integer) for n in range(2, 7))]


def twinned_triples(seed, links=LINKS):
    """A small graph in which some individuals, alone or with a neighbour, are copied several times."""
    rng = random.Random(seed)
    people = [f"<x{n}>" for n in range(4)]
    triples = {(rng.choice(people), rng.choice(links), rng.choice(people)) for _ in range(rng.randint(3, 5))}
    triples |= {(rng.choice(people), RDF.type, rng.choice(CLASSES)) for _ in range(4)}
    triples |= {
        (holder, "<d>", value) for holder in rng.sample(people, 2) for value in rng.sample(LITERALS, 5)[: seed % 6]
    }
    for round in range(2):
        originals, stated = rng.sample(people, rng.randint(1, 2)), sorted(triples)
        for copy in range(rng.randint(1, 5 - 2 * round)):
            twin = {x: f"{x[:-1]}-{round}{copy}>" for x in originals}
            triples |= {(twin.get(s, s), p, twin.get(o, o)) for s, p, o in stated}
    return sorted(t for t in triples if t[1] != OWL.sameAs or t[0] < t[2])


def one_module(triples):
    table = Table.of_triples(triples)
    is_root, none = ~is_literal(table.terms) & ~table.among(CLASSES), np.zeros(len(table), np.bool_)
    return Modules(table, graph_of(table, is_root, np.zeros(len(table.terms), np.int64)), none, none)
