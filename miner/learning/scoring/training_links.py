"""What a relation's classifier learns from: its links, and wrong links made from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import vstack

from miner.indexing import Mask, Numbers
from miner.learning.describing.features import Features
from miner.learning.describing.pairs import Pairs
from miner.learning.link_graph import LinkGraph
from miner.learning.sparse_matrices import Floats, Matrix

MAX_LINKS = 20_000
"""A larger relation learns from a sample."""
_FEWEST_COPIED, _MOST_COPIED = 200, 10_000


@dataclass(frozen=True)
class Mistakes:
    """How many wrong links are made, and the shares made in each way. The paper takes any individual, at random."""

    per_link: int = 2
    same_classes: float = 0.0
    """The new end has exactly the classes of the old one."""
    same_role: float = 0.0
    """The new end is that of another link of the relation."""
    replacing: float = 0.0
    """The wrong link takes the place of the right one, rather than standing beside it."""


VARIED_MISTAKES = Mistakes(same_classes=0.4, same_role=0.1, replacing=0.5)


@dataclass(frozen=True)
class Examples:
    rows: Matrix
    is_real: Mask
    looks_real: Mask
    """Whether it is real, or was made with an end that has the same classes or the same role as a real one."""

    @cached_property
    def weights(self) -> Floats:
        """1 for a real link. The wrong ones together weigh as much as the real ones."""
        return np.where(self.is_real, 1, self.is_real.sum() / max((~self.is_real).sum(), 1))

    @cached_property
    def lookalikes(self) -> "Examples":
        """Without the wrong links that classes would give away."""
        return Examples(self.rows[self.looks_real], self.is_real[self.looks_real], self.looks_real[self.looks_real])

    @cached_property
    def shares(self) -> tuple[Floats, Floats]:
        """The share of the real links that has each feature, and that of the wrong ones."""
        real, wrong = (side.astype(float) @ self.rows / max(side.sum(), 1) for side in (self.is_real, ~self.is_real))
        return real, wrong


class Teacher:
    """Negative sampling: a wrong link is a real one with one end replaced."""

    def __init__(self, features: Features, mistakes: Mistakes, seed: int) -> None:
        self._features, self._graph, self._mistakes, self._seed = features, features.graph, mistakes, seed
        self._by_classes, self._first_peer, self._peers = _peers(self._graph)

    def examples(self, relation: int) -> Examples:
        random = np.random.default_rng([self._seed, relation])
        span = self._graph.span(relation)
        links = np.arange(span.start, span.stop)
        if len(links) > MAX_LINKS:
            links = np.sort(random.choice(links, MAX_LINKS, replace=False))
        wrong, looks_real = self._wrong(relation, links, random)
        rows = vstack([self._features.of(Pairs.of(self._graph, links)), self._features.of(wrong)], format="csr")
        is_real = np.arange(rows.shape[0]) < len(links)
        return Examples(rows, is_real, np.concatenate([np.ones(len(links), bool), looks_real]))

    def _wrong(self, relation: int, links: Numbers, random: np.random.Generator) -> tuple[Pairs, Mask]:
        graph, mistakes = self._graph, self._mistakes
        count = mistakes.per_link * int(np.clip(len(links), _FEWEST_COPIED, _MOST_COPIED))
        originals = np.sort(np.resize(random.permutation(links), count))
        ends = np.stack([graph.subjects[originals], graph.objects[originals]])
        side, each, way = random.integers(2, size=count), np.arange(count), random.random(count)
        old, other = ends[side, each], random.choice(links, count)
        looks_real = way < mistakes.same_classes + mistakes.same_role
        ends[side, each] = np.select(
            [way < mistakes.same_classes, looks_real],
            [
                self._by_classes[self._first_peer[old] + random.integers(self._peers[old])],
                np.where(side, graph.objects[other], graph.subjects[other]),
            ],
            random.integers(len(graph.individuals), size=count),
        )
        new = graph.find(relation, ends[0], ends[1]) < 0
        replacing = random.random(new.sum()) < mistakes.replacing
        return Pairs(relation, ends[0, new], ends[1, new], originals[new], replacing), looks_real[new]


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


def best_columns(examples: Examples, count: int, allowed: Numbers) -> Numbers:
    relevance = chi_square(examples).round(9)
    columns = allowed[relevance[allowed] > 0]
    return np.sort(columns[np.argsort(-relevance[columns], kind="stable")[:count]])


def _peers(graph: LinkGraph) -> tuple[Numbers, Numbers, Numbers]:
    """The individuals grouped by their sets of classes; and for each, where its group starts and how large it is."""
    marks = np.random.default_rng(0).integers(2**40, size=len(graph.classes))
    _, groups, sizes = np.unique(graph.asserted.astype(np.int64) @ marks, return_inverse=True, return_counts=True)
    return np.argsort(groups, kind="stable"), (np.cumsum(sizes) - sizes)[groups], sizes[groups]
