"""Counting stars in a batch by multiplying, not listing.

A root with 3,000 links of one feature and 2,000 of another has their product as conflicts, less the neighbours that
both share. So the count of a star is a sum of *products*, each of which is taken here over all roots at once.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from miner.indexing import run_starts
from miner.modules.abstraction import Arm, Star, folded
from miner.modules.stars import Numbers, Stars
from miner.rdf.terms import Term, Triple
from miner.sources.protocol import Side, assertion


class _Column(NamedTuple):
    """The neighbours that have all the features of an arm, grouped by root."""

    rows: Numbers
    """For each neighbour, its row among those of the arm's first feature."""
    roots: Numbers
    starts: Numbers
    sizes: Numbers


class Weights(NamedTuple):
    """The number of justifications that each row, and each term, is in."""

    rows: npt.NDArray[np.float64]
    terms: npt.NDArray[np.float64]


@dataclass
class Stake:
    """How many justifications each unit of a product stands for."""

    whole: float = 0
    ends: dict[Arm, float] = field(default_factory=dict)
    """For the neighbour of an arm, which counts once for each arm of the conflict that was folded into it."""

    def add(self, blocks: Iterable[Sequence[Arm]], weight: float) -> None:
        self.whole += weight
        for block in blocks:
            [arm] = folded([block])
            self.ends[arm] = self.ends.get(arm, 0) + weight * len(block)


class Counter:
    def __init__(self, stars: Stars) -> None:
        self.stars = stars
        self._columns: dict[Arm, _Column] = {}

    def _column(self, arm: Arm) -> _Column:
        if arm not in self._columns:
            spans = [self.stars.rows.get(feature, slice(0, 0)) for feature in arm]
            rows = np.arange(spans[0].start, spans[0].stop)
            for span in spans[1:]:
                rows = rows[_find(self.stars.pair[rows], self.stars.pair[span])[0]]
            starts = run_starts(self.stars.root[rows])
            self._columns[arm] = _Column(rows, self.stars.root[rows[starts]], starts, np.diff(starts, append=len(rows)))
        return self._columns[arm]

    def _has_features(self, star: Star) -> bool:
        rows = self.stars.rows
        return all(feature in rows for arm in star for feature in arm)

    def _shared_roots(self, star: Star) -> list[tuple[Arm, _Column, Numbers]]:
        """For each arm, the positions in its column of the roots that have all arms."""
        (arm, first), *others = sorted(((arm, self._column(arm)) for arm in star), key=lambda item: len(item[1].roots))
        shared = [(arm, first, np.arange(len(first.roots)))]
        for arm, column in others:
            kept, positions = _find(first.roots[shared[0][2]], column.roots)
            shared = [(a, c, p[kept]) for a, c, p in shared] + [(arm, column, positions)]
        return shared

    def roots(self, star: Star) -> Numbers:
        """The roots that have all the arms."""
        _, column, positions = self._shared_roots(star)[0]
        return column.roots[positions]

    def multiply(self, products: Mapping[Star, Stake]) -> tuple[list[int], Weights]:
        """The value of each product, and the blame that results if each unit of it weighs as given."""
        totals: list[int] = []
        weights = Weights(np.zeros(len(self.stars.root)), np.zeros(len(self.stars.terms)))
        per_neighbour: dict[Arm, npt.NDArray[np.float64]] = {}
        for star, stake in products.items():
            if not self._has_features(star) or not len((shared := self._shared_roots(star))[0][2]):
                totals.append(0)
                continue
            sizes = [column.sizes[positions] for _, column, positions in shared]
            values = np.prod(sizes, axis=0, dtype=np.float64)
            total = values.sum()
            totals.append(int(total) if total < 2**53 else int(np.prod(sizes, axis=0, dtype=object).sum()))
            weights.terms[shared[0][1].roots[shared[0][2]]] += values * stake.whole
            for (arm, column, positions), size in zip(shared, sizes, strict=True):
                if arm not in per_neighbour:
                    per_neighbour[arm] = np.zeros((2, len(column.roots)))
                per_neighbour[arm][:, positions] += np.outer((stake.whole, stake.ends.get(arm, 0)), values / size)
        for arm, each in per_neighbour.items():
            self._spread(arm, np.repeat(each, self._column(arm).sizes, axis=1), weights)
        return totals, weights

    def _spread(self, arm: Arm, amounts: npt.NDArray[np.float64], weights: Weights) -> None:
        rows, (per_link, per_end) = self._column(arm).rows, amounts
        for feature in arm:
            span = self.stars.rows[feature]
            weights.rows[span.start + np.searchsorted(self.stars.pair[span], self.stars.pair[rows])] += per_link
        if arm[0].side in (Side.OUT, Side.IN):
            np.add.at(weights.terms, self.stars.other[rows], per_end)

    def neighbours(self, star: Star) -> Iterator[tuple[Term, dict[Arm, list[Term]]]]:
        """Each root that has all the arms, with the ends that each arm can have there."""
        if not self._has_features(star):
            return
        shared, terms = self._shared_roots(star), self.stars.terms
        for at in range(len(shared[0][2])):
            ends = {}
            for arm, column, positions in shared:
                start = column.starts[positions[at]]
                rows = column.rows[start : start + column.sizes[positions[at]]]
                others = self.stars.other[rows]
                # One call of `take` costs as much as looking up some twenty terms one by one.
                is_few = len(others) < 20
                ends[arm] = [terms[n].as_py() for n in others.tolist()] if is_few else terms.take(others).to_pylist()
            yield terms[self.stars.root[rows[0]]].as_py(), ends

    def occurrences(self, star: Star, *, is_symmetric: bool) -> Iterator[tuple[Triple, ...]]:
        """List the conflicts. A symmetric star is one that its neighbour sees just as its root does."""
        for root, ends in self.neighbours(star):
            for picks in product(*(ends[arm] for arm in star)):
                others = [pick for pick in picks if pick]
                if len(set(others)) == len(others) and not (is_symmetric and others[0] < root):
                    yield tuple(
                        assertion(root, f.kind, pick) for arm, pick in zip(star, picks, strict=True) for f in arm
                    )


def _find(few: Numbers, ordered: Numbers) -> tuple[Numbers, Numbers]:
    """The positions, in both arrays, of the numbers that they share."""
    if not len(ordered):
        return ordered, ordered
    positions = ordered.searchsorted(few)
    kept = (ordered.take(positions, mode="clip") == few).nonzero()[0]
    return kept, positions[kept]
