"""The paths of one or two links between given pairs of individuals.

A step is a relation with a direction: 2r follows relation r, and 2r + 1 goes against it. No path's matrix is ever
formed. A pair's paths are found from the neighbours of its less connected end, so a hub costs next to nothing.
"""

from collections.abc import Iterator

import numpy as np

from miner.indexing import Numbers, distinct, end_to_end, positions, spread_in_pieces
from miner.learning.link_graph import LinkGraph
from miner.learning.settings import Heuristic
from miner.learning.sparse_matrices import Matrix, count_matrix, entries, incidence, indicator

_NEIGHBOURS_AT_ONCE = 250_000


class Neighbourhoods:
    """An edge is an ordered pair of individuals with at least one step from the first to the second."""

    def __init__(self, graph: LinkGraph) -> None:
        self._size, self.steps = len(graph.individuals), 2 * len(graph.relations)
        starts, steps, ends = graph.moves()
        self._edges, edge_of = np.unique(starts * self._size + ends, return_inverse=True)
        self._first_edge = np.searchsorted(self._edges, np.arange(self._size + 1) * self._size)
        self._ends = self._edges % self._size
        # The last row is empty, and answers for the -1 of a missing edge.
        self._steps_of = incidence(edge_of, steps, (len(self._edges) + 1, self.steps))
        self.step_counts = count_matrix(starts, steps, (self._size, self.steps))
        self.degrees = np.diff(self._first_edge)

    def between(self, starts: Numbers, ends: Numbers) -> Matrix:
        """Pairs by the steps that lead straight from the start to the end."""
        return self._steps_of[positions(self._edges, starts * self._size + ends)]

    def through_another(self, starts: Numbers, ends: Numbers, paths: Numbers) -> tuple[Matrix, Numbers]:
        """Pairs by the `paths` that join them through a third individual, and how many such individuals each has."""
        turned = self.degrees[starts] > self.degrees[ends]
        near, far = np.where(turned, ends, starts), np.where(turned, starts, ends)
        shared, rows, columns = np.zeros(len(starts), np.int64), [], []
        for pairs, from_near, from_far in self._shared_neighbours(near, far):
            np.add.at(shared, pairs, 1)
            meetings, first = entries(self._steps_of, np.where(turned[pairs], from_far, from_near))
            halves, second = entries(self._steps_of, np.where(turned[pairs], from_near, from_far)[meetings])
            found = positions(paths, first[halves] * self.steps + (second ^ 1))
            row, column = pairs[meetings[halves]][found >= 0], found[found >= 0]
            once = distinct(row, column)
            rows.append(row[once])
            columns.append(column[once])
        return count_matrix(end_to_end(rows), end_to_end(columns), (len(starts), len(paths))), shared

    def _shared_neighbours(self, near: Numbers, far: Numbers) -> Iterator[tuple[Numbers, Numbers, Numbers]]:
        """For each neighbour that a pair shares: the pair, and the edges to it from either end. In batches."""
        starts, stops = self._first_edge[near], self._first_edge[near + 1]
        for pairs, from_near in spread_in_pieces(starts, stops, _NEIGHBOURS_AT_ONCE):
            middles = self._ends[from_near]
            from_far = positions(self._edges, far[pairs] * self._size + middles)
            met = np.flatnonzero(from_far >= 0)
            met = met[(middles[met] != near[pairs[met]]) & (middles[met] != far[pairs[met]])]
            yield pairs[met], from_near[met], from_far[met]


def best_paths(neighbourhoods: Neighbourhoods, heuristic: Heuristic, limit: int) -> Numbers:
    """The `limit` most promising paths A/B, each as `A * steps + B`, in order, by one of PaTyBRED's heuristics.

    With sA for the individuals at which step A starts, and oA for those at which it ends:

    inter = |oA ∩ sB|        m1 = inter / (|sA ∩ oB| + 1)        m2 = inter × |sA ∪ oB|
    """
    starts = indicator(neighbourhoods.step_counts).astype(np.float64)
    overlaps = (starts.T @ starts).tocsr()
    cells = overlaps.tocoo()
    first, second = cells.row.astype(np.int64) ^ 1, cells.col.astype(np.int64)
    relevance = cells.data
    if heuristic != "inter" and len(first):
        sizes, both = overlaps.diagonal(), overlaps[first, second ^ 1]
        relevance = relevance * (1 / (both + 1) if heuristic == "m1" else sizes[first] + sizes[second ^ 1] - both)
    paths = first * neighbourhoods.steps + second
    return np.sort(paths[np.lexsort((paths, -relevance))[:limit]])
