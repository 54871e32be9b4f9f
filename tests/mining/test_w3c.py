"""The consistency tests of the W3C's OWL 2 suite. The benchmark runs them all with the default budget."""

import csv

import miner

HARD = {
    "Consistent-but-all-unsat": "nominals bound the size of the domain, and cardinalities count against it",
    "WebOnt-I5.8-004": "a cardinality of 128 over the values of two datatypes",
    "WebOnt-I5.8-005": "a cardinality of 127 over the values of two datatypes",
    "WebOnt-description-logic-026": "witnesses merge through functional and inverse properties",
    "WebOnt-description-logic-027": "witnesses merge through functional and inverse properties",
    "WebOnt-description-logic-204": "a modal formula with too many cases",
    "WebOnt-description-logic-206": "a modal formula with too many cases",
    "WebOnt-description-logic-502": "a 3-SAT problem spelled with nominals",
    "WebOnt-description-logic-626": "witnesses merge through functional and inverse properties",
    "WebOnt-description-logic-627": "witnesses merge through functional and inverse properties",
    "WebOnt-description-logic-664": "a modal formula with too many cases",
    "WebOnt-description-logic-908": "it has only infinite models",
    "WebOnt-description-logic-909": "a cardinality of a billion",
}
"""The tests that the own engine may leave undecided, with the reasons."""


def manifest(datasets):
    with (datasets / "w3c/manifest.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def verdict(datasets, test, **options):
    options = miner.Options(ignore_imports=True, **options)
    return miner.mine(datasets / "w3c" / f"{test['name']}.rdf", options=options).graph.verdict


def test_the_own_engine_decides_all_but_the_hard_tests(datasets):
    tests = [test for test in manifest(datasets) if test["name"] not in HARD]
    assert len(tests) >= 0.9 * len(manifest(datasets))
    assert [t["name"] for t in tests if verdict(datasets, t, reasoner="own", budget=400_000) != t["expected"]] == []


def test_no_test_in_a_profile_is_hard(datasets):
    assert {test["profiles"] for test in manifest(datasets) if test["name"] in HARD} == {"-"}


def test_a_hard_test_never_gets_a_wrong_verdict(datasets):
    for test in manifest(datasets):
        if test["name"] in HARD:
            assert verdict(datasets, test, reasoner="own", budget=20_000) in (test["expected"], "unknown"), test


def test_hermit_decides_what_the_own_engine_cannot(datasets, java):
    names = {f"WebOnt-description-logic-{number}" for number in ("026", "627", "908")}
    tests = [test for test in manifest(datasets) if test["name"] in names]
    assert [verdict(datasets, test, budget=20_000) for test in tests] == [test["expected"] for test in tests]
