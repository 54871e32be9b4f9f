"""Each function against the loop that it replaces."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from miner import indexing


def columns(seed, scale):
    rng = random.Random(seed)
    size = rng.randrange(40)
    return [np.array([rng.randint(-2, 2) * scale for _ in range(size)], np.int64) for _ in range(3)]


@pytest.mark.parametrize("scale", [1, 10**7, 2**61])
def test_rows_are_numbered_ranked_and_ordered_as_tuples_are(scale):
    for seed in range(30):
        table = columns(seed, scale)
        rows = list(zip(*(column.tolist() for column in table), strict=True))
        different = sorted(set(rows))
        numbers, firsts = indexing.numbered(*table)
        assert numbers.tolist() == list(map(different.index, rows))
        assert firsts.tolist() == indexing.distinct(*table).tolist() == list(map(rows.index, different))
        assert indexing.order_of(*table).tolist() == sorted(range(len(rows)), key=rows.__getitem__)
        assert indexing.ranks(*table).tolist() == [rows[:at].count(row) for at, row in enumerate(rows)]


def test_owners_get_the_same_number_exactly_for_the_same_members():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        owner, member = rng.integers(20, size=30), rng.integers(3, size=30)
        numbers = indexing.numbered_sets(owner, member, 20)
        sets = [Counter(member[owner == x].tolist()) for x in range(20)]
        assert [[a == b for a in numbers] for b in numbers] == [[a == b for a in sets] for b in sets]


@pytest.mark.parametrize("edges", [0, 300, 600])
def test_components_are_numbered_by_their_first_nodes(edges):
    one, other = np.random.default_rng(edges).integers(1_000, size=(2, edges))
    graph = nx.Graph([*zip(one, other, strict=True), *((node, node) for node in range(1_000))])
    numbers = indexing.components(1_000, (one, other))
    expected = sorted(map(sorted, nx.connected_components(graph)))
    assert [np.flatnonzero(numbers == number).tolist() for number in range(numbers.max() + 1)] == expected


def test_pieces_add_up_to_the_whole():
    starts, stops = np.array([3, 0, 9, 9, 1]), np.array([5, 7, 9, 12, 2])
    pieces = list(indexing.spread_in_pieces(starts, stops, 4))
    assert [len(positions) for _, positions in pieces] == [2, 7, 4]
    assert np.array_equal(np.hstack(pieces), indexing.spread(starts, stops))
