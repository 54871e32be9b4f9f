"""Whole dumps, with literals and `owl:sameAs`, from an N-Triples file, beside a loop that only parses it."""

import tempfile
from pathlib import Path

from distributed import LocalCluster

from benchmarks.dump import KNOWN, dump
from benchmarks.measuring import DBPEDIA, datasets, exact, header, miner, python, row
from benchmarks.scale import PARSE

SIZES = (10_000, 100_000, 1_000_000, 10_000_000)
"""In individuals, each of which has ten triples."""
WITH_OPTIONS = 1_000_000


def measure(size, path, *flags):
    run = exact(miner("mine", datasets() / DBPEDIA, path, *flags), None)
    if run.counts[0] != KNOWN.get(size, run.counts[0]):
        raise SystemExit(f"{size:,} individuals have {run.counts[0]:,} justifications for {KNOWN[size]:,}.")
    return run


def main(sizes=SIZES):
    header("Individuals", "Justifications", "Anti-patterns", "Parse loop, s", "`mine`, s", "Ratio", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            path = dump(size, Path(folder, "dump.nt"))
            floor, runs = python("-c", PARSE, path), {"": measure(size, path)}
            if size == WITH_OPTIONS:
                runs[" with `--memory-limit 1GB`"] = measure(size, path, "--memory-limit", "1GB")
                with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as dask:
                    runs[" on two Dask workers"] = measure(size, path, "--scheduler", dask.scheduler_address)
            for how, run in runs.items():
                if run.supports != runs[""].supports:
                    raise SystemExit(f"The supports differ{how}.")
                times = f"{floor.seconds:.1f}", f"{run.seconds:.1f}", f"{run.seconds / floor.seconds:.2f}"
                row(f"{size:,}{how}", run.counts[0], run.counts[2], *times, run.megabytes)
