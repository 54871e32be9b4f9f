import gzip

import pytest

import miner
from miner.problems import MinerError
from miner.rdf.terms import ntriples_line

OBO = "http://purl.obolibrary.org/obo/"
HEADER = "format-version: 1.2\nontology: ex\n"
PREFIXES = f"""
@prefix : <{OBO}X_> . @prefix ex: <{OBO}ex#> . @prefix obo: <{OBO}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
obo:ex.owl a owl:Ontology .
"""
TERM, TYPEDEF = "[Term]\nid: X:1\n", "[Typedef]\nid: r\n"
CLASS, RELATION = ":1 a owl:Class ", "ex:r a owl:ObjectProperty "
DUCT = f"{HEADER}[Term]\nid: X:1\ndisjoint_from: X:2\n\n[Term]\nid: X:3\nname: duct\nis_a: X:1\nis_a: X:2 ! hollow\n"


def on(rest, relation="ex:r"):
    return f"[ a owl:Restriction ; owl:onProperty {relation} ; {rest} ]"


def both(*members):
    return f"[ a owl:Class ; owl:intersectionOf ({' '.join(members)}) ]"


def bound(predicate, number):
    return on(f'owl:{predicate} "{number}"^^xsd:nonNegativeInteger ; owl:onClass :2')


SOME, ONLY = on("owl:someValuesFrom :2"), on("owl:allValuesFrom :2")
RESTRICTIONS = {
    "! a {cardinality=2}": SOME,
    '{source="a, cardinality=2}"}': SOME,
    '{cardinality="2"} ! two': bound("qualifiedCardinality", 2),
    "{minCardinality=2}": bound("minQualifiedCardinality", 2),
    '{minCardinality="1", maxCardinality="3"}': both(
        bound("minQualifiedCardinality", 1), bound("maxQualifiedCardinality", 3)
    ),
    '{cardinality="0"}': on("owl:allValuesFrom [ a owl:Class ; owl:complementOf :2 ]"),
    '{all_only="true"}': ONLY,
    '{all_only="true", all_some="true"}': both(SOME, ONLY),
}
MAPPED = {
    **{f"{TERM}relationship: r X:2 {q}": f"{CLASS}; rdfs:subClassOf {owl} ." for q, owl in RESTRICTIONS.items()},
    TERM + "is_a: X:2\nequivalent_to: X:3\ndisjoint_from: X:4": CLASS
    + "; rdfs:subClassOf :2 ; owl:equivalentClass :3 ; owl:disjointWith :4 .",
    TERM + 'name: a \\"b\\" ! c\nis_obsolete: true\ndef: unquoted\nxref: a b c': CLASS
    + '; rdfs:label "a \\"b\\"" ; owl:deprecated true .',
    TERM + "name: N-{2-[x]}amine {y}z": CLASS + '; rdfs:label "N-{2-[x]}amine {y}z" .',
    TERM + 'name: a {source="b"}': CLASS + '; rdfs:label "a" .',
    "[Term] ! first\r\nis_a: X:2\r\nid: X:1\r\n": CLASS + "; rdfs:subClassOf :2 .",
    f"{TERM}intersection_of: X:3\n{TERM}intersection_of: r X:2": f"{CLASS}; owl:equivalentClass {both(':3', SOME)} .",
    TERM + "union_of: X:2\nunion_of: X:3": CLASS + "; owl:equivalentClass [ a owl:Class ; owl:unionOf (:2 :3) ] .",
    TERM + 'is_a: X:3 {gci_relation="r", gci_filler="X:2"}': f"{CLASS}. {both(':1', SOME)} rdfs:subClassOf :3 .",
    "idspace: Y http://y.example/ \n" + TERM + "is_a: Y:a_b\nis_a: Z:a_b\nis_a: http://z.example/c\nis_a: owl:Thing": (
        CLASS + f"; rdfs:subClassOf <http://y.example/a_b>, <{OBO}Z#_a_b>, <http://z.example/c>, owl:Thing ."
    ),
    f'{TERM}relationship: r X:2\n{TYPEDEF}xref: OBO_REL:r\nxref: BFO:50 "part of"': (
        f"{CLASS}; rdfs:subClassOf {on('owl:someValuesFrom :2', 'obo:BFO_50')} . obo:BFO_50 a owl:ObjectProperty ."
    ),
    f"{TERM}relationship: r X:2\n{TYPEDEF}is_metadata_tag: true": CLASS + ". ex:r a owl:AnnotationProperty .",
    f"{TERM}relationship: r X:2\nintersection_of: X:3\nintersection_of: r X:2\n{TYPEDEF}is_class_level: true": (
        f"{CLASS}; owl:equivalentClass {both(':3', on('owl:hasValue :2'))} . {RELATION}."
    ),
    TYPEDEF + "is_a: s\ndomain: X:1\nrange: X:2\ninverse_of: t\ndisjoint_from: u\nequivalent_to: v": RELATION
    + "; rdfs:subPropertyOf ex:s ; rdfs:domain :1 ; rdfs:range :2 ; owl:inverseOf ex:t ;"
    + "owl:propertyDisjointWith ex:u ; owl:equivalentProperty ex:v .",
    TYPEDEF + "transitive_over: s\nholds_over_chain: s t\nequivalent_to_chain: t u": RELATION
    + "; owl:propertyChainAxiom (ex:r ex:s), (ex:s ex:t), (ex:t ex:u) .",
    TYPEDEF + "intersection_of: s\nunion_of: t": RELATION
    + "; rdfs:subPropertyOf ex:s . ex:t rdfs:subPropertyOf ex:r .",
    TYPEDEF + "is_transitive: true\nis_reflexive: true\nis_symmetric: true\nis_functional: false": RELATION
    + ", owl:TransitiveProperty, owl:ReflexiveProperty, owl:SymmetricProperty .",
    TYPEDEF + "is_asymmetric: true\nis_functional: true\nis_inverse_functional: true": RELATION
    + ", owl:AsymmetricProperty, owl:FunctionalProperty, owl:InverseFunctionalProperty .",
    TYPEDEF + "range: xsd:integer": "ex:r a owl:DatatypeProperty ; rdfs:range xsd:integer .",
    "[Instance]\nid: X:9\ninstance_of: X:1\nrelationship: r X:8\nproperty_value: s X:7\n"
    'property_value: t "4" xsd:integer\nproperty_value: u "a {b}"': (
        ':9 a owl:NamedIndividual, :1 ; ex:r :8 ; ex:s :7 ; ex:t 4 ; ex:u "a {b}" .'
    ),
    f"owl-axioms: DisjointClasses(:X_1\nowl-axioms: ObjectSomeValuesFrom(<{OBO}ex#r> :X_2))\n"
    f"{TERM}relationship: r X:2": (f"{CLASS}; owl:disjointWith {SOME} ; rdfs:subClassOf {SOME} . {RELATION}."),
    f"owl-axioms: Prefix(x:=<{OBO}X_>)\\n\\nOntology(\\nSubClassOf(x:1 x:2)\\n)": ":1 rdfs:subClassOf :2 .",
    "data-version: 7\ndate: yesterday": f"obo:ex.owl owl:versionIRI <{OBO}ex/7/ex.owl> .",
}


def graph_of(text, syntax):
    import rdflib

    return rdflib.Graph().parse(data=text, format=syntax)


@pytest.mark.parametrize("obo", MAPPED)
def test_frames_are_mapped_as_the_specification_says(read, write, obo):
    from rdflib.compare import isomorphic

    triples, notes = read(write("terms.txt", HEADER + obo))
    text = "\n".join(map(ntriples_line, sorted(triples)))
    assert isomorphic(graph_of(text, "nt"), graph_of(PREFIXES + MAPPED[obo], "turtle")), text
    assert not notes.gaps


@pytest.mark.parametrize(
    "obo",
    [
        TERM + "is_aa: X:2",
        TERM + "intersection_of: X:2",
        TERM + 'relationship: r X:2 {cardinality="many"}',
        TERM + 'is_a: X:2 {gci_relation="r"}',
        TERM + "[Annotation]\nid: X:2\nis_a: X:1",
        "remark: a\n\nid-mapping: r X:r\n" + TERM,
    ],
)
def test_what_is_not_mapped_is_a_gap_with_its_line(read, write, obo):
    path = write("terms.obo", HEADER + obo)
    triples, notes = read(path)
    [gap] = notes.gaps
    assert "terms.obo, line 5" in gap.message
    assert len(triples) == 2
    with pytest.raises(MinerError, match="line 5"):
        read(path, strict=True)


@pytest.mark.parametrize(
    "line", ["is_a:", "is_a X:2", "relationship: X:2", "is_a: X:2 {a", "is_obsolete: yes", "[Term]", "id: X:2", "[Ter"]
)
def test_a_syntax_error_names_its_line(read, write, line):
    with pytest.raises(MinerError, match=r"terms\.obo, line 9: .*Mend the syntax"):
        read(write("terms.obo", f'{HEADER}[Term]\nid: X:0\n\n{TERM}def: "a" []\n{line}\nname: b\n'))


@pytest.mark.parametrize("line", ["name: a\\", 'property_value: p "a'])
def test_a_line_that_would_swallow_the_next_is_an_error(read, write, line):
    with pytest.raises(MinerError, match=r"line 3: .*runs on"):
        read(write("terms.obo", f'[Instance]\nid: X:0\n{line}\ninstance_of: X:1\nproperty_value: q b" xsd:string\n'))


@pytest.mark.parametrize("name", ["X:a\u00a0b", "X\\:1", "X:a\\ b"])
def test_an_odd_id_means_the_same_where_it_is_defined_and_where_it_is_used(read, write, name):
    triples, _ = read(write("terms.obo", f"{HEADER}[Term]\nid: {name}\nis_a: {name}\n"))
    [(sub, _, sup)] = [triple for triple in triples if triple[1].endswith("subClassOf>")]
    assert sub == sup and sub.endswith(f"{name[-1]}>")


def test_what_owl_cannot_say_is_a_warning(read, write):
    _, notes = read(write("terms.obo", f"{HEADER}treat-xrefs-as-is_a: Y\n{TYPEDEF}is_anti_symmetric: true\n"))
    assert (len(notes.warnings), notes.gaps) == (2, set())


def test_a_packed_file_in_a_folder_is_read_even_without_a_header(read, write):
    triples, notes = read(write("folder/terms.gz", gzip.compress(f"! terms\n{TERM}is_a: X:2".encode())).parent)
    assert (f"<{OBO}X_1>", "<http://www.w3.org/2000/01/rdf-schema#subClassOf>", f"<{OBO}X_2>") in triples
    assert not notes.gaps


@pytest.mark.parametrize("reference", ["ex", "ex.obo", "./ex.obo", f"{OBO}ex.obo", f"{OBO}ex.owl"])
def test_an_import_is_met_by_a_file_beside_it(read, write, reference):
    write("ex.obo", DUCT)
    triples, notes = read(write("main.obo", f"format-version: 1.4\nimport: {reference}\n"))
    assert '"duct"' in {obj for _, _, obj in triples}
    assert not notes.gaps


def test_a_relation_that_an_import_may_name_is_a_gap(read, write):
    write("ex.obo", f"{HEADER}{TYPEDEF}xref: RO:1\n")
    _, notes = read(write("main.obo", f"import: ex\n{TERM}relationship: r X:2"))
    assert ["no [Typedef] for r" in gap.message for gap in notes.gaps] == [True]


def test_an_unsatisfiable_term_is_found_and_an_instance_of_it_is_a_contradiction(write):
    [graph] = miner.mine([write("terms.obo", DUCT)]).graphs
    assert (graph.verdict, len(graph.unsatisfiable_classes)) == ("consistent", 1)
    [graph] = miner.mine([write("data.obo", DUCT + "[Instance]\nid: X:9\ninstance_of: X:3")]).graphs
    assert (graph.verdict, graph.justifications) == ("inconsistent", 1)
