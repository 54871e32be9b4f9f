"""`miner repair --plan`."""

import pytest

import miner
from miner import MinerError, Options
from miner.cli import cli
from tests.mistakes import FAN, MISTAKES, REVERSED, SLIPS, WORLD, WRONG_DOMAIN, each
from tests.repairing.graphs import content

EX = "http://example.org/"
MAXIMUM = ":Person rdfs:subClassOf [ owl:onProperty :name ; owl:cardinality 1 ] . " + each(
    ':person# :name "a", "b" .', 60
)


def remined(tmp_path):
    return miner.mine(tmp_path / "out/repaired.nt").graph


def test_the_schema_changes_only_when_asked(repair, tmp_path):
    assert ((plain := repair(MISTAKES)).amendments, plain.assertions) == ((), 52)
    planned = repair(MISTAKES, plan=True)
    assert (planned.verdict, planned.assertions, len(planned.steps)) == ("consistent", 2, 3)
    assert [change.reason for change in planned.changes] == ["step 3 of the plan"] * 2
    assert remined(tmp_path).verdict == "consistent"
    text = (tmp_path / "out/repaired.nt").read_text(encoding="utf-8")
    assert ("equivalentProperty" in text, text.count("subPropertyOf"), text.count("unionOf")) == (False, 2, 1)


@pytest.mark.parametrize(("step", "rest"), [(1, WRONG_DOMAIN + SLIPS), (3, FAN + WRONG_DOMAIN)])
def test_chosen_steps_leave_the_other_mistakes(repair, mine_turtle, tmp_path, step, rest):
    assert repair(MISTAKES, plan=[step]).verdict == "inconsistent"
    assert remined(tmp_path).justifications == mine_turtle(WORLD + rest).justifications


def test_a_step_that_does_not_exist_is_an_error(repair):
    with pytest.raises(MinerError, match="no step 4: it has 3"):
        repair(MISTAKES, plan=[4])


def test_a_reversed_link_is_turned_round(repair):
    [change] = repair(WORLD + ":town5 :bornIn :person2 .", plan=True).changes
    assert change.new == (f"<{EX}person2>", f"<{EX}bornIn>", f"<{EX}town5>")


def test_a_link_that_is_there_the_right_way_round_is_not_added_again(repair, tmp_path):
    assert repair(WORLD + REVERSED, plan=True).verdict == "consistent"
    assert "INSERT" not in (tmp_path / "out/patch.ru").read_text(encoding="utf-8")


@pytest.mark.parametrize("way", ["triple", "file", "source"])
def test_a_protected_axiom_stays(write, way):
    axiom = ":city rdfs:domain :Place ."
    upper = write(axiom, "upper.ttl")
    sources = [write(MISTAKES.replace(axiom, "")), upper] if way == "source" else [write(MISTAKES)]
    protect = [axiom if way == "triple" else upper]
    result = miner.repair(*sources, plan=True, protect=protect)
    assert result.verdict == "consistent"
    assert result.amendments
    assert not any(f"<{EX}city>" in change.old for change in result.amendments)
    with pytest.raises(MinerError, match="which is protected"):
        miner.repair(*sources, plan=[2], protect=protect)


def test_the_annotations_of_a_weakened_axiom_move_with_it(repair, tmp_path):
    note = """[] a owl:Axiom ; owl:annotatedSource :instrument ; owl:annotatedProperty owl:equivalentProperty ;
        owl:annotatedTarget <http://other.org/uses> ; rdfs:comment "aligned" ."""
    [moved] = repair(WORLD + FAN + note, plan=True).annotations
    assert moved.new[2].endswith("subPropertyOf>")


def test_root_classes_are_mended(repair, tmp_path):
    repair(WORLD + ":Robot rdfs:subClassOf :Person , :Device .", plan=True)
    assert remined(tmp_path).unsatisfiable_classes == ()


@pytest.mark.parametrize("server", ["oxigraph", "virtuoso"])
def test_the_patch_amends_a_store_and_its_undo_restores_it(request, server, tmp_path):
    server = request.getfixturevalue(server)
    options = Options(graphs=(graph := server.load_turtle(MISTAKES + MAXIMUM),))
    original = content(server, graph)
    result = miner.repair(server.url, output=tmp_path, plan=True, apply=server.update_url, options=options)
    assert (result.verdict, result.assertions, len(result.steps)) == ("consistent", 2, 4)
    assert miner.mine(server.url, options=options).graph.verdict == "consistent"
    miner.apply(tmp_path, server.update_url, undo=True)
    assert content(server, graph) == original


def test_the_command_takes_ranges_of_steps(write, tmp_path, capsys):
    arguments = ["repair", str(write(MISTAKES)), "-o", str(tmp_path / "out"), "--steps", "1-2"]
    assert cli.main(arguments, standalone_mode=False) == 1
    assert "Followed 2 steps of the plan, which changed 3 axioms" in capsys.readouterr().out
