"""The consistency tests of the W3C's OWL 2 suite, without HermiT and with it."""

import csv

import miner
from benchmarks.measuring import datasets, header, row

BUDGET, SECONDS = 400_000, 15
HAS_A_MODEL = "WebOnt-description-logic-909"
"""The suite calls it inconsistent. As it is written, its one named individual without any link is a model."""


def main():
    with (datasets() / "w3c/manifest.tsv").open(encoding="utf-8") as file:
        tests = [
            test | {"expected": "consistent"} if test["name"] == HAS_A_MODEL else test
            for test in csv.DictReader(file, delimiter="\t")
        ]
    header("`--reasoner`", "Tests", "Decided", "Decided, or with gaps that hide no contradiction", "Undecided")
    for reasoner in ("own", "auto"):
        options = miner.Options(reasoner=reasoner, ignore_imports=True, budget=BUDGET, reasoner_timeout=SECONDS)
        graphs = {t["name"]: miner.mine(datasets() / f"w3c/{t['name']}.rdf", options=options).graph for t in tests}
        if wrong := [t["name"] for t in tests if graphs[t["name"]].verdict not in (t["expected"], "unknown")]:
            raise SystemExit(f"Wrong verdicts: {wrong}")
        undecided = [name for name, graph in graphs.items() if graph.verdict == "unknown"]
        cleared = [t for t in tests if t["name"] in undecided and graphs[t["name"]].has_all_contradictions]
        if missed := [test["name"] for test in cleared if test["expected"] != "consistent"]:
            raise SystemExit(f"Missed contradictions: {missed}")
        decided = len(tests) - len(undecided)
        row(reasoner, len(tests), decided, decided + len(cleared), ", ".join(undecided))
