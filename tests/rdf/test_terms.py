import pyoxigraph
import pytest

from miner.rdf.terms import ntriples_line, to_ntriples


@pytest.mark.parametrize(
    "term", ["<urn:a>b>", '"1"^^<urn:a>b>', '"a b"^^<urn:a "b>', '"\\"^^<x>"^^<urn:{c}>', '"<a b>"']
)
def test_an_illegal_iri_is_written_so_that_it_is_read_back(term):
    [quad] = pyoxigraph.parse(ntriples_line(["_:s", "<urn:p>", term]), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    assert str(quad.object) == term


def test_only_the_datatype_of_a_literal_is_escaped():
    assert to_ntriples('"a>b"^^<urn:a>b>') == '"a>b"^^<urn:a\\u003Eb>'
