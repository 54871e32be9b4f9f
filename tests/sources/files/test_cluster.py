"""Files parsed by a real Dask scheduler with worker processes, on loopback."""

import bz2
import gzip
import os
import random

import pytest
from distributed import Client, LocalCluster

import miner
from miner.problems import MinerError
from miner.sources import SourceOptions, open_sources
from miner.sources.files import ahead, cluster, ntriples
from miner.sources.protocol import rows_of
from tests.samples import PREFIXES, ex

SMALL_BLOCKS = 1 << 20  # as a memory limit, it gives blocks of 32 KB
LINES = "".join(f'_:b{n % 50} <e:p> "{n}" .\n<e:{n}> <e:q> <<( _:b1 <e:p> <e:o> )>> .\n' for n in range(2000))
TURTLE = PREFIXES + "_:b1 :p [ :q (1 2) ] . [] { :a :p [] } :a :q <relative> ."


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as running,
        Client(running, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def executor(client):
    return client.get_executor(pure=False)


@pytest.fixture
def all_is_sent(monkeypatch):
    monkeypatch.setattr(ahead, "_SMALL", 0)


def outcome(sources, executor=None, **options):
    with open_sources(sources, SourceOptions(**options), executor) as store:
        triples = {*store.schema(), *(row for batch in store.scan() for row in rows_of(batch))}
        return store.origins(triples), store.fingerprint(), dict(store.prefixes), store.notes


def forbid_parsing_here(monkeypatch):
    monkeypatch.setattr(ntriples, "cut", pytest.fail)


@pytest.mark.parametrize("name", ["dump.nt", "dump.nq", "dump.ttl"])
def test_ranges_of_one_file_give_what_the_whole_does(executor, write, monkeypatch, name):
    faults = "<e:a b> <e:p> <e:o> .\n" + "nonsense\n" * (name != "dump.ttl")
    sources = [write("first.nt", LINES), write(name, LINES + faults + LINES.rstrip())]
    expected = outcome(sources, memory_limit=SMALL_BLOCKS)
    forbid_parsing_here(monkeypatch)
    assert outcome(sources, executor, memory_limit=SMALL_BLOCKS) == expected
    assert "line 4001" in min(expected[3].warnings)


def test_turtle_that_only_starts_as_lines_is_read_as_turtle(executor, write):
    sources = [write("dump.ttl", LINES + TURTLE)]
    assert outcome(sources, executor, memory_limit=SMALL_BLOCKS) == outcome(sources, memory_limit=SMALL_BLOCKS)


def test_several_files_give_what_they_do_in_turn(executor, write, tmp_path, monkeypatch, all_is_sent):
    write("dumps/a.ttl.bz2", bz2.compress(TURTLE.encode()))
    write("dumps/b.ttl", TURTLE + " broken")
    write("dumps/c.nt.gz", gzip.compress(b"_:b1 <e:p> _:c .\nnonsense\n<e:a> <e:p> _:c .") + b"left over")
    write("dumps/d.txt", "No RDF.")
    write("dumps/e.trig", TURTLE)
    sources = [write("first.ttl", TURTLE), tmp_path / "dumps", tmp_path / "first.ttl"]
    expected = outcome(sources)
    forbid_parsing_here(monkeypatch)
    assert outcome(sources, executor) == expected
    assert sorted(gap.kind for gap in expected[3].gaps) == ["file", "file", "line"]
    with pytest.raises(MinerError, match=r"b\.ttl, line \d+"):
        outcome(sources, executor, strict=True)


@pytest.mark.parametrize("options", [{}, {"memory_limit": SMALL_BLOCKS}])
def test_a_file_that_workers_do_not_see_is_read_here(executor, write, monkeypatch, options):
    sources = [write("a.nt", LINES), write("b.nt", LINES)]
    expected = outcome(sources, **options)
    monkeypatch.setattr(cluster, "_version", lambda path: (1, 1))
    *found, notes = outcome(sources, executor, **options)
    assert found == list(expected[:3])
    assert ["does not see the same file" in warning for warning in notes.warnings] == [True, True]


def test_mine_and_check_parse_on_the_scheduler_and_leave_no_files(client, write, tmp_path, monkeypatch):
    rng = random.Random(0)
    members = [(n, name) for n in range(2000) for name in "AB" if rng.random() < 0.5]
    text = f"{ex('A')} <http://www.w3.org/2002/07/owl#disjointWith> {ex('B')} .\n"
    text += "".join(f"<e:{n}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> {ex(name)} .\n" for n, name in members)
    forbid_parsing_here(monkeypatch)
    options = miner.Options(scheduler=client.scheduler.address, memory_limit=SMALL_BLOCKS, scratch=tmp_path / "scratch")
    mined = miner.mine(write("dump.nt", text), options=options)
    checked = miner.check(mined, write("dump.nt", text), options=options)
    assert mined.graph.justifications == checked.graph.justifications == len(members) - len(dict(members))
    assert os.listdir(tmp_path / "scratch") == []
