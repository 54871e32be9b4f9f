"""What is known about contradictions does not hang on judging classes."""

import json
from dataclasses import replace

import pytest

import miner
from miner.mining import findings
from miner.problems import Gap
from tests.samples import CASES

EMPTY_CLASS = CASES / "unsatisfiable-class-only.ttl"
LADDER = ":A0 owl:disjointWith :A14 ." + "".join(
    f":A{n} rdfs:subClassOf :L{n}, :R{n} . :L{n} rdfs:subClassOf :A{n + 1} . :R{n} rdfs:subClassOf :A{n + 1} ."
    for n in range(14)
)
"""One unsatisfiable class with 16,384 justifications."""
NONE_EXISTS = "No contradiction exists."


def graph_in(folder):
    return json.loads((folder / "catalogue.json").read_text(encoding="utf-8"))["graphs"][0]


@pytest.fixture
def mine_ladder(run, write, tmp_path):
    def mine(turtle, *flags):
        return run("mine", write(LADDER + turtle), "-o", tmp_path, "--budget", 3000, "--reasoner", "own", *flags)

    return mine


def test_a_gap_of_judging_classes_hides_no_contradiction(mine_ladder, tmp_path):
    status, out, err = mine_ladder("")
    graph = graph_in(tmp_path)
    assert (status, graph["verdict"], graph["complete"]) == (3, "unknown", False)
    assert {gap["affects"] for gap in graph["gaps"]} == {"schema"}
    assert "This hides no contradiction." in err
    for text in (out, *((tmp_path / name).read_text(encoding="utf-8") for name in ("summary.md", "index.html"))):
        assert NONE_EXISTS in text
    assert {gap.affects for gap in miner.read_catalogue(tmp_path).graph.gaps} == {"schema"}


def test_any_other_gap_may(mine_ladder, tmp_path):
    _, out, _ = mine_ladder(":o owl:imports :missing .")
    assert {gap["affects"] for gap in graph_in(tmp_path)["gaps"]} == {"contradictions", "schema"}
    assert NONE_EXISTS not in out


def test_what_a_source_fails_to_tell_while_classes_are_judged_affects_only_the_schema(monkeypatch):
    def judge(context, **arguments):
        context.source.notes.gap("reply", "A reply was cut.")
        return real(context, **arguments)

    real = findings.judge_schema
    monkeypatch.setattr(findings, "judge_schema", judge)
    assert miner.mine(EMPTY_CLASS).graph.gaps == (Gap("reply", "A reply was cut.", "schema"),)


def test_skipped_classes_are_recorded_and_are_no_gap(mine_ladder, tmp_path):
    status, out, _ = mine_ladder("", "--skip-classes")
    graph = miner.read_catalogue(tmp_path).graph
    assert (status, graph.verdict, graph.classes_judged, graph.unsatisfiable_classes) == (0, "consistent", False, ())
    assert f"{NONE_EXISTS}\nClasses and properties were not judged." in out


def test_a_gate_on_classes_that_are_skipped_is_refused(mine_ladder):
    status, _, err = mine_ladder("", "--skip-classes", "--fail-on", "unsatisfiable")
    assert status == 2
    assert "--skip-classes" in err


def test_the_support_of_what_was_skipped_is_unknown_and_not_zero():
    skipping, known = miner.Options(skip_classes=True), miner.mine(EMPTY_CLASS, name="a")
    checked = miner.check(known, EMPTY_CLASS, name="b", options=skipping)
    merged = miner.publish(known, miner.mine(EMPTY_CLASS, name="b", options=skipping))
    assert {entry.support["b"] for entry in (*checked.anti_patterns, *merged.anti_patterns)} == {None}
    assert not checked.graph.gaps


@pytest.mark.parametrize(("affects", "support"), [("schema", 0), ("contradictions", None)])
def test_a_gap_about_the_schema_leaves_absent_contradictions_at_zero(affects, support):
    clean = miner.mine(CASES / "consistent.ttl", name="b")
    clean = replace(clean, graphs=(replace(clean.graph, verdict="unknown", gaps=(Gap("budget", "Spent.", affects),)),))
    merged = miner.publish(miner.mine(CASES / "kite.ttl"), clean)
    assert {entry.support["b"] for entry in merged.anti_patterns if entry.kind == "contradiction"} == {support}
