from dataclasses import replace

import pytest

import miner
from miner.catalogue.model import Graph
from miner.catalogue.plan_model import Equivalence, PlanStep
from miner.mining.context import prepare
from miner.mining.labels import with_labels
from miner.owl.forms import Form, Name, Op, Sort
from miner.rdf.labelled import labelled
from miner.sources import open_sources
from tests.samples import PREFIXES, ex

CLASH = ":C1 owl:disjointWith :C2 . :x a :C1, :C2 ."


@pytest.fixture
def file(tmp_path):
    def written(turtle):
        (tmp_path / "graph.ttl").write_text(PREFIXES + turtle, encoding="utf-8")
        return tmp_path / "graph.ttl"

    return written


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["ship", "plain", "nave"]),
        ("de", ["Schiff", "Hafen", "nave"]),
        ("DE-ch", ["Schiffli", "Hafen", "nave"]),
        ("fr", ["ship", "plain", "nave"]),
    ],
)
def test_a_label_is_in_the_language_else_in_english_else_in_none(file, language, expected):
    path = file(f"""{CLASH} :C1 rdfs:label "a", "ship"@en-GB, "Schiff"@de, "Schiffli"@de-CH .
        :C2 rdfs:label "plain", "Hafen"@de-AT . :x rdfs:label "nave"@it .""")
    options = miner.Options(language=language)
    for labels in (miner.mine(path, options=options).graph.labels, miner.explain(":x", path, options=options).labels):
        assert [labels[ex(name)] for name in ("C1", "C2", "x")] == expected


def test_a_language_must_be_a_tag():
    with pytest.raises(miner.MinerError, match="a tag such as de"):
        miner.Options(language="de_DE.UTF-8")


def test_every_term_of_the_plan_and_the_equivalences_gets_its_label(file):
    a, b, c, d, e, f, g, h = (Name(Sort.CLASS, ex(letter)) for letter in "abcdefgh")
    step = PlanStep("axioms", ("Drop ", a), (b,), 1, 0, alternative=(c,), axioms=(Form(Op.SUBCLASS, (a, d)),))
    step = replace(step, replacements=(Form(Op.SUBCLASS, (a, e)),), examples=((ex("i"), ex("j"), '"k"'),))
    graph = Graph("g", "unknown", 0, 0, plan=(step,), equivalences=(Equivalence((f,), (Form(Op.SUBCLASS, (g, h)),)),))
    path = file(" ".join(f':{letter} rdfs:label "{letter}" .' for letter in "abcdefghijz"))
    with open_sources([path], miner.Options()) as source:
        assert "".join(with_labels(graph, prepare(source, miner.Options())).labels.values()) == "abcdefghij"


def test_prefixes_are_coined_for_the_schema_and_for_examples(file):
    ship, mary = "<http://a.example/fleet#Ship>", "<http://a.example/boats/mary>"
    path = file(f"{ship} owl:disjointWith :Port . {mary} a {ship}, :Port .")
    for prefixes in (miner.mine(path).graph.prefixes, miner.explain(mary, path).prefixes):
        assert list(map(labelled(prefixes, {}), (ship, mary))) == ["fleet:Ship", "boats:mary"]


@pytest.mark.parametrize(
    ("name", "label", "expected"),
    [
        ("obo/GO_0005739", "mitochondrion", 'obo:GO_0005739 ("mitochondrion")'),
        ("obo/birthPlace", "birth place", "obo:birthPlace"),
        ("obo/Paris_(band)", "Paris", "obo:Paris_(band)"),
        ("obo/2024", "budget 2024", 'obo:2024 ("budget 2024")'),
        ("obo/a", 'b"\n\x1b', 'obo:a ("b\\"\\n\\u001B")'),
    ],
)
def test_a_label_stands_beside_a_name_that_says_less(name, label, expected):
    term = f"<http://purl.obolibrary.org/{name}>"
    assert labelled({"ns3": "http://purl.obolibrary.org/obo/"}, {term: label})(term) == expected
