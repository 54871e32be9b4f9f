from itertools import combinations
from random import Random

import pytest

from miner.repairing.choosing.cover import Cover
from miner.repairing.choosing.optimum import take_cheapest


def meets(items, demands):
    return all(any(items.issuperset(group) for group in groups) for groups in demands)


def solve(demands, cost=lambda _: 1.0):
    cover = Cover(demands, cost)
    bound = take_cheapest(cover)
    return set(cover.put_back()), bound


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("seed", range(25))
def test_a_cover_is_minimal_and_its_bound_is_below_the_true_optimum(seed, width):
    random = Random(seed)
    demands = [
        [tuple(sorted(random.sample(range(10), random.choice([1, 1, 2])))) for _ in range(width)] for _ in range(14)
    ]
    taken, bound = solve(demands)
    least = next(n for n in range(11) if any(meets(set(some), demands) for some in combinations(range(10), n)))
    assert meets(taken, demands)
    assert not any(meets(taken - {item}, demands) for item in taken)
    assert bound - 1e-6 <= least <= len(taken)
    assert width > 2 or len(taken) == least


def test_the_smaller_side_of_millions_of_pairs_is_taken():
    many, few = tuple(range(3000)), tuple(range(3000, 5000))
    assert solve([[many, few]]) == (set(few), 2000)


def test_costs_outweigh_numbers():
    assert solve([[("a", "b"), ("c",)]], {"a": 1, "b": 1, "c": 5}.get)[0] == {"a", "b"}


def test_a_part_too_large_to_branch_on_is_rounded():
    size = 3001
    demands = [[(item,), ((item + 1) % size,)] for item in range(size)]
    taken, bound = solve(demands)
    assert meets(taken, demands)
    assert bound == pytest.approx(size / 2)
    assert len(taken) <= 1.05 * bound
