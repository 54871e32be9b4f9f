import random
from itertools import combinations

import pytest

from miner.reasoning import hermit
from tests.random_graphs import DECLARATIONS, GENERATORS, brute_force


@pytest.mark.parametrize("seed", range(30))
def test_brute_force_finds_exactly_the_minimal_sets_and_checks_none_twice(seed):
    rng = random.Random(seed)
    planted = {frozenset(rng.sample(range(10), rng.randint(1, 5))) for _ in range(rng.randint(0, 6))}
    asked = []

    def is_consistent(subset):
        asked.append(subset)
        return not any(clash <= subset for clash in planted)

    assert brute_force(range(10), is_consistent) == {a for a in planted if not any(b < a for b in planted)}
    assert all(a != b for a, b in combinations(asked, 2))


@pytest.mark.skipif(hermit.unavailable() is not None, reason=str(hermit.unavailable()))
@pytest.mark.parametrize("generate", GENERATORS.values())
def test_hermit_decides_every_graph_and_about_half_are_inconsistent(generate):
    graphs = [generate(seed) for seed in range(100)]
    verdicts = [hermit.is_consistent(graph, DECLARATIONS, 30) for graph in graphs]
    assert all(8 <= len(graph) <= 14 for graph in graphs)
    assert None not in verdicts
    assert 30 <= verdicts.count(False) <= 70
