"""What a relation's classifier learns from: its links, and wrong links made from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import vstack

from miner.learning.arrays import Flags, Floats, Ints, Matrix
from miner.learning.features import Features, Pairs
from miner.learning.graph import LinkGraph

MAX_LINKS = 20_000
"""A larger relation learns from a sample."""
WRONG_PER_LINK = 2
MIN_WRONG, MAX_WRONG = 400, 20_000


@dataclass(frozen=True)
class Mistakes:
    """The shares of the wrong links that are made in each way. The paper's are all zero: any individual, at random."""

    same_classes: float = 0.0
    """The new end has exactly the classes of the old one."""
    same_role: float = 0.0
    """The new end is that of another link of the relation."""
    replacing: float = 0.0
    """The wrong link takes the place of the right one, rather than standing beside it."""


@dataclass(frozen=True)
class Examples:
    rows: Matrix
    is_real: Flags
    weights: Floats
    """1 for a real link. The wrong ones together weigh as much as the real ones."""

    @cached_property
    def shares(self) -> tuple[Floats, Floats]:
        """The share of the real links that has each feature, and that of the wrong ones."""
        real, wrong = (side.astype(float) @ self.rows / max(side.sum(), 1) for side in (self.is_real, ~self.is_real))
        return real, wrong


class Teacher:
    def __init__(self, features: Features, mistakes: Mistakes, seed: int) -> None:
        self._features, self._graph, self._mistakes, self._seed = features, features.graph, mistakes, seed
        self._by_classes, self._first_peer, self._peers = _peers(self._graph)

    def examples(self, relation: int) -> Examples:
        random = np.random.default_rng([self._seed, relation])
        span = self._graph.span(relation)
        links = np.arange(span.start, span.stop)
        if len(links) > MAX_LINKS:
            links = np.sort(random.choice(links, MAX_LINKS, replace=False))
        wrong = self._wrong(relation, links, random)
        rows = vstack([self._features.of(Pairs.of(self._graph, links)), self._features.of(wrong)], format="csr")
        is_real = np.arange(rows.shape[0]) < len(links)
        return Examples(rows, is_real, np.where(is_real, 1, len(links) / max(len(wrong.subjects), 1)))

    def _wrong(self, relation: int, links: Ints, random: np.random.Generator) -> Pairs:
        graph, mistakes = self._graph, self._mistakes
        count = int(np.clip(WRONG_PER_LINK * len(links), MIN_WRONG, MAX_WRONG))
        originals = np.sort(np.resize(random.permutation(links), count))
        ends = np.stack([graph.subjects[originals], graph.objects[originals]])
        side, each, way = random.integers(2, size=count), np.arange(count), random.random(count)
        old, other = ends[side, each], random.choice(links, count)
        ends[side, each] = np.select(
            [way < mistakes.same_classes, way < mistakes.same_classes + mistakes.same_role],
            [
                self._by_classes[self._first_peer[old] + random.integers(self._peers[old])],
                np.where(side, graph.objects[other], graph.subjects[other]),
            ],
            random.integers(len(graph.individuals), size=count),
        )
        new = graph.find(relation, ends[0], ends[1]) < 0
        replacing = random.random(new.sum()) < mistakes.replacing
        return Pairs(relation, ends[0, new], ends[1, new], originals[new], replacing)


def chi_square(examples: Examples) -> Floats:
    """How far each feature is from being independent of whether a link is real, up to a constant factor.

    The whole two-by-two table counts. scikit-learn's `chi2` looks only at the rows that have the feature, and so
    overlooks one that nearly all real links have and a few wrong ones lack.
    """
    real, wrong = examples.shares
    if examples.is_real.all():  # every pair is linked, so no wrong link could be made
        return np.zeros_like(real)
    mean = (real + wrong) / 2
    return np.asarray((real - wrong) ** 2 / np.maximum(mean * (1 - mean), 1e-9))


def best_columns(examples: Examples, count: int, allowed: Ints) -> Ints:
    relevance = chi_square(examples).round(9)
    columns = allowed[relevance[allowed] > 0]
    return np.sort(columns[np.argsort(-relevance[columns], kind="stable")[:count]])


def _peers(graph: LinkGraph) -> tuple[Ints, Ints, Ints]:
    """The individuals grouped by their sets of classes; and for each, where its group starts and how large it is."""
    marks = np.random.default_rng(0).integers(2**40, size=len(graph.classes))
    _, groups, sizes = np.unique(graph.asserted.astype(np.int64) @ marks, return_inverse=True, return_counts=True)
    return np.argsort(groups, kind="stable"), (np.cumsum(sizes) - sizes)[groups], sizes[groups]
