import json
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib

import miner
from tests.samples import CASES, PREFIXES
from tests.stores import free_port

HARBOUR = Path(__file__).parents[2] / "examples/harbour.ttl"


@pytest.mark.parametrize(
    ("case", "fail_on", "status"),
    [
        ("consistent", "contradiction", 0),
        ("kite", "contradiction", 1),
        ("kite", "unsatisfiable", 1),
        ("kite", "never", 0),
        ("unsatisfiable-class-only", "contradiction", 0),
        ("unsatisfiable-class-only", "unsatisfiable", 1),
        ("imports-missing", "contradiction", 3),
        ("imports-missing", "never", 0),
    ],
)
def test_exit_status(run, tmp_path, case, fail_on, status):
    assert run("mine", CASES / f"{case}.ttl", "-o", tmp_path / "out", "--fail-on", fail_on)[0] == status


def test_the_summary_gives_the_verdict_and_the_top_cause_with_an_example(run, tmp_path):
    _, out, err = run("mine", HARBOUR, "-o", tmp_path / "out")
    assert out.startswith("harbour: inconsistent (complete)\n11 justifications, 11 conflicts")
    assert ":operatedBy :Eastwick" in out
    assert ":operatedBy range :Company" in out
    assert err == ""


def test_gaps_go_to_standard_error(run, tmp_path):
    _, out, err = run("mine", CASES / "imports-missing.ttl", "-o", tmp_path / "out")
    assert "unknown" in out
    assert ["absent.ttl" in line for line in err.splitlines() if line.startswith("gap: ")] == [True]


@pytest.mark.parametrize(
    ("name", "content"),
    [("absent.ttl", None), ("broken.ttl", PREFIXES + ":a :b"), ("broken.rdf", "<rdf:RDF><a></b>"), ("empty.nt", "")],
)
def test_bad_input_gives_one_message_and_leaves_the_output_alone(run, tmp_path, name, content):
    run("mine", CASES / "kite.ttl", "-o", tmp_path / "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    if content is not None:
        (tmp_path / name).write_text(content)
    status, out, err = run("mine", tmp_path / name, "-o", tmp_path / "out")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("error: ")
    assert name in err
    assert {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()} == before
    assert {path.name for path in tmp_path.iterdir()} <= {"out", name}


def test_an_unreachable_endpoint_is_an_error(run, tmp_path):
    status, _, err = run("mine", f"http://127.0.0.1:{free_port()}/sparql", "-o", tmp_path / "out", "--retries", 0)
    assert (status, err.count("\n")) == (2, 1)
    assert list(tmp_path.iterdir()) == []


def test_a_size_needs_its_unit(run, tmp_path):
    status, _, err = run("mine", HARBOUR, "-o", tmp_path / "out", "--memory-limit", "4")
    assert status == 2
    assert "4GB" in err


def test_saved_modules_hold_every_contradiction(run, tmp_path):
    run("mine", HARBOUR, "-o", tmp_path / "out", "--save-modules", "--name", "g")
    again = miner.mine(tmp_path / "out/modules.nq", name="g")
    stored = json.loads((tmp_path / "out/catalogue.json").read_text(encoding="utf-8"))["anti_patterns"]
    expected = {entry["id"]: entry["support"] for entry in stored if entry["kind"] == "contradiction"}
    assert {found.id: found.support for found in again.anti_patterns if found.kind == "contradiction"} == expected


def test_saved_conflicts_are_each_listed_once(run, tmp_path):
    run("mine", HARBOUR, "-o", tmp_path / "out", "--save-conflicts")
    header, *rows = (line.split("\t") for line in (tmp_path / "out/conflicts.tsv").read_text().splitlines())
    assert header == ["justifications", "anti_patterns", "assertions"]
    assert (len({row[2] for row in rows}), sum(int(row[0]) for row in rows)) == (11, 11)


def test_the_function_takes_an_rdflib_graph():
    assert miner.mine(rdflib.Graph().parse(CASES / "hub12.ttl")).graph.justifications == 12


def test_explain_prints_labels_and_sources(run):
    status, out, _ = run("explain", ":Eastwick", HARBOUR, "--limit", 1)
    assert status == 0
    assert out.startswith(':Eastwick ("Port of Eastwick"): 6 justifications')
    assert f"\n     :operatedBy range :Company  [{HARBOUR}]\n" in out


def test_a_label_stays_text_in_markdown(run, tmp_path):
    path = tmp_path / "graph.ttl"
    path.write_text(PREFIXES + ':x a owl:Nothing ; rdfs:label "`<b>[a](b)\\n# c" .')
    _, out, _ = run("explain", ":x", path, "--format", "markdown")
    assert '- `` :x ("`<b>[a](b)\\n# c") a owl:Nothing `` in ' in out


@pytest.mark.parametrize(
    ("arguments", "unloaded"),
    [
        (["--help"], {"numpy", "pyarrow", "networkx"}),
        (["mine", str(HARBOUR), "-o", "out"], {"jpype", "rdflib", "scipy.linalg", "sklearn"}),
    ],
)
def test_a_command_loads_only_what_it_needs(tmp_path, arguments, unloaded):
    script = f"import atexit, sys, miner.cli; atexit.register(lambda: print(*sys.modules)); miner.cli.main({arguments})"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True).stdout.split()
    assert "miner.cli" in loaded
    assert unloaded.isdisjoint(loaded)


def test_an_output_folder_within_a_source_is_not_read_as_data(run, tmp_path):
    graph = tmp_path / "graph.ttl"
    graph.write_text(PREFIXES + ":A owl:disjointWith :B . :x a :A, :B .")
    assert run("mine", tmp_path, "-o", tmp_path / "out", "--save-modules")[0] == 1
    graph.write_text(PREFIXES + ":A owl:disjointWith :B . :x a :A .")
    status, _, err = run("mine", tmp_path, "-o", tmp_path / "out")
    assert status == 0
    assert "was passed over" in err


def test_the_output_of_another_command_is_not_replaced(run, tmp_path):
    run("repair", CASES / "kite.ttl", "-o", tmp_path / "fix")
    status, _, err = run("mine", CASES / "kite.ttl", "-o", tmp_path / "fix")
    assert (status, "output of another command" in err) == (2, True)
    assert (tmp_path / "fix/undo.ru").exists()


def test_a_source_is_not_replaced(run, tmp_path):
    run("mine", CASES / "kite.ttl", "-o", tmp_path, "--save-modules")
    query = next(tmp_path.glob("queries/*.select.rq"))
    for arguments in (["mine", tmp_path / "modules.nq"], ["check", query, CASES / "kite.ttl"]):
        status, _, err = run(*arguments, "-o", tmp_path)
        assert (status, "is a source" in err) == (2, True)
