"""Generated graphs of growing size from an N-Triples file, beside a loop that only parses it."""

import tempfile
from pathlib import Path

from benchmarks.grow import KNOWN, grow
from benchmarks.measuring import DBPEDIA, datasets, exact, header, miner, python, row

SIZES = (100_000, 1_000_000, 10_000_000, 22_955_173)
PARSE = (
    "import sys, pyoxigraph\nfor _ in pyoxigraph.parse(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES): pass"
)


def main():
    header("Assertions", "Justifications", "Anti-patterns", "Parse loop, s", "`mine`, s", "Ratio", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            path = grow(size, Path(folder, "graph.nt"))
            floor = python("-c", PARSE, path)
            for flags in ([], ["--memory-limit", "1GB"]) if size == SIZES[-1] else ([],):
                run = exact(miner("mine", datasets() / DBPEDIA, path, *flags), KNOWN.get(size))
                times = f"{floor.seconds:.1f}", f"{run.seconds:.1f}", f"{run.seconds / floor.seconds:.2f}"
                row(" ".join([f"{size:,}", *flags]), run.counts[0], run.counts[2], *times, run.megabytes)
