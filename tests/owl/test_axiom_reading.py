import random

import pytest

from miner.owl.axiom_reading import read_schema
from miner.owl.axiom_writing import to_triples
from miner.owl.expression_reading import MAX_DEPTH
from miner.owl.forms import Name, Op, Sort, form, names
from miner.problems import Notes
from miner.rdf.terms import literal
from miner.rdf.vocabulary import RDF, SCHEMA_CLASSES, SCHEMA_PREDICATES, XSD
from tests.random_graphs import mixed_graph
from tests.samples import ex, triples_of
from tests.statements import text, triples_in


def read(turtle):
    notes = Notes()
    return read_schema(triples_of(turtle), notes), notes


def axioms(turtle):
    schema, notes = read(turtle)
    assert not notes.gaps
    return sorted(map(text, schema.axioms))


def datatypes(turtle):
    return {text(name) for name in names(read(turtle)[0].axioms) if name.sort == Sort.DATATYPE}


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":A rdfs:subClassOf :B . :x a :A ; :p :y .", [":A subClassOf :B"]),
        (":p rdfs:domain [ owl:unionOf (:B :A) ] .", [":p domain :B or :A"]),
        (":A owl:unionOf (:B :C) . :D rdfs:subClassOf :A .", [":A definedAs :B or :C", ":D subClassOf :A"]),
        (":A owl:complementOf :B ; owl:oneOf (:x) .", [":A definedAs not :B", ":A definedAs {:x}"]),
        (":A owl:onProperty :p ; owl:hasValue 1 .", [":A definedAs :p value 1"]),
        (":x a [ owl:onProperty [ owl:inverseOf :p ] ; owl:hasSelf true ] .", [":x a inverse(:p) Self"]),
        (':x a [ owl:onProperty :p ; owl:maxCardinality "+02"^^xsd:int ] .', [":x a :p max 2"]),
        (":x a [ owl:onProperty :p ; owl:qualifiedCardinality 0 ; owl:onClass :A ] .", [":x a :p exactly 0 :A"]),
        (":p owl:propertyChainAxiom (:r :q :r) .", [":r o :q o :r subPropertyOf :p"]),
        ("[] a owl:AllDifferent ; owl:distinctMembers (:y :x) .", ["allDifferent (:x, :y)"]),
        ("[] owl:distinctMembers (:y :x) .", ["allDifferent (:x, :y)"]),
        ("[] owl:sourceIndividual :x ; owl:assertionProperty :p ; owl:targetValue 1 .", ["not (:x :p 1)"]),
        ("[ owl:inverseOf :p ] a owl:FunctionalProperty .", ["inverse(:p) is functional"]),
        ("[ owl:unionOf (:A :B) ] . [ owl:inverseOf :p ] . [ owl:onProperty :p ] .", []),
        (":p rdfs:subPropertyOf owl:topObjectProperty , owl:topDataProperty .", []),
        (":p rdfs:subPropertyOf owl:sameAs .", [":p subPropertyOf owl:sameAs"]),
        ("rdfs:label rdfs:domain :A .", ["rdfs:label domain :A"]),
        (":p rdfs:range owl:Class .", [":p range owl:Class"]),
        ("owl:Thing rdfs:subClassOf owl:Nothing .", ["owl:Thing subClassOf owl:Nothing"]),
        ("rdfs:subClassOf rdfs:domain rdfs:Class . owl:Restriction rdfs:subClassOf owl:Class .", []),
    ],
)
def test_triples_give_their_axioms(turtle, expected):
    assert axioms(turtle) == expected


@pytest.mark.parametrize(
    "turtle",
    [
        ":A owl:disjointWith :B . :B owl:disjointWith :A .",
        ":A owl:disjointWith owl:Thing . owl:Thing owl:disjointWith :A .",
        ":p owl:inverseOf :q . :q owl:inverseOf :p .",
        ":A rdfs:subClassOf [ owl:complementOf :B ] , [ a owl:Class ; owl:complementOf :B ] .",
        ":p rdfs:domain [ owl:unionOf (:A :B) ] , [ owl:unionOf (:B :A :B) ] .",
        ":A owl:hasKey (:p :q) , (:q :p) .",
        ":A owl:oneOf (:x :y) ; owl:equivalentClass [ owl:oneOf (:y :x) ] .",
        """:x a [ owl:onProperty :p ; owl:minCardinality 1 ] ,
            [ owl:onProperty :p ; owl:minQualifiedCardinality 1 ; owl:onClass owl:Thing ] .""",
        ":n a owl:AllDifferent ; owl:members (:x :y) ; owl:distinctMembers (:y :x) .",
    ],
)
def test_spellings_of_one_axiom_count_once(turtle):
    assert len(axioms(turtle)) == 1


def test_chains_keep_their_order_and_nary_axioms_their_nodes():
    assert len(axioms(":p owl:propertyChainAxiom (:q :r) , (:r :q) .")) == 2
    assert len(axioms("[] a owl:AllDisjointClasses ; owl:members (:A :B) . " * 2)) == 2


@pytest.mark.parametrize("other", ["B", "it's", "A/b", "A!"])
def test_symmetric_axioms_have_the_orientation_of_form(other):
    schema, _ = read(f"{ex(other)} owl:disjointWith :A .")
    assert list(schema.axioms) == [form(Op.DISJOINT, Name(Sort.CLASS, ex("A")), Name(Sort.CLASS, ex(other)))]


def test_a_blank_node_without_an_expression_is_a_name():
    assert axioms(":x a _:c . _:c rdfs:subClassOf :A . _:p owl:inverseOf :q , :r .") == [
        ":q inverseOf _:p",
        ":r inverseOf _:p",
        ":x a _:c",
        "_:c subClassOf :A",
    ]


def test_a_member_listed_twice_counts_once_and_warns():
    schema, notes = read("[] a owl:AllDifferent ; owl:members (:x :y :x) .")
    assert list(map(text, schema.axioms)) == ["allDifferent (:x, :y)"]
    assert len(notes.warnings) == 1


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":p rdfs:range xsd:gYear , rdf:langString , :Unknown .", {"xsd:gYear", "rdf:langString"}),
        (":D a rdfs:Datatype . :p rdfs:range :D .", {":D"}),
        (":D owl:equivalentClass [ owl:oneOf (1 2) ] . :E owl:equivalentClass :D .", {":D", ":E"}),
        (
            ":D owl:unionOf (:E xsd:int) . :E owl:onDatatype :F ; owl:withRestrictions () .",
            {":D", ":E", ":F", "xsd:int"},
        ),
        (":p rdfs:range [ a rdfs:Datatype ; owl:unionOf (:D :E) ] .", {":D", ":E"}),
        (":A owl:unionOf (:Person xsd:string) .", {"xsd:string"}),
        (":A a owl:Class ; owl:equivalentClass xsd:string .", {"xsd:string"}),
    ],
)
def test_datatypes_are_told_from_classes(turtle, expected):
    assert datatypes(turtle) == expected


def test_declarations():
    schema, _ = read(""":d a owl:DatatypeProperty . :e rdfs:range [ owl:oneOf (1) ] . :c rdfs:range :A .
        :o a owl:ObjectProperty ; rdfs:range xsd:int . :n a owl:AnnotationProperty .""")
    assert schema.declarations.data_properties == {ex("d"), ex("e")}
    assert schema.declarations.annotation_properties == {ex("n")}
    assert schema.declarations.guarded_properties == {ex("d"), ex("e"), ex("c"), ex("o")}


def nested(depth):
    return "".join(f"_:e{n} owl:complementOf _:e{n + 1} . " for n in range(depth)) + ":A rdfs:subClassOf _:e0 ."


@pytest.mark.parametrize(
    ("turtle", "reason"),
    [
        (":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", "cyclic"),
        (":A owl:unionOf [ rdf:first :B ] .", "broken"),
        (":A owl:hasKey :p .", "broken"),
        (":A rdfs:subClassOf _:c . _:c owl:complementOf _:c .", "contains itself"),
        (":A rdfs:subClassOf [ owl:someValuesFrom :B ] .", "owl:onProperty"),
        (":A rdfs:subClassOf [ a owl:Restriction ] .", "empty"),
        (":x a [ owl:onProperty :p ; owl:minCardinality 1 ; owl:maxCardinality 2 ] .", "exactly one filler"),
        (":x a [ owl:onProperty :p ; owl:cardinality -1 ] .", "non-negative"),
        (":x a [ owl:onProperty :p ; owl:qualifiedCardinality 1 ] .", "owl:onClass"),
        (":x a [ owl:onProperty :p ; owl:cardinality 1 ; owl:onClass :A ] .", "not qualified"),
        (":x a [ owl:onProperty :p ; owl:hasSelf false ] .", "other than true"),
        (":x a [ owl:onProperties (:p :q) ; owl:someValuesFrom :D ] .", "owl:onProperties"),
        (":p rdfs:range [ owl:onDatatype xsd:int ; xsd:minInclusive 1 ] .", "owl:withRestrictions"),
        (":p rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ([ :odd 1 ]) ] .", "known facet"),
        (':p rdfs:range "text" .', "a literal stands"),
        (":p owl:propertyChainAxiom () .", "empty"),
        ("[] owl:members (:A :B) .", "owl:members"),
        ("[] a owl:AllDifferent .", "one list"),
        ("[] a owl:AllDisjointClasses ; owl:members (:A) .", "A> is the only member"),
        ('[] a owl:AllDifferent ; owl:members (:x "y") .', "a literal stands"),
        (":A owl:disjointWith (:B :C) .", "a list stands where a class"),
        (":p rdfs:subPropertyOf (:q :r) .", "a list stands where a property"),
        (":p rdfs:domain [ owl:inverseOf :q ] .", "an inverse property stands"),
        (":p rdfs:range [ a rdfs:Datatype ; xsd:minInclusive 1 ] .", "a facet stands outside"),
        (":R a owl:Restriction .", "empty"),
        ("[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :x .", "negative assertion"),
        ("[] a <http://www.w3.org/2003/11/swrl#Imp> .", "SWRL"),
        (":p rdfs:subPropertyOf rdf:type .", "rdf:type"),
        ("rdfs:subClassOf rdfs:domain :A .", "rdfs:subClassOf"),
        ("owl:sameAs rdfs:subPropertyOf :p .", "owl:sameAs"),
        (":A rdfs:subClassOf owl:TransitiveProperty .", "owl:TransitiveProperty"),
        pytest.param(nested(5000), "nested", id="deep"),
        pytest.param(
            "".join(f"_:e{n} owl:unionOf (_:e{n + 1} _:e{n + 1}) . " for n in range(40)) + ":x a _:e0 .",
            "shared blank nodes",
            id="exponential",
        ),
    ],
)
def test_what_cannot_be_read_is_a_gap_and_the_rest_is_read(turtle, reason):
    schema, notes = read(f"{turtle} :Y rdfs:subClassOf :Z .")
    (gap,) = notes.gaps
    assert gap.kind == "axiom"
    assert reason in gap.message
    assert list(map(text, schema.axioms)) == [":Y subClassOf :Z"]


def test_the_limit_on_nesting_is_exact():
    assert len(axioms(nested(MAX_DEPTH - 1))) == 1
    assert read(nested(MAX_DEPTH))[1].gaps


def test_a_long_list_is_read():
    (axiom,) = read(f":A owl:oneOf ({' '.join(f':x{n}' for n in range(15_000))}) .")[0].axioms
    assert len(axiom.args[1].args) == 15_000


def test_many_faults_of_one_kind_are_one_gap():
    (gap,) = read("".join(f":p{n} rdfs:subPropertyOf rdf:type . " for n in range(50)))[1].gaps
    assert gap.message.startswith("50 axioms were left out")
    assert len(gap.message) < 400


@pytest.mark.parametrize("seed", range(20))
def test_order_does_not_matter_and_each_axiom_is_spelled_by_its_triples(seed):
    triples = to_triples(mixed_graph(seed))
    triples += triples_of(":A owl:disjointWith :B . :B owl:disjointWith :A . :C owl:hasKey (:p :q) , (:q :p) .")
    schema = read_schema(triples, Notes())
    random.Random(seed).shuffle(triples)
    assert list(read_schema(triples * 2, Notes()).axioms.items()) == list(schema.axioms.items())
    for axiom, spelling in schema.axioms.items():
        assert set(spelling) <= set(triples)
        assert list(read_schema(spelling, Notes()).axioms) == [axiom]


def test_damaged_schemas_are_read_alike_in_any_order():
    vocabulary = sorted(SCHEMA_PREDICATES | {RDF.type})
    gaps = 0
    for seed in range(400):
        rng = random.Random(seed)
        triples = to_triples(sorted(mixed_graph(seed)))
        nodes = sorted({triple[0] for triple in triples})
        objects = [*nodes, *nodes, *rng.sample(sorted(SCHEMA_CLASSES), 3), literal("1", XSD.int), XSD.int, RDF.nil]
        triples = [(s, p, rng.choice(objects) if rng.random() < 0.1 else o) for s, p, o in triples]
        triples += [(rng.choice(nodes), rng.choice(vocabulary), rng.choice(objects)) for _ in range(5)]
        forwards, backwards = Notes(), Notes()
        assert read_schema(triples, forwards) == read_schema(triples[::-1], backwards)
        assert forwards == backwards
        gaps += bool(forwards.gaps)
    assert gaps > 200


@pytest.mark.parametrize(
    "pattern",
    [
        "dbpedia/ontology-2016-10.owl.gz",
        "dbpedia/DUL-3.31.ttl",
        "lubm/lubm-ex-20_disjoint.owl",
        "nell/ontology.ttl.gz",
        "ontologies/npd-v2-ql.owl.gz",
        "ontologies/pizza.owl",
        "prov/prov.nq",
        "w3c/*.rdf",
    ],
)
def test_public_schemas_leave_no_gap(datasets, pattern):
    notes = Notes()
    assert sum(len(read_schema(triples_in(path), notes).axioms) for path in datasets.glob(pattern)) > 200
    assert not notes.gaps
