import pytest

from miner.rdf.terms import is_triple_term
from miner.rdf.vocabulary import RDF


@pytest.fixture
def read_body(read, write):
    def read_body(body, on_root=""):
        start = f'<r:RDF xmlns:r="{RDF.base}" xmlns="e:" xmlns:e="e:" {on_root}>'
        return read(write("data.rdf", f'{start}<A r:about="e:a">\n{body}</A></r:RDF>'))

    return read_body


@pytest.mark.parametrize(
    "body",
    [
        '<p r:parseType="collection"><B/></p>',
        '<p r:about="e:b"/>',
        '<p><B r:resource="e:b"/></p>',
        '<p r:parseType="Resource" e:q="1"/>',
        '<p r:parseType="Collection" r:resource="e:b"/>',
        '<p r:datatype="e:d" r:resource="e:b"/>',
        '<p r:datatype="e:d"><B/></p>',
        f'<p xmlns:x="{RDF.base}" x:about="e:b"/>',
    ],
)
def test_what_the_parser_passes_over_is_a_gap(read_body, body):
    [gap] = read_body(body)[1].gaps
    assert "data.rdf, line 2" in gap.message


def test_a_property_on_the_root_is_a_gap(read_body):
    assert read_body("", 'e:p="1"')[1].gaps
    assert not read_body("", 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="a b"')[1].gaps


def test_all_that_the_grammar_allows_is_no_gap(read_body):
    _, notes = read_body("""<p r:parseType="Literal"><b r:resource="x" r:about="y"><i/></b></p>
        <p r:parseType="Resource" r:ID="s"><q r:datatype="e:d">1</q></p><p r:nodeID="n" e:q="1" xml:lang="en"/>
        <p r:parseType="Collection"><B r:nodeID="n" r:type="e:C" e:q="1"><q r:resource="e:b"/></B></p>""")
    assert not notes.gaps


def test_a_type_on_an_empty_property_makes_a_blank_node(read_body):
    triples, _ = read_body('<p r:type="e:B"/>')
    [node] = [obj for _, predicate, obj in triples if predicate == "<e:p>"]
    assert (node, RDF.type, "<e:B>") in triples


def test_a_triple_term_needs_no_version(read_body):
    triples, notes = read_body('<p r:parseType="Triple"><B r:about="e:b"/></p>')
    assert [is_triple_term(obj) for _, _, obj in sorted(triples)] == [True, False]
    assert not notes.gaps
