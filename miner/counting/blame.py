"""How many justifications each assertion and each individual of a batch is in."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.assertions.table import Table
from miner.counting.index import Index
from miner.counting.join import Effort
from miner.counting.tally import Chosen, chosen_matches, multiplicities
from miner.counting.templates import Queries
from miner.indexing import NONE, Numbers, numbered

Weights: TypeAlias = NDArray[np.float64]


class Blame(NamedTuple):
    rows: Weights
    terms: Weights
    modules: Numbers
    """Those in which a match has its anchor."""


def find_blame(table: Table, index: Index, queries: Queries, chosen: Chosen, worth: Weights, effort: Effort) -> Blame:
    """`worth` is the number of justifications that one match makes, for each number of a chosen folding.

    What falls on the twins that were matched is then shared evenly among all that they stand for.
    """
    graph, orbit = index.graph, np.append(index.twins.orbit, NONE)
    edges, nodes, anchors = np.zeros(len(graph.row)), np.zeros(len(orbit)), np.zeros(len(orbit))
    for matches, number in chosen_matches(index, queries, chosen, effort):
        weight = worth[number] * np.prod(multiplicities(index, matches), axis=0, dtype=np.float64)
        _add_once(edges, index.edge[matches.picks], weight)
        _add_once(nodes, matches.nodes, weight)
        anchors[matches.nodes[0]] = 1

    one, other = orbit[graph.source], orbit[graph.target]
    is_turned = (graph.mirror[graph.feature] == graph.feature) & (other != NONE) & (other < one)
    ends = np.where(is_turned, other, one), np.where(is_turned, one, other)
    edges = _shared(edges, numbered(*ends, graph.feature, index.spelling)[0])
    nodes = _shared(nodes[:-1], orbit[:-1])
    nodes[graph.target[graph.is_literal]] = 0
    modules = np.unique(graph.module[_shared(anchors[:-1], orbit[:-1]) > 0])
    return Blame(_summed(edges, graph.row, len(table)), _summed(nodes, graph.term, len(table.terms)), modules)


def _add_once(totals: Weights, matrix: Numbers, weight: Weights) -> None:
    """Add each column's weight to the numbers in it, once for those that it has twice."""
    for at, row in enumerate(matrix):
        np.add.at(totals, row, weight * (matrix[:at] != row).all(axis=0))


def _shared(weights: Weights, orbit: Numbers) -> Weights:
    return np.asarray(np.bincount(orbit, weights)[orbit] / np.bincount(orbit)[orbit], np.float64)


def _summed(weights: Weights, position: Numbers, count: int) -> Weights:
    return np.bincount(position[position != NONE], weights[position != NONE], count).astype(np.float64)
