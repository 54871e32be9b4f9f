"""Modules as graphs: the form in which causes are discovered and counted.

A module has roots, of which it holds every relevant assertion. Each root is in one module only. The other ends of its
links are nodes too, but each module has its own, so a hub joins no modules:

>>> table = Table.of_triples([("<ann>", "<bornIn>", "<Rome>"), ("<bob>", "<bornIn>", "<Rome>")])
>>> graph = local_modules(table, table.among(["<ann>", "<bob>"])).graph
>>> table.terms.take(graph.term).to_pylist(), graph.module.tolist()
(['<ann>', '<bob>', '<Rome>', '<Rome>'], [0, 1, 0, 1])
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from miner.assertions.bridges import find_bridges
from miner.assertions.table import SAME_AS, Feature, Table
from miner.indexing import NONE, Mask, Numbers, components, numbered, present
from miner.rdf.terms import Term
from miner.relevance.relevance import Relevance
from miner.sources.protocol import Side


def named(individual: Term) -> Feature:
    """The feature of being this individual, which an axiom names. No assertion has it."""
    return Feature(Side.CLASS, "", individual)


class Arcs(NamedTuple):
    """Edges as each of their ends sees them."""

    edge: Numbers
    holder: Numbers
    feature: Numbers
    other: Numbers


@dataclass(frozen=True)
class Graph:
    """Nodes are individuals and values. Edges are assertions."""

    features: Sequence[Feature]
    """They include their mirrors."""
    term: Numbers
    module: Numbers
    is_root: Mask
    row: Numbers
    """For each edge, its row in the table; `NONE` if it stands for no assertion."""
    source: Numbers
    feature: Numbers
    target: Numbers
    """`NONE` for an edge that has only one end, such as a class."""

    @cached_property
    def mirror(self) -> Numbers:
        """For each feature, the position of its mirror."""
        position = {feature: at for at, feature in enumerate(self.features)}
        return np.array([position[feature.mirror] for feature in self.features], np.int64)

    def arcs(self) -> Arcs:
        back = np.flatnonzero(self.target != NONE)
        return Arcs(
            np.concatenate([np.arange(len(self.source)), back]),
            np.concatenate([self.source, self.target[back]]),
            np.concatenate([self.feature, self.mirror[self.feature[back]]]),
            np.concatenate([self.target, self.source[back]]),
        )

    def has(self, *features: Feature) -> Mask:
        """Which edges have one of these features."""
        return self.which(set(features).__contains__)[self.feature]

    def which(self, holds: Callable[[Feature], object]) -> Mask:
        """For each feature, whether this holds of it."""
        return np.array([bool(holds(feature)) for feature in self.features], np.bool_)

    @property
    def is_literal(self) -> Mask:
        """Which edges end in a literal, or stand for one that does."""
        return self.which(lambda feature: feature.side == Side.VALUE)[self.feature]

    def aliases(self) -> Numbers:
        """For each node, the number of its class of names that `owl:sameAs` links join."""
        edges = self.has(SAME_AS) & (self.target != NONE)
        return components(len(self.term), (self.source[edges], self.target[edges]))

    def where(self, edges: Mask | Numbers) -> "Graph":
        columns = {name: getattr(self, name)[edges] for name in ("row", "source", "feature", "target")}
        return replace(self, **columns)

    def with_edges(self, features: Sequence[Feature], source: Numbers, feature: Numbers, target: Numbers) -> "Graph":
        """With more edges, which stand for no assertion. `feature` is a position in `features`, which must be new."""
        return replace(
            self,
            features=[*self.features, *features],
            row=np.concatenate([self.row, np.full(len(source), NONE)]),
            source=np.concatenate([self.source, source]),
            feature=np.concatenate([self.feature, len(self.features) + feature]),
            target=np.concatenate([self.target, target]),
        )

    def with_names(self, table: Table, individuals: Sequence[Term]) -> "Graph":
        """With an edge of the feature `named` on each node that is one of these individuals."""
        nodes = np.flatnonzero(np.append(table.among(individuals), False)[self.term])
        number, firsts = numbered(self.term[nodes])
        features = list(map(named, table.terms.take(self.term[nodes[firsts]]).to_pylist()))
        return self.with_edges(features, nodes, number, np.full(len(nodes), NONE))


@dataclass(frozen=True)
class Modules:
    table: Table
    graph: Graph
    is_bridge: Mask
    """For each row of the table."""
    joins: Mask
    """For each row: it is a bridge by which individuals can hang together."""
    of_nominals: int = NONE
    """The module whose roots the axioms may tie to each other without any link."""


def local_modules(table: Table, is_root: Mask) -> Modules:
    """A module for each root by itself."""
    none = np.zeros(len(table), np.bool_)
    return Modules(table, graph_of(table, is_root, np.arange(len(table.terms))), none, none)


def extended_modules(table: Table, is_root: Mask, relevance: Relevance) -> Modules:
    """The modules of roots that have been grown together. An `owl:sameAs` link that leaves them is a dead end."""
    aliases = table.rows_with([SAME_AS])
    table = table.where(~present(len(table), aliases[~(is_root[table.subject] & is_root[table.object])[aliases]]))
    bridges = find_bridges(table, relevance)
    return Modules(
        table, graph_of(table, is_root, bridges.module), bridges.is_bridge, bridges.joins, bridges.of_nominals
    )


def graph_of(table: Table, is_root: Mask, module: Numbers) -> Graph:
    """`is_root` and `module` are given for each term. Roots are the first nodes."""
    has_end = table.object != NONE
    end = np.where(has_end, table.value[table.object], NONE)
    is_inner = has_end & is_root[table.subject] & is_root[end] & (module[table.subject] == module[end])
    outgoing, incoming = np.flatnonzero(is_root[table.subject]), np.flatnonzero(has_end & is_root[end] & ~is_inner)

    roots = np.flatnonzero(is_root)
    node = np.append(np.cumsum(is_root) - 1, NONE)
    source = np.concatenate([node[table.subject[outgoing]], np.zeros(len(incoming), np.int64)])
    target = np.concatenate([node[end[outgoing]], node[end[incoming]]])
    leaving = np.flatnonzero((has_end & ~is_inner)[outgoing])
    outer_term = np.concatenate([end[outgoing[leaving]], table.subject[incoming]])
    outer_module = module[np.concatenate([table.subject[outgoing[leaving]], end[incoming]])]
    outer, firsts = numbered(outer_module, outer_term)
    target[leaving], source[len(outgoing) :] = np.split(len(roots) + outer, [len(leaving)])

    term, row = np.concatenate([roots, outer_term[firsts]]), np.concatenate([outgoing, incoming])
    modules = np.concatenate([module[roots], outer_module[firsts]])
    is_first = np.arange(len(term)) < len(roots)
    return Graph(table.features, term, modules, is_first, row, source, table.feature[row], target)
