import pyoxigraph
import pytest

import miner
from miner.rdf.terms import is_iri, is_triple_term, ntriples_line, parts_of, split_triple_term, triple_term
from miner.rdf.vocabulary import RDF

A, P, Q, R = "<e:a>", "<e:p>", "<e:q>", "<e:r>"
VALUE = '"x )>> y"@ar--rtl'
TERM = f"<<( {A} {P} {VALUE} )>>"
ANNOTATED = {
    "a.ttl": f"VERSION '1.2' {A} {P} {VALUE} ~ {R} {{| {Q} {A} |}} .",
    "a.trig": f"<e:g> {{ {A} {P} {VALUE} . << {A} {P} {VALUE} ~ {R} >> {Q} {A} }}",
    "a.nt": f"{A} {P} {VALUE} .\n{R} {RDF.reifies} {TERM} .\n{R} {Q} {A} .\n",
    "a.nq": f"{A} {P} {VALUE} <e:g> .\n{R} {RDF.reifies} {TERM} <e:g> .\n{R} {Q} {A} .\n",
    "a.rdf": f"""<rdf:RDF xmlns:rdf="{RDF.base}" xmlns:e="e:" xmlns:its="http://www.w3.org/2005/11/its"
        rdf:version="1.2" its:version="2.0">
        <rdf:Description rdf:about="e:a"><e:p rdf:annotation="e:r" xml:lang="ar" its:dir="rtl">x )>> y</e:p>
        </rdf:Description><rdf:Description rdf:about="e:r"><e:q rdf:resource="e:a"/></rdf:Description></rdf:RDF>""",
}
SCHEMA = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . :Ward owl:disjointWith :Bed . :in rdfs:range :Ward ."""


@pytest.mark.parametrize("obj", [VALUE, "_:b", "<e:a b>", TERM, f'"1"^^{A}'])
def test_a_triple_term_splits_into_what_it_was_built_of(obj):
    term = triple_term(("<e:a> b>", P, obj))
    assert is_triple_term(term)
    assert not is_iri(term)
    assert split_triple_term(term) == ("<e:a> b>", P, obj)
    [quad] = pyoxigraph.parse(ntriples_line((R, Q, term)), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    assert quad.object.subject.value == "e:a> b"


@pytest.mark.parametrize("name", ANNOTATED)
def test_an_annotation_is_kept_and_is_no_gap(read, write, name):
    triples, notes = read(write(name, ANNOTATED[name]))
    assert triples == {(A, P, VALUE), (R, RDF.reifies, TERM), (R, Q, A)}
    assert not notes.gaps
    assert not notes.warnings


@pytest.mark.parametrize(("name", "graph"), [("old.nt", ""), ("old.nq", "<e:g>"), ("old", "<e:g>")])
def test_a_quoted_triple_of_rdf_star_gets_one_reifier(read, write, name, graph):
    quoted = f"<< {A} {P} {VALUE} >>"
    triples, notes = read(write(name, f"{quoted} {Q} {A} {graph} .\n{A} {R} <<{A} {P} {VALUE}>> {graph}. # <<\n"))
    [reifier] = {subject for subject, _, _ in triples} - {A}
    assert triples == {(reifier, RDF.reifies, TERM), (reifier, Q, A), (A, R, reifier)}
    assert not notes.gaps


def test_blank_nodes_in_triple_terms_are_relabelled_with_the_others(read, write):
    first = write("1.nt", f"{R} {P} <<( _:b {P} {A} )>> .\n")
    second = write("2.ttl", f"_:b {Q} [] ~ {R} .")
    triples, _ = read(first, second)
    [stated] = [triple for triple in triples if triple[1] == Q]
    assert (R, RDF.reifies, triple_term(stated)) in triples
    assert stated[0] != "_:b"
    assert read(first, second)[0] == triples


def test_deep_triple_terms_are_read(read, write):
    triples, _ = read(write("deep.ttl", f"{A} {P} " + f"<<( [] {P} " * 490 + A + " )>>" * 490 + " ."))
    assert [len(parts_of(obj)) for _, _, obj in triples] == [981]


@pytest.mark.parametrize(
    ("data", "count"),
    [
        (":b a :Bed . << :c :in :b >> :source :sheet . :s :says <<( :Bed owl:equivalentClass :Ward )>> .", 0),
        (":b a :Bed . :c :in :b {| :source :sheet |} .", 1),
        (":b a :Bed . :c :near :d {| :in :b |} .", 1),
        (":of rdfs:range :Bed . :c :in <<( :a :p 'x'@en--ltr )>> ; :of <<( :a :p 'x'@en--ltr )>> .", 1),
    ],
)
def test_only_what_is_asserted_can_clash(write, oxigraph, data, count):
    path = write("graph.ttl", SCHEMA + data)
    for source, graphs in ((path, ()), (oxigraph.url, (oxigraph.load(path),))):
        graph = miner.mine(source, options=miner.Options(graphs=graphs, reasoner="own")).graph
        assert (graph.justifications, list(graph.gaps)) == (count, [])
