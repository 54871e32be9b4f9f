import subprocess
import sys

import pytest

from miner.cli import main
from tests.learning.graphs import league


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return ended.value.code, *capsys.readouterr()


def test_suspects_prints_the_worst_links(write, tmp_path, capsys):
    status, out, _ = run(capsys, "suspects", write(league() + ":p0 :playsFor :Truro ."), "-o", tmp_path / "out")
    assert status == 0
    assert out.startswith("graph: 621 links ranked\n")
    assert out.split("Most suspect\n")[1].splitlines()[0].endswith(":p0 :playsFor :Truro")


def test_shapes_writes_both_files(league_file, tmp_path, capsys):
    status, out, _ = run(capsys, "shapes", league_file, "-o", tmp_path / "s.ttl", "--axioms", tmp_path / "a.ttl")
    assert status == 0
    assert "6 domains and ranges" in out
    assert "sh:targetSubjectsOf :playsFor" in (tmp_path / "s.ttl").read_text()
    assert ":playsFor rdfs:range :Club ." in (tmp_path / "a.ttl").read_text()


@pytest.mark.parametrize(("command", "written"), [("suspects", "out/index.html"), ("shapes", "out")])
def test_a_gap_is_told_on_the_terminal_in_the_file_and_by_the_status(write, tmp_path, capsys, command, written):
    file = write(league() + ":o a owl:Ontology ; owl:imports :elsewhere .")
    status, _, err = run(capsys, command, file, "-o", tmp_path / "out")
    assert status == 3
    assert "gap:" in err
    assert "elsewhere" in (tmp_path / written).read_text(encoding="utf-8")


def test_help_loads_no_library_of_the_extra():
    arguments = [sys.executable, "-X", "importtime", "-m", "miner", "suspects", "--help"]
    ended = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "--classifier" in ended.stdout
    assert not [library for library in ("scipy", "sklearn") if library in ended.stderr]
