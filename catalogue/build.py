"""Make the built-in catalogue from the public data and the test cases: `MINER_DATASETS=… make catalogue`."""

import gzip
import json
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import miner
from miner.catalogue.model import AntiPattern, Catalogue, Graph
from miner.problems import Gap

HERE = Path(__file__).parent
CASES = HERE.parent / "tests" / "cases"
OPTIONS = miner.Options(ignore_imports=True)
OTHER_OPTIONS = {
    "cases": miner.Options(),
    "wild": miner.Options(ignore_imports=True, reasoner="own", budget=300_000),
    # Some of these are built to be hard, and would take minutes each.
    "w3c": miner.Options(ignore_imports=True, reasoner="own", budget=100_000),
}
LARGEST_FILE = 1_000_000
KINDS = ("contradiction", "unsatisfiable-class", "unsatisfiable-property")
TABLE = "| Graph |"


def groups(data: Path) -> Iterator[tuple[str, list[list[Path]]]]:
    """The name of each column, and the sources of each graph whose supports it adds up."""
    for name in ("dbpedia15k", "db50k", "esbm"):
        yield name, [[data / "dbpedia" / "ontology-2016-10.owl.gz", data / "dbpedia" / f"{name}.nt.gz"]]
    yield "nell", [[data / "nell" / "ontology.ttl.gz", data / "nell" / "facts.nt.gz"]]
    yield "prov", [[data / "prov" / "prov.nq", data / "prov" / "example-4.ttl"]]
    yield "ontologies", [[path] for path in sorted((data / "ontologies").glob("*.owl*"))]
    yield "wild", [[path] for path in sorted((data / "wild").glob("*.gz"))]
    yield "w3c", [[data / "w3c" / f"{name}.rdf"] for name in _first_column(data / "w3c" / "manifest.tsv")]
    yield "cases", [[CASES / name] for name in _first_column(CASES / "expected.tsv")]
    yield "examples", [[path] for path in sorted((HERE.parent / "examples").glob("*.ttl"))]


def _first_column(table: Path) -> list[str]:
    return [line.partition("\t")[0] for line in table.read_text(encoding="utf-8").splitlines()[1:]]


def counts_of(name: str, catalogues: Sequence[Catalogue]) -> Catalogue:
    """The sum of the supports, and nothing that quotes a graph: even a gap may name an axiom."""
    graphs = [catalogue.graph for catalogue in catalogues]
    patterns = {entry.id: entry.pattern for catalogue in catalogues for entry in catalogue.anti_patterns}
    supports: Counter[str] = Counter()
    for catalogue in catalogues:
        supports.update({entry.id: entry.support[catalogue.graph.name] or 0 for entry in catalogue.anti_patterns})
    kinds = Counter(kind for graph in graphs for kind in {gap.kind for gap in graph.gaps})
    gaps = tuple(Gap(kind, f"{n} of {len(graphs)} runs had a gap of kind {kind}.") for kind, n in sorted(kinds.items()))
    verdicts = {graph.verdict for graph in graphs}
    total = Graph(
        name=name,
        verdict="inconsistent" if "inconsistent" in verdicts else "unknown" if gaps else "consistent",
        justifications=sum(graph.justifications for graph in graphs),
        conflicts=sum(graph.conflicts or 0 for graph in graphs),
        gaps=gaps,
        properties_judged=all(graph.properties_judged for graph in graphs),
    )
    return Catalogue((total,), tuple(AntiPattern(pattern, {name: supports[id]}) for id, pattern in patterns.items()))


def table_of(catalogue: Catalogue) -> Iterator[str]:
    yield f"{TABLE} Justifications | Anti-patterns | Of unsatisfiable classes | Of properties | Complete |"
    yield "|---|--:|--:|--:|--:|---|"
    for graph in catalogue.graphs:
        kinds = Counter(entry.kind for entry in catalogue.anti_patterns if entry.support[graph.name])
        numbers = graph.justifications, *(kinds[kind] for kind in KINDS)
        yield f"| `{graph.name}` | {' | '.join(f'{n:,}' for n in numbers)} | {'yes' if graph.complete else 'no'} |"
    kinds = Counter(entry.kind for entry in catalogue.anti_patterns)
    yield f"| Different ones | | {' | '.join(f'{kinds[kind]:,}' for kind in KINDS)} | |"


def main() -> None:
    if not (data := os.environ.get("MINER_DATASETS")) or not Path(data).is_dir():
        sys.exit("error: set MINER_DATASETS to the folder of the public data.")
    columns = []
    for name, graphs in groups(Path(data)):
        print(f"Mining {name}", file=sys.stderr)
        options = OTHER_OPTIONS.get(name, OPTIONS)
        columns.append(counts_of(name, [miner.mine(sources, options=options) for sources in graphs]))
    with tempfile.TemporaryDirectory() as folder:
        catalogue = miner.publish(*columns, output=folder)
        document = json.loads(Path(folder, "catalogue.json").read_bytes())
    for entry in document["anti_patterns"]:  # The queries are most of its size, and every reader renders them afresh.
        entry.update(select=None, construct=None)
    packed = gzip.compress(json.dumps(document, ensure_ascii=False).encode(), mtime=0)
    if len(packed) > LARGEST_FILE:
        sys.exit(f"error: the catalogue has grown to {len(packed):,} bytes, which is too much to ship.")
    (HERE / "catalogue.json.gz").write_bytes(packed)
    prose = (readme := HERE / "README.md").read_text(encoding="utf-8").partition(TABLE)[0]
    readme.write_text(prose + "\n".join(table_of(catalogue)) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
