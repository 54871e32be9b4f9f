"""Start-up, and the whole command on dbpedia15k beside what rdflib needs merely to parse it."""

import tempfile
from pathlib import Path

from benchmarks.measuring import DBPEDIA, best, datasets, exact, header, miner, python, row

RDFLIB = "import gzip, sys, rdflib; rdflib.Graph().parse(gzip.open(sys.argv[1]), format='nt')"
SMALL = Path(__file__).parents[1] / "tests/cases/all-chain.ttl"


def main():
    ontology, data, other = (datasets() / name for name in (DBPEDIA, "dbpedia/dbpedia15k.nt.gz", "dbpedia/db50k.nt.gz"))
    floor = best(lambda: python("-c", RDFLIB, data))
    with tempfile.TemporaryDirectory() as folder:
        catalogue = Path(folder, "out")
        mined = best(lambda: exact(miner("mine", ontology, data, output=catalogue), (916_400, 779_460, 630)))
        checked = checked_as_mined(catalogue, miner("mine", ontology, other), ontology, other)
    header("Command", "Seconds", "Against rdflib", "MB")
    for name, run in (
        ("rdflib parses dbpedia15k", floor),
        ("`mine` dbpedia15k", mined),
        ("`check` that on db50k", checked),
    ):
        row(name, f"{run.seconds:.2f}", f"{run.seconds / floor.seconds:.2f}", run.megabytes)
    for name, run in (
        ("`miner --help`", best(lambda: python("-m", "miner", "--help"))),
        ("`mine` a file of 13 triples", best(lambda: exact(miner("mine", SMALL), (1, 1, 1)))),
    ):
        row(name, f"{run.seconds:.2f}", "", run.megabytes)


def checked_as_mined(catalogue, mined, *sources):
    """Runs `check`, which must give each anti-pattern the support that it has in a mined catalogue."""
    checked, expected = exact(miner("check", catalogue, *sources), None), mined.supports
    if wrong := [key for key, support in checked.supports.items() if support != expected.get(key, 0)]:
        raise SystemExit(f"check and mine disagree on {wrong}")
    return checked
