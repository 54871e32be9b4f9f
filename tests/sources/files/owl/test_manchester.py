import re

import pytest

import miner
from miner.problems import MinerError
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD
from tests.ontologies import functional, is_isomorphic, manchester
from tests.samples import ex

DECLARED = {OWL.Class, OWL.NamedIndividual}
INT = "^^xsd:integer"
SAME = {
    "Class: A SubClassOf: p some B and not C or D, p only q min 2": """SubClassOf(:A ObjectUnionOf(
        ObjectIntersectionOf(ObjectSomeValuesFrom(:p :B) ObjectComplementOf(:C)) :D))
        SubClassOf(:A ObjectAllValuesFrom(:p ObjectMinCardinality(2 :q)))""",
    "Class: A EquivalentTo: B that inverse p Self AND inverse (q) some Self and r value a": """EquivalentClasses(:A
        ObjectIntersectionOf(:B ObjectHasSelf(ObjectInverseOf(:p)) ObjectHasSelf(ObjectInverseOf(:q))
        ObjectHasValue(:r :a)))""",
    "Class: p some B SubClassOf: Nothing SuperClassOf: {a, b}": """SubClassOf(ObjectSomeValuesFrom(:p :B) owl:Nothing)
        SubClassOf(ObjectOneOf(:a :b) ObjectSomeValuesFrom(:p :B))""",
    "Class:A DisjointUnionOf:B,C HasKey: p q DataProperty: q ObjectProperty: p": """DisjointUnion(:A :B :C)
        HasKey(:A (:p) (:q))""",
    "DataProperty: d Range: string, integer[<5,>=1], not (float or decimal), int": f"""
        DataPropertyRange(:d xsd:string) DataPropertyRange(:d xsd:int)
        DataPropertyRange(:d DatatypeRestriction(xsd:integer xsd:maxExclusive "5"{INT} xsd:minInclusive "1"{INT}))
        DataPropertyRange(:d DataComplementOf(DataUnionOf(xsd:float xsd:decimal)))""",
    "Class: A SubClassOf: d max 1 string, d some {1}, e only not T Datatype: T": f"""
        SubClassOf(:A DataMaxCardinality(1 :d xsd:string)) SubClassOf(:A DataSomeValuesFrom(:d DataOneOf("1"{INT})))
        SubClassOf(:A DataAllValuesFrom(:e DataComplementOf(:T)))""",
    "Class: A SubClassOf: p some string, value, min value max Class: string": """
        SubClassOf(:A ObjectSomeValuesFrom(:p :string)) SubClassOf(:A :value)
        SubClassOf(:A ObjectHasValue(:min :max))""",
    'Individual: a Facts: d -1, d 1.5, d 2e3f, d true, d "x"@en, d "7"^^integer, not p _:b, inverse p c': f"""
        DataPropertyAssertion(:d :a "-1"{INT}) DataPropertyAssertion(:d :a "1.5"^^xsd:decimal)
        DataPropertyAssertion(:d :a "2e3"^^xsd:float) DataPropertyAssertion(:d :a "true"^^xsd:boolean)
        DataPropertyAssertion(:d :a "x"@en) DataPropertyAssertion(:d :a "7"{INT})
        NegativeObjectPropertyAssertion(:p :a _:b) ObjectPropertyAssertion(:p :c :a)""",
    "ObjectProperty: p SubPropertyChain: o o inverse q Characteristics: Transitive, Asymmetric": """
        SubObjectPropertyOf(ObjectPropertyChain(:o ObjectInverseOf(:q)) :p)
        TransitiveObjectProperty(:p) AsymmetricObjectProperty(:p)""",
    "Class: A Annotations: Annotations: m w n v, n u SubClassOf: Annotations: n v, m w B, C": """
        AnnotationAssertion(Annotation(:m :w) :n :A :v) AnnotationAssertion(:n :A :u)
        SubClassOf(Annotation(:n :v) Annotation(:m :w) :A :B) SubClassOf(:A :C)""",
    "DisjointProperties: d, e, f DataProperty: e SameIndividual: a, b": """DisjointDataProperties(:d :e :f)
        SameIndividual(:a :b)""",
    "Rule: A(?:x) ^ d(?:x, 1), swrlb:equal(?:x, a)->(not B)(?:x), SameAs(?:x, a)": f"""DLSafeRule(
        Body(ClassAtom(:A Variable(:x)) DataPropertyAtom(:d Variable(:x) "1"{INT})
        BuiltInAtom(swrlb:equal Variable(:x) :a))
        Head(ClassAtom(ObjectComplementOf(:B) Variable(:x)) SameIndividualAtom(Variable(:x) :a)))""",
}


def undeclared(triples):
    return {(s, p, o) for s, p, o in triples if not (p == RDF.type and o in DECLARED and s[0] == "<")}


@pytest.mark.parametrize("frames", SAME, ids=range(len(SAME)))
def test_frames_say_what_functional_syntax_says(read, write, frames):
    triples, notes = read(write("a.owl", manchester(frames)))
    assert not notes.gaps
    expected, _ = read(write("b.owl", functional(SAME[frames])))
    assert is_isomorphic(undeclared(triples), undeclared(expected))


@pytest.mark.parametrize(("word", "is_known"), [("str", False), ("String", False), ("Code", True), ("double", True)])
def test_a_word_that_is_no_datatype_is_warned_of(read, write, word, is_known):
    _, notes = read(write("a.omn", manchester(f"DataProperty: d Range: {word} Datatype: Code")))
    assert [f"the datatype {word} has no frame" in warning for warning in notes.warnings] == [True] * (not is_known)


@pytest.mark.parametrize("frames", SAME, ids=range(len(SAME)))
def test_a_comment_may_stand_in_place_of_any_space(read, write, frames):
    text = manchester(frames)
    commented = re.sub(r"^|\s|$", '# Class: "X" (\n', text)
    assert read(write("a.omn", commented)) == read(write("b.omn", text))


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ("Class: A SubClassOf: B orr C, Z", "line 3: `SubClassOf: B orr C` was left out: 'orr' stands where a comma"),
        ("Class: A SubClassOf: Z, p some", "`p some` was left out: the end of the file stands where a name"),
        ("Class: A SubClassOf: (B and C SubClassOf: Z", "where ')' is expected"),
        ("Class: A SubClassOf: ex:B, Z", "'ex:B' has no declared prefix"),
        ("Class: A SubClassOf: p min many B, Z", "where a cardinality is expected"),
        ("Class: A SubClassOf: 'a label', Z", "where a name is expected"),
        ("Class: A SubClassOf: Z,", "where a name is expected"),
        ("Class: A SubClassOf: Z Clas: B SubClassOf: C", "`Clas: B SubClassOf: C` was left out"),
        ("Class: A SubClassOf: Z, Y Class B SubClassOf: C", "`Y Class B SubClassOf: C` was left out"),
        ("Class: A SubClassOf: Z, Y\nClas B\n SubClassOf: C", "`Y Clas B SubClassOf: C` was left out"),
        ("Class: A SubClassOf: Z Domain: B", "has no section Domain:"),
        ("Class: B C SubClassOf: D Class: A SubClassOf: Z", "`Class: B C SubClassOf: D` was left out"),
        ("General axioms Class: A SubClassOf: Z", "`General axioms` was left out"),
        ("Rule: A(?x) B(?x) Class: A SubClassOf: Z", "where '->' is expected"),
    ],
    ids=range(14),
)
def test_what_is_malformed_is_a_gap_and_no_part_of_it_is_read(read, write, frames, message):
    triples, notes = read(write("a.omn", manchester(frames)))
    assert undeclared(triples) == {(ex("o"), RDF.type, OWL.Ontology), (ex("A"), RDFS.subClassOf, ex("Z"))}
    (gap,) = notes.gaps
    assert message in gap.message


def test_rules_that_share_a_keyword_are_parted_by_their_lines(read, write):
    shared = read(write("a.omn", manchester("Rule: A(?x),\n B(?x) -> C(?x), D(?x),\n E(?x) -> F(?x),\n G(?x)")))
    assert shared == read(write("b.omn", manchester("Rule: A(?x), B(?x) -> C(?x), D(?x) Rule: E(?x) -> F(?x), G(?x)")))
    assert not shared[1].gaps


def test_without_an_empty_prefix_simple_names_belong_to_the_ontology(read, write):
    triples, _ = read(write("a.omn", "Ontology: <http://example.org/o> Individual: a Types: A"))
    assert (ex("o#a"), RDF.type, ex("o#A")) in triples


@pytest.mark.parametrize("opening", ["(", "not ", "p some "])
def test_deep_nesting_is_an_error(read, write, opening):
    with pytest.raises(MinerError, match="nested more than"):
        read(write("a.omn", manchester(f"Class: A SubClassOf: {opening * 5000}")))


@pytest.mark.parametrize(
    ("order", "frames", "datatype", "gaps"),
    [
        ("rdfs xml xsd", "Datatype: xsd:double Datatype: xsd:decimal", XSD.decimal, 0),
        ("xml xsd rdfs", "Datatype: xsd:decimal", XSD.decimal, 0),
        ("xml xsd rdfs", "Datatype: xsd:double", XSD.double, 0),
        ("xml xsd rdfs", "Datatype: xsd:double Datatype: xsd:decimal", XSD.double, 1),
    ],
)
def test_a_fraction_is_a_double_only_where_the_old_owl_api_wrote_it(read, write, order, frames, datatype, gaps):
    bases = {"rdfs": RDFS.base, "xsd": XSD.base, "xml": "http://www.w3.org/XML/1998/namespace"}
    prefixes = "".join(f"Prefix: {prefix}: <{bases[prefix]}>\n" for prefix in order.split())
    triples, notes = read(write("a.omn", prefixes + manchester(f"{frames} Individual: a Facts: d 1.5")))
    assert (ex("a"), ex("d"), f'"1.5"^^{datatype}') in triples
    assert len(notes.gaps) == gaps


def test_an_axiom_after_a_comment_takes_part_in_a_contradiction(write):
    frames = """Class: Plank SubClassOf: partOf some Hull, partOf some Mast  Individual: p1 Types: Plank
        # General axioms
        DisjointClasses: partOf some Hull, partOf some Mast"""
    graph = miner.mine(write("a.omn", manchester(frames)), options=miner.Options(reasoner="own")).graph
    assert (graph.justifications, len(graph.unsatisfiable_classes), graph.complete) == (1, 1, True)
