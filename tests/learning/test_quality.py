"""The benchmark's measures, and the default's quality on public graphs."""

import re
from statistics import fmean

import pytest

import miner
from benchmarks.corruption import Clean, mirrored, quality, wrong_links
from benchmarks.learning import SEEDS
from miner.rdf.terms import bare
from tests.manual import ROOT


def measured(graph, errors, folder, **settings):
    found = miner.suspects(graph.write(folder / "graph.nt", errors), top=0, **settings)
    return quality({tuple(map(bare, link)): score for link, score, _ in found.ranked}, errors)


def test_filtered_ranks_are_those_of_the_papers_example():
    found = quality({rank: rank for rank in range(1, 101)}, [1, 2, 3, 5, 8])
    assert found == pytest.approx(((1 + 1 + 1 + 1 / 2 + 1 / 4) / 5, (1 + 1 + 1 + 2 + 4) / 5 / 100, 1))


def test_equal_scores_are_chance():
    found = quality(dict.fromkeys(range(1000), 0.5), range(10))
    assert (found.fmr, found.precision) == pytest.approx((0.496, 0.01))


def documented(name, kind):
    """The means of fMRR and fMR in the manual's table, each with its standard deviation."""
    [row] = re.findall(rf"^\| {name} \| {kind} \|.*", (ROOT / "docs/performance.md").read_text("utf-8"), re.MULTILINE)
    return [(float(mean), float(spread)) for mean, spread in re.findall(r"([\d.]+) ± ([\d.]+)", row)]


@pytest.mark.parametrize(("name", "kind"), [("sembib", 1), ("sembib", 2), ("lrec2008", 2)])
def test_the_default_has_its_documented_mean(datasets, tmp_path, name, kind):
    graph, [(mean, _), _] = Clean.read(datasets / f"learning/{name}.nt.gz"), documented(name, kind)
    found = [measured(graph, wrong_links(graph, kind, seed), tmp_path).fmrr for seed in SEEDS]
    assert fmean(found) == pytest.approx(mean, abs=0.03)


@pytest.mark.parametrize("kind", [1, 2])
def test_on_a_varied_graph_errors_have_their_documented_mean_rank(datasets, tmp_path, kind):
    """Errors of kind 2 have the right classes. If odd classes drowned the other evidence, their rank would double."""
    graph, [_, (mean, spread)] = Clean.read(datasets / "learning/codex-s.nt.gz"), documented("codex-s", kind)
    assert measured(graph, wrong_links(graph, kind, SEEDS[0]), tmp_path).fmr <= mean + 2 * spread


def test_on_mirrored_errors_the_default_is_as_good_as_sdvalidate(datasets, tmp_path):
    graph = Clean.read(datasets / "learning/lrec2008.nt.gz")
    errors = mirrored(graph, wrong_links(graph, 1, 7))
    default, sdvalidate = (measured(graph, errors, tmp_path, method=method) for method in ("combined", "sdvalidate"))
    assert default.fmrr >= sdvalidate.fmrr
    assert default.fmr <= sdvalidate.fmr
