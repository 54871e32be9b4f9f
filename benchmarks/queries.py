"""The published queries: their length, and their rows and time on three stores."""

import json
import random
import statistics
import tempfile
import time
from pathlib import Path

import miner
from benchmarks.measuring import DBPEDIA, datasets, header, row
from miner.patterns.families import family_of, family_query, virtuoso_query
from miner.patterns.sparql import select_query
from tests.patterns.sparql.running import Served
from tests.stores import Jena, Oxigraph, Virtuoso

DRAWN, SEED = 40, 0


def counted(graph, query):
    """The number of rows and the seconds to find them. The store counts them, so that none is sent."""
    start = query.index("\nSELECT")
    counting = f"{query[:start]}\nSELECT (COUNT(*) AS ?rows) WHERE {{ {{{query[start:]}}} }}"
    before = time.perf_counter()
    [found] = graph.rows(counting)
    return int(found["rows"]), time.perf_counter() - before


def lengths(ontology):
    """Of the files as they are published, with their comments and prefixes."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out")
        miner.mine(ontology, datasets() / "dbpedia/db50k.nt.gz", output=output)
        document = json.loads((output / "catalogue.json").read_text(encoding="utf-8"))
    sizes = [len(entry["select"]) for entry in document["anti_patterns"]]
    header("SELECTs of db50k", "Median characters", "Most")
    row(len(sizes), round(statistics.median(sizes)), max(sizes))


def seconds_of(graph, drawn):
    for found in drawn:
        rows, seconds = counted(graph, select_query(found.pattern))
        if rows != (expected := found.support["graph"] * found.pattern.symmetries):
            raise SystemExit(f"The SELECT of {found.id} has {rows:,} rows for {expected:,}.")
        yield seconds


def clashing(catalogue, graph):
    """For each family with a variant, the rows that this must have: the triples on which its query joins its arms."""
    for family in dict.fromkeys(family_of(found.pattern) for found in catalogue.anti_patterns):
        if virtuoso_query(family):
            query = family_query(family)
            head, _, rest = query.partition("SELECT DISTINCT ")
            yield family, counted(graph, f"{head}SELECT DISTINCT ?key\n{rest.partition(chr(10))[2]}")


def main():
    files = datasets() / DBPEDIA, datasets() / "dbpedia/dbpedia15k.nt.gz"
    lengths(files[0])
    catalogue = miner.mine(*files, name="graph")
    drawn = random.Random(SEED).sample(sorted(catalogue.anti_patterns, key=lambda found: found.id), DRAWN)
    print()
    header(f"{DRAWN} SELECTs of dbpedia15k, all exact, on", "Median seconds", "Most")
    for store in (Virtuoso(), Oxigraph(), Jena(optimised=True)):
        with store:
            graph = Served(store, store.load(*files))
            seconds = list(seconds_of(graph, drawn))
        row(type(store).__name__, f"{statistics.median(seconds):.2f}", f"{max(seconds):.1f}")
    families(files[0])


def families(ontology):
    files = ontology, datasets() / "dbpedia/db50k.nt.gz"
    print()
    header("Family of db50k", "Rows of its variant", "Seconds on Virtuoso", "Its query on Oxigraph")
    with Virtuoso() as virtuoso, Oxigraph() as oxigraph:
        graph, elsewhere = (Served(store, store.load(*files)) for store in (virtuoso, oxigraph))
        for family, (expected, other) in clashing(miner.mine(*files), elsewhere):
            rows, seconds = counted(graph, virtuoso_query(family))
            if rows != expected:
                raise SystemExit(f"The variant of {family.id} has {rows:,} rows for {expected:,}.")
            row(family.title, rows, f"{seconds:.1f}", f"{other:.1f}")


if __name__ == "__main__":
    main()
