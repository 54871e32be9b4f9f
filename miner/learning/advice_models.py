"""The models behind `advise`. Replacements are worked out on demand, for a whole relation at a time."""

from collections.abc import Collection

import numpy as np

from miner.learning.correcting.corrections import Corrector
from miner.learning.extra import one_thread
from miner.learning.link_graph import LinkGraph, number
from miner.learning.scoring.detector import Detector
from miner.learning.settings import Settings, Thresholds
from miner.learning.sparse_matrices import row_of
from miner.rdf.terms import Triple
from miner.rdf.vocabulary import RDF


class Adviser:
    def __init__(self, graph: LinkGraph, triples: Collection[Triple], settings: Settings) -> None:
        detector = Detector(graph, settings)
        self._graph, self._corrector = graph, Corrector(detector, Thresholds())
        self._links = np.unique(np.fromiter((link for link in map(graph.link, triples) if link is not None), np.int64))
        self._pending = set(graph.predicates[self._links].tolist())
        self._proposals: dict[Triple, list[Triple]] = {}
        self.plausibility = dict(
            zip(map(graph.triple, self._links), detector.scores(self._links).tolist(), strict=True)
        )

        if stated := {triple: found for triple in triples if (found := self._membership(triple))}:
            scores = self._corrector.predictor.plausibility(*np.array(list(stated.values())).T).tolist()
            self.plausibility |= {triple: s for triple, s in zip(stated, scores, strict=True) if not np.isnan(s)}

    def replacements(self, triple: Triple) -> list[Triple]:
        graph = self._graph
        if membership := self._membership(triple):
            predicted = self._corrector.predictor.from_links(np.array(membership[:1]))
            added = {*row_of(predicted, 0)} - {*row_of(graph.members, membership[0])}
            return [(triple[0], RDF.type, graph.classes[cls]) for cls in graph.narrowest_first(added)]
        if (relation := number(graph.relations, triple[1])) in self._pending:
            self._pending.remove(relation)
            with one_thread():
                found = self._corrector.other_ends(self._links[graph.predicates[self._links] == relation])
            for corrections in found.values():
                self._proposals[corrections[0].link] = [correction.proposal for correction in corrections]
        return list(self._proposals.get(triple, ()))

    def _membership(self, triple: Triple) -> tuple[int, int] | None:
        individual, cls = number(self._graph.individuals, triple[0]), number(self._graph.classes, triple[2])
        if triple[1] != RDF.type or individual is None or cls is None:
            return None
        return (individual, cls) if cls in row_of(self._graph.asserted, individual) else None
