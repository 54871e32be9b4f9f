"""The type predictor: which classes an individual's links suggest.

Each clue votes with the classes of the other individuals that have it, and counts for more the further those are from
the graph's own mix (SDType, Paulheim and Bizer, 2013). A clue is a step, a step with a class of the neighbour that it
leads to (a qualified link), or one of the individual's own classes. Being counts, the votes can leave out exactly the
individual and the assertion in doubt.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from miner.learning.arrays import Floats, Ints, Matrix, present, spread, tally
from miner.learning.graph import LinkGraph

_AT_ONCE = 2_000
_PRIOR_WEIGHT = 0.25


class TypePredictor:
    def __init__(self, graph: LinkGraph) -> None:
        self._graph = graph
        starts = np.concatenate([graph.subjects, graph.objects])
        steps = np.concatenate([2 * graph.predicates, 2 * graph.predicates + 1])
        owners, codes = self._qualified(steps, np.concatenate([graph.objects, graph.subjects]))
        self._codes, columns = np.unique(codes, return_inverse=True)
        self._link_clues = tally(starts[owners], columns, (len(graph.individuals), len(self._codes)))

        self._typed = np.diff(graph.members.indptr) > 0
        has = hstack([present(self._link_clues), graph.asserted], format="csr")
        self._holders = self._typed.astype(float) @ has
        self._votes = (has.T @ graph.members).tocsr().astype(np.float64)
        self._prior = graph.members.sum(axis=0, dtype=np.float64) / max(self._typed.sum(), 1)
        shares = self._votes.multiply(1 / np.maximum(self._holders, 1)[:, None]).tocsr()
        self._weights = shares.power(2).sum(axis=1) - 2 * (shares @ self._prior) + self._prior @ self._prior

    def without_links(self, individuals: Ints, steps: Ints, neighbours: Ints) -> Matrix:
        """Individuals by the classes that most of their links suggest, each with one link left out."""
        owners, codes = self._qualified(steps, neighbours)
        left_out = tally(owners, np.searchsorted(self._codes, codes), (len(individuals), len(self._codes)))
        return self._majority(individuals, self._link_clues[individuals] - left_out)

    def from_links(self, individuals: Ints) -> Matrix:
        """Individuals by the classes that most of their links suggest."""
        return self._majority(individuals, self._link_clues[individuals])

    def plausibility(self, individuals: Ints, classes: Ints) -> Floats:
        """For class assertions, from 0 to 1; NaN where nothing else is known of the individual.

        One half means that the individual's other assertions make the class no more likely than it is for anyone.
        """
        found = np.empty(len(individuals))
        for start in range(0, len(individuals), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            own, doubted = individuals[part], classes[part]
            each = np.arange(len(own))
            others = self._graph.asserted[own] - tally(each, doubted, (len(own), len(self._prior)))
            shares, evidence = self._vote(own, hstack([self._link_clues[own], others], format="csr"))
            share = shares[each, doubted]
            found[part] = np.where(evidence > 0, share / (share + self._prior[doubted]), np.nan)
        return found

    def _majority(self, individuals: Ints, link_clues: Matrix) -> Matrix:
        clues = hstack([link_clues, csr_array((len(individuals), len(self._prior)))], format="csr")
        shares, evidence = self._vote(individuals, clues)
        return csr_array((shares > 0.5) & (evidence > 0)[:, None], dtype=np.float32)

    def _vote(self, individuals: Ints, counts: Matrix) -> tuple[Floats, Floats]:
        """Each class's share of the votes, and the weight of all the votes."""
        cells = counts.tocoo()
        voters = self._holders[cells.col] - self._typed[individuals[cells.row]]
        # A clue that few others have is weak, and one that nobody else has is none.
        weights = np.log1p(np.maximum(cells.data, 0)) * self._weights[cells.col] * voters / (voters + 2)
        per_voter = csr_array((weights / np.maximum(voters, 1), (cells.row, cells.col)), shape=counts.shape)
        own = self._graph.members[individuals].multiply(per_voter.sum(axis=1)[:, None])
        votes = np.maximum((per_voter @ self._votes - own).toarray(), 0)
        evidence = np.bincount(cells.row, weights, len(individuals)).astype(np.float64).round(9)
        return (votes + _PRIOR_WEIGHT * self._prior) / (evidence + _PRIOR_WEIGHT)[:, None], evidence

    def _qualified(self, steps: Ints, neighbours: Ints) -> tuple[Ints, Ints]:
        """The clues that each step gives, as (which step, a code for the clue)."""
        asserted, width = self._graph.asserted, len(self._graph.classes) + 1
        owners, cells = spread(asserted.indptr[neighbours], asserted.indptr[neighbours + 1])
        codes = np.concatenate([steps * width, steps[owners] * width + asserted.indices[cells] + 1])
        return np.concatenate([np.arange(len(steps)), owners]), codes
