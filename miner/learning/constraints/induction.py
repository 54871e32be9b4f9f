"""Domains and ranges by statistical schema induction (Völker and Niepert, 2011), the baseline for learned shapes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from miner.learning.link_graph import LinkGraph
from miner.learning.settings import Pruning
from miner.learning.sparse_matrices import row_of
from miner.rdf.sparql import is_writable
from miner.rdf.terms import Triple
from miner.rdf.vocabulary import RDFS, is_builtin


class Induced(NamedTuple):
    axiom: Triple
    confidence: float
    """The share of the relation's links whose end has the class."""
    support: int
    """The number of those links."""


def induce(graph: LinkGraph, pruning: Pruning) -> Iterator[Induced]:
    """For each end of each relation, the most specific classes that have the support and the confidence."""
    for relation, term in enumerate(graph.relations):
        if is_builtin(term) or not is_writable(term):
            continue
        span = graph.span(relation)
        for predicate, ends in ((RDFS.domain, graph.subjects[span]), (RDFS.range, graph.objects[span])):
            counts = graph.members[ends].sum(axis=0, dtype=np.int64)
            enough = np.flatnonzero((counts >= pruning.support) & (counts / len(ends) >= pruning.confidence))
            implied: set[int] = set()
            for cls in graph.narrowest_first(enough.tolist()):
                if cls not in implied and is_writable(graph.classes[cls]):
                    implied.update(row_of(graph.ancestors, cls))
                    yield Induced(
                        (term, predicate, graph.classes[cls]), float(counts[cls] / len(ends)), int(counts[cls])
                    )
