import subprocess
import sys

import pytest
import rdflib

from miner.problems import MinerError
from miner.rdf.terms import is_blank
from miner.sources import open_sources
from miner.sources.protocol import Origin
from tests.samples import CASES, PREFIXES, ex, triples_of

TRIG = PREFIXES + ":a :p :default . :g { :a :p :b, :both } :h { :a :p :c, :both }"


def blanks(triples):
    return {term for triple in triples for term in triple if is_blank(term)}


def test_blank_nodes_of_different_files_stay_apart_and_keep_their_labels_where_they_can(read, write):
    one = write("one.ttl", PREFIXES + "_:x a :A . [] a :A .")
    two = write("two.ttl", PREFIXES + "_:x a :A . [] a :A .")
    three = write("three.nt", f"_:x {ex('p')} _:y .\n_:y {ex('p')}   _:x .")
    labels = blanks(read(one, two, three)[0])
    assert len(labels) == 6
    assert {"_:x", "_:y"} < labels


@pytest.mark.parametrize(
    "text",
    [
        PREFIXES + ":a :p [ :q (1 [] 2) ], [] .",
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="x:"><A><p><B/></p></A><C/></r:RDF>',
        '{"x:p": [{"x:q": 1}, {"x:r": {"@list": [1, 2]}}], "x:s": {}}',
    ],
    ids=["Turtle", "RDF/XML", "JSON-LD"],
)
def test_anonymous_nodes_get_the_same_labels_in_every_run(read, write, text):
    path = write("data", text)
    assert len(blanks(read(path)[0])) >= 3
    assert read(path)[0] == read(path)[0]


def test_a_file_that_is_named_twice_is_read_once(read, write, tmp_path):
    path = write("one.ttl", PREFIXES + "[] a :A .")
    assert len(read(path, path, tmp_path)[0]) == 1


def test_origins_name_file_and_graph(write):
    quads, triples = write("a.trig", TRIG), write("b.ttl", PREFIXES + ":a :p :both .")
    both = (ex("a"), ex("p"), ex("both"))
    with open_sources([quads, triples]) as source:
        assert source.origins([both, (ex("a"), ex("q"), ex("both"))]) == {
            both: [Origin(str(quads), ex("g")), Origin(str(quads), ex("h")), Origin(str(triples), "")]
        }


def test_named_graphs_narrow_files_of_quads_only(read, write):
    sources = write("a.trig", TRIG), write("b.ttl", PREFIXES + ":p rdfs:domain :A .")
    expected = triples_of(":a :p :b, :both . :p rdfs:domain :A .")
    assert read(*sources, graphs=("http://example.org/g",))[0] == set(expected)


def test_a_graph_that_is_not_there_is_an_error_that_lists_the_others(read, write):
    with pytest.raises(MinerError, match=r"http://example\.org/g, http://example\.org/h"):
        read(write("a.trig", TRIG), graphs=("http://example.org/typo",))


def test_an_rdflib_graph_is_a_source(read):
    turtle = ':a a :A ; :p "é\\n"@en-GB, "x"^^xsd:string, 1 .'
    assert read(rdflib.Graph().parse(data=PREFIXES + turtle, format="turtle"))[0] == set(triples_of(turtle))


def test_an_rdflib_dataset_is_read_with_all_its_graphs(read, write):
    dataset = rdflib.Dataset()
    dataset.parse(data=TRIG, format="trig")
    assert read(dataset)[0] == read(write("a.trig", TRIG))[0]
    assert len(read(dataset, graphs=("http://example.org/h",))[0]) == 2


def test_reading_a_file_imports_no_heavy_library():
    code = f"""
import sys, miner.sources
with miner.sources.open_sources([{str(CASES / "imports-main.ttl")!r}]):
    print(sorted({{"rdflib", "owlready2", "SPARQLWrapper"}} & set(sys.modules)))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
