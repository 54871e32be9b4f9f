"""The page of top suspects. It is one file, with the style sheet of the catalogue's site inside it."""

from collections import Counter
from importlib.resources import files
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from miner.learning.link_graph import number
from miner.learning.sparse_matrices import row_of
from miner.learning.suspects_result import Suspects
from miner.rdf.sparql import is_writable
from miner.rdf.terms import Term, bare

_MOST_SUSPECTS, _LEAST_SUSPECTS = 500, 100
_RELATIONS = 12
_CLASSES = 2


def write_page(found: Suspects, path: Path) -> None:
    graph = found.ranked.graph
    top = found.ranked.order[: max(found.top, _LEAST_SUSPECTS)]
    sizes = np.bincount(graph.predicates)

    def classes(term: Term) -> list[Term]:
        individual = number(graph.individuals, term)
        stated = [] if individual is None else row_of(graph.asserted, individual)
        return [graph.classes[cls] for cls in graph.narrowest_first(stated)[:_CLASSES]]

    environment = Environment(
        loader=PackageLoader("miner.learning"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": "{:,}".format, "short": found.prefixes.short, "address": _address}
    html = environment.get_template("suspects.html.j2").render(
        found=found,
        style=files("miner.catalogue.site").joinpath("assets/site.css").read_text(encoding="utf-8"),
        shown=found.ranked[: min(len(top), _MOST_SUSPECTS)],
        counted=len(top),
        relations=[
            (graph.relations[relation], count, int(sizes[relation]))
            for relation, count in Counter(graph.predicates[top].tolist()).most_common(_RELATIONS)
        ],
        corrections={correction.link: correction for correction in found.corrections},
        classes=classes,
    )
    path.write_bytes(html.encode(errors="replace"))


def _address(term: Term) -> str:
    """Only a web address becomes a link: a graph may hold `javascript:` IRIs."""
    return bare(term) if term.startswith(("<http://", "<https://")) and is_writable(term) else ""
