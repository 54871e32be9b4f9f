"""A sample of the matches on a hub, which grow with its square.

Only matches of which every assertion has many are dropped, so each assertion and class almost surely keeps some. Here
the first two assertions have 64 matches together, and a quarter of those is kept. The other two have one:

>>> keys, classes = np.array([[0] * 64 + [2], [1] * 64 + [3]]), np.zeros(65, int)
>>> [(len(kept), weight) for kept, weight in _Sampler(4).samples(keys, classes)]
[(1, 1), (16, 4)]
"""

from collections.abc import Iterator

import numpy as np

from miner.counting.index import Index
from miner.counting.join import Effort, Matches
from miner.counting.tally import Chosen, chosen_completions, open_matches_of
from miner.counting.templates import Queries
from miner.indexing import Numbers

_MATCHES_PER_ASSERTION = 16


def sampled_matches(
    index: Index, queries: Queries, chosen: Chosen, effort: Effort
) -> Iterator[tuple[Matches, Numbers, int]]:
    """Some `chosen_matches`, and how many each stands for: drawn before open-ended slots get ends, and after."""
    arcs, orbit = len(index.edge), index.edges.kept[index.edge]
    before, after = _Sampler(arcs + len(index.groups.label)), _Sampler(len(index.edges.members))
    for some in open_matches_of(index, queries, chosen, effort):
        for drawn, weight in before.samples(some.picks + arcs * some.is_open_ended, some.template):
            for matches, number in chosen_completions(index, queries, chosen, some.where(drawn), effort):
                for kept, more in after.samples(orbit.take(matches.picks), number):
                    yield matches.where(kept), number[kept], weight * more


class _Sampler:
    def __init__(self, assertions: int) -> None:
        self._matches, self._chance = np.zeros(assertions, np.int64), np.random.default_rng(0)

    def samples(self, assertions: Numbers, classes: Numbers) -> Iterator[tuple[Numbers, int]]:
        """Each column is a match. Yields the positions of some, with the power of two that each of them stands for."""
        self._matches += np.bincount(assertions.ravel(), minlength=len(self._matches))
        fewest = np.minimum(self._matches.take(assertions).min(axis=0), np.bincount(classes).take(classes))
        powers = np.log2(np.maximum(fewest // _MATCHES_PER_ASSERTION, 1), dtype=np.float32).astype(np.int8)
        for power in np.flatnonzero(np.bincount(powers)).tolist():
            alike = np.flatnonzero(powers == power)
            count = max(round(len(alike) / 2**power), 1)
            yield np.sort(self._chance.choice(alike, count, replace=False, shuffle=False)), 2**power
