"""Batches on a real Dask scheduler with worker processes, on loopback."""

import os
import signal

import pytest
from distributed import Client, LocalCluster

import miner
from tests.mining.test_resume import DATA, SCHEMA, supports
from tests.samples import PREFIXES, triples_of
from tests.stores import free_port


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as running:
        yield running


@pytest.fixture
def graph(tmp_path):
    path = tmp_path / "graph.ttl"
    path.write_text(PREFIXES + SCHEMA + DATA, encoding="utf-8")
    return path


def test_an_endpoint_gives_the_same_counts_on_a_cluster(cluster, graph, oxigraph):
    options = miner.Options(scheduler=cluster.scheduler_address, batch_size=3, graphs=(oxigraph.load(graph),))
    assert supports(miner.mine(oxigraph.url, options=options)) == supports(miner.mine(graph))


def test_a_lost_worker_changes_no_count(cluster, graph, tmp_path):
    with Client(cluster, set_as_default=False) as client:
        victims = list(client.run(os.getpid).values())[:1]

    def progress(stage, done, total):
        if stage == "Fetching modules" and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    options = miner.Options(scheduler=cluster.scheduler_address, batch_size=1, scratch=tmp_path, progress=progress)
    assert supports(miner.mine(graph, output=tmp_path / "out", options=options)) == supports(miner.mine(graph))
    assert not victims


def test_a_repair_on_a_cluster_makes_the_same_changes(cluster, tmp_path):
    (lines := tmp_path / "graph.nt").write_text("".join(f"{' '.join(t)} .\n" for t in triples_of(SCHEMA + DATA)))
    options = miner.Options(scheduler=cluster.scheduler_address, scratch=tmp_path)
    there, here = miner.repair(lines, options=options), miner.repair(lines)
    assert there.changes == here.changes != ()


def test_a_missing_scheduler_is_an_error(graph):
    with pytest.raises(miner.MinerError, match="no Dask scheduler answers"):
        miner.mine(graph, options=miner.Options(scheduler=f"tcp://127.0.0.1:{free_port()}", timeout=1))
