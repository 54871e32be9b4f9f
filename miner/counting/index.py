"""A batch of modules made ready for joining: a few twins in the place of all, and their arcs sorted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from miner.assertions.modules import Graph, Modules
from miner.assertions.table import SAME_AS
from miner.assertions.twins import Twins, find_twins, no_twins
from miner.counting.aliases import Walks, cycles_of, reach_of
from miner.counting.templates import TIE, Queries
from miner.indexing import NONE, Mask, Numbers, bounds_of, numbered, order_of, present, ranks, spread

LEAST_COPIES = 3
"""So that a few examples can be listed."""


class Groups(NamedTuple):
    """Rows that are sorted by owner and label, in runs that have both alike."""

    owner: Numbers
    label: Numbers
    rows: Numbers
    """Where the rows of each group begin, and where the last ends."""
    of_owner: Numbers
    """Where the groups of each owner begin, likewise."""

    @staticmethod
    def of(owner: Numbers, label: Numbers, owners: int) -> "Groups":
        firsts = np.flatnonzero(np.diff(owner, prepend=NONE) | np.diff(label, prepend=NONE))
        return Groups(owner[firsts], label[firsts], np.append(firsts, len(owner)), bounds_of(owner[firsts], owners))


class Aliases(NamedTuple):
    """The classes of names that `owl:sameAs` links join."""

    of_node: Numbers
    is_tree: Mask
    reach: Numbers
    groups: Groups
    """The labels that each class has. A row is a name that has the label."""
    holder: Numbers
    near: Groups
    """The labels that are one link away from each node. A row is a link, and a group at its other end."""
    near_link: Numbers
    near_group: Numbers
    onward: Numbers
    """The links to names that have more, sorted by their holder. Those of each node lie between two `bounds`."""
    bounds: Numbers


class Orbits(NamedTuple):
    """How blame goes back from the twins that are kept to all: what falls on an orbit is shared among its members."""

    kept: Numbers
    """The orbit of each node, or edge, of the index."""
    members: NDArray[np.int32]
    """The orbit of each one of the modules."""
    position: NDArray[np.int32]
    """For each of those, its term or its row in the table, or `NONE`."""


@dataclass(frozen=True)
class Index:
    graph: Graph
    """Only the twins that are kept, and the edges that some template asks for."""
    twins: Twins
    nodes: Orbits
    edges: Orbits
    anchors: Numbers
    """For each node, how many roots it stands for as an anchor."""
    name: Numbers
    """For each node, its position among the names of the queries, or `NONE`. So it is for the node `NONE`, too."""
    spelling: Numbers
    """For each edge, which of its value's spellings it has."""
    groups: Groups
    """Of arcs, by their holder."""
    edge: Numbers
    other: Numbers
    aliases: Aliases | None

    @cached_property
    def arc_keys(self) -> Numbers:
        """The group and the other end of each arc as one number, so that they are sorted."""
        return np.repeat(np.arange(len(self.groups.label)), np.diff(self.groups.rows)) * len(self.name) + self.other

    @cached_property
    def has_spellings(self) -> bool:
        return bool(self.spelling.any())


def index_of(modules: Modules, queries: Queries, walks: Walks, copies: int | None = LEAST_COPIES) -> Index:
    """It keeps at least so many `copies` of twins. With None, every match stands for itself alone."""
    table, graph = modules.table, modules.graph
    graph = graph.where(graph.has(*queries.labels, *(feature.mirror for feature in queries.labels)))
    graph = _tied(graph) if TIE in queries.labels else graph
    name = np.full(len(graph.term), NONE)
    if queries.names:
        graph = graph.with_names(table, [cell for _, term, cell in queries.labels if cell and not term])
        found = pc.index_in(table.terms, pa.array(queries.names, pa.string())).fill_null(NONE).to_numpy()
        name = np.append(found, NONE)[graph.term]
    spelling, literals = np.zeros(len(graph.row), np.int64), np.flatnonzero(graph.is_literal)
    term, firsts = numbered(table.object[graph.row[literals]], graph.target[literals])
    spelling[literals] = ranks(graph.target[literals[firsts]])[term]

    links, alias = graph.where(graph.has(SAME_AS)), graph.aliases()
    cycles, twins = cycles_of(alias, links.source), no_twins(len(graph.term))
    if copies is not None:  # One path through a cycle may pass any number of twins, so its nodes have none.
        colour = np.where(cycles[alias] > 0, len(queries.names) + np.arange(len(alias)), name)
        twins = find_twins(graph, colour, spelling)
    anchors = np.where(graph.is_root & (twins.highest == 0), np.bincount(twins.orbit)[twins.orbit], 0)
    is_kept = twins.highest < max(queries.width, copies or 1)
    nodes, edges = (
        np.flatnonzero(is_kept),
        np.flatnonzero(is_kept[graph.source] & np.append(is_kept, True)[graph.target]),
    )
    number = np.append(np.cumsum(is_kept) - 1, NONE)
    few = replace(graph.where(edges), term=graph.term[nodes], module=graph.module[nodes], is_root=graph.is_root[nodes])
    few = replace(few, source=number[few.source], target=number[few.target])

    edge, holder, feature, other = few.arcs()
    label = np.array([queries.labels.get(feature, NONE) for feature in few.features], np.int64)[feature]
    arcs = np.flatnonzero(label != NONE)
    arcs = arcs[order_of(holder[arcs], label[arcs], other[arcs])]
    groups, aliases = Groups.of(holder[arcs], label[arcs], len(nodes)), None
    if len(links.row):
        others = graph.where(~graph.has(SAME_AS))
        says_more = present(len(alias) + 1, others.source, others.target)[:-1]
        reach = reach_of(alias, links.source, links.target, says_more, walks)
        aliases = _aliases(alias[nodes], cycles == 0, reach, groups, other[arcs], queries.labels[SAME_AS])
    node_orbits, edge_orbits = _orbits(graph, twins.orbit, spelling, nodes, edges)
    return Index(
        graph=few,
        twins=twins.among(nodes, number),
        nodes=node_orbits,
        edges=edge_orbits,
        anchors=anchors[nodes],
        name=np.append(name[nodes], NONE),
        spelling=spelling[edges],
        groups=groups,
        edge=edge[arcs],
        other=other[arcs],
        aliases=aliases,
    )


def _orbits(graph: Graph, orbit: Numbers, spelling: Numbers, nodes: Numbers, edges: Numbers) -> tuple[Orbits, Orbits]:
    one, other = orbit[graph.source], np.append(orbit, NONE)[graph.target]
    is_turned = (graph.mirror == np.arange(len(graph.features)))[graph.feature] & (other != NONE) & (other < one)
    one, other = np.where(is_turned, other, one), np.where(is_turned, one, other)
    of_edge = numbered(graph.feature, one, other, spelling)[0]
    individual = np.where(present(len(orbit), graph.target[graph.is_literal]), NONE, graph.term)
    return (
        Orbits(orbit[nodes], orbit.astype(np.int32), individual.astype(np.int32)),
        Orbits(of_edge[edges], of_edge.astype(np.int32), graph.row.astype(np.int32)),
    )


def _tied(graph: Graph) -> Graph:
    """With a node for each module of several roots, to which they are all linked."""
    roots = np.flatnonzero(graph.is_root)
    roots = roots[np.bincount(graph.module[roots])[graph.module[roots]] > 1]
    knot, firsts = numbered(graph.module[roots])
    tied = graph.with_edges([TIE, TIE.mirror], roots, np.zeros_like(roots), len(graph.term) + knot)
    return replace(
        tied,
        term=np.append(graph.term, np.full(len(firsts), NONE)),
        module=np.append(graph.module, graph.module[roots[firsts]]),
        is_root=np.append(graph.is_root, np.zeros(len(firsts), np.bool_)),
    )


def _aliases(alias: Numbers, is_tree: Mask, reach: Numbers, groups: Groups, other: Numbers, same_as: int) -> Aliases:
    links = np.full(len(alias), NONE)
    links[groups.owner[groups.label == same_as]] = np.flatnonzero(groups.label == same_as)
    held = np.flatnonzero(links[groups.owner] != NONE)
    held = held[order_of(alias[groups.owner[held]], groups.label[held])]
    by_class = Groups.of(alias[groups.owner[held]], groups.label[held], len(reach))

    holder, link = spread(groups.rows[links], np.where(links == NONE, groups.rows[links], groups.rows[links + 1]))
    which, group = spread(groups.of_owner[other[link]], groups.of_owner[other[link] + 1])
    order = order_of(holder[which], groups.label[group])
    order = order[groups.label[group[order]] != same_as]
    near = Groups.of(holder[which[order]], groups.label[group[order]], len(alias)), link[which[order]], group[order]
    has_more = np.bincount(holder, minlength=len(alias))[other[link]] > 1
    onward = link[has_more], bounds_of(holder[has_more], len(alias))
    return Aliases(alias, is_tree, reach, by_class, groups.owner[held], *near, *onward)
