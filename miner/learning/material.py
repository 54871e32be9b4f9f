"""Reading the sources of `suspects` and `shapes` into a `LinkGraph`."""

from collections.abc import Sequence
from dataclasses import dataclass

from miner.learning.link_graph import LinkGraph, read_graph
from miner.mining.options import Options
from miner.problems import MinerError, Notes
from miner.rdf.prefixes import WELL_KNOWN, Prefixes, with_coined
from miner.sources import Address, flattened, open_sources


@dataclass(frozen=True)
class Material:
    name: str
    graph: LinkGraph
    prefixes: Prefixes
    notes: Notes


def read(sources: Sequence["Address | Sequence[Address]"], options: Options) -> Material:
    options.progress("Reading the sources", 0, None)
    with open_sources(flattened(sources), options) as source:
        graph = read_graph(source)
        if not graph.relations:
            unread = "".join(f" There is a gap: {gap}" for gap in sorted(source.notes.gaps)[:1])
            raise MinerError(
                f"{source.name} has no links between individuals, so there is nothing to learn from."
                f" Add the source that holds the data.{unread}"
            )
        declared = {name: base for name, base in source.prefixes.items() if name or base not in WELL_KNOWN.values()}
        prefixes = Prefixes(with_coined(declared, [*graph.relations, *graph.classes]))
        return Material(source.name, graph, prefixes, source.notes)
