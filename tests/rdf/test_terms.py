import pyoxigraph
import pytest

import miner
from miner.rdf.terms import ntriples_line, to_ntriples
from miner.rdf.vocabulary import OWL, RDFS


@pytest.mark.parametrize(
    "term", ["<urn:a>b>", '"1"^^<urn:a>b>', '"a b"^^<urn:a "b>', '"\\"^^<x>"^^<urn:{c}>', '"<a b>"']
)
def test_an_illegal_iri_is_written_so_that_it_is_read_back(term):
    [quad] = pyoxigraph.parse(ntriples_line(["_:s", "<urn:p>", term]), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    assert str(quad.object) == term


def test_only_the_datatype_of_a_literal_is_escaped():
    assert to_ntriples('"a>b"^^<urn:a>b>') == '"a>b"^^<urn:a\\u003Eb>'


def test_every_writer_escapes_an_illegal_datatype(tmp_path):
    value = '"1"^^<urn:a\\u003Eb>'
    lines = [f"<urn:d> {RDFS.domain} {OWL.Nothing}", f"<urn:x> <urn:d> {value}", f"<urn:x> <urn:e> {value}"]
    (graph := tmp_path / "graph.nt").write_text("".join(f"{line} .\n" for line in lines))
    miner.mine(graph, output=tmp_path / "mined", save_modules=True, save_conflicts=True)
    miner.repair(graph, output=tmp_path / "fix")
    for name in ("mined/modules.nq", "mined/conflicts.tsv", "fix/changes.tsv", "fix/repaired.nt", "fix/patch.ru"):
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert value in text, name
        assert "a>b" not in text, name
