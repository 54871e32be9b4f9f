"""A published SELECT counts what the miner counted, and a CONSTRUCT returns a graph with the same anti-pattern."""

import gzip
import random
from collections import Counter

import pyoxigraph
import pytest

import miner
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import THING, names
from miner.patterns.sparql import construct_query, select_query
from tests.patterns.sparql.running import Embedded, Served, served
from tests.random_graphs import DECLARATION_TRIPLES, GENERATORS, nary_graph
from tests.rules import rule
from tests.samples import CASES, PREFIXES, ex

OWN = miner.Options(reasoner="own")
CASE_FILES = [path for path in sorted(CASES.glob("*.ttl")) if not path.name.startswith("imports")]
CONSTRUCTS = {
    "definition": ":A owl:intersectionOf (:B [ owl:complementOf :C ]) . :x a :A, :C .",
    "named restriction": ":A owl:onProperty :p ; owl:hasSelf true . :p a owl:IrreflexiveProperty . :x a :A .",
    "closed lists": """:A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :E rdfs:subClassOf [ owl:unionOf (:B :C :F) ] .
        :D owl:disjointWith :B, :C . :x a :A, :D . :y a :E, :D .""",
    "disjoint union": ":A owl:disjointUnionOf (:B :C :D) . :x a :B, :D .",
    "members": """[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :C rdfs:subClassOf :A . :D rdfs:subClassOf :A .
        :x a :B, :C . :y a :B, :D .""",
    "expression member": "[] a owl:AllDisjointClasses ; owl:members (:A [ owl:unionOf (:B :C) ] :D) . :x a :A, :B .",
    "disjoint properties": "[] a owl:AllDisjointProperties ; owl:members (:p :q :r) . :x :p :y ; :r :y .",
    "all different": """[] a owl:AllDifferent ; owl:distinctMembers (:x :y :z) . :x owl:sameAs :u . :y owl:sameAs :u .
        :z owl:sameAs :x .""",
    "chain": """:r owl:propertyChainAxiom (:p [ owl:inverseOf :q ]) . :r owl:propertyDisjointWith :s .
        :x :p :y ; :s :z . :z :q :y .""",
    "inverse expression": """:p rdfs:subPropertyOf [ owl:inverseOf :q ] . :r owl:equivalentProperty :p .
        :q rdfs:domain owl:Nothing . :x :r :y .""",
    "characteristics": """:p a owl:ReflexiveProperty, owl:IrreflexiveProperty .
        :q a owl:SymmetricProperty, owl:AsymmetricProperty . :x :q :y .""",
    "inverse functional": ":p a owl:InverseFunctionalProperty . :x :p 1, :z . :y :p 2, :z ; owl:differentFrom :x .",
    "negative": """[] owl:sourceIndividual :x ; owl:assertionProperty :p ; owl:targetIndividual :y . :x :p :y, :z .
        [] owl:sourceIndividual :x ; owl:assertionProperty :q ; owl:targetValue "a" . :x :q "a", "b" .""",
    "cardinalities": """:A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality "1"^^xsd:nonNegativeInteger ] .
        :B rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 2 ] .
        :C rdfs:subClassOf [ owl:onProperty :p ; owl:qualifiedCardinality 1 ; owl:onClass :D ] .
        :x a :A, :B, :C ; :p :y, :z . :y a :D ; owl:differentFrom :z . :z a :D .""",
    "has value": """:A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue 1 ] . :p a owl:FunctionalProperty .
        :x a :A ; :p 2 . :y a :A ; :p 1 .""",
    "enumerated values": ':p rdfs:range [ a rdfs:Datatype ; owl:oneOf ("a" "b") ] . :x :p "a", "c", "a"@en .',
    "datatype": """:Age a rdfs:Datatype ; owl:equivalentClass [ owl:onDatatype xsd:integer ;
        owl:withRestrictions ([ xsd:minInclusive 0 ] [ xsd:maxExclusive 150 ]) ] .
        :p rdfs:range :Age . :x :p -1, 7, 150, "old" .""",
    "undeclared datatype": """:Code owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:pattern "[A-Z]+" ]) .
        :p rdfs:range :Code . :x :p "AB", "ab" .""",
    "date facet": """:p rdfs:range [ owl:onDatatype xsd:date ;
        owl:withRestrictions ([ xsd:minInclusive "2000-01-01"^^xsd:date ]) ] .
        :x :p "1999-12-31"^^xsd:date, "2000-01-01"^^xsd:date .""",
    "shared literal": """:p rdfs:range [ owl:datatypeComplementOf [ owl:oneOf (1 "a") ] ] . :x :p 1, 3 . :y :p "a" .""",
    "two n-ary axioms": """[] a owl:AllDisjointClasses ; owl:members (:A :B :E) .
        [] a owl:AllDisjointClasses ; owl:members (:A :C :F) . :D rdfs:subClassOf [ owl:unionOf (:B :C) ] .
        :x a :A, :D .""",
    "opaque": ':p a owl:FunctionalProperty ; rdfs:range [ owl:oneOf () ] . :x :p "a"^^:unit, :y .',
    "many equivalences": "".join(f":A{n} owl:equivalentClass :A{n + 1} . " for n in range(7))
    + ":A7 owl:disjointWith :B . :x a :A0, :B .",
    "untyped members": "[] owl:distinctMembers (:x :y) . :x owl:sameAs :y .",
    "inverse beside a name": """[ owl:inverseOf :q ] rdfs:domain owl:Nothing .
        :p rdfs:domain owl:Nothing ; owl:inverseOf :r . :r rdfs:range owl:Nothing . :x :p :y ; :r :y . :y :q :x .""",
    "data complement": ":p rdfs:range [ owl:datatypeComplementOf xsd:integer ] . :x :p 1, 1.5 .",
    "annotation": ':p rdfs:range xsd:date . :q a owl:AnnotationProperty ; rdfs:range xsd:date . :x :p "a" ; :q "a" .',
    "guards": """:p a owl:DatatypeProperty ; rdfs:domain owl:Nothing . :q rdfs:range xsd:boolean .
        :r rdfs:domain owl:Nothing . :x :p "no"^^xsd:boolean, "a" ; :q "no"^^xsd:boolean ; :r "no"^^xsd:boolean .""",
    "sorts": """:A owl:disjointWith :B, owl:Thing . :p rdfs:range :A, :B . rdfs:seeAlso rdfs:range :B .
        :x :p :y, "a" ; rdfs:seeAlso :y . :A :p :B .""",
    "blank class": "_:A owl:disjointWith :B . :B owl:disjointWith [ owl:unionOf (:C :D) ] . :x a _:A, :B, :C .",
    "unsatisfiable": """:A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 2 ],
        [ owl:onProperty :p ; owl:maxCardinality 1 ] .""",
    "idle member": """[] a owl:AllDisjointClasses ; owl:members (:A :B :C
        [ owl:onProperty :p ; owl:someValuesFrom :C ]) . :x a :A, :B . :y a :A, :C .""",
    "member within a member": """[] a owl:AllDisjointClasses ; owl:members (:A :C
        [ owl:onProperty :p ; owl:hasValue :w ] [ owl:onProperty :p ; owl:allValuesFrom :C ]) .
        :x a :A ; :p :w .""",
    "live member": """[] a owl:AllDisjointClasses ; owl:members (:A :B) . :x a :A, :B . :y a :C, :D .
        [] a owl:AllDisjointClasses ; owl:members (:C :D [ owl:unionOf (:C :E) ]) .""",
    "covering members": """[] a owl:AllDisjointClasses ; owl:members (:A :B) . :x a :A, :B . :y a :C, :D .
        [] a owl:AllDisjointClasses ; owl:members (:C :D :E [ owl:complementOf :E ]) .""",
    "defined member": """[] a owl:AllDisjointClasses ; owl:members (:A :B [ owl:unionOf (:C :D) ]) .
        :C owl:intersectionOf (:A :E) . :x a :A, :B .""",
    "inverse member": """[] a owl:AllDisjointProperties ; owl:members (:p :q [ owl:inverseOf :p ]) . :x :p :y ; :q :y .
        [] a owl:AllDisjointProperties ; owl:members (:r :s [ owl:inverseOf :t ]) . :x :r :y ; :s :y .""",
    "spare member": "owl:Thing rdfs:subClassOf [ owl:oneOf (:a :b) ] . [] owl:distinctMembers (:a :b :c :d) .",
    "spare members": "owl:Thing rdfs:subClassOf [ owl:oneOf (:a) ] . [] owl:distinctMembers (:b :c :d) .",
    "shared members": """[] a owl:AllDisjointClasses ; owl:members (:A :B :E :F) . :x a :A, :D .
        [] a owl:AllDisjointClasses ; owl:members (:A :C :E :F) . :D rdfs:subClassOf [ owl:unionOf (:B :C) ] .""",
    "declared values": """:e a owl:DatatypeProperty ; rdfs:subPropertyOf :d . :d rdfs:range xsd:boolean .
        :x a [ owl:onProperty :e ; owl:minCardinality 3 ] .""",
    "values by a range": """:e rdfs:range rdfs:Literal ; rdfs:subPropertyOf :d . :d rdfs:range xsd:boolean .
        :x a [ owl:onProperty :e ; owl:minCardinality 3 ] .""",
    "top data range": """owl:topDataProperty rdfs:range xsd:boolean . :d a owl:DatatypeProperty .
        :x :d "a", true ; :note "a" .""",
    "top domain": "owl:topObjectProperty rdfs:domain :A . :A owl:disjointWith :B . :x a :B .",
    "rule with a limit": rule("mass(?x, ?m) greaterThan(?m, 30)", "A(?x)")
    + rule("mass(?x, ?m) greaterThan(?m, 90)", "A(?x)")
    + ":A owl:disjointWith :B . :x a :B ; :mass 45, 7, 31.5e0 .",
    "rule with a text": rule('name(?x, ?m) notEqual(?m, "a")', "") + ':x :name "a", "b", "c" .',
    "rule with a date": rule('built(?x, ?m) lessThan("2000-01-01"^^xsd:date, ?m)', "")
    + ':x :built "1999-01-01"^^xsd:date, "2001-01-01"^^xsd:date .',
    "rules that differ in their variables": rule("p(?x, ?y) q(?y, ?z)", "A(?z)")
    + rule("p(?x, ?y) q(?y, ?x)", "A(?x)")
    + rule("p(?x, ?y) q(?y, :u)", "A(?x)")
    + ":A owl:disjointWith :B . :u a :B ; :p :v . :v :q :u, :w . :w a :B .",
    "rule with a mirror": rule("code(?x, ?m) code(?y, ?m)", "sameAs(?x, ?y)")
    + ':u :code "a" ; owl:differentFrom :v . :v :code "a" .',
    "no variables": "owl:Thing rdfs:subClassOf owl:Nothing .",
}


@pytest.fixture
def mined(tmp_path):
    def mined(turtle):
        (tmp_path / "graph.ttl").write_text(PREFIXES + turtle, encoding="utf-8")
        return miner.mine(tmp_path / "graph.ttl", name="graph", options=OWN)

    return mined


def check(anti_patterns, graph, mined, exact=True):
    for found in anti_patterns:
        query, (support,) = select_query(found.pattern), found.support.values()
        rows, expected = len(graph.rows(query)), support * found.pattern.symmetries
        assert rows == expected if exact else rows >= expected, query
        again = mined(graph.triples(construct_query(found.pattern)))
        assert found.id in {other.id for other in again.anti_patterns}, query


@pytest.fixture(scope="module")
def small_graphs(tmp_path_factory):
    texts = CONSTRUCTS | {path.stem: path.read_text(encoding="utf-8") for path in CASE_FILES}
    file = tmp_path_factory.mktemp("graphs") / "graph.ttl"
    catalogues = {}
    for name, turtle in texts.items():
        file.write_text(PREFIXES + turtle, encoding="utf-8")
        catalogues[name] = miner.mine(file, options=OWN)
    assert all(catalogues[name].anti_patterns for name in CONSTRUCTS)
    return [(texts[name], catalogue) for name, catalogue in catalogues.items() if catalogue.anti_patterns]


def test_cases_and_every_construct(store, small_graphs, mined):
    graphs = [served(store, turtle) for turtle, _ in small_graphs]
    store.settle()
    for graph, (_, catalogue) in zip(graphs, small_graphs, strict=True):
        check(catalogue.anti_patterns, graph, mined)


def random_turtle(language, seed):
    return "\n".join(" ".join(triple) + " ." for triple in to_triples(GENERATORS[language](seed)) + DECLARATION_TRIPLES)


@pytest.mark.parametrize("language", GENERATORS)
def test_random_graphs(language, jena, mined):
    """On Jena, since it alone keeps each literal as it is spelled."""
    for seed in range(8):
        turtle = random_turtle(language, seed)
        catalogue = mined(turtle)
        check(catalogue.anti_patterns, served(jena, turtle), mined, catalogue.graph.complete)


def test_random_nary_axioms(mined):
    """All graphs lie side by side in one store, so that no query may take a justification of another anti-pattern."""
    patterns, supports, store, compared = {}, Counter(), Embedded(), 0
    for seed in range(25):
        triples = [*to_triples(sorted(nary_graph(seed))), *DECLARATION_TRIPLES]
        turtle = "\n".join(" ".join(triple) + " ." for triple in triples).replace(ex("")[:-1], f"{ex(seed)[:-1]}/")
        if (catalogue := mined(turtle)).graph.complete:
            check(catalogue.anti_patterns, Embedded(turtle), mined)
            compared += len(catalogue.anti_patterns)
            store.store.load(turtle, pyoxigraph.RdfFormat.TURTLE)
            patterns |= {found.id: found.pattern for found in catalogue.anti_patterns}
            supports.update({found.id: found.support["graph"] for found in catalogue.anti_patterns})
    assert compared >= 60
    # Where a schema is inconsistent by itself its classes are not judged, and owl:Thing is common to all graphs.
    for id, pattern in patterns.items():
        if not pattern.unsatisfiable and THING not in names(pattern.statements):
            assert len(store.rows(select_query(pattern))) == supports[id] * pattern.symmetries, select_query(pattern)


@pytest.mark.large
def test_dbpedia(datasets, virtuoso, mined):
    files = [datasets / "dbpedia" / name for name in ("ontology-2016-10.owl.gz", "dbpedia15k.nt.gz")]
    catalogue = miner.mine(*files, name="graph", options=OWN)
    small = [found for found in catalogue.anti_patterns if found.support["graph"] < 500]
    sample = random.Random(0).sample([found for found in small if len(found.pattern.statements) < 6], 3)
    embedded = Embedded()
    for file, syntax in zip(files, (pyoxigraph.RdfFormat.RDF_XML, pyoxigraph.RdfFormat.N_TRIPLES), strict=True):
        embedded.store.load(gzip.decompress(file.read_bytes()), syntax, lenient=True)
    check(sample, embedded, mined)
    check(sample, Served(virtuoso, virtuoso.load(*files)), mined)
