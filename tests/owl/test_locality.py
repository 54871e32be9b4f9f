"""An axiom that is left out is a gap exactly where it may fire."""

import pytest

BELOW_TYPE = ":p rdfs:subPropertyOf rdf:type . :a a :A ."
SOME_P = "[ owl:onProperty :p ; owl:someValuesFrom :B ]"
EVERYONE_IS_B = "[ owl:onProperty owl:topObjectProperty ; owl:allValuesFrom :B ]"


@pytest.mark.parametrize(
    "turtle",
    [
        BELOW_TYPE,
        f"{BELOW_TYPE} :q rdfs:subPropertyOf :p . :p rdfs:domain :A . {SOME_P} rdfs:subClassOf :A .",
        f"{BELOW_TYPE} :A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] .",
        f":p rdfs:domain {EVERYONE_IS_B} . :a :q :b .",
        ":p owl:propertyChainAxiom (:q owl:topObjectProperty) . :a :p :b .",
        ":p owl:equivalentProperty :q . :q rdfs:subPropertyOf rdfs:subClassOf .",
        "owl:topObjectProperty a owl:SymmetricProperty, owl:TransitiveProperty, owl:ReflexiveProperty . :a :p :b .",
        "owl:topObjectProperty owl:inverseOf owl:topObjectProperty ; owl:propertyChainAxiom (:p :p) . :a :p :b .",
        "owl:sameAs a owl:FunctionalProperty ; owl:propertyDisjointWith owl:differentFrom . :a owl:sameAs :b .",
        f"{EVERYONE_IS_B} rdfs:subClassOf owl:Thing . :a a :B .",
    ],
)
def test_an_axiom_that_cannot_fire_is_no_gap(mine_turtle, turtle):
    graph = mine_turtle(turtle)
    assert (graph.verdict, graph.gaps) == ("consistent", ())


@pytest.mark.parametrize(
    "turtle",
    [
        f"{BELOW_TYPE} :a :p :B .",
        f"{BELOW_TYPE} :q rdfs:subPropertyOf :r . :r owl:inverseOf :p . :B :q :a .",
        f"{BELOW_TYPE} :A rdfs:subClassOf {SOME_P} .",
        f"{BELOW_TYPE} [ owl:onProperty :p ; owl:allValuesFrom :B ] rdfs:subClassOf :C .",
        f"{BELOW_TYPE} :p a owl:ReflexiveProperty .",
        f":A rdfs:subClassOf {EVERYONE_IS_B} . :a a :A .",
        ":p owl:equivalentProperty rdf:type .",
        "owl:topObjectProperty rdfs:subPropertyOf :p .",
        "owl:topObjectProperty a owl:FunctionalProperty .",
    ],
)
def test_an_axiom_that_can_fire_on_the_data_is_a_gap(mine_turtle, turtle):
    assert [(gap.kind, gap.affects) for gap in mine_turtle(turtle).gaps] == [("axiom", "contradictions")]


@pytest.mark.parametrize("restriction", [SOME_P, EVERYONE_IS_B])
def test_an_axiom_that_can_fire_only_on_a_class_hides_no_contradiction(mine_turtle, restriction):
    graph = mine_turtle(f"{BELOW_TYPE} :Unused rdfs:subClassOf {restriction} .")
    assert [(gap.kind, gap.affects) for gap in graph.gaps] == [("axiom", "schema")]


def test_an_axiom_that_cannot_fire_is_still_an_axiom(mine_turtle):
    assert any("no axioms" in warning for warning in mine_turtle(":a a :A .").warnings)
    assert not any("no axioms" in warning for warning in mine_turtle(BELOW_TYPE).warnings)
    assert not any("no axioms" in warning for warning in mine_turtle(":A owl:unionOf :no_list .").warnings)


@pytest.mark.parametrize(
    "axiom",
    ["owl:topObjectProperty rdfs:domain", "owl:topObjectProperty rdfs:range", "owl:topDataProperty rdfs:domain"],
)
def test_a_domain_or_range_of_a_top_property_holds_of_everyone(mine_turtle, axiom):
    graph = mine_turtle(f"{axiom} :A . :A owl:disjointWith :B . :x a :B .")
    assert (graph.justifications, graph.gaps) == (1, ())


def test_a_range_of_the_top_data_property_is_one_of_each_datatype_property(mine_turtle):
    graph = mine_turtle(
        """owl:topDataProperty rdfs:range xsd:boolean . :d a owl:DatatypeProperty . :note a owl:AnnotationProperty .
        :x :d "text", true ; :note "text" ; rdfs:label "x" ."""
    )
    assert (graph.justifications, graph.gaps) == (1, ())
