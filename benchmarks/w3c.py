"""The consistency tests of the W3C's OWL 2 suite, without HermiT and with it."""

import csv

import miner
from benchmarks.measuring import datasets, header, row

BUDGET, SECONDS = 400_000, 15


def main():
    with (datasets() / "w3c/manifest.tsv").open(encoding="utf-8") as file:
        tests = list(csv.DictReader(file, delimiter="\t"))
    header("`--reasoner`", "Tests", "Decided", "Undecided")
    for reasoner in ("own", "auto"):
        options = miner.Options(reasoner=reasoner, ignore_imports=True, budget=BUDGET, reasoner_timeout=SECONDS)
        verdicts = [miner.mine(datasets() / f"w3c/{test['name']}.rdf", options=options).graph.verdict for test in tests]
        if wrong := [t["name"] for t, v in zip(tests, verdicts, strict=True) if v not in (t["expected"], "unknown")]:
            raise SystemExit(f"Wrong verdicts: {wrong}")
        undecided = [test["name"] for test, verdict in zip(tests, verdicts, strict=True) if verdict == "unknown"]
        row(reasoner, len(tests), len(tests) - len(undecided), ", ".join(undecided))
