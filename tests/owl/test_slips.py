import pytest
import rdflib

from miner.owl.misspellings import KNOWN
from miner.owl.slips import warn_of_slips
from miner.problems import Notes
from miner.sources import SourceOptions, open_sources
from tests.samples import PREFIXES


@pytest.fixture
def warnings(write):
    def warnings(turtle):
        with open_sources([write(turtle)], SourceOptions()) as source:
            warn_of_slips(source, source.kinds(), notes := Notes())
        return sorted(notes.warnings)

    return warnings


def node(subject, predicate, obj):
    return f"""[] a owl:Axiom ;
        owl:annotatedSource {subject} ; owl:annotatedProperty {predicate} ; owl:annotatedTarget {obj} ."""


@pytest.mark.parametrize(
    ("turtle", "unknown", "meant"),
    [
        (":A {} :B .", "owl:disjointwith", "owl:disjointWith"),
        (":A {} :B .", "owl:subClassOf", "rdfs:subClassOf"),
        (":a {} :b .", "owl:sameIndividualAs", "owl:sameAs"),
        (":p {} (:q :r) .", "owl:propertyChain", "owl:propertyChainAxiom"),
        (':a {} "A" .', "rdfs:lable", "rdfs:label"),
        (":p a {} .", "owl:FunctionalPropety", "owl:FunctionalProperty"),
        (":p a {} .", "rdfs:Property", "rdf:Property"),
        (":A a {} .", "owl:class", "owl:Class"),
        (":A a {} .", "rdfs:class", "rdfs:Class"),
        (":A rdfs:subClassOf {} .", "owl:nothing", "owl:Nothing"),
        (":p rdfs:range [ owl:unionOf (xsd:int {}) ] .", "xsd:datetime", "xsd:dateTime"),
        (":A {} :B .", "<https://www.w3.org/2002/07/owl#disjointWith>", "owl:disjointWith"),
        (":a {} :A .", "<https://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "rdf:type"),
        (":A {} :B .", "<https://www.w3.org/2000/01.rdf-schema#subClassOf>", "rdfs:subClassOf"),
        (":A {} :B .", "<http://www.w3.org/2002/07/owldisjointWith>", "owl:disjointWith"),
    ],
)
def test_an_unknown_term_is_named_with_the_one_that_was_meant(warnings, turtle, unknown, meant):
    (warning,) = warnings(turtle.format(unknown))
    assert warning.startswith(f"{unknown} is no term")
    assert f"Did you mean {meant}?" in warning


def test_nothing_is_suggested_for_a_term_that_resembles_none(warnings):
    (warning,) = warnings(":a owl:xyzzy :b .")
    assert "Did you mean" not in warning


def test_right_terms_and_other_vocabularies_bring_no_warning(warnings):
    assert not warnings(""":s a rdf:Seq ; rdf:_12 :a . :o owl:imports <http://www.w3.org/2002/07/owl> , owl: .
        :a a <http://www.w3.org/TR/owl-guide/wine#Wine> , <http://www.w3.org/2006/time#Instant> .""")


@pytest.mark.parametrize("namespace", [rdflib.RDF, rdflib.RDFS, rdflib.OWL])
def test_every_term_that_rdflib_knows_is_known(namespace):
    assert {term.n3() for term in dir(namespace)} - KNOWN == set()


def test_a_literal_as_a_type_brings_a_warning(warnings):
    (warning,) = warnings(':a a "Ship" .')
    assert "rdf:type" in warning


SOME = "[ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom [ owl:unionOf (:B :C) ] ]"
TRIPLES = [
    (":A", "owl:disjointWith", ":B"),
    (":a", "rdf:type", ":A"),
    (":a", ":p", ":b"),
    (":a", ":p", ":a"),
    (":a", ":d", "1"),
    (":A", "rdfs:subClassOf", SOME),
    (SOME, "rdfs:subClassOf", ":A"),
    (":p", "owl:propertyChainAxiom", "(:q :r)"),
]


@pytest.mark.parametrize("triple", TRIPLES, ids=range(len(TRIPLES)))
def test_an_axiom_node_brings_a_warning_only_without_its_triple(warnings, triple):
    others = f":A rdfs:subClassOf {SOME.replace(':C', ':D')} . :p owl:propertyChainAxiom (:r :q) . :a :p :c ; :d 2 ."
    (warning,) = warnings(others + node(*triple))
    assert "annotate a triple that is not stated" in warning
    assert not warnings(f"{others} {node(*triple)} {' '.join(triple)} .")


@pytest.mark.parametrize("predicate", ["owl:disjointWith", "owl:sameAs"])
def test_the_mirror_of_a_symmetric_triple_states_it(warnings, predicate):
    assert not warnings(f":B {predicate} :A . {node(':A', predicate, ':B')}")


def test_slips_leave_a_result_complete(mine_turtle):
    graph = mine_turtle(f":A owl:disjointwith :B . :x a :A , :B . {node(':A', 'owl:disjointWith', ':B')}")
    assert graph.verdict == "consistent"
    assert sum("owl:disjointWith" in warning for warning in graph.warnings) == 2


def test_a_store_gives_the_same_warnings(warnings, oxigraph):
    turtle = f""":A owl:disjointwith :B ; rdfs:subClassOf {SOME} . {node(":A", "rdfs:subClassOf", SOME)}
        :a :p :b . {node(":a", ":p", ":b")} {node(":a", ":p", ":c")}"""
    options = SourceOptions(graphs=(oxigraph.load_turtle(PREFIXES + turtle),))
    with open_sources([oxigraph.url], options) as source:
        warn_of_slips(source, source.kinds(), notes := Notes())
    assert sorted(notes.warnings) == warnings(turtle)
    assert len(notes.warnings) == 2
