"""What can be said of a pair of individuals, as columns of ones and zeros.

Classes and paths are PaTyBRED's features. The others describe what else the two ends are linked to. They ignore all
links between the two, so that a wrong link cannot vouch for itself, nor can its inverse.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from miner.indexing import Numbers
from miner.learning.describing.likeness import Likeness
from miner.learning.describing.pairs import Pairs
from miner.learning.describing.paths import Neighbourhoods, best_paths
from miner.learning.link_graph import LinkGraph
from miner.learning.settings import Settings
from miner.learning.sparse_matrices import Floats, Matrix, count_matrix, indicator

LEVELS = 2 ** np.arange(10)
"""A count becomes the features "at least 1", "at least 2", "at least 4" and so on."""
RATIOS = np.array([0.05, 0.125, 0.2, 0.35, 0.6, 0.8, 1.25, 1.7, 3, 8])
"""The same for a likeness, where 1 is chance."""


class Group(IntEnum):
    SUBJECT_CLASS = 0
    OBJECT_CLASS = 1
    STEP = 2  # leads from the subject to the object
    PATH = 3  # of two steps, through a third individual
    LOOP = 4  # the subject is the object
    SUBJECT_STEP = 5  # leads from the subject to another individual
    OBJECT_STEP = 6
    SUBJECT_REPEATS = 7  # how many other links of this relation it has
    OBJECT_REPEATS = 8
    SUBJECT_DEGREE = 9  # how many other neighbours it has
    OBJECT_DEGREE = 10
    SHARED = 11  # how many neighbours the two share
    SUBJECT_LIKENESS = 12  # how much it has in common with the object's other subjects
    OBJECT_LIKENESS = 13


CLASSES = (Group.SUBJECT_CLASS, Group.OBJECT_CLASS)
LIKENESSES = (Group.SUBJECT_LIKENESS, Group.OBJECT_LIKENESS)


class Feature(NamedTuple):
    group: Group
    number: int
    """That of a class, step, path or level."""


class Features:
    def __init__(self, graph: LinkGraph, settings: Settings, with_likeness: bool = False) -> None:
        self.graph = graph
        self._likeness = Likeness(graph) if with_likeness else None
        self._around = Neighbourhoods(graph)
        self._paths = best_paths(self._around, settings.heuristic, settings.max_paths)
        classes, steps = len(graph.classes), self._around.steps
        widths = [classes, classes, steps, len(self._paths), 1, steps, steps, *[len(LEVELS)] * 5]
        widths += [len(RATIOS) if with_likeness else 0] * 2
        self._offsets = np.cumsum([0, *widths])

    def feature(self, column: int) -> Feature:
        group = Group(int(np.searchsorted(self._offsets, column, side="right")) - 1)
        return Feature(group, int(column - self._offsets[group]))

    def columns(self, groups: Iterable[Group]) -> Numbers:
        return np.concatenate([np.arange(self._offsets[group], self._offsets[group + 1]) for group in sorted(groups)])

    def steps(self, feature: Feature) -> tuple[int, ...]:
        """The steps of a path, or the one step of another feature."""
        if feature.group == Group.PATH:
            return divmod(int(self._paths[feature.number]), self._around.steps)
        return (feature.number,)

    def uses(self, pairs: Pairs) -> Floats:
        """For the subjects and for the objects, at that end of how many of the relation's links each stands."""
        counts, own = self._around.step_counts, np.full(len(pairs.subjects), 2 * pairs.relation)
        return np.stack([counts[pairs.subjects, own], counts[pairs.objects, own + 1]])

    def of(self, pairs: Pairs) -> Matrix:
        """Pairs by features."""
        graph, around, subjects, objects = self.graph, self._around, pairs.subjects, pairs.objects
        own, size = 2 * pairs.relation, len(subjects)
        old_subjects, old_objects = graph.subjects[pairs.originals], graph.objects[pairs.originals]
        forth, back = around.between(subjects, objects), around.between(objects, subjects)
        adjacent, is_loop = np.diff(forth.indptr) > 0, subjects == objects

        # The link itself says nothing, nor does a loop read backwards.
        itself = (forth.indices == own) | ((forth.indices == own + 1) & np.repeat(is_loop, np.diff(forth.indptr)))
        steps = csr_array((~itself, forth.indices, forth.indptr), shape=forth.shape)
        paths, shared = around.through_another(subjects, objects, self._paths)

        others, repeats, degrees = [], [], []
        for ends, old, step, joining in ((subjects, old_subjects, own, forth), (objects, old_objects, own + 1, back)):
            loses = pairs.replacing & (ends == old)
            lost = count_matrix(np.flatnonzero(loses), np.full(loses.sum(), step), (size, around.steps))
            counts = around.step_counts[ends] - joining - lost
            others.append(indicator(counts))
            repeats.append(_levels(counts[:, [step]].toarray()[:, 0]))
            degrees.append(_levels(around.degrees[ends] - adjacent - loses))

        loops = csr_array(is_loop[:, None])
        blocks = [*pairs.classes(graph), steps, paths, loops, *others, *repeats, *degrees, _levels(shared)]
        if self._likeness:
            blocks += [_levels(self._likeness.of(pairs, side), RATIOS) for side in (0, 1)]
        return hstack(blocks, format="csr", dtype=np.float32)


def _levels(amounts: Numbers | Floats, levels: Numbers | Floats = LEVELS) -> Matrix:
    return csr_array(amounts[:, None] >= levels)
