"""Extended modules: the pieces of a region that hang together through bridges."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from miner.modules.abstraction import pendant
from miner.modules.influence import predicates_of
from miner.modules.region import Region
from miner.modules.relevance import Relevance
from miner.owl.forms import Sort, assertion_form, names
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.module import Module, Part, View
from miner.reasoning.proof import leaves, pruned, through
from miner.reasoning.saturation import saturate
from miner.reasoning.values import has_value, literal_key
from miner.sources.protocol import Kind, Side, assertion

_SUMMONS = "tied by axioms"


class Extension(NamedTuple):
    modules: list[Module]
    cut: list[Term]
    """An individual of each module that was larger than allowed, and was explained in pieces."""


def extend(region: Region, relevance: Relevance, max_size: int, budget: Budget) -> Extension:
    """Split the region into modules of at most `max_size` parts. One that is larger first loses what no clash needs."""
    extension, splitter = Extension([], []), _Splitter(region, relevance)
    for module in splitter.split(splitter.parts()):
        if len(module.parts) <= max_size:
            extension.modules.append(module)
            continue
        share = budget.share(budget.steps // 3)
        proof = through(pruned(saturate(module, 1, share)), module.travels)
        needed = (
            module.parts if share.spent else [module.parts[leaf] for leaf in leaves(proof) if leaf < len(module.parts)]
        )
        for piece in splitter.split(needed):
            if len(piece.parts) > max_size:
                extension.cut.append(piece.parts[0].individuals[0].term)
            starts = range(0, len(piece.parts), max_size)
            extension.modules.extend(replace(piece, parts=piece.parts[start : start + max_size]) for start in starts)
    extension.modules.sort(key=lambda module: len(module.parts))
    return extension


class _Splitter:
    def __init__(self, region: Region, relevance: Relevance) -> None:
        self.region, self.relevance = region, relevance
        self.keyed = {kind.term for kind in relevance.carriers.keyed_values}

    def parts(self) -> Iterator[Part]:
        """The bridges, and for each individual of the core one assertion of each feature."""
        yield from {Part(assertion_form(triple), View.BRIDGE) for triple in self.region.bridges}
        for kind, neighbours in self.region.neighbours.items():
            for individual in neighbours.keys() & self.region.core if self._says_something(kind) else ():
                others = neighbours[individual]
                if kind.side == Side.VALUE and len(others) > 1:
                    others = {*{cell(self.relevance, kind, o): o for o in sorted(others, reverse=True)}.values()}
                for other in others if kind.side == Side.VALUE else [min(others)]:
                    yield pendant(kind, assertion_form(assertion(individual, kind, other)))

    def _says_something(self, kind: Kind) -> bool:
        program = self.relevance.program
        return not program.consumed.isdisjoint(predicates_of(program, kind, bridging=False))

    def split(self, parts: Iterable[Part]) -> Iterator[Module]:
        """Each module lists its parts outwards from one individual, so that a piece of it hangs together too."""
        graph: nx.Graph[Hashable] = nx.Graph()
        graph.add_node(_SUMMONS)
        owned: dict[Hashable, list[Part]] = defaultdict(list)
        for part in sorted(parts):
            nodes: list[Hashable] = [name.term for name in part.individuals]
            owned[nodes[0]].append(part)
            if part.view == View.BRIDGE and len(nodes) == 1:
                literal = str(part.assertion.args[2][1])
                if part.assertion.args[1][1] in self.keyed or not has_value(literal):
                    nodes.append(literal_key(literal))
            if not self.region.summoned.isdisjoint(nodes):
                nodes.append(_SUMMONS)
            nx.add_path(graph, nodes)
        seen: set[Hashable] = set()
        for start in (_SUMMONS, *owned):
            if start not in seen:
                nodes = [node for layer in nx.bfs_layers(graph, [start]) for node in layer]
                seen.update(nodes)
                if parts := [part for node in nodes for part in owned.get(node, ())]:
                    nominals = self.relevance.program.nominals if start == _SUMMONS else ()
                    yield Module(self.relevance.program, parts, nominals, only_travelling=True)


def cell(relevance: Relevance, kind: Kind, literal: Term) -> Hashable:
    """The same for the literals of a kind that the schema cannot tell apart unless it compares them with each other."""
    named = relevance.program.literal_keys
    return literal_key(literal) if named and literal_key(literal) in named else relevance.cells.of(kind.term, literal)


def silhouette(module: Module, relevance: Relevance) -> tuple[Hashable, ...]:
    """Modules with the same silhouette have their justifications at the same positions."""
    numbers: dict[Hashable, int] = {}
    nominals = relevance.program.nominal_set

    def outline(part: Part) -> Iterator[Hashable]:
        shown = part.individuals
        for name in names(part.assertion.args):
            if name.sort == Sort.LITERAL:
                yield cell(relevance, Kind(Side.VALUE, str(part.assertion.args[1][1])), name.term)
                yield part.is_pendant or numbers.setdefault(literal_key(name.term), len(numbers))
            elif name.sort != Sort.INDIVIDUAL or (name in nominals and name in shown):
                yield name
            elif name in shown:
                yield numbers.setdefault(name, len(numbers))

    return bool(module.individuals), *((part.view, part.assertion.op, *outline(part)) for part in module.parts)
