"""The benchmark's measures, and the default's quality on public graphs."""

import pytest

import miner
from benchmarks.corruption import Clean, mirrored, quality, wrong_links
from miner.rdf.terms import bare


def measured(graph, errors, folder, **settings):
    found = miner.suspects(graph.write(folder / "graph.nt", errors), top=0, **settings)
    return quality({tuple(map(bare, link)): score for link, score, _ in found.ranked}, errors)


def test_filtered_ranks_are_those_of_the_papers_example():
    found = quality({rank: rank for rank in range(1, 101)}, [1, 2, 3, 5, 8])
    assert found == pytest.approx(((1 + 1 + 1 + 1 / 2 + 1 / 4) / 5, (1 + 1 + 1 + 2 + 4) / 5 / 100, 1))


def test_equal_scores_are_chance():
    found = quality(dict.fromkeys(range(1000), 0.5), range(10))
    assert (found.fmr, found.precision) == pytest.approx((0.496, 0.01))


@pytest.mark.parametrize(
    ("name", "kind", "baseline"),
    [("sembib", 1, 0.69), ("sembib", 2, 0.60), ("lrec2008", 2, 0.81), ("codex-s", 1, 0.16)],
)
def test_the_default_is_as_good_as_a_plain_patybred(datasets, tmp_path, name, kind, baseline):
    graph = Clean.read(datasets / f"learning/{name}.nt.gz")
    assert measured(graph, wrong_links(graph, kind, 7), tmp_path).fmrr >= baseline


def test_on_a_varied_graph_odd_classes_do_not_drown_errors_with_the_right_classes(datasets, tmp_path):
    graph = Clean.read(datasets / "learning/codex-s.nt.gz")
    found = measured(graph, wrong_links(graph, 2, 7), tmp_path)
    assert found.fmrr >= 0.005 - 0.002  # the baseline's mean, less the spread of single seeds
    assert found.fmr <= 0.25 / 2


def test_on_mirrored_errors_the_default_is_as_good_as_sdvalidate(datasets, tmp_path):
    graph = Clean.read(datasets / "learning/lrec2008.nt.gz")
    errors = mirrored(graph, wrong_links(graph, 1, 7))
    default, sdvalidate = (measured(graph, errors, tmp_path, method=method) for method in ("combined", "sdvalidate"))
    assert default.fmrr >= sdvalidate.fmrr
    assert default.fmr <= sdvalidate.fmr
