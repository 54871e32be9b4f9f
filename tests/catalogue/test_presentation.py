import json
from dataclasses import replace
from itertools import pairwise

import pyoxigraph
import pytest
import rdflib
from markdown_it import MarkdownIt

import miner
from miner.catalogue import outlook
from miner.catalogue.grouping import grouped
from miner.catalogue.model import Graph, UnsatisfiableClass
from miner.catalogue.totals import family_totals
from miner.cli.summary import print_summary
from miner.patterns.families import family_of
from miner.patterns.families.titles import told_apart
from miner.problems import Gap
from tests.catalogue.test_output import AP, DOCS, HOSTILE, SCHEMA
from tests.plans import DETOURS, MEND, SHIP, WEAKEN, planned


def written(catalogue, folder):
    miner.publish(catalogue, output=folder / "out")
    return (folder / "out/summary.md").read_text(encoding="utf-8")


def test_the_plan_leads_the_terminal(tmp_path, capsys):
    print_summary(planned(tmp_path), tmp_path)
    lines = capsys.readouterr().out.splitlines()
    assert lines[3:10] == [
        "The plan: 1 step clears 80% of the 10 justifications, and 2 clear all",
        '  1.  80%  Weaken :C1 ("ship") equivalentTo :Product and 1 like it.',
        "           4 of the 4 things that are :Product are no vehicles.",
        "  2.  20%  Correct 2 values.",
        "           They are no integers. (uncertain)",
        "",
        '1 unintended equivalence: :C1 ("ship"), :Car',
    ]
    assert "    routes   this one and 1 more, through other axioms" in lines


def test_the_plan_leads_the_summary(tmp_path):
    summary = written(planned(tmp_path), tmp_path)
    assert [line for line in summary.splitlines() if line.startswith("###")][:4] == [
        "### The plan",
        '#### 1. Weaken `:C1 ("ship") equivalentTo :Product` and 1 like it.',
        "#### 2. Correct 2 values.",
        "### Unintended equivalences",
    ]
    assert '- Add: `:C1 ("ship") subClassOf :Product`, `:Car subClassOf :Product`\n- Clears: 8 (80%), and' in summary
    assert '(uncertain) Or drop the range.\n\n- 2 assertions, such as: `:e :age "old"`\n- Query: ' in summary
    assert "Prefixes: `: <http://example.org/>`" in summary


def test_the_plan_is_in_every_file(tmp_path):
    written(catalogue := planned(tmp_path), tmp_path)
    out = tmp_path / "out"
    assert miner.read_catalogue(out) == catalogue
    SCHEMA.validate(document := json.loads((out / "catalogue.json").read_text()))
    assert document["graphs"][0]["plan"][0]["action"].startswith('Weaken :C1 ("ship") equivalentTo')

    assert [file.name for file in out.glob("queries/plan/*")] == ["1-2.rq"]
    store = pyoxigraph.Store()
    store.load(path=tmp_path / "fleet.ttl")
    assert len(list(store.query((out / "queries/plan/1-2.rq").read_text()))) == 2

    rdf = rdflib.Graph().parse(out / "catalogue.ttl")
    rows = rdf.query("SELECT ?n ?left { [] ap:step [ ap:rank ?n ; ap:left ?left ] }", initNs={"ap": AP})
    assert {(int(n), int(left)) for n, left in rows} == {(1, 2), (2, 0)}
    assert {str(member)[-3:] for member in rdf.objects(None, AP.member)} == {"/C1", "Car"}
    manual = (DOCS / "catalogue.md").read_text()
    assert all(f"`ap:{p.removeprefix(AP)}`" in manual for p in rdf.predicates() if p.startswith(AP))


def test_the_words_of_a_loaded_plan_stay_text(tmp_path, capsys):
    words = (HOSTILE, SHIP, SHIP, "", "<img>", SHIP, " ww", "w.example.org *a* _b_ &amp; #1")
    step = replace(MEND, action=words, evidence=words, alternative=words)
    catalogue = planned(tmp_path, plan=(step,), labels={SHIP.term: HOSTILE})
    blocks = MarkdownIt().enable("table").parse(written(catalogue, tmp_path))
    spans = [span for block in blocks for span in block.children or ()]
    assert {span.type for span in spans} == {"text", "code_inline"}
    assert {span.type for span in spans if any(x in span.content for x in ("img", "@", "www", "#"))} == {"code_inline"}
    pyoxigraph.Store().query((tmp_path / "out/queries/plan/1-1.rq").read_text())
    print_summary(catalogue, tmp_path)
    assert all(line.isprintable() for line in capsys.readouterr().out.split("\n"))


@pytest.mark.parametrize(
    ("lefts", "headline"),
    [
        ([1000, 0], "1 step clears all of the 1,000 justifications"),
        ([1, 0], "1 step clears the 1 justification"),
        ([1000, 500, 80, 1], "2 steps clear 92% of the 1,000 justifications, and 3 clear >99%"),
        ([1000, 900, 800], "2 steps clear 20% of the 1,000 justifications"),
    ],
)
def test_the_headline_says_how_few_steps_clear_how_much(lefts, headline):
    plan = tuple(replace(WEAKEN, cleared=a - b, left=b) for a, b in pairwise(lefts))
    assert outlook.headline(Graph("g", "inconsistent", lefts[0], 1, plan=plan)) == headline


def test_without_contradictions_the_plan_counts_classes():
    graph = Graph("g", "consistent", 0, 0, unsatisfiable_classes=(UnsatisfiableClass(SHIP.term, 1, True),))
    assert outlook.headline(replace(graph, plan=(MEND,))) == "1 step clears all of the 2 unsatisfiable classes"


@pytest.mark.parametrize(
    ("gap", "caveat"),
    [
        (Gap("sample", "m"), "The plan and the causes are from a sample."),
        (Gap("budget", "m"), "There are gaps, so the counts are lower bounds."),
        (Gap("budget", "m", "schema"), ""),
    ],
)
def test_the_plan_says_what_a_gap_means_for_it(tmp_path, gap, caveat):
    assert f"before it leave. {caveat}".strip() + "\n" in written(planned(tmp_path, gaps=(gap,)), tmp_path)


def test_routes_are_folded_into_one_cause(tmp_path):
    groups = grouped(planned(tmp_path).graph.causes)
    assert [(group.support, len(group.routes), group.detours) for group in groups] == [(8, 2, []), (2, 1, [])]


def test_a_small_conflict_comes_before_its_detours(tmp_path):
    causes = planned(tmp_path, DETOURS).graph.causes
    assert [cause.support for cause in causes] == [3, 2, 1]
    assert [(group.support, group.total) for group in grouped(causes)] == [(1, 4), (2, 2)]


def test_a_clash_without_axioms_has_no_detours_through_other_clashes(tmp_path):
    turtle = """:z owl:differentFrom :z . :y :age "old"^^xsd:integer . :age a owl:DatatypeProperty .
        :age rdfs:domain :A . :A owl:disjointWith :B . :x a :B ; :age 3 ."""
    assert [group.detours for group in grouped(planned(tmp_path, turtle).graph.causes)] == [[], [], []]


def test_families_with_one_title_are_told_apart(tmp_path):
    catalogue = planned(tmp_path, DETOURS)
    longer, _, shorter = (total.family for total in family_totals(catalogue))
    assert shorter.title == "Value outside a data range, through allValuesFrom"
    assert longer.title == f"{shorter.title} (C subClassOf p only C; a link between individuals)"
    assert {longer.id, shorter.id} < {family_of(entry.pattern).id for entry in catalogue.anti_patterns}
    twins = told_apart([shorter, replace(shorter, id="f0")])
    assert {family.title for family in twins.values()} == {f"{shorter.title} ({id})" for id in (shorter.id, "f0")}


def test_the_summary_explains_every_root_class_in_labelled_steps(tmp_path):
    roots = " ".join(f':R{n} rdfs:subClassOf :A, :C ; rdfs:label "root {n}" .' for n in range(12))
    turtle = f"{roots} :A rdfs:subClassOf :B . :B owl:disjointWith :C . :Below rdfs:subClassOf :R0 ."
    summary = written(planned(tmp_path, turtle, plan=()), tmp_path)
    for name in (f':R{n} ("root {n}")' for n in range(12)):
        assert f"- `{name}` (mend first)\n  - `{name} subClassOf :A`\n    - `:A subClassOf :B`\n" in summary
    assert "By way of others: `:Below`." in summary
