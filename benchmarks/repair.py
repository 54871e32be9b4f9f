"""Repair: what each strategy changes and how long it takes, and how often it hits an injected error."""

import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from random import Random

import miner
from miner.mining.findings import find
from miner.rdf.terms import Triple, is_iri, to_ntriples
from miner.rdf.vocabulary import RDF, is_builtin
from miner.repairing.repair_result import Action, Repair, Strategy, Weights
from miner.sources import open_sources
from miner.sources.protocol import rows_of

STRATEGIES: tuple[Strategy, ...] = ("delete", "trivial", "greedy", "random", "rank", "mcd")
LOWER_BOUNDS = {"db50k": 500, "dbpedia15k": 24_193}
"""The optima of the linear relaxation, from a program that shares nothing with the miner."""
SEEDS = range(5)
ERROR_RATE = 0.01
OPTIONS = miner.Options(ignore_imports=True)


def main() -> None:
    datasets = Path(os.environ.get("MINER_DATASETS", ""))
    if not (datasets / "dbpedia").is_dir():
        sys.exit("error: the public data is missing. Set MINER_DATASETS to its folder.")
    with tempfile.TemporaryDirectory(prefix="miner-benchmark-") as scratch:
        strategies_on_dbpedia(datasets, Path(scratch))
        print()
        errors_in_lubm(datasets, Path(scratch))


def strategies_on_dbpedia(datasets: Path, scratch: Path) -> None:
    _heading("Graph", "Strategy", "Changed", "Lower bound", "Deleted", "Fresh", "Existing", "Rounds", "Wall", "CPU")
    for name, bound in LOWER_BOUNDS.items():
        files = [datasets / "dbpedia/ontology-2016-10.owl.gz", datasets / f"dbpedia/{name}.nt.gz"]
        # On the larger graph `random` alone would take as long as the rest.
        for strategy in (strategy for strategy in STRATEGIES if strategy != "random" or name == "db50k"):
            wall, cpu = time.perf_counter(), time.process_time()
            result = miner.repair(files, output=scratch / "out", strategy=strategy)
            times = f"{time.perf_counter() - wall:.1f} s", f"{time.process_time() - cpu:.1f} s"

            what = f"{strategy} on {name}"
            _check(result.verdict == "consistent", f"{what} ends {result.verdict}")
            _check(miner.mine(scratch / "out/repaired.nt").graph.verdict == "consistent", f"{what} wrote a conflict")
            _check(result.before.lower_bound == bound, f"{what} has the bound {result.before.lower_bound}")
            if strategy == "delete":
                _check(result.assertions <= 1.05 * bound, f"{what} removes {result.assertions} assertions")
                _check(not _needless(result, files), f"{what} removes more than it needs to")
            actions = Counter(change.action for change in result.changes)
            counts = [result.assertions, bound, actions[Action.DELETE], actions[Action.FRESH], actions[Action.REPLACE]]
            _row(name, f"`{strategy}`", *(f"{count:,}" for count in counts), result.rounds, *times)


def _needless(result: Repair, files: Sequence[Path]) -> set[Triple]:
    """The removed assertions that could be put back, judged on the listed conflicts and not on the factorised ones."""
    removed = {change.old for change in result.changes}
    with open_sources(files) as source, find(source, OPTIONS, classes=False) as findings:
        hits = (removed.intersection(conflict) for conflict, _ in findings.counts.conflicts())
        return removed.difference(*(hit for hit in hits if len(hit) == 1))


def errors_in_lubm(datasets: Path, scratch: Path) -> None:
    files = [datasets / "lubm/lubm-ex-20_disjoint.owl", datasets / "lubm/University0_0.owl.gz"]
    _check(miner.mine(files, options=OPTIONS).graph.verdict == "consistent", "LUBM is not consistent to begin with")
    with open_sources(files[1:], OPTIONS) as source:
        assertions = sorted({triple for rows in source.scan() for triple in rows_of(rows)})
    errors = {seed: wrong_assertions(assertions, Random(seed)) for seed in SEEDS}
    for seed, wrong in errors.items():
        (scratch / f"{seed}.nt").write_text("".join(" ".join(map(to_ntriples, t)) + " .\n" for t in sorted(wrong)))

    caught = sum(len(wrong & _in_conflicts([*files, scratch / f"{seed}.nt"])) for seed, wrong in errors.items())
    print(f"LUBM, {len(SEEDS)} seeds: {sum(map(len, errors.values()))} wrong assertions, {caught} in a conflict.\n")

    weightings: list[Weights] = ["equal", "learned"] if find_spec("sklearn") else ["equal"]
    _heading("Strategy", "Weights", "Changed", "Hit an injected one", "Share", "Range over seeds")
    for strategy in STRATEGIES:
        for weights in weightings:
            hits, changed = [], []
            for seed, wrong in errors.items():
                graph = [*files, scratch / f"{seed}.nt"]
                result = miner.repair(graph, strategy=strategy, weights=weights, seed=seed, options=OPTIONS)
                _check(result.verdict == "consistent", f"{strategy} on LUBM, seed {seed}, ends {result.verdict}")
                hits.append(sum(change.old in wrong for change in result.changes))
                changed.append(len(result.changes))
            shares = [hit / count for hit, count in zip(hits, changed, strict=True)]
            totals = sum(changed), sum(hits), f"{sum(hits) / sum(changed):.1%}"
            _row(f"`{strategy}`", weights, *totals, f"{min(shares):.0%} to {max(shares):.0%}")


def _in_conflicts(files: Sequence[Path]) -> set[Triple]:
    with open_sources(files, OPTIONS) as source, find(source, OPTIONS, classes=False) as findings:
        return {triple for conflict, _ in findings.counts.conflicts() for triple in conflict}


def wrong_assertions(assertions: Sequence[Triple], random: Random) -> set[Triple]:
    """Copies of true assertions: of a link with any individual at one end, or of a class assertion with any class."""
    facts = [triple for triple in assertions if is_iri(triple[2]) and not is_builtin(triple[2])]
    individuals = sorted({subject for subject, predicate, _ in facts if predicate == RDF.type})
    classes = sorted({obj for _, predicate, obj in facts if predicate == RDF.type})
    true, wrong = set(assertions), set[Triple]()
    while len(wrong) < round(ERROR_RATE * len(assertions)):
        subject, predicate, obj = random.choice(facts)
        if predicate == RDF.type:
            obj = random.choice(classes)
        elif random.random() < 0.5:
            subject = random.choice(individuals)
        else:
            obj = random.choice(individuals)
        wrong |= {(subject, predicate, obj)} - true
    return wrong


def _check(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"error: {otherwise}.")


def _heading(*titles: str) -> None:
    _row(*titles)
    _row("---", "---", *("---:" for _ in titles[2:]))


def _row(*cells: str | int) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
