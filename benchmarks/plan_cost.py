"""What the plan adds to `mine`.

Whole runs differ by more than that. So one run collects its catalogue three times: twice without a plan, and then with
one. The first is what a run without a plan would take, and fills the caches. The plan is the third less the second.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from unittest.mock import patch

from miner.cli.process import tune_process

REPEATS = 3


def print_share(*sources):
    start = time.perf_counter()
    tune_process()
    from miner import Options
    from miner.mining import mine, report

    seconds = []

    def timed(findings, name):
        before = time.perf_counter()
        catalogue = report.catalogue_of(findings, name)
        seconds.append(time.perf_counter() - before)
        return catalogue

    def thrice(findings, name):
        with patch.object(report, "plan_of", return_value=[]):
            timed(findings, name)
            timed(findings, name)
        return timed(findings, name)

    with tempfile.TemporaryDirectory() as folder, patch.object(mine, "catalogue_of", thrice):
        mine.mine(*sources, output=Path(folder, "out"), options=Options(ignore_imports=True))
        _, without, with_plan = seconds
        print((with_plan - without) / (time.perf_counter() - start - without - with_plan))


def graphs(folder):
    from benchmarks import hubs, wild
    from benchmarks.dump import dump
    from benchmarks.measuring import DBPEDIA, datasets

    ontology, generated = datasets() / DBPEDIA, Path(folder, "graph.ttl")
    for name in ("db50k", "dbpedia15k"):
        yield name, [ontology, datasets() / f"dbpedia/{name}.nt.gz"]
    for size in (100_000, 1_000_000):
        yield f"dump of {size:,}", [ontology, dump(size, Path(folder, "dump.nt"))]
    for name in ("apulia", "epo", "saref"):
        yield name, list((datasets() / "wild").glob(f"{name}.*gz"))
    generated.write_text(wild.SLIP, encoding="utf-8")
    yield "go with a slip", [datasets() / "wild/go.obo.gz", generated]
    for graph in hubs.GRAPHS:
        generated.write_text(hubs.PREFIXES + graph()[0], encoding="utf-8")
        yield graph.__name__.replace("_", " "), [generated]


def main():
    from benchmarks.measuring import header, row

    header("Graph", "The plan adds")
    with tempfile.TemporaryDirectory() as folder:
        for name, sources in graphs(folder):
            command = [sys.executable, "-m", __spec__.name, *map(str, sources)]
            row(name, f"{median(float(subprocess.check_output(command)) for _ in range(REPEATS)):.0%}")


if __name__ == "__main__":
    print_share(*sys.argv[1:])
