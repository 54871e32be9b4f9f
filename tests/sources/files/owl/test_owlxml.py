import pytest

from miner.problems import MinerError
from miner.rdf.vocabulary import OWL, RDF
from tests.samples import CASES, ex

A = '<Class IRI="#A"/>'


def owl_xml(body):
    return f'<Ontology xmlns="{OWL.base}" ontologyIRI="http://example.org/o">{body}</Ontology>'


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
    ("element", "message"),
    [
        (f"<SubClassOf>{A}</SubClassOf>", "`SubClassOf(Class(#A))` was left out: OWL 2 has no SubClassOf with 1 op"),
        (f"<SubClassOf>{A}<SubClassOf/></SubClassOf>", "SubClassOf() stands where a class is expected"),
        (f'<SubClassOf>{A}<ObjectProperty IRI="#p"/></SubClassOf>', "stands where a class is expected"),
        (f"<SubClassOf>{A}<Class/></SubClassOf>", "Class lacks the attribute IRI"),
        (f"<SubClassOf>{A} not {A}</SubClassOf>", "holds the text 'not'"),
        (f'<SubClassOf>{A}<Class IRI="#B">{A}</Class></SubClassOf>', "no Class with 2 operands"),
        (f"<Guess>{A}</Guess>", "no Guess"),
        (f"<ObjectComplementOf>{A}</ObjectComplementOf>", "stands where an axiom is expected"),
        ('<Declaration><Class abbreviatedIRI="e:A"/></Declaration>', "'e:A' has no declared prefix"),
        (f"<ClassAssertion>{A}<AnonymousIndividual/></ClassAssertion>", "lacks the attribute nodeID"),
        (
            f'<SubClassOf>{A}<DataMinCardinality cardinality="-1"><DataProperty IRI="#d"/></DataMinCardinality>'
            "</SubClassOf>",
            "where a number is expected",
        ),
        ("SubClassOf(A B)", "this is text, not an axiom"),
    ],
    ids=range(12),
)
def test_a_malformed_axiom_is_a_gap_and_the_rest_is_read(read, write, element, message):
    path = write("a.owx", owl_xml(f"{element}<Declaration>{A}</Declaration>"))
    triples, notes = read(path)
    assert triples == {(ex("o"), RDF.type, OWL.Ontology), (ex("o#A"), RDF.type, OWL.Class)}
    (gap,) = notes.gaps
    assert message in gap.message
    with pytest.raises(MinerError, match="leave out --strict"):
        read(path, strict=True)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("<x:Declaration/>", "unbound prefix"),
        ("<ObjectComplementOf>" * 200 + "</ObjectComplementOf>" * 200, "nested more than"),
    ],
    ids=range(2),
)
def test_broken_xml_is_an_error(read, write, body, message):
    with pytest.raises(MinerError, match=message):
        read(write("a.owx", owl_xml(body)))
