"""The files of a catalogue."""

import json
from pathlib import Path

from miner.catalogue.model import AntiPattern, Catalogue, Graph
from miner.patterns.sparql import construct_query, select_query
from miner.rdf.terms import bare

FORMAT = 1
ENTRIES = ("catalogue.json", "queries")


def write_catalogue(catalogue: Catalogue, folder: Path) -> None:
    """Write into an empty folder."""
    anti_patterns = [_anti_pattern(anti_pattern) for anti_pattern in catalogue.anti_patterns]
    (folder / "queries").mkdir()
    for entry in anti_patterns:
        for form in ("select", "construct"):
            (folder / "queries" / f"{entry['id']}.{form}.rq").write_text(str(entry[form]), encoding="utf-8")
    document = {"format": FORMAT, "graphs": list(map(_graph, catalogue.graphs)), "anti_patterns": anti_patterns}
    (folder / "catalogue.json").write_text(json.dumps(document, ensure_ascii=False), encoding="utf-8")


def _graph(graph: Graph) -> dict[str, object]:
    return {
        "name": graph.name,
        "verdict": graph.verdict,
        "complete": graph.complete,
        "gaps": [{"kind": gap.kind, "message": gap.message} for gap in graph.gaps],
        "warnings": graph.warnings,
        "justifications": graph.justifications,
        "conflicts": graph.conflicts,
        "unsatisfiable_classes": [
            {"class": bare(found.term), "justifications": found.justifications, "root": found.root}
            for found in graph.unsatisfiable_classes
        ],
    }


def _anti_pattern(anti_pattern: AntiPattern) -> dict[str, object]:
    pattern = anti_pattern.pattern
    comment = [f"Anti-pattern {pattern.id}", *(f"Support in {name}: {n}" for name, n in anti_pattern.support.items())]
    return {
        "id": pattern.id,
        "kind": pattern.kind,
        "size": len(pattern.statements),
        "symmetries": pattern.symmetries,
        "support": anti_pattern.support,
        "select": select_query(pattern, comment),
        "construct": construct_query(pattern, comment),
    }
