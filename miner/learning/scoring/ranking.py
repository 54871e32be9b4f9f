"""Every link of a graph, the most suspect first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np

from miner.indexing import Numbers
from miner.learning.describing.pairs import in_batches
from miner.learning.link_graph import LinkGraph
from miner.learning.scoring.detector import Detector
from miner.learning.scoring.reasons import reasons
from miner.learning.sparse_matrices import Floats
from miner.mining.options import Progress
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Triple


class Suspect(NamedTuple):
    link: Triple
    score: float
    """From 0 to 1. The lower, the more suspect."""
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Sequence[Suspect]):
    graph: LinkGraph
    order: Numbers
    """The numbers of the links, by score."""
    scores: Floats
    reasons: Sequence[str]

    def __len__(self) -> int:
        return len(self.order)

    def __iter__(self) -> Iterator[Suspect]:
        return map(self._suspect, self.order)

    @overload
    def __getitem__(self, rank: int) -> Suspect: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Suspect]: ...
    def __getitem__(self, rank: int | slice) -> Suspect | list[Suspect]:
        if isinstance(rank, slice):
            return [self._suspect(link) for link in self.order[rank]]
        return self._suspect(self.order[rank])

    def _suspect(self, link: int) -> Suspect:
        return Suspect(self.graph.triple(link), float(self.scores[link]), self.reasons[link])


def rank(detector: Detector, prefixes: Prefixes, progress: Progress) -> Ranking:
    graph, total = detector.graph, len(detector.graph.subjects)
    scores, worded = np.empty(total), list[str]()
    for pairs in in_batches(graph, np.arange(total)):
        progress("Scoring links", len(worded), total)
        judgement = detector.judge(pairs)
        scores[pairs.originals] = judgement.scores
        worded += reasons(detector, pairs.relation, judgement, prefixes.short)
    return Ranking(graph, np.argsort(scores, kind="stable"), scores, worded)
