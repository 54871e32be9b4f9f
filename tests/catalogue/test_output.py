import copy
import gzip
import json
import random
from dataclasses import replace
from pathlib import Path

import jsonschema
import pyoxigraph
import pytest
import rdflib
from markdown_it import MarkdownIt

import miner
from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.output import write_catalogue
from miner.owl.axiom_writing import to_triples
from miner.rdf.terms import to_ntriples
from tests.random_graphs import DECLARATION_TRIPLES, GENERATORS
from tests.samples import CASES, PREFIXES

DOCS = Path(__file__).parents[2] / "docs"
SCHEMA = jsonschema.Draft202012Validator(json.loads((DOCS / "catalogue.schema.json").read_text()))
FORMAT_1 = Path(__file__).parents[1] / "formats/1/catalogue.json"
AP = rdflib.Namespace("urn:antipattern-miner:vocabulary#")
HOSTILE = "a` | <img src=x> [b](http://example.org) @all\n# c \\u000A\\| \x1b[31m \"'''"


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """Every case, a checked graph and plain queries, with the folder that they were written to."""
    folder = tmp_path_factory.mktemp("catalogue")
    mined = [miner.mine(path) for path in sorted(CASES.glob("*.[nt]t*"))]
    (folder / "a.rq").write_text("SELECT * { ?x a ?c }")
    checked = [miner.check(given, CASES / "kite.ttl", name=HOSTILE) for given in (mined[0], folder / "a.rq")]
    return miner.publish(*mined, *checked, output=folder / "out"), folder / "out"


def document_in(folder):
    return json.loads((folder / "catalogue.json").read_text())


def test_a_catalogue_is_read_back_whole(everything):
    catalogue, folder = everything
    assert read_catalogue(folder) == read_catalogue(folder / "catalogue.json") == catalogue


@pytest.mark.parametrize("language", GENERATORS)
def test_every_construct_is_read_back(tmp_path, language):
    mined = []
    for seed in range(8):
        triples = [*to_triples(sorted(GENERATORS[language](seed))), *DECLARATION_TRIPLES]
        (path := tmp_path / f"{seed}.nt").write_text("".join(" ".join(map(to_ntriples, t)) + " .\n" for t in triples))
        mined.append(miner.mine(path, options=miner.Options(reasoner="own", budget=100_000)))
    catalogue = miner.publish(*mined, output=tmp_path / "out")
    assert catalogue.anti_patterns
    assert read_catalogue(tmp_path / "out") == catalogue


def test_the_json_keeps_to_its_schema_which_names_every_field(everything):
    def closed(node):
        if isinstance(node, list):
            return list(map(closed, node))
        if not isinstance(node, dict):
            return node
        return {key: closed(value) for key, value in node.items()} | (
            {"additionalProperties": False} if "required" in node and "type" in node else {}
        )

    SCHEMA.evolve(schema=closed(SCHEMA.schema)).validate(document_in(everything[1]))


def test_a_file_of_format_1_still_opens():
    SCHEMA.validate(json.loads(FORMAT_1.read_text()))
    catalogue = read_catalogue(FORMAT_1)
    assert [graph.justifications for graph in catalogue.graphs] == [1, 1, 0, 1, 1]
    assert miner.check(catalogue, CASES / "kite.ttl").anti_patterns[0].support == {"kite": 1}


def test_each_query_has_a_file_that_parses_and_starts_with_its_comment(everything):
    document, folder = document_in(everything[1]), everything[1] / "queries"
    for entry in document["anti_patterns"]:
        text = (folder / f"{entry['id']}.select.rq").read_text()
        assert text == entry["select"]
        assert text.startswith(f"# Anti-pattern {entry['id']}\n# {entry['meaning']}")
        assert "\n# Support in kite: " in text
    assert {file.stem for file in folder.glob("families/*.rq")} == {
        f["id"] for f in document["families"] if f["select"]
    }
    variants = {f["id"] for f in document["families"] if "families/virtuoso" in (f["select"] or "")}
    assert {file.stem for file in folder.glob("families/virtuoso/*.rq")} == variants != set()
    assert len(list(folder.glob("causes/*"))) == sum(len(graph["causes"]) for graph in document["graphs"])
    for file in folder.rglob("*.rq"):
        text, pragma = file.read_text(), 'DEFINE sql:select-option "order"'
        pyoxigraph.Store().query(text.replace(pragma, "") if file.parent.name == "virtuoso" else text)


def test_the_query_of_a_cause_finds_its_example(everything):
    for graph in document_in(everything[1])["graphs"]:
        if (path := CASES / f"{graph['name']}.ttl").exists() and "import" not in path.name:
            store = pyoxigraph.Store()
            store.load(path=path)
            assert all(list(store.query(cause["select"])) for cause in graph["causes"]), path


def test_families_add_up_to_the_justifications(everything):
    document = document_in(everything[1])
    for graph in (graph for graph in document["graphs"] if not graph["check"]):
        families = (family for family in document["families"] if family["kind"] == "contradiction")
        assert sum(family["support"][graph["name"]] or 0 for family in families) == graph["justifications"]


def test_the_turtle_has_the_supports_in_the_documented_vocabulary(everything):
    catalogue, folder = everything
    rdf = rdflib.Graph().parse(folder / "catalogue.ttl")
    where = "?p a ap:AntiPattern ; ap:support [ ap:graph/rdfs:label ?name ; ap:justifications ?n ]"
    rows = rdf.query(f"SELECT ?p ?name ?n {{ {where} }}", initNs={"ap": AP, "rdfs": rdflib.RDFS})
    assert {(p.rpartition(":")[2], str(name), int(n)) for p, name, n in rows} == {
        (entry.id, name, n)
        for entry in (*catalogue.anti_patterns, *catalogue.queries)
        for name, n in entry.support.items()
        if n is not None
    }
    manual = (DOCS / "catalogue.md").read_text()
    used = {str(term).removeprefix(str(AP)) for triple in rdf for term in triple if str(term).startswith(str(AP))}
    assert [name for name in used if f"`ap:{name}`" not in manual] == []


def test_what_a_graph_says_stays_text_in_the_summary(tmp_path):
    text = json.dumps(HOSTILE)
    axiom = f":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue {text} ] . :p rdfs:range xsd:int ."
    (path := tmp_path / "a.ttl").write_text(f"{PREFIXES} {axiom} :x a :A ; :p {text} ; rdfs:label {text} .")
    catalogue = miner.mine(path, name=HOSTILE)
    (folder := tmp_path / "out").mkdir()
    write_catalogue(replace(catalogue, graphs=(replace(catalogue.graph, warnings=(HOSTILE,)),)), folder)
    blocks = MarkdownIt().enable("table").parse((folder / "summary.md").read_text())
    spans = [span for block in blocks for span in block.children or ()]
    assert {span.type for span in spans} == {"text", "code_inline"}
    assert {span.type for span in spans if "img" in span.content or "@all" in span.content} == {"code_inline"}
    assert sum("img" in span.content for span in spans) >= 5


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"format": 2}', "has format 2, and this release reads up to format 1"),
        (b'{"name": "a package"}', "is no catalogue"),
        (b"[1]", "is no catalogue"),
        (b'{"format": 1, "graphs": [', "is not JSON"),
        (b"\xff\x00\xfe", "is not JSON"),
        (b"[" * 100_000, "is not JSON"),
        (b'{"format": 1}', "is damaged"),
        (None, "does not exist"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_is_no_catalogue_is_refused(tmp_path, content, words):
    if content:
        (tmp_path / "catalogue.json").write_bytes(content)
    with pytest.raises(miner.MinerError, match=words):
        read_catalogue(tmp_path)


def test_a_cut_archive_is_refused(tmp_path):
    (tmp_path / "catalogue.json.gz").write_bytes(gzip.compress(FORMAT_1.read_bytes())[:-99])
    with pytest.raises(miner.MinerError, match="is damaged"):
        read_catalogue(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ID", "../../lost", "the id is not that of the pattern"),
        ("QUERY", "../../lost", "the id is not that of the query"),
        ('"?C1"', '"?C1 } SERVICE ?s {"', "an RDF term is expected"),
        ('"?C1"', '"<http://example.org/A>"', "only built-in terms"),
        ('"disjointWith"', '"subClassOf"', "the id is not that of the pattern"),
        ('"disjointWith"', '"hasSelf"', "out of place"),
        ('"disjointWith"', '"domain"', "domain has the wrong arguments"),
        ('"inconsistent"', '"consistent"', "only a mined graph"),
    ],
)
def test_a_forged_catalogue_is_refused(tmp_path, old, new, words):
    known = read_catalogue(FORMAT_1)
    old = {"ID": known.anti_patterns[0].id, "QUERY": known.queries[0].id}.get(old, old)
    (tmp_path / "catalogue.json").write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(miner.MinerError, match=words):
        miner.publish(tmp_path, output=tmp_path / "site")
    assert [path.name for path in tmp_path.iterdir()] == ["catalogue.json"]


def test_damage_anywhere_is_refused_or_harmless(tmp_path):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            yield node, key
            yield from places(node[key])

    original, rng, refused = json.loads(FORMAT_1.read_text()), random.Random(0), 0
    for number in range(200):
        document = copy.deepcopy(original)
        everywhere = list(places(document))
        (node, key), (other, at) = rng.sample(everywhere, 2)
        node[key] = rng.choice([None, 0, -1, True, "", "\ud800", HOSTILE, [], {}, copy.deepcopy(other[at])])
        (tmp_path / "catalogue.json").write_text(json.dumps(document))
        try:
            miner.publish(tmp_path, output=tmp_path / f"site{number}")
        except miner.MinerError:
            refused += 1
    assert 100 < refused < 200


def test_a_catalogue_without_queries_can_be_replaced(tmp_path):
    miner.mine(CASES / "consistent.ttl", output=tmp_path / "out")
    assert miner.mine(CASES / "kite.ttl", output=tmp_path / "out") == read_catalogue(tmp_path / "out")
