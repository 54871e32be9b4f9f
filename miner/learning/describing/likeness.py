"""Has one end of a link anything in common with the others that are linked to its other end?

Those who play jazz tend to share instruments, labels and teachers. Classes and short paths cannot tell that a physicist
is out of place among them, but his other links can. A trait is a step together with the individual that it leads to,
such as "plays the saxophone".
"""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from miner.indexing import Numbers, positions, ranks
from miner.learning.describing.pairs import Pairs
from miner.learning.link_graph import LinkGraph
from miner.learning.sparse_matrices import Floats, Matrix, count_matrix, entries

_MAX_TRAITS = 64
"""A hub keeps a sample of its traits, so that the work grows with the number of links and not with its square."""
_DOUBT = 3
"""A pseudo-count of holders, which weakens a rare trait."""
_SMOOTHING = 0.01


@dataclass(frozen=True)
class _TraitCounts:
    """The links of a relation, counted by the traits of their `near` end, which is the one being judged."""

    near: Numbers
    far: Numbers
    """With `near`, the ends of the links, each sorted on its own."""
    by_trait: Floats
    cells: Numbers
    """Each far end with each trait, as `far * traits + trait`, in order."""
    by_cell: Floats
    """For each of the cells, and a last zero for those that are missing."""


class Likeness:
    def __init__(self, graph: LinkGraph) -> None:
        self._graph = graph
        self._traits, self._targets = _traits(graph)
        self._counts = lru_cache(maxsize=2)(partial(_trait_counts, graph, self._traits))

    def of(self, pairs: Pairs, side: int) -> Floats:
        """How many times more often than by chance those who share a trait with one end are linked to the other.

        That end is the subject (`side` 0) or the object. It is never counted itself, nor is a trait that leads to the
        other end. Where nothing is known, the answer is 1.
        """
        graph, counts, size = self._graph, self._counts(pairs.relation, side), len(pairs.subjects)
        order = -1 if side else 1
        near, far = (pairs.subjects, pairs.objects)[::order]
        old_near, old_far = (graph.subjects[pairs.originals], graph.objects[pairs.originals])[::order]
        is_real = graph.find(pairs.relation, pairs.subjects, pairs.objects) >= 0
        drops_trait, drops_peer = pairs.replacing & (near == old_near), pairs.replacing & (far == old_far)

        rows, traits = entries(self._traits, near)
        targets = self._targets[traits]
        kept = (targets != far[rows]) & ~(drops_trait[rows] & (targets == old_far[rows]))
        rows, traits = rows[kept], traits[kept]
        if not len(rows):
            return np.ones(size)

        own, dropped = _occurrences(counts.near, near), drops_peer[rows] * self._traits[old_near[rows], traits]
        chance = (_occurrences(counts.far, far) - is_real - drops_peer) / (len(counts.far) - own - drops_peer).clip(1)
        holders = counts.by_trait[traits] - own[rows] - dropped
        linked = counts.by_cell[positions(counts.cells, far[rows] * len(self._targets) + traits)]
        linked = linked - is_real[rows] - dropped
        seen, expected = (np.bincount(rows, n / (holders + _DOUBT), size) for n in (linked, holders * chance[rows]))
        return (seen + _SMOOTHING) / (expected + _SMOOTHING)


def _traits(graph: LinkGraph) -> tuple[Matrix, Numbers]:
    """Individuals by the traits that they share with another, and the individual that each trait leads to."""
    size = len(graph.individuals)
    starts, steps, ends = graph.moves()
    codes, traits, holders = np.unique(steps * size + ends, return_inverse=True, return_counts=True)
    is_shared = holders > 1
    starts, traits = starts[is_shared[traits]], (np.cumsum(is_shared) - 1)[traits[is_shared[traits]]]
    # All prefer the same traits, so two hubs that are alike keep samples that are alike.
    order = np.lexsort((np.random.default_rng(0).permutation(is_shared.sum())[traits], starts))
    starts, traits = starts[order], traits[order]
    kept = ranks(starts) < _MAX_TRAITS
    return count_matrix(starts[kept], traits[kept], (size, is_shared.sum())), codes[is_shared] % size


def _trait_counts(graph: LinkGraph, traits: Matrix, relation: int, side: int) -> _TraitCounts:
    span = graph.span(relation)
    near, far = (graph.subjects[span], graph.objects[span])[:: -1 if side else 1]
    distinct, rows = np.unique(far, return_inverse=True)
    counts = count_matrix(rows, near, (len(distinct), traits.shape[0])) @ traits
    counts.sort_indices()
    cells = np.repeat(distinct * traits.shape[1], np.diff(counts.indptr)) + counts.indices
    by_trait = counts.sum(axis=0, dtype=np.float64)
    return _TraitCounts(np.sort(near), np.sort(far), by_trait, cells, np.append(counts.data, np.float32(0)))


def _occurrences(ordered: Numbers, wanted: Numbers) -> Numbers:
    return np.searchsorted(ordered, wanted, side="right") - np.searchsorted(ordered, wanted)
