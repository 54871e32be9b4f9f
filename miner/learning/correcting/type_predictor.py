"""The type predictor: which classes an individual's links suggest.

Each clue votes with the classes of the other individuals that have it, and counts for more the further those are from
the graph's average (SDType, Paulheim and Bizer, 2013). A clue is a step, a step with a class of the neighbour that it
leads to (a qualified link), or one of the individual's own classes. Being counts, the votes can leave out exactly the
individual and the assertion in doubt.
"""

import numpy as np
from scipy.sparse import csr_array, hstack
from scipy.special import expit, logit

from miner.indexing import Numbers
from miner.learning.link_graph import LinkGraph
from miner.learning.sparse_matrices import Floats, Matrix, count_matrix, entries, indicator

_DOUBT = 2
"""A pseudo-count of voters with the graph's average classes, which weakens a rare clue."""
_LEAST_EVIDENCE = 0.05


class TypePredictor:
    def __init__(self, graph: LinkGraph) -> None:
        self._graph = graph
        starts, steps, ends = graph.moves()
        owners, codes = self._qualified(steps, ends)
        self._codes, columns = np.unique(codes, return_inverse=True)
        self._link_clues = count_matrix(starts[owners], columns, (len(graph.individuals), len(self._codes)))

        self._typed = np.diff(graph.members.indptr) > 0
        has = hstack([indicator(self._link_clues), graph.asserted], format="csr")
        self._holders = self._typed.astype(float) @ has
        self._votes = (has.T @ graph.members).tocsr().astype(np.float64)
        self._prior = graph.members.sum(axis=0, dtype=np.float64) / max(self._typed.sum(), 1)
        shares = self._votes.multiply(1 / np.maximum(self._holders, 1)[:, None]).tocsr()
        self._weights = shares.power(2).sum(axis=1) - 2 * (shares @ self._prior) + self._prior @ self._prior

    def without_links(self, individuals: Numbers, steps: Numbers, neighbours: Numbers) -> Matrix:
        """Individuals by the classes that most of their links suggest, each with one link left out."""
        owners, codes = self._qualified(steps, neighbours)
        left_out = count_matrix(owners, np.searchsorted(self._codes, codes), (len(individuals), len(self._codes)))
        return self._majority(individuals, self._link_clues[individuals] - left_out)

    def from_links(self, individuals: Numbers) -> Matrix:
        """Individuals by the classes that most of their links suggest."""
        return self._majority(individuals, self._link_clues[individuals])

    def plausibility(self, individuals: Numbers, classes: Numbers) -> Floats:
        """For class assertions, from 0 to 1; NaN where nothing else is known of the individual.

        One half means that the individual's other assertions make the class no more likely than it is for anyone.
        Clues overlap, so their log-odds add up to less than their sum.
        """
        size = len(individuals)
        others = self._graph.asserted[individuals] - count_matrix(np.arange(size), classes, (size, len(self._prior)))
        cells = hstack([self._link_clues[individuals], others], format="coo")
        voters, prior = self._holders[cells.col] - 1, self._prior[classes[cells.row]].clip(max=1 - 1e-9)
        members = self._votes[cells.col, classes[cells.row]] - 1 if cells.nnz else 0
        log_odds = logit((members + _DOUBT * prior) / (voters + _DOUBT)) - logit(prior)
        weights = np.log1p(cells.data) * (voters > 0)
        total, evidence = (np.bincount(cells.row, values, size) for values in (weights * log_odds, weights))
        return np.where(evidence > 0, expit(total / np.sqrt(np.maximum(evidence, 1))), np.nan)

    def _majority(self, individuals: Numbers, link_clues: Matrix) -> Matrix:
        cells, shape = link_clues.tocoo(), (len(individuals), len(self._holders))
        voters = self._holders[cells.col] - self._typed[individuals[cells.row]]
        weights = np.log1p(cells.data) * self._weights[cells.col] * voters / (voters + _DOUBT)
        per_voter = csr_array((weights / np.maximum(voters, 1), (cells.row, cells.col)), shape=shape)
        own = self._graph.members[individuals].multiply(per_voter.sum(axis=1)[:, None])
        votes = (per_voter @ self._votes - own).toarray()
        evidence = np.bincount(cells.row, weights, len(individuals))[:, None]
        return csr_array((2 * votes > evidence) & (evidence >= _LEAST_EVIDENCE), dtype=np.float32)

    def _qualified(self, steps: Numbers, neighbours: Numbers) -> tuple[Numbers, Numbers]:
        """The clues that each step gives, as (which step, a code for the clue)."""
        width = len(self._graph.classes) + 1
        owners, classes = entries(self._graph.asserted, neighbours)
        codes = np.concatenate([steps * width, steps[owners] * width + classes + 1])
        return np.concatenate([np.arange(len(steps)), owners]), codes
