import pytest

from miner.owl.axiom_writing import to_triples
from miner.owl.forms import Form, Name, Op, Sort
from miner.rdf.vocabulary import OWL, RDF
from tests.random_graphs import GENERATORS
from tests.samples import triples_of
from tests.statements import statements_of, triples_in


def read_back(statements):
    return statements_of(to_triples(statements))[0]


@pytest.mark.parametrize("language", GENERATORS)
def test_random_graphs_survive_a_round_trip(language):
    for seed in range(200):
        graph = GENERATORS[language](seed)
        assert read_back(graph) == graph


@pytest.mark.parametrize(
    "turtle",
    [
        ":A owl:unionOf (:B :C) ; owl:onProperty :p ; owl:hasSelf true .",
        ":D a rdfs:Datatype . :p rdfs:range :D .",
        ":D owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 1 ]) .",
        ":q owl:inverseOf [ owl:inverseOf :p ] , _:r .",
        "_:p owl:inverseOf :q , :r .",
        "_:p owl:inverseOf [ owl:inverseOf :q ] .",
        "_:p owl:inverseOf _:q . _:q owl:inverseOf _:p .",
        ":A rdfs:subClassOf [ owl:unionOf () ] , [ owl:oneOf (:x 1) ] .",
        "_:n0 a _:n1 , [ owl:complementOf _:n2 ] .",
    ],
)
def test_unusual_axioms_survive_a_round_trip(turtle):
    statements, _ = statements_of(triples_of(turtle))
    assert statements
    assert read_back(statements) == statements


def test_the_w3c_tests_survive_a_round_trip(datasets):
    for path in datasets.glob("w3c/*.rdf"):
        statements, _ = statements_of(triples_in(path))
        assert read_back(statements) == statements, path.name


def test_expressions_are_typed_for_other_tools():
    statements, _ = statements_of(triples_of(":x a [ owl:onProperty :p ; owl:allValuesFrom [ owl:oneOf (:y) ] ] ."))
    assert {OWL.Restriction, OWL.Class} < {obj for _, predicate, obj in to_triples(statements) if predicate == RDF.type}


def test_a_condition_has_no_triples():
    with pytest.raises(ValueError, match="not an axiom"):
        to_triples([Form(Op.ILL_TYPED, (Name(Sort.LITERAL, "?v1"),))])
