from dataclasses import replace

import pytest

import miner
from miner.catalogue.json_reading import read_catalogue
from miner.problems import Gap
from tests.samples import CASES


@pytest.fixture(scope="module")
def mined():
    return miner.mine(CASES / "asymmetric.ttl")


@pytest.fixture(scope="module")
def loop():
    return miner.mine(CASES / "irreflexive.ttl")


def table(catalogue):
    return {entry.id: list(entry.support.values()) for entry in catalogue.anti_patterns}


def test_supports_stand_side_by_side(tmp_path, mined, loop):
    miner.mine(CASES / "asymmetric.ttl", name="copy", output=tmp_path / "copy")
    merged = miner.publish(mined, loop, tmp_path / "copy", output=tmp_path / "site")
    assert table(merged) == {mined.anti_patterns[0].id: [1, 0, 1], loop.anti_patterns[0].id: [0, 1, 0]}
    assert read_catalogue(tmp_path / "site") == merged


def test_absence_is_zero_only_after_a_complete_run_of_mine(mined, loop):
    cut = replace(mined, graphs=(replace(mined.graph, gaps=(Gap("budget", "It was spent."),)),))
    checked = miner.check(mined, CASES / "irreflexive.ttl", name="checked")
    assert table(miner.publish(loop, cut, checked))[loop.anti_patterns[0].id] == [1, None, None]


def test_graphs_of_one_name_are_all_kept(mined):
    others = [miner.mine(CASES / "irreflexive.ttl", name=name) for name in ("asymmetric", "asymmetric (2)")]
    merged = miner.publish(mined, *others)
    assert [graph.name for graph in merged.graphs] == ["asymmetric", "asymmetric (3)", "asymmetric (2)"]
    assert "Another graph is called 'asymmetric'" in merged.graphs[1].warnings[-1]
    assert table(merged)[mined.anti_patterns[0].id] == [1, 0, 0]


def test_nothing_to_publish_is_an_error():
    with pytest.raises(miner.MinerError, match="nothing to publish"):
        miner.publish()
