"""Graphs with equality, restrictions and nominals, with the default settings."""

from benchmarks.measuring import DBPEDIA, datasets, header, miner, row

GRAPHS = {
    "NELL": (["nell/ontology.ttl.gz", "nell/facts.nt.gz"], 1_494, 621),
    "db50k with DUL and d0": (
        [DBPEDIA, "dbpedia/DUL-3.31.ttl", "dbpedia/d0-1.5.owl", "dbpedia/db50k.nt.gz"],
        302_815,
        51_282,
    ),
    "Pizza": (["ontologies/pizza.owl"], 0, 0),
    "Wine": (["ontologies/wine.owl"], 0, 0),
}
"""The files, and the justifications and conflicts that they have at least."""


def main():
    header("Graph", "Justifications", "Conflicts", "Unsatisfiable classes", "Gaps", "Seconds", "MB")
    for name, (files, least_justifications, least_conflicts) in GRAPHS.items():
        run = miner("mine", *(datasets() / file for file in files), "--ignore-imports")
        justifications, conflicts, _ = run.counts
        if justifications < least_justifications or conflicts < least_conflicts:
            raise SystemExit(f"Too few were found in {name}: {run.counts}")
        classes, gaps = len(run.graph["unsatisfiable_classes"]), len(run.graph["gaps"])
        row(name, justifications, conflicts, classes, gaps, f"{run.seconds:.1f}", run.megabytes)
