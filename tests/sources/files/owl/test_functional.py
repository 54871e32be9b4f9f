import re
from pathlib import Path

import pytest

from miner.problems import MinerError
from miner.rdf.vocabulary import OWL, RDF, RDFS
from tests.ontologies import functional
from tests.samples import ex

EVERYTHING = Path(__file__).with_name("everything.ofn").read_text(encoding="utf-8")


def test_the_standard_prefixes_need_no_declaration(read, write):
    triples, notes = read(write("a.owl", functional("SubClassOf(:A owl:Nothing)")))
    assert (ex("A"), RDFS.subClassOf, OWL.Nothing) in triples
    assert not notes.gaps


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_comment_may_stand_between_any_two_tokens(read, write, end):
    comment = f'# a ) "comment <with> Ontology({end}'
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|<[^>]*>|\^\^|[()=]|[^\s()=]+', EVERYTHING)
    triples, notes = read(write("commented.ofn", comment + comment.join(tokens) + comment.strip()))
    assert triples == read(write("plain.ofn", EVERYTHING))[0]
    assert not notes.gaps


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SubClassOf(:A)", "line 3: `SubClassOf(:A)` was left out: OWL 2 has no SubClassOf with 1 operand."),
        ("SubclassOf(:A\n :B)", "lines 3 to 4: `SubclassOf(:A :B)` was left out: OWL 2 has no SubclassOf."),
        ("SubClassOf(:A ex:B)", "'ex:B' has no declared prefix"),
        ("SubClassOf(:A B)", "'B' stands where an IRI"),
        ('SubClassOf(:A "B")', '"B" stands where a class is expected'),
        ("SubClassOf(:A DataOneOf(:b))", "stands where a class is expected"),
        ("DataPropertyAssertion(:d :a 5)", "5 stands where a literal is expected"),
        ("DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive))", "no FacetRestriction with 1"),
        ("DifferentIndividuals(:a)", "it has one member"),
        ("// remember this", "`// remember this` was left out: this is no axiom"),
    ],
)
def test_a_malformed_axiom_is_a_gap_and_the_rest_is_read(read, write, text, message):
    triples, notes = read(write("a.ofn", functional(f"{text} ClassAssertion(:A :a)")))
    assert triples == {(ex("o"), RDF.type, OWL.Ontology), (ex("a"), RDF.type, ex("A"))}
    (gap,) = notes.gaps
    assert message in gap.message


def test_a_malformed_last_axiom_is_a_gap_too(read, write):
    assert len(read(write("a.ofn", functional("SubClassOf(:A)")))[1].gaps) == 1


def test_text_after_the_ontology_is_a_gap(read, write):
    (gap,) = read(write("a.ofn", functional("SubClassOf(:A :B))\nClassAssertion(:A :a)")))[1].gaps
    assert "lines 4 to 5: `ClassAssertion(:A :a) )` was left out: it stands outside" in gap.message


def test_many_malformed_axioms_are_counted(read, write):
    gaps = read(write("a.ofn", functional("SubClassOf(:A)\n" * 50)))[1].gaps
    assert len(gaps) == 21
    assert any("30 more axioms" in gap.message for gap in gaps)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (functional("SubClassOf(:A :B)")[:-1], r"line 2: Ontology\( is never closed"),
        (functional("SubClassOf(:A :B\nClassAssertion(:A :a)"), r"line 3: SubClassOf\( is not closed"),
        (functional("SubClassOf(:A :B)")[:-4], r"line 3: SubClassOf\( is never closed"),
        (functional('DataPropertyAssertion(:d :a "x)'), "line 3: a string is not closed"),
        (functional("ObjectComplementOf(" * 5000), "nested more than"),
    ],
    ids=range(5),
)
def test_what_is_never_closed_is_an_error(read, write, text, message):
    with pytest.raises(MinerError, match=message):
        read(write("a.ofn", text))


@pytest.mark.parametrize("operands", [":A, :B", ":A,:B", ":A,owl:Thing", ":A :B;"])
def test_a_separator_does_not_become_part_of_a_name(read, write, operands):
    triples, notes = read(write("a.ofn", functional(f"DisjointClasses({operands})")))
    assert [triple[0] for triple in triples] == [ex("o")]
    (gap,) = notes.gaps
    assert "stands where a name is expected" in gap.message
