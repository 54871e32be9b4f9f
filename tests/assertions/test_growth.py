"""Which individuals make one extended module, and which links are its bridges."""

import numpy as np
import pytest

from miner.assertions.odd_literals import find_odd_literals
from tests.modules import context_of, groups_of, modules_of, short

DISJOINT = ":A owl:disjointWith :B . :somebody a :A, :B . "

MODULES = {
    "a functional property with one value each": (":p a owl:FunctionalProperty . :x :p :z . :y :p :z .", []),
    "two values of one": (":p a owl:FunctionalProperty . :x :p :a, :b . :y :p :a .", ["abx"]),
    "one equality that leads to the next": (
        ":p a owl:FunctionalProperty . :x :p :a, :b . :a :p :c . :b :p :d . :c :p :e . :d :p :f . :e :p :g .",
        ["abcdefx"],
    ),
    "an alias of which nothing is said": (":x a :A ; owl:sameAs :y, :z . :z a :A .", ["xz"]),
    "a key, by value": (":C owl:hasKey (:d) . :x a :C ; :d 1 . :y a :C ; :d 1.0 . :z a :C ; :d 2 .", ["xy"]),
    "a key of which only one property agrees": (
        ":C owl:hasKey (:d :e) . :x a :C ; :d 1 ; :e 1 . :y :d 1 ; :e 1 . :z :d 1 ; :e 2 . :u :d 2 ; :e 2 .",
        ["xy"],
    ),
    "two literals that are compared": (":d a owl:FunctionalProperty . :x :d 1, 2 . :y :d 1 .", ["x"]),
    "a hub that two names of one individual link to": (
        ":p a owl:AsymmetricProperty . :x owl:sameAs :y ; :p :h . :y :p :h . :u owl:sameAs :v ; :p :h . :v :p :h .",
        ["uv", "xy"],
    ),
    "links between the names of two individuals": (
        ":p a owl:AsymmetricProperty . :x owl:sameAs :y ; :p :u . :v owl:sameAs :u ; :p :y .",
        ["uvxy"],
    ),
    "individuals that an axiom ties to a named one": (
        ":C rdfs:subClassOf [ owl:oneOf (:v) ] . :x a :C . :y a :C . :v a :A . :z a :A .",
        ["vxy"],
    ),
}


@pytest.mark.parametrize(("turtle", "expected"), MODULES.values(), ids=MODULES)
def test_modules(turtle, expected):
    context = context_of(DISJOINT + turtle, batch_size=1)
    assert sorted("".join(sorted(map(short, group.to_pylist()))) for group in groups_of(context)) == expected
    graph = (modules := modules_of(context)).graph
    roots = [graph.term[graph.is_root & (graph.module == module)] for module in np.unique(graph.module)]
    assert sorted("".join(sorted(map(short, modules.table.terms.take(some).to_pylist()))) for some in roots) == expected


def test_only_links_that_meet_are_bridges():
    modules = modules_of(context_of(DISJOINT + ":p a owl:FunctionalProperty . :x :p :a, :b . :a :p :c ."))
    assert [short(obj) for _, _, obj in sorted(modules.table.triples(np.flatnonzero(modules.is_bridge)))] == ["a", "b"]


def test_only_the_holders_of_odd_literals_are_candidates():
    context = context_of(':d rdfs:range xsd:integer . :x :d 1 . :y :d "1" . :z :d "one"^^xsd:integer .')
    assert sorted(map(short, find_odd_literals(context.source, context.relevance).holders.to_pylist())) == ["y", "z"]
