"""Repair with learned weights."""

import pytest

from tests.repairing.graphs import SCHEMA, changes

pytest.importorskip("sklearn", reason="needs the extra `learn`")

PEOPLE = SCHEMA + "".join(
    f":p{n} a :Person ; :bornIn :c{n % 20} ; :plays :b{n % 30} . :c{n % 20} a :City . :b{n % 30} a :Band ."
    for n in range(120)
)


@pytest.mark.parametrize("strategy", ["delete", "trivial", "greedy", "rank", "mcd"])
def test_of_a_class_and_a_link_the_less_plausible_is_changed(repair, strategy):
    graph = PEOPLE + ":p1 :bornIn :p2 . :p9 :bornIn :p3 ."
    assert changes(repair(graph, strategy=strategy, weights="learned")).keys() == {"p1 bornIn p2", "p9 bornIn p3"}


def test_a_suggested_class_is_taken_only_if_it_is_sound(repair):
    graph = PEOPLE + ":plays rdfs:domain :Player . :Player owl:disjointWith :Place ."
    graph += ":odd a :City ; :plays :b2 , :b3 , :b4 ; :bornIn :c2 ."
    assert changes(repair(graph, strategy="rank", weights="learned")) == {"odd a City": "odd a Person"}
    graph += ":charges rdfs:domain :Robot . :Robot owl:disjointWith :Person . :odd :charges :p1 ."
    assert changes(repair(graph, strategy="rank", weights="learned")) == {"odd a City": "* a City"}
