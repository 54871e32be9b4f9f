"""Running a command and taking its time and memory."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

DBPEDIA = "dbpedia/ontology-2016-10.owl.gz"

# A child starts with the peak memory of its parent, so it gets a small one.
_TIMER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def datasets():
    folder = os.environ.get("MINER_DATASETS")
    if not folder or not Path(folder).is_dir():
        sys.exit("The public data is missing: set MINER_DATASETS to its folder.")
    return Path(folder)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: int
    catalogue: dict | None = None

    @property
    def graph(self):
        return self.catalogue["graphs"][0]

    @property
    def counts(self):
        """Justifications, conflicts and anti-patterns."""
        anti_patterns = sum(entry["kind"] == "contradiction" for entry in self.catalogue["anti_patterns"])
        return self.graph["justifications"], self.graph["conflicts"], anti_patterns

    @property
    def supports(self):
        return {entry["id"]: next(iter(entry["support"].values())) for entry in self.catalogue["anti_patterns"]}


def python(*arguments):
    """A whole process, from its start to its end."""
    ended = subprocess.run([sys.executable, "-c", _TIMER, *map(str, arguments)], capture_output=True, text=True)
    if ended.returncode:
        sys.exit(f"{arguments} failed:\n{ended.stderr}")
    seconds, kilobytes = ended.stdout.split()
    return Run(float(seconds), int(kilobytes) // 1024)


def miner(command, *arguments, output=None):
    with tempfile.TemporaryDirectory() as folder:
        output = output or Path(folder, "out")
        run = python("-m", "miner", command, *arguments, "-o", output, "--fail-on", "never", "--quiet")
        return replace(run, catalogue=json.loads((output / "catalogue.json").read_text(encoding="utf-8")))


def exact(run, counts):
    """The run, if it is complete and has these counts."""
    if not run.graph["complete"] or (counts and run.counts != counts):
        sys.exit(f"Wrong result: {run.counts} for {counts}, with the gaps {run.graph['gaps']}")
    return run


def best(measure, repeats=3):
    return min((measure() for _ in range(repeats)), key=lambda run: run.seconds)


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells):
    print("| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else cell for cell in cells) + " |", flush=True)
