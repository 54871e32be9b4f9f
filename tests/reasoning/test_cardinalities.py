"""Cardinalities that are too large to be given all their witnesses."""

import random

import pytest

from miner.reasoning import cardinalities, expression_rules, hermit
from tests.samples import triples_of
from tests.statements import statements_of

OBJECTS = ":p a owl:ObjectProperty . :q a owl:ObjectProperty . :r a owl:ObjectProperty . "
VALUES = ":d a owl:DatatypeProperty . :e a owl:DatatypeProperty . "
KEYWORDS = {"min": "minQualifiedCardinality", "max": "maxQualifiedCardinality", "exactly": "qualifiedCardinality"}


def restriction(prop, word, number, filler=None):
    filler = filler or ("rdfs:Literal" if prop in (":d", ":e") else "owl:Thing")
    on = "onDataRange" if prop in (":d", ":e") else "onClass"
    return f"[ owl:onProperty {prop} ; owl:{KEYWORDS[word]} {number} ; owl:{on} {filler} ]"


def x_has(*restrictions):
    return f":x a :X . :X rdfs:subClassOf {', '.join(restriction(*parts) for parts in restrictions)} . "


def between(low, high):
    facets = f"[ xsd:minInclusive {low} ] [ xsd:maxInclusive {high} ]"
    return f"[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ({facets}) ]"


SMALL_BYTES = ":d rdfs:range xsd:byte, xsd:unsignedInt . "
TIED = ":A rdfs:subClassOf [ owl:onProperty :r ; owl:hasValue :o ] . "
INVERSE_FUNCTIONAL = ":r a owl:InverseFunctionalProperty . "


@pytest.mark.parametrize(
    ("turtle", "justifications"),
    [
        (x_has((":p", "exactly", 60)) + ":x :p :a, :b, :c, :y, :z .", 0),
        (x_has((":d", "exactly", 60)) + ":x :d 1, 2, 3, 4, 5 .", 0),
        (x_has((":p", "exactly", 10**9, ":A")) + ":A rdfs:subClassOf :B . :q a owl:FunctionalProperty .", 0),
        (x_has((":p", "min", 10, ":A"), (":p", "min", 20, ":B"), (":p", "max", 60)), 0),
        (x_has((":p", "min", 60, ":A"), (":p", "max", 2, ":B")), 0),
        (x_has((":p", "min", 60, ":A")) + TIED + ":r a owl:FunctionalProperty .", 0),
        (x_has((":p", "exactly", 6)), 0),
        (x_has((":p", "min", 61), (":p", "max", 60)), 1),
        (x_has((":p", "min", 61, ":A"), (":q", "max", 60)) + ":p rdfs:subPropertyOf :q .", 1),
        (x_has((":p", "min", 60, ":A"), (":p", "max", 2, ":B")) + ":A rdfs:subClassOf :B .", 1),
        (x_has((":p", "min", 60, ":A")) + TIED + INVERSE_FUNCTIONAL, 1),
        (x_has((":d", "exactly", 128)) + SMALL_BYTES, 0),
        (x_has((":d", "exactly", 257)) + ":d rdfs:range xsd:byte .", 1),
        (x_has((":d", "min", 7)) + ":d rdfs:range xsd:boolean .", 1),
        (x_has((":d", "min", 31, between(1, 31))), 0),
        (x_has((":d", "min", 32, between(1, 31))), 1),
        *((x_has((":d", "min", 1000, f"xsd:{name}")), 0) for name in ("string", "dateTime", "double", "anyURI")),
    ],
)
def test_the_own_engine_decides_by_arithmetic(mine_turtle, turtle, justifications):
    graph = mine_turtle(OBJECTS + VALUES + turtle, skip_classes=True)
    assert (graph.justifications, graph.gaps) == (justifications, ())


@pytest.mark.parametrize(
    ("turtle", "wrong"),
    [
        (
            x_has((":p", "min", 30, ":A"), (":p", "min", 31, ":B"), (":p", "max", 60)) + ":A owl:disjointWith :B .",
            "consistent",
        ),
        (x_has((":p", "min", 30, ":A"), (":p", "min", 31, ":B"), (":p", "max", 60)), "inconsistent"),
        (
            x_has((":p", "min", 9, "[ owl:onProperty :q ; owl:someValuesFrom :A ]"))
            + TIED
            + INVERSE_FUNCTIONAL
            + ":q a owl:InverseFunctionalProperty .",
            "consistent",
        ),
        (
            x_has((":d", "min", 20, between(1, 31)), (":e", "min", 20, between(1, 31)))
            + ":d owl:propertyDisjointWith :e .",
            "consistent",
        ),
        (x_has((":d", "exactly", 129)) + SMALL_BYTES, "consistent"),
        (x_has((":d", "min", 2000, between(1, 1999))), "consistent"),
    ],
)
def test_one_witness_does_not_stand_for_all_where_they_are_scarce(mine_turtle, turtle, wrong):
    assert mine_turtle(OBJECTS + VALUES + turtle, skip_classes=True, budget=20_000).verdict != wrong


def random_graph(chance):
    """Its minima are large, if they are so from 2 on."""
    pick, classes = chance.choice, [":A", ":B", ":C"]
    ranges = ["xsd:boolean", between(1, 3), between(2, 5), "xsd:integer", "[ a rdfs:Datatype ; owl:oneOf (1 2 7) ]"]
    of_values = chance.random() < 0.3

    def cardinality(*words):
        word = pick(words)
        number = pick([1, 1, 2, 3, 4, 9] if word == "max" else [2, 3, 3, 4])
        if of_values:
            return restriction(pick([":d", ":d", ":e"]), word, number, pick([None, *ranges]))
        return restriction(pick([":p", ":p", ":q", "[ owl:inverseOf :p ]"]), word, number, pick([None, *classes]))

    about_values = [
        lambda: f"{pick([':d', ':e'])} rdfs:range {pick(ranges)}",
        lambda: f":d {pick(['rdfs:subPropertyOf', 'owl:propertyDisjointWith'])} :e",
        lambda: f":x {pick([':d', ':e'])} {pick([1, 2, 7])}, {pick([3, 4])}",
        lambda: f":X rdfs:subClassOf {cardinality('min', 'max', 'exactly')}",
    ]
    about_individuals = [
        lambda: f"{pick([':X', ':X', *classes])} rdfs:subClassOf {cardinality('max', 'max', 'min', 'exactly')}",
        lambda: f"{pick([':x', ':o'])} a {cardinality('max')}",
        lambda: f"{pick(classes)} {pick(['rdfs:subClassOf', 'owl:disjointWith'])} {pick(classes)}",
        lambda: f":A rdfs:subClassOf [ {pick(['owl:unionOf (:B :C)', 'owl:oneOf (:o :y)', 'owl:oneOf (:o :x :y)'])} ]",
        lambda: f"{pick([':A', ':B'])} rdfs:subClassOf [ owl:onProperty {pick([':p', ':q'])} ; owl:hasValue :o ]",
        lambda: f":A rdfs:subClassOf [ owl:onProperty {pick([':q', ':r'])} ; owl:someValuesFrom {pick(classes)} ]",
        lambda: f"{pick([':p', ':q', ':r'])} a owl:{pick(['Functional', 'InverseFunctional'])}Property",
        lambda: f":p {pick(['rdfs:subPropertyOf', 'owl:inverseOf'])} :q",
        lambda: f"{pick([':p', ':q'])} rdfs:range {pick(classes)}",
        lambda: f":x {pick([':p', ':q'])} :y, :o . :y a {pick(classes)}",
    ]
    first = (
        cardinality("min", "exactly") if of_values else restriction(":p", pick(["min", "exactly"]), pick([3, 4]), ":A")
    )
    more = [
        pick(about_values if of_values else about_individuals)()
        for _ in range(chance.randint(1, 3 if of_values else 6))
    ]
    return OBJECTS + VALUES + " .\n".join([f":x a :X . :X rdfs:subClassOf {first}", *more, ""])


def test_random_graphs_get_no_other_verdict_than_from_hermit(mine_turtle, java, monkeypatch):
    for module in (expression_rules, cardinalities):
        monkeypatch.setattr(module, "MAX_CARDINALITY", 2)
    agreed = []
    for seed in range(30):
        turtle = random_graph(random.Random(seed))
        verdict = mine_turtle(turtle, skip_classes=True, budget=5_000).verdict
        expected = None if verdict == "unknown" else hermit.is_consistent(*statements_of(triples_of(turtle)), 2)
        if expected is not None:
            assert (verdict == "consistent") == expected, turtle
            agreed.append(expected)
    assert min(agreed.count(True), agreed.count(False)) >= 5
