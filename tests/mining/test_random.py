"""Seeded random graphs, against methods that share as little as possible with the route."""

import random
from collections import Counter
from functools import partial
from itertools import product

import pytest

from miner.discovery import cones, proposals, shared_saturation
from miner.mining.report import catalogue_of
from miner.owl.forms import Form, Op, Sort, assertion_form, is_assertion, names
from miner.rdf.terms import is_iri
from miner.rdf.vocabulary import SWRL, is_builtin
from miner.reasoning import hermit
from miner.reasoning.module import SOMEONE
from tests.mining.exhaustive import (
    aliased_triples,
    crowded_triples,
    dense_triples,
    listed,
    mined,
    random_triples,
    unsplit,
)
from tests.random_graphs import BEYOND_DL, CLASSES, GENERATORS, brute_force
from tests.statements import statements_of


@pytest.fixture(autouse=True)
def the_way_of_large_graphs(monkeypatch):
    """The cases test small modules as they are explained by default. Here they take the way of large ones."""
    monkeypatch.setattr(cones, "FEW_EDGES", 0)
    monkeypatch.setattr(proposals, "FEW_FEATURES", 0)
    monkeypatch.setattr(shared_saturation, "FEW_PROBES", 0)


languages = pytest.mark.parametrize("language", GENERATORS)
OWN = {"reasoner": "own", "budget": 300_000}


@languages
def test_justifications_are_those_of_a_search_over_subsets_with_hermit_as_judge(java, language):
    inconsistent = 0
    for seed in range(25):
        triples = random_triples(language, seed)
        statements, declarations = statements_of(triples)
        expected = brute_force(statements, partial(hermit.is_consistent, declarations=declarations, timeout=60))
        with mined(triples, **OWN) as findings:
            assert not findings.notes.gaps, seed
            assert Counter(listed(findings)) == Counter(expected), seed
        inconsistent += bool(expected)
    assert inconsistent >= 5


@languages
def test_justifications_of_classes_are_those_of_a_search_over_subsets(java, language):
    unsatisfiable = 0
    for seed in range(100, 125):
        triples = random_triples(language, seed)
        statements, declarations = statements_of(triples)
        is_consistent = partial(hermit.is_consistent, declarations=declarations, timeout=60)
        if not is_consistent(statements):
            statements = {statement for statement in statements if not is_assertion(statement)}
        with mined(triples, **OWN) as findings:
            found = {
                u.name: {j.axioms | set(j.assertions) for j in u.justifications}
                for u in findings.schema.of_sort(Sort.CLASS)
            }
        for cls in CLASSES if is_consistent(statements) else ():
            probe = Form(Op.TYPE, (SOMEONE, cls))
            expected = brute_force(statements, lambda subset, probe=probe, ask=is_consistent: ask(subset | {probe}))
            assert found.get(cls, set()) == expected, (seed, cls)
            unsatisfiable += bool(expected)
    assert unsatisfiable >= 2


@pytest.mark.parametrize("language", [*GENERATORS, *BEYOND_DL])
def test_splitting_into_modules_changes_no_answer(language):
    seeds = range(12 if language in ("unknown", "patterns", "data chains") else 20)
    compared = sum(check_against_the_unsplit_graph(dense_triples(language, seed)) for seed in seeds)
    assert compared >= 0.75 * len(seeds)


@pytest.mark.parametrize("triples_of", [crowded_triples, aliased_triples])
@pytest.mark.parametrize("language", [*GENERATORS, "values", "equality", "rules on values"])
def test_twins_and_aliases_change_no_answer(language, triples_of):
    assert sum(check_against_the_unsplit_graph(triples_of(language, seed)) for seed in range(7)) >= 5


def check_against_the_unsplit_graph(triples):
    """Lists, counts, blame and factorised clashes all agree with it. False if either way gave up."""
    expected = unsplit(triples)
    with mined(triples, batch_size=2, **OWN) as findings:
        if expected is None or findings.notes.gaps:
            return False
        assert Counter(listed(findings)) == Counter(expected)
        graph = catalogue_of(findings, "random").graph
        clashes = [[set(map(assertion_form, group)) for group in clash] for clash in findings.counts.products()]
    conflicts = {frozenset(filter(is_assertion, justification)) for justification in expected}
    assert (graph.justifications, graph.conflicts) == (len(expected), len(conflicts))

    blamed = Counter(statement for justification in expected for statement in justification)
    assert {assertion_form(t): n for t, n in graph.blame.assertions}.items() <= blamed.items()
    assert [n for _, n in graph.blame.assertions] == [n for s, n in blamed.most_common() if is_assertion(s)][:20]
    assert dict(graph.blame.axioms) == {s: n for s, n in blamed.items() if not is_assertion(s)}
    involved = [{n.term for n in names(filter(is_assertion, j)) if n.sort == Sort.INDIVIDUAL} for j in expected]
    involved = Counter(term for terms in involved for term in terms)
    assert graph.blame.individuals == tuple(sorted(involved.items(), key=lambda item: (-item[1], item[0]))[:20])

    choices = {frozenset(choice) for clash in clashes for choice in product(*clash)}
    if len(choices) * len(conflicts) > 1_000_000:
        return True
    assert all(any(conflict <= choice for conflict in conflicts) for choice in choices)
    assert all(any(choice <= conflict for choice in choices) for conflict in conflicts)
    return True


@languages
def test_shuffling_renaming_and_batching_change_neither_ids_nor_counts(language):
    def supports(triples, **options):
        with mined(triples, **OWN, **options) as findings:
            catalogue = catalogue_of(findings, "random")
        patterns = {anti_pattern.pattern: anti_pattern.support for anti_pattern in catalogue.anti_patterns}
        return catalogue.graph.complete and (patterns, catalogue.graph.conflicts)

    patterns = 0
    for seed in range(15):
        triples, chance = dense_triples(language, seed), random.Random(seed)
        terms = sorted({term for triple in triples for term in triple if is_iri(term) and not is_builtin(term)})
        terms = [term for term in terms if not term.startswith(SWRL.base[:-1], 1)]
        renaming = dict(zip(terms, chance.sample(terms, len(terms)), strict=True))
        changed = [tuple(renaming.get(term, term) for term in triple) for triple in triples]
        chance.shuffle(changed)
        if (before := supports(triples)) and (after := supports(changed, batch_size=1, workers=1)):
            assert before == after, seed
            patterns += len(before[0])
    assert patterns >= 15
