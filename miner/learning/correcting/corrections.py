"""CoCKG: what a suspect link should have been. Either an end has the wrong class, or it is the wrong individual."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import logit

from miner.indexing import Mask, Numbers
from miner.learning.correcting.similar_names import NameIndex
from miner.learning.correcting.type_predictor import TypePredictor
from miner.learning.describing.pairs import Pairs, in_batches
from miner.learning.link_graph import number
from miner.learning.scoring.detector import Detector
from miner.learning.settings import Thresholds
from miner.learning.sparse_matrices import Floats, row_of
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import RDF

_SUSPECTS_AT_ONCE = 500
_DISTANCE_WEIGHT = 2.0
"""In log-odds. The best-known candidate scores highest, but the one with the nearest name is more often meant."""


@dataclass(frozen=True)
class Correction:
    link: Triple
    score: float
    kind: Literal["subject", "object", "class"]
    """What is wrong: that end of the link, or the classes of the individual that `proposal` is about."""
    proposal: Triple
    """The link to state instead, or the class assertion to add."""
    new_score: float


class Corrector:
    def __init__(self, detector: Detector, thresholds: Thresholds) -> None:
        self._detector, self._graph, self._thresholds = detector, detector.graph, thresholds

    @cached_property
    def predictor(self) -> TypePredictor:
        return TypePredictor(self._graph)

    @cached_property
    def _names(self) -> NameIndex:
        return NameIndex(self._graph)

    def best(self, links: Numbers) -> list[Correction]:
        """At most one correction for each of these links, in their order."""
        found = self.other_classes(np.sort(links))
        for link, candidates in self.other_ends(np.setdiff1d(links, list(found))).items():
            found[link] = candidates[0]
        return [found[link] for link in links.tolist() if link in found]

    def other_classes(self, links: Numbers) -> dict[int, Correction]:
        """The links that become plausible once an end has the classes that its other links suggest."""
        graph, found = self._graph, dict[int, Correction]()
        for pairs in in_batches(graph, links, _SUSPECTS_AT_ONCE) if graph.classes else ():
            old, stated = self._detector.judge(pairs).scores, pairs.classes(graph)
            for side, (ends, others) in enumerate([(pairs.subjects, pairs.objects), (pairs.objects, pairs.subjects)]):
                predicted = self.predictor.without_links(ends, np.full(len(ends), 2 * pairs.relation + side), others)
                supposed = (stated[0], predicted) if side else (predicted, stated[1])
                new = self._detector.judge(replace(pairs, supposed=supposed)).scores
                for row in np.flatnonzero(self._enough(old, new)).tolist():
                    link, added = int(pairs.originals[row]), {*row_of(predicted, row)} - {*row_of(stated[side], row)}
                    before, after = old[row].item(), new[row].item()
                    if added and (link not in found or after > found[link].new_score):
                        cls = graph.classes[graph.narrowest_first(added)[0]]
                        proposal = graph.individuals[ends[row]], RDF.type, cls
                        found[link] = Correction(graph.triple(link), before, "class", proposal, after)
        return found

    def other_ends(self, links: Numbers) -> dict[int, list[Correction]]:
        """The links that become plausible with a confusable individual at one end, and those candidates, best first."""
        graph, found = self._graph, defaultdict[int, list[Correction]](list)
        for pairs in in_batches(graph, links, _SUSPECTS_AT_ONCE):
            scores = self._detector.judge(pairs).scores
            candidates, distances = self._candidates(pairs, np.flatnonzero(self._enough(scores, np.ones_like(scores))))
            if not len(distances):
                continue
            old = scores[np.searchsorted(pairs.originals, candidates.originals)]
            new = self._detector.judge(candidates).scores
            order = np.argsort(_DISTANCE_WEIGHT * distances - logit(new), kind="stable")
            for row in order[self._enough(old, new)[order]].tolist():
                link = graph.triple(candidates.originals[row])
                subject, obj = graph.individuals[candidates.subjects[row]], graph.individuals[candidates.objects[row]]
                kind: Literal["subject", "object"] = "object" if subject == link[0] else "subject"
                correction = Correction(link, old[row].item(), kind, (subject, link[1], obj), new[row].item())
                found[int(candidates.originals[row])].append(correction)
        return dict(found)

    def _enough(self, old: Floats, new: Floats) -> Mask:
        return (new >= self._thresholds.min_score) & (new >= self._thresholds.gain * old)

    def _candidates(self, pairs: Pairs, rows: Numbers) -> tuple[Pairs, Floats]:
        """The links that change one end of a suspect, are new, and respect the relation's domain and range."""
        graph, relation = self._graph, self._graph.relations[pairs.relation]
        entries = [
            (row, side, other, distance)
            for row in rows.tolist()
            for side, ends in enumerate((pairs.subjects, pairs.objects))
            for other, distance in self._names.confusable(int(ends[row])).items()
        ]
        table = np.array(entries).reshape(-1, 4)
        rows, sides, others = table[:, :3].T.astype(np.int64)
        subjects, objects = np.where(sides, pairs.subjects[rows], others), np.where(sides, others, pairs.objects[rows])
        fits = np.where(sides, *(self._fit(others, end.get(relation, [])) for end in (graph.ranges, graph.domains)))
        keep = fits & (subjects != objects) & (graph.find(pairs.relation, subjects, objects) < 0)
        originals = pairs.originals[rows[keep]]
        return Pairs(pairs.relation, subjects[keep], objects[keep], originals, keep[keep]), table[keep, 3]

    def _fit(self, individuals: Numbers, required: list[Term]) -> Mask:
        """Whether each has the required classes, or has none at all. A class that nobody has is not asked for."""
        wanted = [found for term in required if (found := number(self._graph.classes, term)) is not None]
        classes = self._graph.members[individuals]
        return np.asarray((classes[:, wanted].sum(axis=1) == len(wanted)) | (np.diff(classes.indptr) == 0))
