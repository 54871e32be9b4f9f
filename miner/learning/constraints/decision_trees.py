"""A decision tree for each relation, pruned to the branches that hold almost only wrong links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from miner.indexing import Numbers
from miner.learning.describing.features import CLASSES, Feature, Features, Group
from miner.learning.describing.pairs import in_batches
from miner.learning.scoring.training_links import VARIED_MISTAKES, Teacher, best_columns
from miner.learning.settings import Pruning, Settings
from miner.learning.sparse_matrices import row_of
from miner.rdf.sparql import is_writable


class Condition(NamedTuple):
    feature: Feature
    holds: bool


@dataclass(frozen=True)
class Branch:
    """A link of the relation that meets all the conditions is taken to be wrong."""

    relation: int
    conditions: tuple[Condition, ...]
    confidence: float
    support: float
    flagged: Numbers
    """The links of the graph that the tree sends down this branch."""


class Forester:
    def __init__(self, features: Features, settings: Settings, pruning: Pruning) -> None:
        self._features, self._settings, self._pruning = features, settings, pruning
        self._teacher = Teacher(features, VARIED_MISTAKES, settings.seed)
        columns = features.columns([*CLASSES, Group.STEP, Group.PATH, Group.LOOP])
        self._allowed = columns[[self._can_be_written(features.feature(column)) for column in columns]]

    def rules(self, relation: int) -> list[Branch]:
        """The rules of one relation. No link meets two of them."""
        features, span = self._features, self._features.graph.span(relation)
        if 2 * (span.stop - span.start) < self._pruning.support:
            return []
        examples = self._teacher.examples(relation)
        columns = best_columns(examples, self._settings.features, self._allowed)
        if not len(columns):
            return []
        tree = DecisionTreeClassifier(max_depth=self._pruning.depth, random_state=self._settings.seed % 2**32)
        tree.fit(examples.rows[:, columns].toarray(), examples.is_real, sample_weight=examples.weights)
        branches = list(self._branches(tree.tree_, [features.feature(column) for column in columns], 0, ()))
        if not branches:
            return []
        batches = in_batches(features.graph, np.arange(span.start, span.stop))
        routes = [tree.decision_path(features.of(pairs)[:, columns].toarray()) for pairs in batches]
        return [
            Branch(
                relation,
                self._simplified(conditions),
                confidence=float(tree.tree_.value[node, 0, 0]),
                support=float(tree.tree_.weighted_n_node_samples[node]),
                flagged=span.start + np.flatnonzero(np.vstack([route[:, [node]].toarray() for route in routes])),
            )
            for node, conditions in branches
        ]

    def _branches(
        self, tree: Any, features: Sequence[Feature], node: int, above: tuple[Condition, ...]
    ) -> Iterator[tuple[int, tuple[Condition, ...]]]:
        """The highest nodes that have the support and the confidence, each with the conditions that lead to it."""
        if tree.weighted_n_node_samples[node] < self._pruning.support - 1e-6:
            return
        if above and tree.value[node, 0, 0] >= self._pruning.confidence:
            yield node, above
        elif tree.children_left[node] >= 0:
            for child, holds in ((tree.children_left[node], False), (tree.children_right[node], True)):
                yield from self._branches(
                    tree, features, child, (*above, Condition(features[tree.feature[node]], holds))
                )

    def _simplified(self, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        """Without the conditions that a later one implies through the class hierarchy."""

        def implies(one: Condition, other: Condition) -> bool:
            if one.holds != other.holds or one.feature.group != other.feature.group or one.feature.group not in CLASSES:
                return False
            narrow, wide = (one, other) if one.holds else (other, one)
            return wide.feature.number in row_of(self._features.graph.ancestors, narrow.feature.number)

        return tuple(
            condition
            for position, condition in enumerate(conditions)
            if not any(implies(later, condition) for later in conditions[position + 1 :])
        )

    def _can_be_written(self, feature: Feature) -> bool:
        graph = self._features.graph
        if feature.group in CLASSES:
            return is_writable(graph.classes[feature.number])
        steps = () if feature.group == Group.LOOP else self._features.steps(feature)
        return all(is_writable(graph.relations[step // 2]) for step in steps)
