"""What the reasoner gets to see of extended modules."""

import pytest

from miner.discovery import cones
from miner.discovery.census import merge_censuses, take_census
from miner.discovery.numbering import CROWD
from miner.discovery.proposals import explain_skeletons
from miner.discovery.skeletons import Limits
from miner.reasoning.budget import Budget
from tests.modules import context_of, modules_of, short

LIMITS = Limits(copies=4, size=1_000, inferences=100_000)
ONLY = ":A owl:disjointWith :B . :C rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ] . "


@pytest.fixture(autouse=True)
def cones_of_any_size(monkeypatch):
    monkeypatch.setattr(cones, "FEW_EDGES", 0)


def links(template, count):
    return " ".join(template.format(n=n, next=n + 1) for n in range(count))


def census_of(turtle, limits=LIMITS):
    context = context_of(turtle)
    return take_census(modules_of(context), context.relevance, limits), context


def worlds_of(turtle, limits=LIMITS):
    worlds = census_of(turtle, limits)[0].skeletons.worlds
    return sorted(sorted(short(worlds.pieces[at].feature.term) for at in world) for world in worlds)


def test_a_module_in_which_nothing_can_clash_has_no_world():
    assert worlds_of(ONLY + ":x0 a :C . :y a :B . " + links(":x{n} :p :x{next} .", 50)) == []


def test_like_clashes_all_over_one_module_are_one_world():
    line = links(":x{n} a :C ; :p :y{n} . :y{n} a :B ; :p :x{next} .", 500)
    assert worlds_of(ONLY + line) == worlds_of(ONLY + line.replace(":x", ":u").replace(":y", ":a")) == [["B", "C", "p"]]


def test_a_module_that_is_too_much_to_saturate_is_kept_whole():
    turtle = ONLY + ":p a owl:TransitiveProperty . :x0 a :C . :x1 a :B . " + links(":x{n} :p :x{next} .", 400)
    assert [len(world) for world in worlds_of(turtle, LIMITS._replace(inferences=0))] == [402]
    assert worlds_of(turtle, LIMITS._replace(inferences=10**7)) == [["B", "C", "p"]]


def test_names_that_only_aliases_join_are_one_node():
    census, _ = census_of(":d a owl:FunctionalProperty . :x :d 1 ; owl:sameAs :y . :y owl:sameAs :z . :z :d 2 .")
    assert [(piece.node, piece.other) for piece in census.skeletons.worlds.pieces] == [(0, -1), (0, 0), (0, 1)]


def test_a_disjunction_with_a_harmless_case_is_left_out():
    either = ":C rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom [ owl:unionOf (:A :D) ] ] . "
    data = ":A owl:disjointWith :B . :D owl:disjointWith :E . :x a :C ; :p :y . :y a :B . :z a :E . "
    assert worlds_of(either + data) == []
    assert worlds_of(either + data + ":y a :E .") == [["B", "C", "E", "p"]]


def test_a_module_that_needs_more_witnesses_than_the_engine_makes_is_kept_whole():
    nine = ":A rdfs:subClassOf [ owl:onProperty :q ; owl:minCardinality 9 ] . :q a owl:ObjectProperty . "
    most = ":D rdfs:subClassOf [ owl:onProperty :q ; owl:maxCardinality 8 ] . "
    assert worlds_of(ONLY + nine + most + ":x a :C ; :p :y, :z . :y a :D . :u a :B .") == [["C", "D", "p", "p"]]


@pytest.mark.parametrize("size", [50, 500])
def test_a_crowd_costs_the_same_at_any_size(size):
    values = links(":x :d {n} .", size)
    census, context = census_of(f":d a owl:FunctionalProperty . {values}")
    assert [piece.feature == CROWD for piece in census.skeletons.worlds.pieces] == [True] + [False] * 5
    proposals = explain_skeletons(census, 4, context.relevance, context.reasoner, Budget(500))
    assert (len(proposals.axioms), proposals.unfinished, proposals.needs_more_twins) == (1, [], False)


def test_a_justification_that_needs_more_twins_asks_for_them(mine_turtle):
    needs_all = links("[ owl:onProperty :p ; owl:someValuesFrom :A{n} ]", 6)
    turtle = f"[ owl:intersectionOf ({needs_all}) ] rdfs:subClassOf owl:Nothing . " + links(
        ":x :p :y{n} . :y{n} a :A{n} .", 6
    )
    census, context = census_of(turtle)
    assert explain_skeletons(census, 4, context.relevance, context.reasoner, Budget(10**6)).needs_more_twins
    graph = mine_turtle(turtle)
    assert (graph.justifications, graph.gaps) == (1, ())


def test_censuses_merge_in_any_order():
    parts = [
        census_of(ONLY + data)[0] for data in (":x a :C ; :p :y . :y a :B .", ":x a :C, :B ; :p :y . :y a :B, :A .")
    ]
    one, other = merge_censuses(parts), merge_censuses(parts[::-1])
    assert (list(one.local_types), len(one.local_types)) == (list(other.local_types), 4)
    assert list(one.skeletons.worlds) == list(other.skeletons.worlds) != []
