"""Files beside a real endpoint."""

import pytest

from miner.problems import MinerError, Notes
from miner.rdf.vocabulary import OWL
from miner.sources import SourceOptions, open_sources, patched
from miner.sources.protocol import Kind, Marks, Side
from tests.samples import PREFIXES, ex, triples_of

SCREEN = {Kind(Side.CLASS, ex("A")): Marks(1, 0), Kind(Side.CLASS, ex("B")): Marks(0, 1)}


@pytest.fixture
def beside(oxigraph, tmp_path):
    def beside(in_file, at_endpoint):
        (tmp_path / "file.ttl").write_text(PREFIXES + in_file)
        options = SourceOptions(graphs=(oxigraph.load_turtle(at_endpoint),))
        return open_sources([tmp_path / "file.ttl", oxigraph.url], options)

    return beside


def in_both_classes(source):
    modules = [batch.fetch(Notes()).to_pylist() for batch in source.batches(SCREEN)]
    found = [{row["root"] for row in rows if {**row, "kind": 1 - row["kind"]} in rows} for rows in modules]
    return sorted(root for roots in found for root in roots)


def test_a_clash_is_found_wherever_its_halves_are(beside):
    in_file = ":A owl:disjointWith :B . :split a :A . :local a :A, :B . :both a :A, :B . _:b a :A ."
    with beside(in_file, ":split a :B . :remote a :A, :B . :both a :A, :B . _:b a :B .") as source:
        assert source.schema() == [(ex("A"), OWL.disjointWith, ex("B"))]
        assert in_both_classes(source) == [ex("both"), ex("local"), ex("remote"), ex("split")]
        assert not source.notes.gaps


def test_a_patch_applies_to_an_endpoint(beside):
    with beside(":A owl:disjointWith :B .", ":x a :A, :B . :y a :A . :z a :A, :B .") as source:
        assert in_both_classes(patched(source, triples_of(":x a :B ."), triples_of(":y a :B ."))) == [ex("y"), ex("z")]


def test_files_and_endpoints_meet_each_other_s_imports(beside):
    in_file, at_endpoint = ":f a owl:Ontology ; owl:imports :e .", ":e a owl:Ontology ; owl:imports :f, :absent ."
    with beside(in_file, at_endpoint) as source:
        (gap,) = source.notes.gaps
        assert "example.org/absent" in gap.message


@pytest.mark.parametrize("sources", [[], [42]])
def test_what_is_no_source_is_an_error(sources):
    with pytest.raises(MinerError, match="source"), open_sources(sources):
        pass
