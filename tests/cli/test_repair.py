import io

import pytest

from miner.cli import main
from tests.repairing.graphs import CONFUSED, HUB
from tests.samples import PREFIXES


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*arguments, answers=""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(answers.encode())))
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def repair(run, tmp_path):
    def repair(turtle, *arguments, answers=""):
        (tmp_path / "graph.ttl").write_text(PREFIXES + turtle)
        return run("repair", tmp_path / "graph.ttl", "-o", tmp_path / "out", *arguments, answers=answers)

    return repair


def test_the_axiom_to_blame_comes_first_and_the_bound_stands_beside_the_count(repair):
    status, out, _ = repair(HUB)
    assert status == 0
    assert out.startswith("One axiom is behind 4 of the 4 conflicts:\n  :Person disjointWith :Place\n")
    assert "Changed 1 assertion (lower bound: 1)" in out
    assert "Result: consistent" in out


def test_a_gap_gives_status_3(repair):
    status, out, err = repair(HUB + "<urn:me> owl:imports <urn:missing> .")
    assert (status, "Result: unknown" in out, "gap:" in err) == (3, True, True)


def test_an_impossible_repair_is_an_error(repair):
    status, _, err = repair(HUB, "--protect", ":likes", "--protect", "rdf:type")
    assert status == 2
    assert ":dan :likes :rome; :rome a :City" in err


def test_the_dialogue_asks_again_until_it_gets_a_choice(repair, tmp_path):
    status, _, err = repair(CONFUSED, "--interactive", answers="what\n9\n2a\n")
    assert status == 0
    assert "2. in :ann :bornIn :Boston_(band), change the object to :Boston (a similar name" in err
    assert "<http://example.org/Boston>" in (tmp_path / "out/patch.ru").read_text()


@pytest.mark.parametrize(("answers", "status"), [("s\n", 0), ("q\n", 130), ("", 2)])
def test_the_dialogue_can_be_left(repair, tmp_path, answers, status):
    assert repair(HUB, "--interactive", answers=answers)[0] == status
    assert (tmp_path / "out").exists() == (status == 0)


def test_standard_input_can_be_repaired_in_a_chosen_graph(run, tmp_path):
    trig = f"{PREFIXES} :g {{ {HUB} }} :h {{ :dan :likes :rome }}"
    assert run("repair", "-", "--graph", "http://example.org/g", "-o", tmp_path, answers=trig)[0] == 0
    [line] = [line for line in (tmp_path / "repaired.nq").read_text().splitlines() if "/dan>" in line]
    assert line.endswith("<http://example.org/h> .")


def test_apply_mine_undo(run, oxigraph, tmp_path):
    source = oxigraph.url, "--graph", oxigraph.load_turtle(HUB)
    status, out, _ = run("repair", *source, "-o", tmp_path / "out", "--apply", oxigraph.update_url)
    assert (status, "Applied 1 piece" in out) == (0, True)
    assert run("mine", *source, "-o", tmp_path / "mined")[0] == 0
    assert run("apply", tmp_path / "out", oxigraph.update_url)[:2] == (0, "Nothing left to send.\n")
    assert run("apply", tmp_path / "out", oxigraph.update_url, "--undo")[:2] == (0, "Undone: sent 1 piece.\n")
    assert run("mine", *source, "-o", tmp_path / "mined")[0] == 1
