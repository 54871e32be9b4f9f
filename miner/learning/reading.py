"""From the sources of a call to what the commands learn from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from miner.learning.graph import LinkGraph, read_graph
from miner.mining.options import Options
from miner.problems import MinerError, Notes
from miner.rdf.prefixes import WELL_KNOWN, Prefixes
from miner.rdf.terms import Term, bare
from miner.sources import Address, open_sources
from miner.sources.addresses import flattened

_NAMESPACE = re.compile(r".*?([A-Za-z][A-Za-z0-9-]*)(?:\.\w+)?[^A-Za-z]*[/#](?=[^/#]+$)")
_TOO_COMMON = re.compile(r"/(?:ontology|ns|terms|vocab|vocabulary|schema)(?=[/#])")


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
        prefixes = Prefixes(_with_coined(source.prefixes, [*graph.relations, *graph.classes]))
        return Material(source.name, graph, prefixes, source.notes)


def _with_coined(declared: Mapping[str, str], terms: Sequence[Term]) -> dict[str, str]:
    """The declared prefixes, and one for each other namespace of these terms, named after its last telling word."""
    found = {prefix: base for prefix, base in declared.items() if prefix or base not in WELL_KNOWN.values()}
    known = Prefixes(found)
    for term in terms:
        whole, telling = _NAMESPACE.match(bare(term)), _NAMESPACE.match(_TOO_COMMON.sub("", bare(term)))
        if whole and telling and known.short(term) == term and whole[0] not in found.values():
            prefix = telling[1].lower()
            while prefix in found or prefix in WELL_KNOWN:
                prefix += "_"
            found[prefix] = whole[0]
    return found
