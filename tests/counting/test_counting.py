"""The counter against a search that tries every assertion for every slot."""

import random
from collections import Counter, defaultdict
from itertools import product

import networkx as nx
import numpy as np
import pytest

from miner.assertions.table import Feature
from miner.counting.aliases import Walks
from miner.counting.index import index_of
from miner.counting.involvement import find_involvement
from miner.counting.join import Effort
from miner.counting.listing import list_conflicts, list_products
from miner.counting.tally import tally
from miner.counting.templates import Queries, Slot, template_of
from miner.indexing import NONE
from miner.rdf.vocabulary import OWL, RDF
from miner.reasoning.value_cases import literal_key
from miner.sources.protocol import Side, ends
from tests.graphs import CLASSES, LINKS, one_module, twinned_triples

PLENTY, FAR = 10**9, Walks(10**6, 100)
VALUE = Feature(Side.VALUE, "<d>", "in ")
LINKING = [Feature(side, prop) for side in (Side.OUT, Side.IN) for prop in LINKS]
OPEN_ENDED = [*LINKING, VALUE, *(Feature(Side.CLASS, cls) for cls in CLASSES)]


def random_slots(rng):
    """A tree, perhaps with a cycle, a value, or a part by itself."""
    count = rng.randint(1, 3)
    slots = {Slot(rng.randrange(x), rng.choice(LINKING), x) for x in range(1, count) if rng.random() < 0.9}
    if count == 3 and rng.random() < 0.3:
        slots.add(Slot(2, rng.choice(LINKING), 0))
    slots |= {Slot(rng.randrange(count), VALUE, -2 - rng.randrange(2)) for _ in range(rng.choice((0, 0, 2)))}
    return slots | {Slot(rng.randrange(count), rng.choice(OPEN_ENDED)) for _ in range(rng.randint(1, 2))}


def searched(triples, slots, binding=None):
    """Every match, as an assertion for each slot."""
    if not slots:
        yield ()
        return
    (holder, feature, other), *rest = slots
    for triple in triples:
        for individual, _, end in (seen for seen in ends(triple) if seen[1] == feature.kind):
            new = {holder: individual} | ({} if other == NONE else {other: literal_key(end) if feature.cell else end})
            both = (binding or {}) | new
            if (binding or {}).items() <= both.items() and len(set(both.values())) == len(both):
                yield from ((triple, *more) for more in searched(triples, rest, both))


def counted(modules, queries, walks=FAR, effort=None):
    """The matches of each template, and the foldings that occur."""
    index = index_of(modules, queries, walks)
    totals, sums = tally(index, queries, effort or Effort(PLENTY)), Counter()
    for foldings, matches, _, _ in totals.values():
        for template, count in zip(foldings[0].tolist(), matches, strict=True):
            sums[template] += count
    return index, sums, {steps: (some.foldings, some.foldings[0]) for steps, some in totals.items()}


@pytest.mark.parametrize("seed", range(12))
def test_counts_blame_and_lists_are_those_of_a_search(seed):
    rng, triples = random.Random(seed), twinned_triples(seed)
    asked = {
        template_of(slots, sorted({s.holder for s in slots})): slots for slots in (random_slots(rng) for _ in range(8))
    }
    expected = [list(searched(triples, sorted(slots, key=lambda slot: slot.other == NONE))) for slots in asked.values()]
    modules, queries = one_module(triples), Queries.of(list(asked))
    index, sums, chosen = counted(modules, queries)
    assert [sums[at] for at in range(len(asked))] == list(map(len, expected))

    table, matches = modules.table, [match for some in expected for match in some]
    blame = find_involvement(index, queries, chosen, np.ones(len(asked)), Effort(PLENTY))
    assertions = Counter(triple for match in matches for triple in set(match))
    assert dict(zip(table.triples(blame.rows.positions), blame.rows.weights, strict=True)) == pytest.approx(assertions)
    individuals = Counter(x for match in matches for x in {x for triple in match for x, _, _ in ends(triple)})
    blamed = table.terms.take(blame.terms.positions).to_pylist()
    assert dict(zip(blamed, blame.terms.weights, strict=True)) == pytest.approx(individuals)

    whole, conflicts = index_of(modules, queries, FAR, copies=None), Counter(map(frozenset, matches))
    listed = list_conflicts(table, whole, queries, chosen, Effort(PLENTY))
    assert Counter(frozenset(conflict) for _, conflict in listed) == conflicts
    clashes = list_products(table, whole, queries, Effort(PLENTY))
    assert Counter(frozenset(choice) for clash in clashes for choice in product(*clash)) == conflicts


def test_a_template_about_one_individual_is_counted_along_every_path_of_aliases():
    queries, total = Queries.of([tuple(Slot(0, Feature(Side.CLASS, cls)) for cls in CLASSES)]), 0
    for seed in range(0, 120, 6):
        triples = twinned_triples(seed, ["<p>", OWL.sameAs])
        aliases, members = nx.Graph([(s, o) for s, p, o in triples if p == OWL.sameAs]), defaultdict(list)
        for subject, _, cls in (triple for triple in triples if triple[1] == RDF.type):
            members[cls].append(subject)
            aliases.add_node(subject)
        if aliases.number_of_edges() - len(aliases) < 4:
            paths = sum(
                len(list(nx.all_simple_paths(aliases, a, b))) for a, b in product(*map(members.get, CLASSES, [(), ()]))
            )
            assert counted(one_module(triples), queries)[1][0] == paths, seed
            total += paths
    assert total > 100


def test_a_clique_is_walked_as_far_as_its_reach():
    clique = [(f"<x{a}>", OWL.sameAs, f"<x{b}>") for a in range(12) for b in range(a)]
    modules, effort = one_module([*clique, ("<x0>", RDF.type, "<A>"), ("<x1>", RDF.type, "<B>")]), Effort(PLENTY)
    queries = Queries.of([tuple(Slot(0, Feature(Side.CLASS, cls)) for cls in CLASSES)])
    assert counted(modules, queries, Walks(2_000, 100), effort)[1][0] == 1 + 10 + 10 * 9
    assert effort.reaches == {3}


def test_a_count_beyond_64_bits_is_exact():
    props = [f"<p{n}>" for n in range(6)]
    modules = one_module([("<hub>", prop, f"<{prop[1:-1]}-{n}>") for prop in props for n in range(2_001)])
    queries = Queries.of([tuple(Slot(0, Feature(Side.OUT, prop)) for prop in props)])
    assert counted(modules, queries)[1][0] == 2_001**6


def test_a_join_that_outgrows_its_effort_says_so():
    layers = [
        (f"<x{n}-{a}>", "<p>", f"<x{n + 1}-{b}>") for n in range(12) for a in range(5) for b in range(5) if a != b
    ]
    path, effort = tuple(Slot(n, Feature(Side.OUT, "<p>"), n + 1) for n in range(12)), Effort(1_000)
    assert counted(one_module(layers), Queries.of([path]), effort=effort)[1][0] < 5 * 4**12
    assert effort.is_spent
