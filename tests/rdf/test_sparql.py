import pyoxigraph
import pytest
import rdflib

from miner.problems import MinerError
from miner.rdf import sparql
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD

TEXTS = ["", 'a "b" } #', "line\nbreak\r\t\x00\x1f", "\\", r"\u0022 \U00000022 \\u0022", "é😀"]


@pytest.mark.parametrize("text", TEXTS)
def test_any_text_comes_back_from_a_query_as_it_went_in(text):
    query = f"SELECT ({sparql.string(text)} AS ?x) {{}}"
    assert [row["x"].value for row in pyoxigraph.Store().query(query)] == [text]


def test_a_backslash_survives_a_parser_that_expands_escapes_first():
    text = r"\u0022"
    assert [str(row.x) for row in rdflib.Graph().query(f"SELECT ({sparql.string(text)} AS ?x) {{}}")] == [text]


@pytest.mark.parametrize("term", ["<urn:a>", "<http://a/é?b=../c>", literal("a", language="en"), literal("1", XSD.int)])
def test_legal_terms_are_written_as_they_are(term):
    assert sparql.written(term) == term


@pytest.mark.parametrize(
    "term",
    [
        "_:b",
        "<relative>",
        "<http://a/b c>",
        "<http://a/80%>",
        "<urn:a> } #>",
        "<http://a/../b>",
        '"1"^^<urn:a b>',
        '"a"@1',
    ],
)
def test_other_terms_are_refused(term):
    assert not sparql.is_writable(term)
    with pytest.raises(MinerError, match="cannot be written"):
        sparql.written(term)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * ^WHERE { ?s ?p ?o }",
        "select ?where^{ { SELECT * WHERE { ?where ?p ?o } } }",
        "# where {\nPREFIX where: <urn:a#where> SELECT ('} where' AS ?x) (EXISTS { ?s ?p ?o } AS ?y) ^{ ?s ?p ?o }",
        'CONSTRUCT # a template\n{ ?s ?p """}"\n""" } ^{ ?s ?p ?o }',
        "CONSTRUCT ^WHERE { ?s ?p ?o }",
        "SELECT (1 < 2 AS ?x) ^FROM <urn:own> { ?s ?p ?o FILTER (2 > 1) }",
    ],
)
def test_a_dataset_goes_before_the_outermost_where(query):
    scoped = sparql.with_dataset(query.replace("^", ""), " FROM <urn:g> ")
    assert scoped == query.replace("^", " FROM <urn:g> ")
    pyoxigraph.Store().query(scoped)
