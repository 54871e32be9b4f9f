"""A batch of modules made ready for joining: a few twins in the place of all, and their arcs sorted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.assertions.modules import Graph, Modules
from miner.assertions.table import SAME_AS
from miner.assertions.twins import Twins, find_twins, no_twins
from miner.counting.aliases import Walks, cycles_of, reach_of
from miner.counting.templates import TIE, Queries
from miner.indexing import NONE, Mask, Numbers, bounds_of, distinct, numbered, order_of, present, ranks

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
    links: Numbers
    """For each node, its group of `owl:sameAs` arcs, or `NONE`."""


@dataclass(frozen=True)
class Index:
    graph: Graph
    twins: Twins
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
    if TIE in queries.labels:
        graph = _tied(graph)
    name = np.full(len(graph.term) + 1, NONE)
    if queries.names:
        graph = graph.with_names(
            table, [feature.cell for feature in queries.labels if not feature.term and feature.cell]
        )
        found = pc.index_in(table.terms, pa.array(queries.names, pa.string())).fill_null(NONE).to_numpy()
        name[:-1] = np.append(found, NONE)[graph.term]

    spelling, literals = np.zeros(len(graph.row), np.int64), np.flatnonzero(graph.is_literal)
    term, firsts = numbered(graph.target[literals], table.object[graph.row[literals]])
    spelling[literals] = ranks(graph.target[literals[firsts]])[term]

    is_link, alias = graph.has(SAME_AS), graph.aliases()
    twins = no_twins(len(graph.term))
    if copies is not None:
        # One path through a cycle may pass any number of twins.
        is_unique = (cycles_of(alias, graph.source[is_link]) > 0)[alias]
        twins = find_twins(graph, numbered(name[:-1], np.where(is_unique, np.arange(len(alias)), NONE))[0], spelling)
    is_kept = np.append(twins.highest < max(queries.width, copies or 1), True)
    anchors = np.where(graph.is_root & (twins.highest == 0), np.bincount(twins.orbit)[twins.orbit], 0)

    edge, holder, feature, other = graph.arcs()
    label = np.array([queries.labels.get(feature, NONE) for feature in graph.features], np.int64)[feature]
    arcs = np.flatnonzero((label != NONE) & is_kept[holder] & is_kept[other])
    arcs = arcs[order_of(holder[arcs], label[arcs], other[arcs])]
    groups = Groups.of(holder[arcs], label[arcs], len(graph.term))
    aliases = _aliases(graph, is_link, alias, groups, queries.labels[SAME_AS], walks) if is_link.any() else None
    return Index(graph, twins, anchors, name, spelling, groups, edge[arcs], other[arcs], aliases)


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


def _aliases(graph: Graph, is_link: Mask, alias: Numbers, groups: Groups, same_as: int, walks: Walks) -> Aliases:
    says_more = present(len(alias) + 1, graph.source[~is_link], graph.target[~is_link])[:-1]
    reach = reach_of(alias, graph.source[is_link], graph.target[is_link], says_more, walks)
    links = np.full(len(alias), NONE)
    links[groups.owner[groups.label == same_as]] = np.flatnonzero(groups.label == same_as)
    held = np.flatnonzero(links[groups.owner] != NONE)
    held = held[distinct(alias[groups.owner[held]], groups.label[held], held)]
    by_class = Groups.of(alias[groups.owner[held]], groups.label[held], len(reach))
    return Aliases(alias, cycles_of(alias, graph.source[is_link]) == 0, reach, by_class, groups.owner[held], links)
