"""Matching and mining share no reasoning, so each is a check of the other."""

from contextlib import ExitStack

import pytest

from miner.checking.direct import count_directly
from miner.mining.budget_policy import Budgets
from miner.mining.findings import find
from miner.mining.options import Options
from miner.mining.report import catalogue_of
from miner.owl.axiom_reading import read_schema
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import is_assertion
from miner.problems import Notes
from miner.sources import from_triples, open_sources
from tests.random_graphs import DECLARATION_TRIPLES, GENERATORS
from tests.samples import CASES, triples_of

OWN = Options(reasoner="own", budget=200_000, ignore_imports=True)
SEEDS = 25


def mined(source):
    with find(source, OWN) as findings:
        return catalogue_of(findings, "g")


def counts(patterns, source, steps=1_000_000, *, knows_kinds=True):
    schema, kinds = read_schema(source.schema(), Notes()), source.kinds() if knows_kinds else None
    return {
        pattern.id: count.support for pattern, count in count_directly(patterns, source, schema, kinds, Budgets(steps))
    }


def assert_agree_across(sources, **how):
    """Every pattern of any of the graphs, on each of them."""
    catalogues = list(map(mined, sources))
    patterns = {entry.id: entry.pattern for catalogue in catalogues for entry in catalogue.anti_patterns}
    compared = 0
    for source, catalogue in zip(sources, catalogues, strict=True):
        if catalogue.graph.complete:
            # Where the data is inconsistent, `mine` judges classes by the schema alone, or not at all.
            judged = [
                pattern
                for pattern in patterns.values()
                if not (pattern.unsatisfiable and catalogue.graph.justifications)
                or not (any(map(is_assertion, pattern.statements)) or "by itself" in str(catalogue.graph.warnings))
            ]
            found = {id: support for id, support in counts(judged, source, **how).items() if support != 0}
            assert found == {entry.id: entry.support["g"] for entry in catalogue.anti_patterns}
            compared += len(found)
    assert compared > len(sources) // 2


@pytest.mark.parametrize("knows_kinds", [True, False])
def test_matching_agrees_with_mining_on_the_cases(knows_kinds):
    with ExitStack() as stack:
        sources = [stack.enter_context(open_sources([path], OWN)) for path in sorted(CASES.glob("*.[nt]t*"))]
        assert_agree_across(sources, knows_kinds=knows_kinds)


@pytest.mark.parametrize("language", GENERATORS)
def test_matching_agrees_with_mining_on_random_graphs(language):
    graphs = (to_triples(sorted(GENERATORS[language](seed))) for seed in range(SEEDS))
    assert_agree_across([from_triples([*triples, *DECLARATION_TRIPLES]) for triples in graphs])


@pytest.mark.parametrize("name", ["pizza.owl", "koala.owl", "University.owl", "Economy.owl", "miniTambis.owl"])
def test_matching_agrees_with_mining_on_ontologies(datasets, name):
    with open_sources([datasets / "ontologies" / name], OWN) as source:
        entries = mined(source).anti_patterns
        assert entries
        assert counts([entry.pattern for entry in entries], source) == {e.id: e.support["g"] for e in entries}


def test_a_count_that_the_budget_cuts_is_unknown():
    individuals = " ".join(f":x{number} a :A, :B ." for number in range(300))
    source = from_triples(triples_of(f":A owl:disjointWith :B . {individuals}"))
    [entry] = mined(source).anti_patterns
    assert {counts([entry.pattern], source, steps)[entry.id] for steps in range(1, 4000, 50)} == {None, 300}
