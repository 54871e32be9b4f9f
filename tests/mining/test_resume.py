"""A run that is interrupted, and one that loses a worker, end with the same counts."""

import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import miner
from miner.assertions.stars import Stars
from miner.sources.endpoint.batch import EndpointBatch
from miner.sources.files import screening
from miner.sources.files.store import Store
from tests.proxy import Proxy
from tests.samples import PREFIXES, triples_of

SCHEMA = ":A owl:disjointWith :B . :p rdfs:range :A . :q rdfs:range :B . :d rdfs:range xsd:integer .\n"
SCHEMA += ":f a owl:FunctionalProperty .\n"
TRAVELLING = "".join(f":x{n} owl:sameAs :y{n} ; :f 1 . :y{n} a :B ; :f 2 .\n" for n in range(0, 20, 2))
DATA = TRAVELLING + "".join(f':a{n} :p :x{n % 20} ; :q :x{n % 23} . :x{n % 7} :d "{n}" .\n' for n in range(100))


@pytest.fixture
def graph(tmp_path):
    path = tmp_path / "graph.ttl"
    path.write_text(PREFIXES + SCHEMA + DATA, encoding="utf-8")
    return path


def supports(catalogue):
    assert catalogue.graph.complete
    return {anti_pattern.id: [*anti_pattern.support.values()] for anti_pattern in catalogue.anti_patterns}


def interrupt(*sources, output):
    def progress(stage, done, total):
        if stage == "Fetching modules" and done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        miner.mine(*sources, output=output, options=miner.Options(batch_size=3, workers=1, progress=progress))


def test_a_resumed_run_fetches_only_what_is_missing(graph, tmp_path, monkeypatch):
    expected = supports(miner.mine(graph))
    interrupt(graph, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()
    kept = len(list((tmp_path / ".out.checkpoint").glob("*.arrow")))

    fetched, encode = [], Stars.of_modules
    monkeypatch.setattr(Stars, "of_modules", lambda *args: fetched.append(1) or encode(*args))
    miner.mine(graph, options=miner.Options(batch_size=3))
    in_all = len(fetched)
    resumed = miner.mine(graph, output=tmp_path / "out", options=miner.Options(batch_size=3, resume=True))
    assert supports(resumed) == expected
    assert 0 < kept == 2 * in_all - len(fetched) < in_all
    assert not (tmp_path / ".out.checkpoint").exists()


def test_resuming_with_another_batch_size_changes_no_count(graph, tmp_path):
    interrupt(graph, output=tmp_path / "out")
    resumed = miner.mine(graph, output=tmp_path / "out", options=miner.Options(batch_size=5, resume=True))
    assert supports(resumed) == supports(miner.mine(graph))


def test_a_batch_is_fetched_again_if_odd_literals_were_missed_when_it_was_stored(write, tmp_path, monkeypatch):
    data = "".join(f':x{n} :d "d" ; :e "e" . ' for n in range(20))
    graph = write(":d rdfs:range xsd:integer . :e rdfs:range xsd:integer . " + data)
    with monkeypatch.context() as trouble:
        trouble.setattr(Store, "odd_literals", lambda store, kinds, _: store.scan([min(kinds)]))
        interrupt(graph, output=tmp_path / "out")
    resumed = miner.mine(graph, output=tmp_path / "out", options=miner.Options(batch_size=3, resume=True))
    assert resumed.graph.justifications == 40


def test_a_damaged_batch_is_fetched_again(graph, tmp_path):
    interrupt(graph, output=tmp_path / "out")
    next((tmp_path / ".out.checkpoint").glob("*.arrow")).write_bytes(b"ARROW1")
    resumed = miner.mine(graph, output=tmp_path / "out", options=miner.Options(batch_size=3, resume=True))
    assert supports(resumed) == supports(miner.mine(graph))


@pytest.mark.parametrize("change", [":new :p :x1 .", ":C owl:disjointWith :A . :q rdfs:range :C ."])
def test_a_checkpoint_of_another_graph_is_refused_and_kept(graph, tmp_path, change):
    interrupt(graph, output=tmp_path / "out")
    graph.write_text(PREFIXES + SCHEMA + DATA + change, encoding="utf-8")
    with pytest.raises(miner.MinerError, match="is of another"):
        miner.mine(graph, output=tmp_path / "out", options=miner.Options(resume=True))
    assert any((tmp_path / ".out.checkpoint").glob("*.arrow"))


def test_a_foreign_folder_is_not_taken_for_a_checkpoint(graph, tmp_path):
    (tmp_path / ".out.checkpoint").mkdir()
    (tmp_path / ".out.checkpoint/notes.txt").write_text("mine")
    with pytest.raises(miner.MinerError, match="did not write"):
        miner.mine(graph, output=tmp_path / "out")
    assert (tmp_path / ".out.checkpoint/notes.txt").read_text() == "mine"


def test_a_second_run_into_the_same_folder_is_refused_and_spoils_nothing(graph, write, tmp_path):
    other, refusals = write(":A owl:disjointWith :B . :x a :A, :B .", "other.ttl"), []

    def progress(stage, done, total):
        if stage == "Counting" and not refusals:
            with pytest.raises(miner.MinerError, match="another run is using") as refusal:
                miner.mine(other, output=tmp_path / "out")
            refusals.append(refusal)

    mined = miner.mine(graph, output=tmp_path / "out", options=miner.Options(batch_size=3, progress=progress))
    assert refusals
    assert supports(mined) == supports(miner.mine(graph))


def test_a_killed_run_against_an_endpoint_continues(graph, tmp_path, oxigraph):
    name, checkpoint, running = oxigraph.load(graph), tmp_path / ".out.checkpoint", []

    def kill_after_two_batches(request, reply):
        if running and len(list(checkpoint.glob("*.arrow"))) >= 2:
            os.kill(running.pop().pid, signal.SIGKILL)
        return reply

    with Proxy(oxigraph.url, kill_after_two_batches) as proxy:
        command = [sys.executable, "-m", "miner", "mine", proxy.url, "--graph", name, "-o", tmp_path / "out"]
        command += ["--batch-size", "3", "--workers", "1"]
        running.append(first := subprocess.Popen(command))
        assert first.wait() == -signal.SIGKILL
        assert subprocess.run([*command, "--resume"], capture_output=True).returncode == 1
    stored = json.loads((tmp_path / "out/catalogue.json").read_text(encoding="utf-8"))
    assert {entry["id"]: [*entry["support"].values()] for entry in stored["anti_patterns"]} == supports(
        miner.mine(graph)
    )


@pytest.mark.parametrize("has_small_batches", [True, False])
def test_a_checkpoint_of_an_endpoint_spares_its_batches(write, tmp_path, oxigraph, monkeypatch, has_small_batches):
    name = oxigraph.load(write(":A owl:disjointWith :B ." + "".join(f":x{n} a :A, :B ." for n in range(500))))
    options, checkpoint = miner.Options(graphs=(name,), resume=True), tmp_path / ".out.checkpoint"

    def progress(stage, done, total):
        if stage == "Counting":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        first = replace(options, progress=progress, batch_size=400 if has_small_batches else None)
        miner.mine(oxigraph.url, output=tmp_path / "out", options=first)
    if has_small_batches:  # as format 1 first had them, by default and under these names
        assert {path.stem for path in checkpoint.glob("*.arrow")} == {
            "254a20990c462931315a87c6",
            "e6deac851017e7fd83c43fb6",
        }
        manifest = json.loads((checkpoint / "checkpoint.json").read_text())
        (checkpoint / "checkpoint.json").write_text(
            json.dumps({k: manifest[k] for k in ("format", "source", "schema")})
        )
    monkeypatch.setattr(EndpointBatch, "fetch", lambda *_: pytest.fail("a stored batch was fetched again"))
    assert miner.mine(oxigraph.url, output=tmp_path / "out", options=options).graph.justifications == 500


def test_a_checkpoint_of_format_1_opens(tmp_path, monkeypatch):
    stored = Path(__file__).parents[1] / "formats/1"
    shutil.copytree(stored / "checkpoint", tmp_path / ".out.checkpoint")
    expected = supports(miner.mine(stored / "graph.ttl"))
    saved, save = [], Stars.save
    monkeypatch.setattr(Stars, "save", lambda stars, path, **notes: saved.append(path) or save(stars, path, **notes))
    resumed = miner.mine(stored / "graph.ttl", output=tmp_path / "out", options=miner.Options(resume=True))
    assert supports(resumed) == expected
    assert all(path.name.startswith("extended-") for path in saved)  # which that checkpoint does not hold


def test_spilled_runs_of_many_segments_give_the_same_counts(graph, tmp_path, monkeypatch):
    (lines := tmp_path / "data.nt").write_text("".join(f"{' '.join(triple)} .\n" for triple in triples_of(DATA)))
    (schema := tmp_path / "schema.ttl").write_text(PREFIXES + SCHEMA)
    lengths, by_batch = [], screening._by_batch
    monkeypatch.setattr(screening, "_by_batch", lambda parts: lengths.append(len(parts)) or by_batch(parts))
    mined = miner.mine(schema, lines, options=miner.Options(memory_limit=30_000, batch_size=3))
    assert max(lengths) > 1
    assert supports(mined) == supports(miner.mine(graph))
