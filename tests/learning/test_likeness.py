from collections import Counter
from itertools import product

import numpy as np
import pytest

from miner.learning.describing.likeness import Likeness
from miner.learning.describing.pairs import Pairs
from tests.learning.graphs import graph_of, link, scenes, tangle


def naive_likeness(graph, step, near, far, replaced):
    """`replaced` is the (near, far) of the link that the pair takes the place of, or None."""
    moves = set(zip(*(column.tolist() for column in graph.moves()), strict=True))
    shared = {trait for trait, count in Counter(move[1:] for move in moves).items() if count > 1}
    ignored = {far, replaced[1]} if replaced and replaced[0] == near else {far}
    links = [(start, end) for start, own, end in moves if own == step and start != near and (start, end) != replaced]
    chance = sum(end == far for _, end in links) / max(len(links), 1)
    seen = expected = 0.01
    for trait in shared:
        if (near, *trait) in moves and trait[1] not in ignored:
            ends = [end for start, end in links if (start, *trait) in moves]
            seen += ends.count(far) / (len(ends) + 3)
            expected += chance * len(ends) / (len(ends) + 3)
    return seen / expected


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("side", [0, 1])
def test_the_likeness_of_real_and_imagined_links_is_that_of_a_naive_count(seed, side):
    graph, cases = graph_of(tangle(seed, individuals=10, links=50)), []
    for original in range(graph.span(0).stop):
        old = int(graph.subjects[original]), int(graph.objects[original])
        cases.append((*old, original, False))
        for other, replacing in product(range(len(graph.individuals)), (False, True)):
            changed = [(other, old[1]), (old[0], other)]
            cases += [(*new, original, replacing) for new in changed if graph.find(0, *np.array(new)[:, None])[0] < 0]

    order, expected = -1 if side else 1, []
    for subject, obj, original, replacing in cases:
        replaced = (graph.subjects[original], graph.objects[original])[::order] if replacing else None
        expected.append(naive_likeness(graph, side, *(subject, obj)[::order], replaced))
    assert Likeness(graph).of(Pairs(0, *map(np.array, zip(*cases, strict=True))), side) == pytest.approx(expected)


def likeness(turtle, text):
    graph = graph_of(turtle)
    return Likeness(graph).of(Pairs.of(graph, np.array([graph.link(link(text))])), 0).item()


def test_a_fan_is_like_those_of_the_own_scene_and_unlike_the_others():
    turtle = scenes() + ":jazzFan0 :likes :punk0 ."
    assert likeness(turtle, "jazzFan0 likes punk0") < 0.2
    assert likeness(turtle, "jazzFan3 likes jazz0") > 5


def test_a_link_and_its_inverse_do_not_vouch_for_themselves():
    assert likeness(":a :p :x . :x :q :a . :b :p :x . :x :q :b . :c :p :y .", "a p x") == 1


def test_two_hubs_with_the_same_neighbours_are_alike():
    # With all their traits, the count for :has would have 400 million entries.
    turtle = "".join(f":a :has :x{n} . :b :has :x{n} . :c{n} :has :y . " for n in range(20_000))
    graph = graph_of(turtle)
    assert Likeness(graph).of(Pairs.of(graph, np.arange(40_000)), 0).min() > 1
