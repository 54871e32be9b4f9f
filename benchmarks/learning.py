"""How well, and how fast, statistics find and correct wrong links.

    python -m benchmarks.learning [SECTION...]

The public graphs are found through MINER_DATASETS. Settings are chosen on seeds from 100 up, never on these.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, TypeAlias

import pyoxigraph

import miner
from benchmarks.corruption import Clean, Link, Quality, confusions, mirrored, quality, wrong_links
from miner.learning.suspects_result import Suspects
from miner.rdf.terms import Triple, bare
from miner.rdf.vocabulary import RDF, RDFS

Table: TypeAlias = Iterator[Sequence[object]]
"""A header, then the rows."""

SEEDS = range(5)
_COPIES = 48
_ONTOLOGY = "dbpedia/ontology-2016-10.owl.gz"
_KNOWN = {
    # The paper's fMRR / fMR are its best of six settings; it used ESWC 2015. The baseline is a plain PaTyBRED with a
    # random forest on 25 features, by another implementation, over three seeds.
    ("sembib", 1): (".848 / .003", ".69 / .016"),
    ("sembib", 2): (".482 / .082", ".60 / .033"),
    ("lrec2008", 1): (".844 / .004", ".66 / .0001"),
    ("lrec2008", 2): (".532 / .027", ".81 / .0001"),
    ("eswc2012", 1): (".928 / .009", ".99 / .0003"),
    ("eswc2012", 2): (".553 / .124", ".96 / .0004"),
    ("wn18", 1): (".860 / .00003", ".27 / .0002"),
    ("codex-s", 1): ("", ".16 / .063"),
    ("codex-s", 2): ("", ".005 / .25"),
}


def speed(scratch: Path) -> Table:
    """The whole command `miner suspects`, with corrections and output"""
    yield "Graph", "Links", "Seconds", "CPU s", "Peak GB"
    for name, files in (
        ("wn18", [_datasets() / "learning/wn18.nt.gz"]),
        (f"{_COPIES} interlinked copies of db50k", [_grown(scratch / "grown.nt"), _datasets() / _ONTOLOGY]),
    ):
        start, command = time.perf_counter(), [sys.executable, "-m", "miner", "suspects", "-q", "-o", f"{scratch}/out"]
        with subprocess.Popen([*command, *files], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                raise SystemExit(f"miner suspects failed on {name}: {process.communicate()[1].decode()}")
        seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        with (scratch / "out/ranked.tsv").open("rb") as ranked:
            links = sum(1 for _ in ranked) - 1
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        yield name, f"{links:,}", f"{seconds:.0f}", f"{cpu:.0f}", f"{peak / 1e9:.1f}"


def _grown(path: Path) -> Path:
    """Each link leads into a random copy, the first ones more often, so that hubs grow with the graph."""
    graph, rng = _clean("dbpedia/db50k"), random.Random(0)
    with path.open("w", encoding="utf-8") as file:
        for copy in range(_COPIES):
            for entity, classes in graph.classes.items():
                file.writelines(f"<{entity}_({copy})> {RDF.type} <{cls}> .\n" for cls in classes)
            for subject, relation, obj in graph.links:
                file.write(f"<{subject}_({copy})> <{relation}> <{obj}_({int(_COPIES * rng.random() ** 3)})> .\n")
    return path


def detection(scratch: Path) -> Table:
    """Injected errors, default settings: mean ± standard deviation of five seeds"""
    yield "Graph", "Kind", "Paper", "Baseline", "fMRR", "fMR", "Precision in top 1%", "CPU s"
    for (name, kind), known in _KNOWN.items():
        graph, start = _clean(f"learning/{name}"), time.process_time()
        runs = [_run(graph, wrong_links(graph, kind, seed), scratch) for seed in SEEDS]
        seconds = (time.process_time() - start) / len(SEEDS)
        fmrr, fmr, precision = zip(*runs, strict=True)
        yield name, kind, *known, _spread(fmrr, 3), _spread(fmr, 5), _decimals(fmean(precision), 2), f"{seconds:.1f}"


def hard(scratch: Path) -> Table:
    """Hard settings: fMRR / fMR / precision in the top 1%, mean of five seeds"""
    methods = "combined", "patybred", "sdvalidate"
    yield "Errors", *methods
    negatives = _clean("learning/codex-s-negatives").links
    cases = {"codex-s, with the CoDEx negatives": (_clean("learning/codex-s"), [negatives for _ in SEEDS])}
    for name in ("sembib", "lrec2008", "eswc2012"):
        graph = _clean(f"learning/{name}")
        cases[f"{name}, kind 1 mirrored"] = graph, [mirrored(graph, wrong_links(graph, 1, seed)) for seed in SEEDS]
    for name in ("db50k", "dbpedia15k"):
        graph = _clean(f"dbpedia/{name}")
        cases[f"{name}, kind 1"] = graph, [wrong_links(graph, 1, seed) for seed in SEEDS]
    for label, (graph, errors) in cases.items():
        yield label, *(_means(_run(graph, errors[s], scratch, seed=s, method=way) for s in SEEDS) for way in methods)


def variants(scratch: Path) -> Table:
    """Other settings, on errors of kind 1: fMRR / fMR / precision in the top 1%, mean of five seeds"""
    graphs = {name: _clean(f"learning/{name}") for name in ("sembib", "lrec2008")}
    yield "Setting", *graphs, "CPU s"
    settings: list[dict[str, Any]] = [
        {},
        {"classifier": "forest"},
        {"classifier": "svm"},
        {"method": "patybred", "features": 25},
        {"method": "patybred", "features": 25, "classifier": "forest"},
        {"method": "sdvalidate"},
    ]
    for setting in settings:
        start = time.process_time()
        cells = [
            _means(_run(graph, wrong_links(graph, 1, seed), scratch, **setting) for seed in SEEDS)
            for graph in graphs.values()
        ]
        label = " ".join(f"--{key} {value}" for key, value in setting.items())
        yield f"`{label}`" if label else "default", *cells, f"{(time.process_time() - start) / len(SEEDS):.1f}"


def corrections(scratch: Path) -> Table:
    """Confusions injected into DBpedia: totals of three seeds"""
    outcomes = "Looked at", "Put right", "Changed wrongly", "Blamed on a class", "Other links changed"
    yield "Graph", "Confusion", "Injected", "`--top`", *outcomes
    for name in ("db50k", "dbpedia15k"):
        graph = _clean(f"dbpedia/{name}")
        for kind in ("namesake", "shorter name", "shared word"):
            runs = []
            for seed in SEEDS[:3]:
                meant = confusions(graph, kind, seed)
                file = graph.write(scratch / "graph.nt", added=meant, removed=meant.values())
                runs.append(
                    (meant, miner.suspects(file, _datasets() / _ONTOLOGY, seed=seed, top=len(graph.links) // 10))
                )
            for percent in (1, 5):
                injected, *counts, others = map(sum, zip(*(_outcomes(*run, percent) for run in runs), strict=True))
                shares = (f"{count:,} ({count / injected:.0%})" for count in counts)
                yield name, kind, f"{injected:,}", f"{percent}%", *shares, others


def _outcomes(meant: dict[Link, Link], found: Suspects, percent: int) -> tuple[int, ...]:
    top = {_bare(suspect.link) for suspect in found.ranked[: len(found.ranked) * percent // 100]}
    made = [each for each in found.corrections if _bare(each.link) in top]
    changed = {_bare(each.link): _bare(each.proposal) for each in made if each.kind != "class"}
    blamed = sum(_bare(each.link) in meant for each in made if each.kind == "class")
    hit, right = len(changed.keys() & meant.keys()), len(changed.items() & meant.items())
    return len(meant), len(top & meant.keys()), right, hit - right, blamed, len(changed) - hit


def shapes(scratch: Path) -> Table:
    """Links flagged by what is learned from a graph with errors of kind 1: recall / precision over five seeds"""
    yield "Graph", "Shapes", "Recall / precision", "Domains and ranges", "Recall / precision"
    for name in ("sembib", "lrec2008", "eswc2012", "codex-s"):
        graph, totals = _clean(f"learning/{name}"), Counter[str]()
        for seed in SEEDS:
            errors = set(wrong_links(graph, 1, seed))
            found = miner.shapes(file := graph.write(scratch / "graph.nt", errors), seed=seed)
            by_shapes = {_bare(link) for shape in found.shapes for link in shape.flagged}
            by_axioms = _outside(file, [induced.axiom for induced in found.axioms])
            totals.update(errors=len(errors), shapes=len(found.shapes), axioms=len(found.axioms))
            for way, flagged in (("shapes", by_shapes), ("axioms", by_axioms)):
                totals.update({f"{way} flag": len(flagged), f"{way} hit": len(flagged & errors)})
        cells = []
        for way in ("shapes", "axioms"):
            recall, precision = (totals[f"{way} hit"] / max(totals[key], 1) for key in ("errors", f"{way} flag"))
            cells += [f"{totals[way] / len(SEEDS):.0f}", f"{_decimals(recall, 2)} / {_decimals(precision, 2)}"]
        yield name, *cells


def _outside(file: Path, axioms: Iterable[Triple]) -> set[Link]:
    """The links with an end that lacks the class of a domain or range, read as a constraint."""
    store = pyoxigraph.Store()
    store.load(path=file, format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    found = set()
    for relation, predicate, cls in axioms:
        end = "?s" if predicate == RDFS.domain else "?o"
        pattern = f"?s {relation} ?o FILTER (!isLiteral(?o) && NOT EXISTS {{ {end} a/{RDFS.subClassOf}* {cls} }})"
        rows: Any = store.query(f"SELECT ?s ?o {{ {pattern} }}")
        found |= {(row["s"].value, bare(relation), row["o"].value) for row in rows}
    return found


def _run(graph: Clean, errors: Collection[Link], scratch: Path, **settings: Any) -> Quality:
    found = miner.suspects(graph.write(scratch / "graph.nt", errors), top=0, **settings)
    return quality({_bare(link): score for link, score, _ in found.ranked}, errors)


def _datasets() -> Path:
    return Path(os.environ["MINER_DATASETS"])


@cache
def _clean(name: str) -> Clean:
    return Clean.read(_datasets() / f"{name}.nt.gz")


def _bare(triple: Triple) -> Link:
    return bare(triple[0]), bare(triple[1]), bare(triple[2])


def _decimals(value: float, places: int) -> str:
    return f"{value:.{places}f}".removeprefix("0")


def _spread(values: Sequence[float], places: int) -> str:
    return f"{_decimals(fmean(values), places)} ± {_decimals(stdev(values), places)}"


def _means(runs: Iterable[Quality]) -> str:
    columns = zip(*runs, strict=True)
    return " / ".join(_decimals(fmean(column), places) for column, places in zip(columns, (3, 4, 2), strict=True))


SECTIONS: dict[str, Callable[[Path], Table]] = {
    section.__name__: section for section in (speed, detection, hard, variants, corrections, shapes)
}


def main(sections: Sequence[str] = ()) -> None:
    """Print these sections, by default all, as Markdown."""
    if unknown := [name for name in sections if name not in SECTIONS]:
        raise SystemExit(f"there is no section {unknown[0]}. Choose from: {', '.join(SECTIONS)}.")
    if not os.environ.get("MINER_DATASETS") or not _datasets().is_dir():
        print("Learning is skipped: set MINER_DATASETS to the folder of the public graphs.")
        return
    with tempfile.TemporaryDirectory() as scratch:
        for name in sections or SECTIONS:
            rows = SECTIONS[name](Path(scratch))
            header = next(rows)
            print(f"\n### {SECTIONS[name].__doc__}\n\n| {' | '.join(map(str, header))} |\n{'|---' * len(header)}|")
            for row in rows:
                print(f"| {' | '.join(map(str, row))} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
