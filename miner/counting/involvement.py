"""How many justifications each assertion and each individual of a batch is in."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.counting.index import Index, Orbits
from miner.counting.join import Effort
from miner.counting.tally import Chosen, chosen_matches, multiplicities
from miner.counting.templates import Queries
from miner.indexing import Numbers

Weights: TypeAlias = NDArray[np.float64]


class Shares(NamedTuple):
    positions: Numbers
    weights: Weights


class Involvement(NamedTuple):
    """For the rows and the terms of the batch's table, as far as they are in any justification."""

    rows: Shares
    terms: Shares


def find_involvement(index: Index, queries: Queries, chosen: Chosen, worth: Weights, effort: Effort) -> Involvement:
    """`worth` is the number of justifications that one match makes, for each number of a chosen folding."""
    edges, nodes = np.zeros(len(index.graph.row)), np.zeros(len(index.graph.term) + 1)
    for matches, number in chosen_matches(index, queries, chosen, effort):
        weight = worth[number] * np.prod(multiplicities(index, matches), axis=0, dtype=np.float64)
        _add_once(edges, index.edge[matches.picks], weight)
        _add_once(nodes, matches.nodes, weight)
    return Involvement(_shared(edges, index.edges), _shared(nodes[:-1], index.nodes))


def _add_once(totals: Weights, matrix: Numbers, weight: Weights) -> None:
    """Add each column's weight to the numbers in it, once for those that it has twice."""
    for at, row in enumerate(matrix):
        np.add.at(totals, row, weight * (matrix[:at] != row).all(axis=0))


def _shared(weights: Weights, orbits: Orbits) -> Shares:
    members = np.bincount(orbits.members)
    each = (np.bincount(orbits.kept, weights, len(members)) / np.maximum(members, 1))[orbits.members]
    totals = np.bincount(orbits.position + 1, each)[1:]
    return Shares(blamed := np.flatnonzero(totals), totals[blamed].astype(np.float64))
