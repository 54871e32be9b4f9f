import pytest

from miner.rdf.prefixes import MAX_LITERAL_LENGTH, Prefixes, with_coined
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD

PREFIXES = Prefixes(
    {"": "http://example.org/", "people": "http://xmlns.com/foaf/0.1/", "geo": "urn:geo:", "http": "x:"}
)


@pytest.mark.parametrize(
    ("term", "short"),
    [
        ("<http://example.org/a>", ":a"),
        ("<http://dbpedia.org/resource/Paris_(Texas)>", "dbr:Paris_(Texas)"),
        ("<http://dbpedia.org/resource/Category:Ships>", "dbc:Ships"),
        ("<http://xmlns.com/foaf/0.1/name>", "people:name"),
        ("<urn:geo:lat>", "geo:lat"),
        ("<http://www.w3.org/2003/01/geo/wgs84_pos#lat>", "<http://www.w3.org/2003/01/geo/wgs84_pos#lat>"),
        ("<http://example.org/a/b>", "<http://example.org/a/b>"),
        ("<http://example.org/a b>", "<http://example.org/a b>"),
        ("_:b0", "_:b0"),
    ],
)
def test_names_shorten_and_expand_again(term, short):
    assert PREFIXES.short(term) == short
    assert PREFIXES.expand(short) == term


@pytest.mark.parametrize("text", ["http://example.org/a", "urn:isbn:1", "unknown:a"])
def test_a_bare_iri_is_taken_as_it_is(text):
    assert PREFIXES.expand(text) == f"<{text}>"


@pytest.mark.parametrize(
    ("term", "short"),
    [
        (literal("01", XSD.integer), "01"),
        (literal("1", XSD.decimal), '"1"^^xsd:decimal'),
        (literal("ten", XSD.integer), '"ten"^^xsd:integer'),
        (literal('a "b"\n', language="en"), '"a \\"b\\"\\n"@en'),
        (literal("a" * 500), f'"{"a" * (MAX_LITERAL_LENGTH - 1)}…"'),
    ],
)
def test_literals_keep_what_tells_their_type(term, short):
    assert PREFIXES.short(term) == short


@pytest.mark.parametrize("char", ["\x1b", "\x07", "\x9b", "\u202e", "\r"])
def test_control_characters_never_reach_the_terminal(char):
    for term in (f"<http://example.org/a{char}>", literal(char), literal("a", f"<urn:{char}>")):
        assert PREFIXES.short(term).isprintable()


def test_prefixes_are_coined_for_namespaces_without_one():
    names = ["http://a.example/port/ontology#A", "http://b.example/port/B", "http://ships.example/C", "urn:x:y"]
    names += ["http://example.org", "http://dbpedia.org/ontology/City", "http://example.org/mine/D"]
    assert with_coined({"my": "http://example.org/mine/"}, [f"<{name}>" for name in names]) == {
        "my": "http://example.org/mine/",
        "port": "http://a.example/port/ontology#",
        "port_": "http://b.example/port/",
        "ships": "http://ships.example/",
    }
