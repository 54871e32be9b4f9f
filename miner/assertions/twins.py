"""Twins: nodes that can change places without changing the graph. A few of them can stand for all.

The 6,000 neighbours of a hub are twins if the same is said of each. Whatever holds of two of them holds of any two, so
a hub costs no more than its different sorts of neighbour. Here three individuals have one class and link to one hub:

>>> from miner.assertions.modules import graph_of
>>> from miner.assertions.table import Table
>>> from miner.rdf.vocabulary import RDF
>>> links = [(f"<x{n}>", "<p>", "<hub>") for n in range(4)]
>>> table = Table.of_triples([*links, *((f"<x{n}>", RDF.type, "<C>") for n in range(3))])
>>> graph = graph_of(table, ~table.among(["<C>"]), np.zeros(len(table.terms), np.int64))
>>> twins = find_twins(graph, graph.module)
>>> dict(zip(table.terms.take(graph.term).to_pylist(), twins.size.tolist()))
{'<x0>': 3, '<x1>': 3, '<x2>': 3, '<x3>': 1, '<hub>': 1}

Trees that hang on the graph are compared whole, from their leaves up (Aho, Hopcroft and Ullman, 1974). The remaining
nodes are twins if they have the same neighbours.
"""

from dataclasses import dataclass

import numpy as np

from miner.assertions.modules import Graph
from miner.indexing import NONE, Numbers, numbered, numbered_sets, order_of

_DEEPEST_TREE = 8


@dataclass(frozen=True)
class Twins:
    """Each column has a number for each node."""

    parent: Numbers
    """The node on which its tree hangs, or `NONE`."""
    size: Numbers
    """How many twins it has, itself included."""
    rank: Numbers
    """Its place among them, from 0."""
    previous: Numbers
    """The twin of the rank before, or `NONE`."""
    highest: Numbers
    """The highest rank among it and the nodes on which it hangs. With `highest < k`, k twins stand for all."""
    orbit: Numbers
    """The same for twins, and for the nodes in the same place of their trees."""

    def among(self, nodes: Numbers, number: Numbers) -> "Twins":
        """For some nodes that include their parents and previous twins. `number` is the new one of each, and `NONE`."""
        columns = self.size, self.rank, number[self.previous], self.highest, self.orbit
        return Twins(number[self.parent[nodes]], *(column[nodes] for column in columns))


def find_twins(graph: Graph, colour: Numbers, shade: Numbers | None = None) -> Twins:
    """Twins have the same `colour`, and their edges have the same features and the same `shade`."""
    count, (edge, holder, label, other) = len(colour), graph.arcs()
    label = label if shade is None else label * (shade.max(initial=0) + 1) + shade[edge]
    is_unary = other == NONE
    own = numbered_sets(holder[is_unary], label[is_unary], count)
    colour = numbered(colour, graph.is_root.view(np.int8), own)[0]

    holder, label, other = holder[~is_unary], label[~is_unary], other[~is_unary]
    pair, firsts = numbered(holder, other)
    holder, other, links = holder[firsts], other[firsts], numbered_sets(pair, label, len(firsts))

    parent, sort, layers = np.full(count, NONE), np.zeros(count, np.int64), []
    for _ in range(_DEEPEST_TREE):
        degree = np.bincount(holder, minlength=count)
        hangs = (degree[holder] == 1) & ((degree[other] > 1) | (graph.is_root[other] & ~graph.is_root[holder]))
        if not hangs.any():
            break
        leaves = holder[hangs]
        parent[leaves], sorts = other[hangs], numbered(colour[leaves], links[hangs])[0]
        sort[leaves] = sort.max() + 1 + sorts
        layers.append(leaves)
        child, firsts = numbered(parent[leaves])
        parents = parent[leaves[firsts]]
        colour[parents] = colour.max() + 1 + numbered(colour[parents], numbered_sets(child, sorts, len(parents)))[0]
        stays = (parent[holder] == NONE) & (parent[other] == NONE)
        holder, other, links = holder[stays], other[stays], links[stays]
    core = np.flatnonzero(parent == NONE)
    sort[core] = numbered(colour[core], numbered_sets(holder, numbered(other, links)[0], count)[core])[0]
    return _ranked(parent, sort, layers)


def no_twins(count: int) -> Twins:
    none, zero = np.full(count, NONE), np.zeros(count, np.int64)
    return Twins(none, zero + 1, zero, none, zero, np.arange(count))


def _ranked(parent: Numbers, sort: Numbers, layers: list[Numbers]) -> Twins:
    order = order_of(parent, sort)
    starts = np.flatnonzero(np.diff(parent[order], prepend=NONE - 1) | np.diff(sort[order], prepend=NONE))
    sizes, (size, rank, previous) = np.diff(starts, append=len(order)), np.empty((3, len(order)), np.int64)
    size[order], rank[order] = np.repeat(sizes, sizes), np.arange(len(order)) - np.repeat(starts, sizes)
    previous[order[1:]] = order[:-1]
    previous[order[starts]] = NONE
    highest, orbit = rank.copy(), np.where(parent == NONE, sort, 0)
    for leaves in reversed(layers):
        highest[leaves] = np.maximum(rank[leaves], highest[parent[leaves]])
        orbit[leaves] = orbit.max() + 1 + numbered(orbit[parent[leaves]], sort[leaves])[0]
    return Twins(parent, size, rank, previous, highest, orbit)
