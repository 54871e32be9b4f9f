"""Numbering the nodes of modules so that those of one shape become one world, in whichever batch they are.

This is colour refinement with individualisation (McKay, 1981), on all modules at once. It need not be canonical: two
numberings of one shape only make the reasoner explain it twice.
"""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np

from miner.assertions.modules import Graph
from miner.assertions.table import Feature
from miner.discovery.worlds import Piece, Worlds
from miner.indexing import NONE, Mask, Numbers, distinct, numbered, numbered_sets, order_of, present, ranks, run_starts
from miner.sources.protocol import Side

CROWD = Feature(Side.SELF, "", "crowd")
"""The node stands for more twins than the world has. The piece ends at the first of them; at none for literals."""
TIED_TO_NOMINAL = Feature(Side.SELF, "", "tied")
"""The individuals that the axioms name are present in this world."""

_RADIUS = 3
_TIES_BROKEN = 16


class Pieces(NamedTuple):
    """Pairs of a module and a piece of it, as the columns that make a `Piece`."""

    features: Sequence[Feature]
    module: Numbers
    node: Numbers
    feature: Numbers
    other: Numbers

    def worlds(self) -> Worlds:
        piece, firsts = numbered(self.node, self.feature, self.other)
        rows = zip(*(column[firsts].tolist() for column in (self.node, self.feature, self.other)), strict=True)
        return Worlds.of([Piece(x, self.features[at], y) for x, at, y in rows], self.module, piece)

    def representatives(self) -> Numbers:
        """One module of each world."""
        module, firsts = numbered(self.module)
        world = numbered_sets(module, numbered(self.node, self.feature, self.other)[0], len(firsts))
        return np.asarray(self.module[firsts[distinct(world)]])


def pieces_of(graph: Graph, crowd: Numbers, is_tied_to_nominal: Mask) -> Pieces:
    """`crowd` is the same for nodes that are twins, of which some were dropped; else it is `NONE`."""
    is_literal = graph.is_literal & (graph.target != NONE)
    detail = _refined(graph, np.zeros(len(crowd), np.int64))
    place = np.append(_places(graph, present(len(crowd), graph.target[is_literal]), crowd != NONE, detail), NONE)
    node, other = place[graph.source], place[graph.target]
    is_turned = (graph.mirror[graph.feature] == graph.feature) & (other != NONE) & (other < node)
    node, other = np.where(is_turned, other, node), np.where(is_turned, node, other)
    edges = np.flatnonzero(is_literal)
    edges = edges[order_of(node[edges], graph.feature[edges], detail[graph.target[edges]])]
    other[edges] = _value_numbers(graph.where(edges))

    crowded, tied = np.flatnonzero(crowd != NONE), np.flatnonzero(is_tied_to_nominal)
    crowded = crowded[order_of(place[crowded])]
    number, firsts = numbered(graph.module[crowded], crowd[crowded])
    features, marks = [*graph.features, CROWD, TIED_TO_NOMINAL], np.repeat([0, 1], [len(crowded), len(tied)])
    node = np.concatenate([node, np.maximum(place[crowded], 0), np.zeros_like(tied)])
    feature = np.append(graph.feature, len(graph.features) + marks)
    other = np.concatenate([other, place[crowded[firsts[number]]], np.full_like(tied, NONE)])
    return Pieces(features, graph.module[np.concatenate([graph.source, crowded, tied])], node, feature, other)


def _value_numbers(literals: Graph) -> Numbers:
    """For each edge, how many other values of its cell the edges before it in its module have."""
    cell = np.unique([feature.cell for feature in literals.features], return_inverse=True)[1][literals.feature]
    value, firsts = numbered(literals.target, cell)
    met, number = np.sort(firsts), np.empty(len(firsts), np.int64)
    number[value[met]] = ranks(literals.module[literals.source[met]], cell[met])
    return number[value]


def _places(graph: Graph, is_value: Mask, is_crowd: Mask, detail: Numbers) -> Numbers:
    """A number for each individual within its module; `NONE` for a value.

    What all worlds of an overlay must share decides first. `detail` only tells which of several alike to single out.
    """
    frame = graph.where((graph.row == NONE) | ((graph.target != NONE) & ~graph.is_literal))
    colour, individuals = _refined(frame, is_crowd.astype(np.int64)), np.flatnonzero(~is_value)
    tied = individuals
    for _ in range(_TIES_BROKEN):
        alike = numbered(graph.module[tied], colour[tied])[0]
        if not len(tied := tied[np.bincount(alike)[alike] > 1]):
            break
        tied = tied[order_of(graph.module[tied], colour[tied], detail[tied])]
        colour[tied[run_starts(graph.module[tied])]] += 1
        is_open = present(graph.module.max() + 1, graph.module[tied])[graph.module]
        frame = frame.where(is_open[frame.source])
        colour = np.where(is_open, _refined(frame, colour), colour)
    individuals = individuals[order_of(colour[individuals], detail[individuals])]
    place = np.full(len(is_value), NONE)
    place[individuals] = ranks(graph.module[individuals])
    return place


def _refined(graph: Graph, colour: Numbers) -> Numbers:
    """A hash of the colours and features within a few steps of each node."""
    _, holder, feature, other = graph.arcs()
    label = np.array([crc32(repr(feature).encode()) for feature in graph.features], np.int64)[feature]
    colour = np.append(_mixed(colour), 0)
    for _ in range(_RADIUS):
        np.add.at(colour, holder, _mixed(label + colour[other]))
    return _mixed(colour[:-1]) >> 34


def _mixed(numbers: Numbers) -> Numbers:
    numbers = numbers * 0x2545F4914F6CDD1D
    return (numbers ^ numbers >> 29) * 0x2545F4914F6CDD1D
