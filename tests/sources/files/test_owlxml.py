import sys

import pytest
import rdflib
from rdflib.compare import isomorphic

from miner.problems import MinerError
from miner.rdf.vocabulary import OWL, RDF
from tests.samples import CASES, PREFIXES, ex, triples_of

ONE = '"1"^^xsd:nonNegativeInteger'
MAPPING = {
    "Declaration(Datatype(:T)) Declaration(DataProperty(:d))": ":T a rdfs:Datatype . :d a owl:DatatypeProperty .",
    "EquivalentClasses(:A :B :C)": ":A owl:equivalentClass :B . :B owl:equivalentClass :C .",
    "SameIndividual(:a :b :c)": ":a owl:sameAs :b . :b owl:sameAs :c .",
    "DifferentIndividuals(:a :b)": ":a owl:differentFrom :b .",
    "DisjointClasses(:A :B :C)": "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .",
    "DisjointUnion(:A :B :C)": ":A owl:disjointUnionOf (:B :C) .",
    "HasKey(:A (:p) (:d))": ":A owl:hasKey (:p :d) .",
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)": ":r owl:propertyChainAxiom (:p :q) .",
    "ClassAssertion(:A _:x) ClassAssertion(:B _:x)": "[] a :A, :B .",
    "ClassAssertion(:A <http://example.org/a/>)": "<http://example.org/a/> a :A .",
    'SubClassOf(Annotation(rdfs:comment "why") :A :B)': ":A rdfs:subClassOf :B .",
    "ObjectPropertyAssertion(ObjectInverseOf(:p) :a :b)": ":b :p :a .",
    'DataPropertyAssertion(:d :a "ten"^^xsd:int) DataPropertyAssertion(:d :a "é"@fr)': ':a :d "ten"^^xsd:int, "é"@fr .',
    "NegativeObjectPropertyAssertion(:p :a :b)": """[] a owl:NegativePropertyAssertion ;
        owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b .""",
    "SubClassOf(:A ObjectMinCardinality(2 :p ObjectMaxCardinality(1 :q)))": f""":A rdfs:subClassOf [
        a owl:Restriction ; owl:onProperty :p ; owl:minQualifiedCardinality "2"^^xsd:nonNegativeInteger ;
        owl:onClass [ a owl:Restriction ; owl:onProperty :q ; owl:maxCardinality {ONE} ] ] .""",
    "SubClassOf(:A DataExactCardinality(1 :d DataComplementOf(xsd:int)))": f""":A rdfs:subClassOf [
        a owl:Restriction ; owl:onProperty :d ; owl:qualifiedCardinality {ONE} ;
        owl:onDataRange [ a rdfs:Datatype ; owl:datatypeComplementOf xsd:int ] ] .""",
    "SubClassOf(ObjectHasSelf(:p) ObjectUnionOf(:A ObjectAllValuesFrom(ObjectInverseOf(:p) ObjectOneOf(:a))))": """
        [ a owl:Restriction ; owl:onProperty :p ; owl:hasSelf true ] rdfs:subClassOf [ a owl:Class ; owl:unionOf (:A [
        a owl:Restriction ; owl:onProperty [ owl:inverseOf :p ] ; owl:allValuesFrom [ a owl:Class ; owl:oneOf (:a) ]
        ]) ] .""",
    'DatatypeDefinition(:T DataUnionOf(DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int) DataOneOf("a")))': """
        :T owl:equivalentClass [ a rdfs:Datatype ; owl:unionOf (
        [ a rdfs:Datatype ; owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive "1"^^xsd:int ]) ]
        [ a rdfs:Datatype ; owl:oneOf ("a") ]) ] .""",
}


def graph_of(triples):
    return rdflib.Graph().parse(data="".join(f"{s} {p} {o} .\n" for s, p, o in triples), format="nt")


def functional(axioms):
    lines = (line.split() for line in PREFIXES.splitlines())
    return "".join(f"Prefix({prefix}={base})\n" for _, prefix, base, _ in lines) + f"Ontology({ex('o')}\n{axioms})"


def owl_xml(body):
    return f'<Ontology xmlns="{OWL.base}" ontologyIRI="http://example.org/o">{body}</Ontology>'


@pytest.mark.parametrize("axioms", MAPPING)
def test_axioms_become_the_triples_of_the_w3c_mapping(read, write, axioms):
    pytest.importorskip("pyhornedowl")
    triples, _ = read(write("ontology.owl", functional(axioms)))
    assert isomorphic(graph_of(triples), graph_of(triples_of(":o a owl:Ontology . " + MAPPING[axioms])))


def test_owl_xml_is_told_by_content(read):
    assert (ex("Vessel"), OWL.disjointWith, ex("Port")) in read(CASES / "owlxml-as-owl.owl")[0]


def test_names_are_resolved_against_base_and_prefixes(read, write):
    body = """<Prefix name="e" IRI="http://example.org/"/>
        <ClassAssertion><Class abbreviatedIRI="e:A"/><NamedIndividual IRI="#a"/></ClassAssertion>"""
    assert (ex("o#a"), RDF.type, ex("A")) in read(write("a.owx", owl_xml(body)))[0]


def test_an_import_of_owl_xml_is_a_gap_like_any_other(read, write):
    _, notes = read(write("a.owx", owl_xml("<Import>http://example.org/upper</Import>")))
    assert [gap.kind for gap in notes.gaps] == ["import"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (owl_xml('<SubClassOf><Class IRI="#A"/></SubClassOf>'), "no SubClassOf with 1 operands"),
        (owl_xml("<x:Declaration/>"), "unbound prefix"),
        (owl_xml('<SubClassOf><Class IRI="#A"/><SubClassOf/></SubClassOf>'), "SubClassOf cannot be an operand"),
        (owl_xml('<Guess><Class IRI="#A"/></Guess>'), "no Guess"),
        (owl_xml('<ObjectComplementOf><Class IRI="#A"/></ObjectComplementOf><Declaration/>'), "no Declaration"),
        (owl_xml('<Declaration><Class abbreviatedIRI="e:A"/></Declaration>'), "'e:A' has no declared prefix"),
        (owl_xml("<ObjectComplementOf>" * 200 + "</ObjectComplementOf>" * 200), "nested more than"),
    ],
    ids=range(7),
)
def test_malformed_owl_xml_is_an_error(read, write, text, message):
    with pytest.raises(MinerError, match=message):
        read(write("a.owx", text))


def test_manchester_syntax_is_read(read, write):
    pytest.importorskip("pyhornedowl")
    text = "Prefix: : <http://example.org/>\nOntology: <http://example.org/o>\nClass: A\n  DisjointWith: B\n"
    assert (ex("A"), OWL.disjointWith, ex("B")) in read(write("a.owl", text))[0]


def test_an_error_in_functional_syntax_names_its_line(read, write):
    pytest.importorskip("pyhornedowl")
    with pytest.raises(MinerError, match="line 7: this is not OWL's functional syntax"):
        read(write("a.owl", functional("SubClassOf(:A)")))


def test_without_the_extra_functional_syntax_is_refused_by_name(read, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyhornedowl", None)
    with pytest.raises(MinerError, match=r"functional syntax. .*`pip install 'py-horned-owl>="):
        read(write("a.owl", functional("")))
