"""What any source must answer, worked out naively from a set of triples, and random graphs to ask about."""

import random

from miner.problems import Notes
from miner.rdf.terms import literal, to_ntriples
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD, is_schema
from miner.sources.protocol import MODULES, Kind, Marks, Side, ends
from tests.samples import ex

LABEL = ex("label")
"""Each blank node of a random graph states its own label, since a source may give it another."""
ODD_NAMES = ["café😀", "a b", "80%", "a#b#c", 'q"} DROP ALL #', "é |é", "up/../down"]
LITERALS = [
    literal("plain"),
    literal(""),
    literal('é "😀"\n\t\\ _:x'),
    literal("colour", language="en-GB"),
    literal("7", XSD.integer),
    literal("2.5", XSD.decimal),
    literal("true", XSD.boolean),
    literal("1.23456789012345", XSD.double),
    literal("2011-05-09", XSD.date),
    literal("never", XSD.date),
    literal("1.5", ex("km")),
    literal("long " * 2000),
]


def random_graph(seed, size=150):
    rng = random.Random(seed)
    blanks = [f"_:n{i}" for i in range(6)]
    individuals = [ex(f"x{i}") for i in range(size // 5)] + [ex(name) for name in ODD_NAMES] + blanks[:4]
    classes = [ex(name) for name in ("A", "B", "C", "D", "Ærø", "odd class")]
    properties = [ex(name) for name in ("p", "q", "r", "größe", "odd%")] + [OWL.sameAs]
    triples = {(blank, LABEL, literal(blank)) for blank in blanks} | {
        (classes[0], RDF.type, OWL.Class),
        (classes[0], OWL.disjointWith, classes[5]),
        (classes[1], RDFS.subClassOf, blanks[4]),
        (blanks[4], OWL.onProperty, properties[0]),
        (blanks[4], OWL.hasValue, blanks[0]),
        (blanks[5], OWL.complementOf, classes[2]),
        (individuals[0], RDF.type, blanks[5]),
        (individuals[1], RDF.type, literal("a literal for a class")),
        (classes[3], RDF.type, classes[3]),
    }
    for _ in range(size):
        x, p = rng.choice(individuals), rng.choice(properties)
        choices = [(RDF.type, rng.choice(classes)), (p, rng.choice(individuals)), (p, rng.choice(LITERALS)), (p, x)]
        triples.add((x, *rng.choices(choices, weights=[6, 10, 3, 1])[0]))
    return triples


def random_screen(triples, seed, bits):
    """A screen of the highest bits, with some kinds that the graph lacks."""
    rng = random.Random(seed)
    kinds = [*sorted(kinds_of(triples)), Kind(Side.CLASS, ex("Unused")), Kind(Side.IN, ex("unused"))]

    def marks():
        return sum(1 << (63 - bit) for bit in range(bits) if rng.random() < 0.3 / bits**0.5)

    return {kind: Marks(marks(), marks()) for kind in kinds if rng.random() < 0.7}


def write(triples, file):
    file.write_text("".join(" ".join(map(to_ntriples, triple)) + " .\n" for triple in sorted(triples)), "utf-8")
    return file


def schema_of(triples):
    return {triple for triple in triples if is_schema(*triple[1:])}


def ends_of(triples):
    return [(triple, *end) for triple in triples if not is_schema(*triple[1:]) for end in ends(triple)]


def kinds_of(triples):
    return {kind for _, _, kind, _ in ends_of(triples)}


def assertions_of(triples, individuals=None, kinds=None):
    return {
        triple
        for triple, individual, kind, _ in ends_of(triples)
        if (individuals is None or individual in individuals) and (kinds is None or kind in kinds)
    }


def modules_of(triples, screen):
    modules = {}
    for _, individual, kind, other in ends_of(triples):
        if kind in screen:
            modules.setdefault(individual, set()).add((kind, other))
    return modules


def candidates_of(triples, screen):
    return {
        individual
        for individual, module in modules_of(triples, screen).items()
        for kinds in [{kind for kind, _ in module}]
        if any(screen[one].has & screen[other].opposes for one in kinds for other in kinds)
    }


def scanned(source, kinds=None):
    return {tuple(row.values()) for batch in source.scan(kinds) for row in batch.to_pylist()}


def fetched(batches, screen, notes=None):
    """The module of each root. No root may be in two batches, and without `notes` nothing may be a gap."""
    kinds, modules, own_notes = sorted(screen), {}, notes or Notes()
    for batch in batches:
        table = batch.fetch(own_notes)
        assert table.schema == MODULES
        assert not modules.keys() & set(table["root"].to_pylist())
        for row in table.to_pylist():
            modules.setdefault(row["root"], set()).add((kinds[row["kind"]], row["other"]))
    assert notes or not own_notes.gaps
    return modules


def in_the_labels_of(source, triples):
    """A random graph with its blank nodes as this source names them."""
    labels = {obj.strip('"'): subject for subject, _, obj in scanned(source, [Kind(Side.VALUE, LABEL)])}
    return {tuple(labels.get(term, term) for term in triple) for triple in triples}
