from itertools import product

import numpy as np
import pytest

from miner.learning.describing import paths
from miner.learning.describing.features import LEVELS, Features, Group
from miner.learning.describing.pairs import Pairs
from miner.learning.settings import Settings
from miner.learning.sparse_matrices import row_of
from tests.learning.graphs import graph_of, link, tangle


def moves_of(graph):
    links = list(zip(graph.subjects.tolist(), graph.predicates.tolist(), graph.objects.tolist(), strict=True))
    return {(s, 2 * r, o) for s, r, o in links} | {(o, 2 * r + 1, s) for s, r, o in links}


def naive_features(graph, moves, relation, subject, obj):
    def levels(group, count):
        return {(group, (level,)) for level, least in enumerate(LEVELS) if count >= least}

    def away(start, other):
        return [(step, end) for s, step, end in moves if s == start and end != other]

    found = {(Group.LOOP, (0,))} if subject == obj else set()
    itself = {2 * relation, 2 * relation + (subject == obj)}
    found |= {(Group.STEP, (step,)) for s, step, o in moves if (s, o) == (subject, obj) and step not in itself}
    routes = [
        (first, middle, second ^ 1)
        for (first, middle), (second, other) in product(away(subject, obj), away(obj, subject))
        if middle == other
    ]
    found |= {(Group.PATH, (first, second)) for first, _, second in routes}
    found |= levels(Group.SHARED, len({middle for _, middle, _ in routes}))
    for side, (end, other) in enumerate([(subject, obj), (obj, subject)]):
        around = away(end, other)
        found |= {(Group.SUBJECT_CLASS + side, (cls,)) for cls in row_of(graph.members, end)}
        found |= {(Group.SUBJECT_STEP + side, (step,)) for step, _ in around}
        found |= levels(Group.SUBJECT_REPEATS + side, sum(step == 2 * relation + side for step, _ in around))
        found |= levels(Group.SUBJECT_DEGREE + side, len({neighbour for _, neighbour in around}))
    return found


def described(features, rows, row):
    return {(feature.group, features.steps(feature)) for feature in map(features.feature, row_of(rows > 0, row))}


@pytest.mark.parametrize("seed", range(4))
def test_the_features_of_every_pair_are_those_of_a_naive_search(seed, monkeypatch):
    monkeypatch.setattr(paths, "_NEIGHBOURS_AT_ONCE", 50)
    graph = graph_of(tangle(seed))
    features, moves = Features(graph, Settings()), moves_of(graph)
    subjects, objects = np.array(list(product(range(len(graph.individuals)), repeat=2))).T
    rows = features.of(Pairs(1, subjects, objects, np.zeros_like(subjects), np.zeros(len(subjects), bool)))
    for row, (subject, obj) in enumerate(zip(subjects, objects, strict=True)):
        assert described(features, rows, row) == naive_features(graph, moves, 1, subject, obj)


def test_a_link_that_replaces_another_does_not_count_it():
    graph = graph_of(":a :p :b . :c :p :d .")
    features, original = Features(graph, Settings()), graph.link(link("a p b"))
    rows = features.of(Pairs(0, np.array([0, 0]), np.array([3, 3]), np.array([original] * 2), np.array([False, True])))
    lost = described(features, rows, 0) - described(features, rows, 1)
    assert {group for group, _ in lost} == {Group.SUBJECT_STEP, Group.SUBJECT_REPEATS, Group.SUBJECT_DEGREE}


@pytest.mark.parametrize("heuristic", ["inter", "m1", "m2"])
def test_the_paths_kept_are_the_best_by_the_heuristic(heuristic):
    graph = graph_of(tangle(0, individuals=40, links=45))
    starts = [{s for s, own, _ in moves_of(graph) if own == step} for step in range(6)]

    def relevance(path):
        a, b = divmod(path, 6)
        inter = len(starts[a ^ 1] & starts[b])
        m1, m2 = inter / (len(starts[a] & starts[b ^ 1]) + 1), inter * len(starts[a] | starts[b ^ 1])
        return {"inter": inter, "m1": m1, "m2": m2}[heuristic]

    kept = paths.best_paths(paths.Neighbourhoods(graph), heuristic, 9).tolist()
    assert sorted(map(relevance, kept)) == sorted(map(relevance, range(36)))[-9:]


def test_a_path_through_a_hub_is_found_only_for_the_pairs_asked_about():
    # As a matrix, :in/^:in would have 400 million entries.
    graph = graph_of("".join(f":x{n} :in :hub ; :next :x{n + 1} . " for n in range(20_000)))
    features = Features(graph, Settings())
    rows = features.of(Pairs.of(graph, np.arange(20_000, 40_000)))
    assert rows[:, features.columns([Group.PATH])].nnz == 19_999
