"""Values that are wrong, but no contradiction, are warned of."""

import pytest

from miner.mining import mismatches
from miner.owl.axiom_reading import read_schema
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.sources import SourceOptions, open_sources
from miner.sources.files import store
from miner.sources.patch import patched
from tests.literals import typed
from tests.samples import PREFIXES, ex


def warnings_of(source):
    notes = Notes()
    schema = read_schema(source.schema(), Notes())
    mismatches.warn_of_mismatches(source, schema, source.kinds(), notes, Prefixes({"": "http://example.org/"}).short)
    return sorted(warning.partition(". An ill-typed")[0] for warning in notes.warnings)


def test_ill_typed_literals_on_undeclared_properties_are_one_warning(mine_turtle):
    graph = mine_turtle("""
        :A owl:disjointWith :B .
        :x :born "2001-02-29"^^xsd:date, "2000-02-29"^^xsd:date ; :age "300"^^xsd:byte, "3"^^xsd:byte .
        :y :born "2001-02-29"^^xsd:date ; :size "big"^^:unit, "big"@en, "big", :z ; :share "1/0"^^owl:rational .
    """)
    assert graph.verdict == "consistent"
    (warning,) = graph.warnings
    assert warning.startswith('4 ill-typed literals were passed over, such as "300"^^xsd:byte: in :age, :born, :share.')


@pytest.mark.parametrize("declaration", [":age a owl:DatatypeProperty .", ":age rdfs:range xsd:integer ."])
def test_an_ill_typed_literal_that_is_a_contradiction_is_no_warning(mine_turtle, declaration):
    graph = mine_turtle(declaration + ':A owl:disjointWith :B . :x :age "old"^^xsd:integer .')
    assert graph.verdict == "inconsistent" and not graph.warnings


@pytest.mark.parametrize("rows_at_once", [1, 1_000])
def test_order_and_repeats_do_not_change_the_warning(monkeypatch, rows_at_once):
    monkeypatch.setattr(store, "SEGMENT_ROWS", 5)
    monkeypatch.setattr(mismatches, "_ROWS_AT_ONCE", rows_at_once)
    triples = [(ex(f"x{n % 2}"), ex(f"p{n % 7}"), typed("abc"[n % 3], "int")) for n in range(42)]
    for rows in (triples, triples[::-1] * 2):
        assert warnings_of(store.from_triples(rows)) == [
            '42 ill-typed literals were passed over, such as "a"^^xsd:int:'
            " in :p0, :p1, :p2, :p3, :p4 and 2 more properties"
        ]


def test_a_patch_changes_the_warning():
    a, b, c = ((ex("x"), ex(name), typed(name, "int")) for name in "abc")
    source = store.from_triples([a, b])
    assert warnings_of(patched(source, [a], [c])) == [
        '2 ill-typed literals were passed over, such as "b"^^xsd:int: in :b, :c'
    ]
    assert warnings_of(patched(source, [a, b], [])) == []


def test_files_beside_an_endpoint_are_looked_through_and_the_endpoint_is_not(oxigraph, write):
    graph = oxigraph.load_turtle(PREFIXES + ':x :remote "a"^^xsd:int .')
    with open_sources([write('[] :local "b"^^xsd:int .'), oxigraph.url], SourceOptions(graphs=(graph,))) as source:
        assert warnings_of(source) == ['1 ill-typed literal was passed over, such as "b"^^xsd:int: in :local']


def test_literals_outside_the_range_of_an_annotation_property_count_once(write):
    turtle = """
        :n a owl:AnnotationProperty ; rdfs:range xsd:byte . :m a owl:AnnotationProperty ; rdfs:range xsd:string .
        :x :n 1, 1.0, 200, "1", "?"^^:unit ; :m "a" . :y :n 200 .
    """
    with open_sources([write(turtle), write(turtle, "again.ttl")]) as source:
        assert warnings_of(source) == ["3 literals are outside the range of the annotation property :n."]
