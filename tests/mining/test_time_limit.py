"""`--time-limit`, on a clock that moves on by a tick whenever it is read, so that no test depends on the machine."""

import json
from itertools import count
from queue import SimpleQueue

import pytest

import miner
from miner import deadlines
from miner.cli import progress_bar

SCHEMA = """:A owl:disjointWith :B . :C rdfs:subClassOf :A , :B .
:D rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ] ."""
DATA = " ".join(f":x{n} a :A , :B . :y{n} a :D ; :p :z{n} . :z{n} a :B ." for n in range(30))


@pytest.fixture
def ticking(monkeypatch):
    monkeypatch.setattr(deadlines, "time", count().__next__)


def test_whenever_time_runs_out_the_counts_are_lower_bounds_and_the_gap_names_the_limit(mine_turtle, ticking):
    stopped, whole = set(), mine_turtle(SCHEMA + DATA, batch_size=2)
    for limit in (1, 10, 30, 100, 200, 400, 800, 1_600, 100_000):
        graph = mine_turtle(SCHEMA + DATA, time_limit=limit, batch_size=2)
        assert graph.justifications <= whole.justifications == 60
        assert graph.gaps or graph == whole
        assert all(gap.kind == "time" and "--time-limit" in gap.message for gap in graph.gaps), graph.gaps
        stopped |= {gap.message.split()[5] for gap in graph.gaps}
    assert graph == whole
    assert stopped >= {"fetching", "reasoning", "judging"}


def test_a_file_is_read_in_part_and_the_catalogue_is_written(tmp_path, write, ticking):
    lines = (f"<http://example.org/x{n}> a <http://example.org/{c}> .\n" for n in range(2_000) for c in "AB")
    text = "".join(lines).replace(" a ", " <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ")
    (data := tmp_path / "data.nt").write_text(text, encoding="utf-8")
    miner.mine(write(SCHEMA), data, output=tmp_path / "out", options=miner.Options(time_limit=10, memory_limit=100_000))
    [graph] = json.loads((tmp_path / "out/catalogue.json").read_text(encoding="utf-8"))["graphs"]
    assert any(f"stopped the reading of {data} after" in gap["message"] for gap in graph["gaps"])


def test_a_repair_refuses_to_read_in_part(write):
    with pytest.raises(miner.MinerError, match="no time limit"):
        miner.repair(write(SCHEMA + DATA), options=miner.Options(time_limit=5))


def test_a_log_shows_a_stage_that_reports_nothing_more(monkeypatch):
    monkeypatch.setattr(progress_bar, "_SECONDS_BETWEEN_LINES", 0.01)
    lines = SimpleQueue()
    monkeypatch.setattr(progress_bar, "print", lambda line, file: lines.put(line), raising=False)
    with progress_bar.shown_progress(quiet=False) as tell:
        tell("Judging classes", 0, None)
        assert [lines.get(timeout=60) for _ in range(3)][-1].endswith("s] Judging classes")
