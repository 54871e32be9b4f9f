"""Opening an earlier catalogue, and choosing the graph in it to compare with."""

import os
from pathlib import Path
from typing import NamedTuple

from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.model import Catalogue, Graph
from miner.catalogue.superseded import up_to_date
from miner.catalogue.wording import supports_in


class Baseline(NamedTuple):
    catalogue: str
    """What its catalogue is called."""
    graph: Graph
    supports: dict[str, int | None]
    kinds: dict[str, str]
    """By id, the kind of each anti-pattern, such as "contradiction". Plain queries are not among them."""

    def support(self, anti_pattern: str, kind: str = "contradiction") -> int | None:
        return self.supports.get(anti_pattern, support_of_unlisted(self.graph, kind))


def support_of_unlisted(graph: Graph, kind: str) -> int | None:
    """The support of an anti-pattern that the graph's catalogue lacks: 0 if its kind was mined, else unknown."""
    judged = {"unsatisfiable-class": graph.classes_judged, "unsatisfiable-property": graph.properties_judged}
    return 0 if graph.check is None and judged.get(kind, True) else None


class Earlier(NamedTuple):
    title: str
    catalogue: Catalogue
    warnings: tuple[str, ...] = ()
    """One for each anti-pattern that `superseded.up_to_date` has replaced."""

    @property
    def names(self) -> list[str]:
        return [graph.name for graph in self.catalogue.graphs]

    def baseline(self, name: str) -> Baseline | None:
        """The graph of this name, or else the only one."""
        graphs = self.catalogue.graphs
        graph = graphs[0] if len(graphs) == 1 else next((graph for graph in graphs if graph.name == name), None)
        kinds = {entry.id: entry.kind for entry in self.catalogue.anti_patterns}
        return None if graph is None else Baseline(self.title, graph, supports_in(self.catalogue, graph), kinds)


def open_earlier(given: str | os.PathLike[str] | Catalogue) -> Earlier:
    if isinstance(given, Catalogue):
        title = ", ".join(graph.name for graph in given.graphs)
    else:
        path = Path(os.path.abspath(given))
        title, given = path.parent.name if path.name == "catalogue.json" else path.name, read_catalogue(given)
    catalogue, warnings = up_to_date(given)
    return Earlier(title, catalogue, tuple(warnings))
