"""The pairs of individuals that are judged together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from miner.indexing import Mask, Numbers
from miner.learning.link_graph import LinkGraph
from miner.learning.sparse_matrices import Matrix

_LINKS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Pairs:
    """Links of one relation, real or hypothetical. The latter are made by changing one end of a real one."""

    relation: int
    subjects: Numbers
    objects: Numbers
    originals: Numbers
    """The real links that they are made from."""
    replacing: Mask
    """Whether the pair takes its original's place, rather than standing beside it."""
    supposed: tuple[Matrix, Matrix] | None = None
    """Classes for the subjects and the objects, in place of their own."""

    def classes(self, graph: LinkGraph) -> tuple[Matrix, Matrix]:
        return self.supposed or (graph.members[self.subjects], graph.members[self.objects])

    @staticmethod
    def of(graph: LinkGraph, links: Numbers) -> "Pairs":
        """Real links of one relation."""
        relation = int(graph.predicates[links[0]])
        return Pairs(relation, graph.subjects[links], graph.objects[links], links, np.zeros(len(links), bool))


def in_batches(graph: LinkGraph, links: Numbers, size: int = _LINKS_AT_ONCE) -> Iterator[Pairs]:
    """Real links, given in order, in batches of one relation each."""
    for own in np.split(links, np.flatnonzero(np.diff(graph.predicates[links])) + 1):
        for start in range(0, len(own), size):
            yield Pairs.of(graph, own[start : start + size])
