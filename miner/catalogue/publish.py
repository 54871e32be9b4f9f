"""`miner publish`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TypeVar

from miner.catalogue.folder import check_writable, staged
from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.model import AntiPattern, Catalogue, Graph, PlainQuery
from miner.catalogue.output import ENTRIES, write_catalogue
from miner.catalogue.wording import RENAMED
from miner.problems import MinerError

Entry = TypeVar("Entry", AntiPattern, PlainQuery)


def publish(*catalogues: str | os.PathLike[str] | Catalogue, output: str | os.PathLike[str] | None = None) -> Catalogue:
    """Merge catalogues by id, with their supports side by side. With `output`, also write the result there.

    Each is an output folder, a `catalogue.json`, "builtin" or a `Catalogue`. A graph whose name is taken gets a number
    and a warning. Raises `MinerError` for a catalogue that cannot be read.
    """
    if not catalogues:
        raise MinerError("there is nothing to publish. Name at least one folder that `miner mine` or `check` wrote.")
    if output is not None:
        check_writable(Path(output), ENTRIES)
    catalogue = merged([given if isinstance(given, Catalogue) else read_catalogue(given) for given in catalogues])
    if output is not None:
        with staged(Path(output)) as staging:
            write_catalogue(catalogue, staging)
    return catalogue


def merged(catalogues: Sequence[Catalogue]) -> Catalogue:
    given = {graph.name for catalogue in catalogues for graph in catalogue.graphs}
    graphs: dict[str, Graph] = {}
    renamings: list[dict[str, str]] = []
    for catalogue in catalogues:
        renamings.append({})
        for graph in catalogue.graphs:
            name = graph.name
            if name in graphs:
                name = next(free for n in count(2) if (free := f"{graph.name} ({n})") not in given | graphs.keys())
                warning = f"{RENAMED} {graph.name!r}, so this one is {name!r}. Give --name to `mine` or `check`."
            renamings[-1][graph.name] = name
            graphs[name] = (
                graph if name == graph.name else replace(graph, name=name, warnings=(*graph.warnings, warning))
            )

    def absent(entry: AntiPattern) -> dict[str, int | None]:
        return {name: 0 if _has_all(graph, entry.kind) else None for name, graph in graphs.items()}

    anti_patterns = _by_id((c.anti_patterns for c in catalogues), renamings, absent)
    anti_patterns.sort(key=lambda entry: (entry.kind, -sum(filter(None, entry.support.values())), entry.id))
    queries = _by_id((c.queries for c in catalogues), renamings, lambda _: dict.fromkeys(graphs))
    return Catalogue(tuple(graphs.values()), tuple(anti_patterns), tuple(queries))


def _has_all(graph: Graph, kind: str) -> bool:
    """Whether `mine` would have met every anti-pattern of this kind that occurs."""
    if kind == "contradiction":
        return graph.has_all_contradictions
    is_judged = graph.classes_judged if kind == "unsatisfiable-class" else graph.properties_judged
    return graph.complete and not graph.check and is_judged


def _by_id(
    groups: Iterable[Sequence[Entry]],
    renamings: Sequence[Mapping[str, str]],
    absent: Callable[[Entry], Mapping[str, int | None]],
) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for group, names in zip(groups, renamings, strict=True):
        for entry in group:
            known = entries.get(entry.id) or replace(entry, support=absent(entry))
            support = {**known.support, **{names[name]: number for name, number in entry.support.items()}}
            entries[entry.id] = replace(known, support=support)
    return list(entries.values())
