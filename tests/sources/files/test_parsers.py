import json

import pyoxigraph
import pytest
from pyoxigraph import RdfFormat

from miner.problems import MinerError
from miner.rdf.vocabulary import RDF, XSD
from tests.samples import PREFIXES, ex, triples_of

TURTLE = r""":A owl:disjointWith :B . :x a :A ; :p :y, "01"^^xsd:int, "1.0"^^xsd:decimal, " é\t\"<&>\n"@en ."""
SYNTAXES = {name: getattr(RdfFormat, name) for name in ("N_TRIPLES", "N_QUADS", "TURTLE", "TRIG", "RDF_XML", "JSON_LD")}


def rdf_xml(body, prologue=""):
    return f'{prologue}<rdf:RDF xmlns:rdf="{RDF.base}" xmlns="http://example.org/">\n{body}\n</rdf:RDF>'


@pytest.mark.parametrize("name", ["data.owl", "data.ttl", "data.nt", "data.rdf", "data"])
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_the_format_is_told_by_content_and_no_literal_is_rewritten(read, write, syntax, name):
    graph = pyoxigraph.NamedNode("http://example.org/g") if SYNTAXES[syntax].supports_datasets else None
    quads = [pyoxigraph.Quad(*quad.triple, graph) for quad in pyoxigraph.parse(PREFIXES + TURTLE, RdfFormat.TURTLE)]
    triples, notes = read(write(name, pyoxigraph.serialize(quads, format=SYNTAXES[syntax])))
    assert triples == set(triples_of(TURTLE))
    assert not notes.gaps
    assert not notes.warnings


def test_turtle_may_start_like_n_triples(read, write):
    text = f"{ex('a')} {ex('p')} {ex('b')} .\n" * 2000 + PREFIXES + ":a :p :c ."
    assert read(write("data.ttl", text), memory_limit=1)[0] == set(triples_of(":a :p :b, :c ."))


def test_relative_iris_of_turtle_start_from_the_file(read, write):
    path = write("data.ttl", f"<#a> {ex('p')} {ex('b')} .")
    assert read(path)[0] == {(f"<{path.as_uri()}#a>", ex("p"), ex("b"))}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("data.ttl", PREFIXES + ":a :p <http://example.org/a b> ."),
        ("data.rdf", rdf_xml('\n\n\n\n<A rdf:about="http://example.org/a b"/>')),
        ("data.jsonld", '\n\n\n\n\n{"@id": "http://example.org/a b", "@type": "http://example.org/A"}'),
    ],
)
def test_an_illegal_iri_is_kept_with_a_warning_by_line(read, write, name, text):
    (triple,), notes = read(write(name, text))
    (warning,) = notes.warnings
    assert ex("a b") in triple
    assert f"{name}, line 6" in warning


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
REFUSED = {
    "line 7": PREFIXES + ":a :p :b .\n:a :p ; .",
    "line 6": PREFIXES + ':a :p "open .\n:b :p :c" .',
    "is not closed": PREFIXES + "<a b> :p :c .\n:a :p <open .\n:b :p <c> .",
    "line 3: this is not well-formed": rdf_xml("<A>\n</B>"),
    "line 4: ": rdf_xml('<A/>\n<A/>\n<A rdf:about="a" rdf:nodeID="b"/>\n<A/>\n<A/>'),
    "cut short": rdf_xml("<A/>").removesuffix("</rdf:RDF>"),
    "line 2: the entity &fleet; is not defined": rdf_xml('<A rdf:about="&fleet;a"/>'),
    "&fleet; is not defined": rdf_xml('<A rdf:about="&fleet;a"/>', '<!DOCTYPE rdf:RDF SYSTEM "absent.dtd">'),
    "external entity other.txt": rdf_xml("<A><p>&x;</p></A>", '<!DOCTYPE rdf:RDF [<!ENTITY x SYSTEM "other.txt">]>'),
    "entities expand": rdf_xml("<A><p>&e10;</p></A>", f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "{"ha" * 500}">{LAUGHS}]>'),
    "elements are nested": rdf_xml("<A><p>" * 1000 + "<A/>" + "</p></A>" * 1000),
    "encoding klingon": rdf_xml("<A/>", '<?xml version="1.0" encoding="klingon"?>'),
    "JSON is nested": '{"http://example.org/p":' * 10_000 + "1" + "}" * 10_000,
    "triple terms are nested": PREFIXES + ":a :p " + "<<( :a :p " * 100_000 + ":b" + " )>>" * 100_000 + " .",
    "remote JSON-LD context": json.dumps({"@context": "https://example.org/context", "@id": "a"}),
    "line 2": '{"@id": "a",\n"@type" }',
    "web page": "<!DOCTYPE html><html><body>Sign in</body></html>",
    "neither RDF/XML nor OWL/XML": '<?xml version="1.0"?><project/>',
    "git lfs pull": "version https://git-lfs.github.com/spec/v1\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_input_is_refused_with_its_cause(read, write, message):
    with pytest.raises(MinerError, match=rf"data\.owl.*{message}"):
        read(write("data.owl", REFUSED[message]))


def test_deep_turtle_is_read(read, write):
    assert (
        len(read(write("deep.ttl", PREFIXES + ":a :p " + "[ :p " * 20_000 + ":b" + " ]" * 20_000 + "."))[0]) == 20_001
    )


def test_xml_is_read_as_xml_means_it(read, write):
    doctype = f"""<!DOCTYPE rdf:RDF [<!ENTITY h 'http://example.org'><!ENTITY e "&h;/"><!ENTITY xsd "{XSD.base}">]>"""
    body = """<A rdf:about="&e;a"><p>a<![CDATA[<b>]]><!-- c -->d\r\ne</p><p rdf:datatype='&xsd;int'>1</p></A>"""
    assert read(write("data.rdf", rdf_xml(body, doctype)))[0] == set(
        triples_of(r':a a :A ; :p "a<b>d\ne", "1"^^xsd:int.')
    )


@pytest.mark.parametrize(("declared", "actual"), [("ISO-8859-1",) * 2, ("UTF-8", "utf-16"), ("UTF-16", "utf-8")])
def test_xml_is_decoded_as_marked_or_declared(read, write, declared, actual):
    text = rdf_xml('<A rdf:about="http://example.org/é"/>', f'<?xml version="1.0" encoding="{declared}"?>')
    assert read(write("data.rdf", text.encode(actual)))[0] == {(ex("é"), RDF.type, ex("A"))}


def test_an_rdf_id_may_be_repeated(read, write):
    triples, _ = read(write("data.rdf", rdf_xml('<A rdf:ID="a"/><B rdf:ID="a"/>')))
    assert {obj for _, _, obj in triples} == {ex("A"), ex("B")}


def test_an_empty_language_tag_is_no_tag(read, write):
    body = '<A rdf:about="http://example.org/a" xml:lang="EN"><p>x</p><p xml:lang="">y</p><p> </p><p/></A>'
    assert read(write("data.rdf", rdf_xml(body)))[0] == set(triples_of(':a a :A ; :p "x"@en, "y", " "@en, ""@en .'))


def test_a_label_that_n_triples_could_not_spell_is_replaced(read, write):
    ((subject, _, obj),), _ = read(write("a.jsonld", '{"@id": "_:a b", "x:p": {"@id": "_:a b"}}'))
    assert subject == obj
    assert " " not in subject


@pytest.mark.parametrize(
    ("tag", "suffix"), [("en_US", "@en-us"), (" de. ", "@de"), (" ", ""), ("日本", "@x-e697a5e6-9cac")]
)
@pytest.mark.parametrize(
    "text",
    [
        '{"@id": "e:a", "e:p": {"@value": "x", "@language": "TAG"}}',
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="e:">'
        '<r:Description r:about="e:a"><p xml:lang="TAG">x</p></r:Description></r:RDF>',
    ],
    ids=["JSON-LD", "RDF/XML"],
)
def test_an_illegal_language_tag_is_mended_with_a_warning(read, write, text, tag, suffix):
    triples, notes = read(write("data", text.replace("TAG", tag)))
    assert triples == {("<e:a>", "<e:p>", f'"x"{suffix}')}
    assert ["illegal language tags" in warning for warning in notes.warnings] == [True]


@pytest.mark.parametrize(
    "text", ['{"@id": "e:a", "e:p": {"@value": "x", "@language": "en-GB"}}', '<e:a> <e:p> "x"@en-GB ; = <e:a> .']
)
def test_language_tags_are_in_lower_case_in_every_syntax(read, write, text):
    triples, notes = read(write("data", text))
    assert ("<e:a>", "<e:p>", '"x"@en-gb') in triples
    assert not notes.warnings
