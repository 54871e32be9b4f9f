"""Clashes that travel, on hubs and in large modules, each with a count that can be worked out by hand."""

import random
import tempfile
from collections import Counter
from math import comb
from pathlib import Path

from benchmarks.measuring import header, miner, row
from tests.samples import PREFIXES

DISJOINT = ":A owl:disjointWith :B .\n"
ONLY_A = "[ a owl:Restriction ; owl:onProperty :p ; owl:allValuesFrom :A ]"


def lines(template, count):
    return "".join(template.format(n=n, next=n + 1) + "\n" for n in range(count))


def universal_hub(n=200_000):
    return DISJOINT + f":C rdfs:subClassOf {ONLY_A} . :h a :C .\n" + lines(":h :p :x{n} . :x{n} a :B .", n), n


def universal_everywhere(n=100_000):
    """One connected graph, a third of whose individuals allow only A's, and another third of which are B's."""
    chance = random.Random(0)
    links = {(x, y) for x in range(n) for y in chance.sample(range(n), 4) if x != y}
    data = "".join(f":x{x} a :{'CBD'[x % 3]} .\n" for x in range(n)) + "".join(f":x{x} :p :x{y} .\n" for x, y in links)
    return DISJOINT + f":C rdfs:subClassOf {ONLY_A} .\n" + data, sum(x % 3 == 0 and y % 3 == 1 for x, y in links)


def placeholder_value(n=100_000):
    """All claim one value of an inverse-functional property, and any A is the same as any B."""
    data = lines(':a{n} a :A ; :id "none" . :b{n} a :B ; :id "none" .', n // 2)
    return DISJOINT + ":id a owl:InverseFunctionalProperty .\n" + data, (n // 2) ** 2


def placeholder_name(n=100_000):
    data = lines(":a{n} a :A ; owl:sameAs :unknown . :b{n} a :B ; owl:sameAs :unknown .", n // 2)
    return DISJOINT + data, (n // 2) ** 2


def unlike_claimants(n=3_000):
    """No two of the individuals that claim one name are twins, since their links end at different places."""
    chance = random.Random(0)
    links = {(x, chance.choice("pq"), chance.randrange(n // 4)) for x in range(n) for _ in range(2)}
    data = lines(":x{n} owl:sameAs :unknown .", n) + "".join(f":x{x} :{prop} :y{y} .\n" for x, prop, y in links)
    sizes = Counter(prop for _, prop, _ in links)
    return DISJOINT + ":p rdfs:domain :A . :q rdfs:domain :B .\n" + data, sizes["p"] * sizes["q"]


def many_values(n=100_000):
    return ":d a owl:FunctionalProperty .\n" + lines(":x :d {n} .", n), comb(n, 2)


def too_many_values(n=20_000):
    most = "[ a owl:Restriction ; owl:onProperty :d ; owl:maxCardinality 2 ]"
    data = lines(":x{n} a :C ; :d 1, 2, 3, {next}0 .", n) + lines(":h a :C ; :d {n} .", n)
    return f":d a owl:DatatypeProperty . :C rdfs:subClassOf {most} .\n" + data, 4 * n + comb(n, 3)


def keys(n=100_000):
    """All agree in the first property of a key, and pairs in the second."""
    data = lines(':a{n} a :C, :A ; :e {n} ; :d "x" . :b{n} a :C, :B ; :e {n}.0 ; :d "x" .', n)
    return DISJOINT + ":C owl:hasKey (:d :e) .\n" + data, n


def chains(n=100_000):
    """A line in which every second individual is a B, two steps after another."""
    axioms = DISJOINT + ":r owl:propertyChainAxiom (:p :q) ; rdfs:range :A .\n"
    return axioms + lines(":x{n} :p :y{n} . :y{n} :q :x{next} . :x{next} a :B .", n), n


def hierarchy(n=50_000):
    """A binary tree of parts, in which nothing above a C may be a B, and the top is one."""
    data = "".join(f":x{x} :p :x{x // 2} .\n" for x in range(2, n)) + "".join(f":x{x} a :C .\n" for x in range(2, n, 7))
    axioms = DISJOINT + f":p a owl:TransitiveProperty . :C rdfs:subClassOf {ONLY_A} . :x1 a :B .\n"
    return axioms + data, len(range(2, n, 7))


def cliques(n=20_000):
    """Link sets in which five names are all the same as each other, two of them with clashing classes."""
    pairs = [f":x{{n}}-{a} owl:sameAs :x{{n}}-{b} ." for a in range(5) for b in range(5) if a != b]
    return DISJOINT + lines(" ".join([*pairs, ":x{n}-0 a :A . :x{n}-1 a :B ."]), n), n * (1 + 3 + 6 + 6)


GRAPHS = (
    *(universal_hub, universal_everywhere, placeholder_value, placeholder_name, unlike_claimants),
    *(many_values, too_many_values, keys, chains, hierarchy, cliques),
)


def main():
    header("Graph", "Justifications", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for graph in GRAPHS:
            turtle, expected = graph()
            (path := Path(folder, "graph.ttl")).write_text(PREFIXES + turtle, encoding="utf-8")
            run = miner("mine", path)
            if (run.graph["justifications"], run.graph["gaps"]) != (expected, []):
                raise SystemExit(f"{graph.__name__}: {run.counts[0]} for {expected}, with the gaps {run.graph['gaps']}")
            row(graph.__name__.replace("_", " "), expected, f"{run.seconds:.1f}", run.megabytes)
