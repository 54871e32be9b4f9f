"""The consistency tests of the W3C's OWL 2 suite. The benchmark runs them all, with HermiT too."""

import csv
import re
from pathlib import Path

import miner

_DOCS = (Path(__file__).parents[2] / "docs/reasoning.md").read_text(encoding="utf-8").partition("## The W3C tests")[2]
HARD = set(re.findall(r"^\| `((?:WebOnt|Consistent)[^`]+)`", _DOCS, re.MULTILINE))
"""The tests that the own engine may leave undecided: those that the docs list, with the reasons."""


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
    assert {t["name"]: t["profiles"] for t in manifest(datasets) if t["name"] in HARD} == dict.fromkeys(HARD, "-")


def test_a_hard_test_never_gets_a_wrong_verdict(datasets):
    for test in manifest(datasets):
        if test["name"] in HARD:
            assert verdict(datasets, test, reasoner="own", budget=20_000) in (test["expected"], "unknown"), test


def test_hermit_decides_what_the_own_engine_cannot(datasets, java):
    names = {f"WebOnt-description-logic-{number}" for number in ("026", "627", "908")}
    tests = [test for test in manifest(datasets) if test["name"] in names]
    assert [verdict(datasets, test, budget=20_000) for test in tests] == [test["expected"] for test in tests]
