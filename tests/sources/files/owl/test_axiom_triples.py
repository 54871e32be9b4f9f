import pytest

from miner.rdf.vocabulary import OWL, RDF, RDFS
from tests.ontologies import functional, is_isomorphic
from tests.samples import ex, triples_of

ONE = '"1"^^xsd:nonNegativeInteger'
MAPPING = {
    "Declaration(Class(:A)) Declaration(NamedIndividual(:a))": ":A a owl:Class . :a a owl:NamedIndividual .",
    "EquivalentClasses(:A :B :C)": """:A owl:equivalentClass :B . :B owl:equivalentClass :C .
        :A a owl:Class . :B a owl:Class . :C a owl:Class .""",
    "SameIndividual(:a :b :c)": ":a owl:sameAs :b . :b owl:sameAs :c .",
    "DifferentIndividuals(:a :b)": ":a owl:differentFrom :b .",
    "DisjointClasses(:A :B :C)": "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .",
    "DisjointUnion(:A :B :C)": ":A owl:disjointUnionOf (:B :C) .",
    "HasKey(:A (:p) (:d))": ":A owl:hasKey (:p :d) .",
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)": ":r owl:propertyChainAxiom (:p :q) .",
    "ClassAssertion(:A _:x) ClassAssertion(:B _:x)": "[] a :A, :B .",
    "ClassAssertion(:A <http://example.org/a/>)": "<http://example.org/a/> a :A .",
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
    "DisjointClasses(:A :B :C) DisjointClasses(:C :B :A)": "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .",
    "SubClassOf(:A DataSomeValuesFrom(:d :e xsd:int))": """:A rdfs:subClassOf [
        a owl:Restriction ; owl:onProperties (:d :e) ; owl:someValuesFrom xsd:int ] .""",
    'DataPropertyAssertion(:d :a "b@en"^^rdf:PlainLiteral)': ':a :d "b"@en .',
    'SubClassOf(Annotation(:n "why") :A :B)': """:A rdfs:subClassOf :B . [] a owl:Axiom ; :n "why" ;
        owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .""",
    "ClassAssertion(Annotation(:n :b) ObjectComplementOf(:A) :a)": """
        :a a _:c . _:c a owl:Class ; owl:complementOf :A .
        [] a owl:Axiom ; :n :b ; owl:annotatedSource :a ; owl:annotatedProperty rdf:type ; owl:annotatedTarget _:c .""",
    "SameIndividual(Annotation(:n :v) :a :b :c)": """:a owl:sameAs :b . :b owl:sameAs :c .
        [] a owl:Axiom ; :n :v ; owl:annotatedSource :a ; owl:annotatedProperty owl:sameAs ; owl:annotatedTarget :b .
        [] a owl:Axiom ; :n :v ; owl:annotatedSource :b ; owl:annotatedProperty owl:sameAs ;
            owl:annotatedTarget :c .""",
    "DifferentIndividuals(Annotation(Annotation(:m :w) :n :v) :a :b :c)": """
        _:x a owl:AllDifferent ; owl:distinctMembers (:a :b :c) ; :n :v .
        [] a owl:Annotation ; :m :w ; owl:annotatedSource _:x ; owl:annotatedProperty :n ; owl:annotatedTarget :v .""",
    "Annotation(Annotation(:m :w) :n :v)": """:o :n :v .
        [] a owl:Annotation ; :m :w ; owl:annotatedSource :o ; owl:annotatedProperty :n ; owl:annotatedTarget :v .""",
    """DLSafeRule(Annotation(:n :v) Body(ClassAtom(:A Variable(:x)) BuiltInAtom(:f Variable(:x) "1"))
        Head(ObjectPropertyAtom(:p Variable(:x) :a)))""": """PREFIX swrl: <http://www.w3.org/2003/11/swrl#>
        :x a swrl:Variable . [] a swrl:Imp ; :n :v ;
        swrl:body [ a swrl:AtomList ; rdf:first [ a swrl:ClassAtom ; swrl:classPredicate :A ; swrl:argument1 :x ] ;
            rdf:rest [ a swrl:AtomList ; rdf:rest () ;
                rdf:first [ a swrl:BuiltinAtom ; swrl:builtin :f ; swrl:arguments (:x "1") ] ] ] ;
        swrl:head [ a swrl:AtomList ; rdf:rest () ; rdf:first [ a swrl:IndividualPropertyAtom ;
            swrl:propertyPredicate :p ; swrl:argument1 :x ; swrl:argument2 :a ] ] .""",
}
KINDS = {OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty, RDFS.Datatype}


def declarations(triples):
    return {(s, p, o) for s, p, o in triples if p == RDF.type and o in KINDS and s[0] == "<"}


@pytest.mark.parametrize("axioms", MAPPING, ids=range(len(MAPPING)))
def test_axioms_become_the_triples_of_the_w3c_mapping(read, write, axioms):
    triples, notes = read(write("ontology.owl", functional(axioms)))
    assert is_isomorphic(triples - declarations(triples), triples_of(":o a owl:Ontology . " + MAPPING[axioms]))
    assert not notes.gaps


def test_a_property_or_datatype_keeps_the_kind_that_its_axioms_give_it(read, write):
    axioms = """HasKey(:A (:p) (:d)) DataPropertyRange(:d :T) DataPropertyRange(:d xsd:int)
        AnnotationPropertyRange(:n xsd:int) AnnotationAssertion(:unknown :a :b)"""
    assert declarations(read(write("a.ofn", functional(axioms)))[0]) == set(
        triples_of(
            ":p a owl:ObjectProperty . :d a owl:DatatypeProperty . :T a rdfs:Datatype . :n a owl:AnnotationProperty ."
        )
    )


@pytest.mark.parametrize(
    ("name", "predicate"),
    [("Classes", OWL.disjointWith), ("ObjectProperties", OWL.propertyDisjointWith)],
)
def test_the_only_member_of_a_disjointness_is_disjoint_with_itself(read, write, name, predicate):
    triples, notes = read(write("a.ofn", functional(f"Disjoint{name}(:x)")))
    assert (ex("x"), predicate, ex("x")) in triples
    assert "has one member" in "".join(notes.warnings)
    assert not notes.gaps
