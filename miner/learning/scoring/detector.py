"""How plausible a link is: a model for each relation, learned when it is first needed."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from miner.indexing import Numbers
from miner.learning.describing.features import Features
from miner.learning.describing.pairs import Pairs, in_batches
from miner.learning.link_graph import LinkGraph
from miner.learning.scoring.classifiers import LogOdds, fit
from miner.learning.scoring.recipes import RECIPES, View
from miner.learning.scoring.sdvalidate import Profile
from miner.learning.scoring.training_links import Examples, Teacher, best_columns
from miner.learning.settings import Settings
from miner.learning.sparse_matrices import Floats, Matrix

_FEW_LINKS = 10


@dataclass(frozen=True)
class Model:
    """What was learned of one relation."""

    profiles: tuple[Profile, Profile]
    columns: Numbers
    """The features that any of its classifiers uses."""
    real: Floats
    wrong: Floats
    """With `real`, the share of the examples that have each of those features."""
    classifiers: tuple[tuple[Numbers, LogOdds], ...]
    """For each view: its features, as positions in `columns`, and its classifier."""


class Judgement(NamedTuple):
    scores: Floats
    """From 0 to 1. With a classifier, one half means that the evidence fits real and wrong links equally."""
    rows: Floats
    """The pairs by the model's features."""
    against_classes: Floats
    """For the subjects and for the objects, how strongly their classes speak against the link."""


class Detector:
    def __init__(self, graph: LinkGraph, settings: Settings) -> None:
        self.graph, self._settings, self._recipe = graph, settings, RECIPES[settings.method]
        self._models: dict[int, Model] = {}

    @cached_property
    def features(self) -> Features:
        return Features(self.graph, self._settings, with_likeness=self._recipe.needs_likeness)

    def model(self, relation: int) -> Model:
        if relation not in self._models:
            self._models[relation] = self._learn(relation)
        return self._models[relation]

    def judge(self, pairs: Pairs) -> Judgement:
        model, classes = self.model(pairs.relation), pairs.classes(self.graph)
        ends: list[tuple[Profile, Matrix]] = list(zip(model.profiles, classes, strict=True))
        if not self._recipe.views:
            similarities = np.stack([profile.similarity(end) for profile, end in ends])
            return Judgement(similarities.min(axis=0), np.empty((len(pairs.subjects), 0)), -np.log(similarities))

        rows = self.features.of(pairs)[:, model.columns].toarray()
        total, surprises = np.zeros(len(rows)), np.zeros((2, len(rows)))
        if self._recipe.penalises_odd_classes:
            # If many links agree on an individual with unusual classes, the classes are more likely wrong than they.
            uses = self.features.uses(pairs).clip(1)
            whole = [profile.surprise(end) for profile, end in ends]
            penalties = np.stack([profile.penalty(own) for profile, own in zip(model.profiles, whole, strict=True)])
            total, surprises = -(penalties / uses).max(axis=0), np.stack(whole) / uses
        for view, (columns, classifier) in zip(self._recipe.views, model.classifiers, strict=True):
            total += view.verdict(classifier(rows[:, columns].astype(np.float64)))
        return Judgement(expit(total), rows, surprises)

    def scores(self, links: Numbers) -> Floats:
        """The scores of real links, given in order."""
        return np.concatenate([[], *(self.judge(pairs).scores for pairs in in_batches(self.graph, links))])

    def warnings(self) -> set[str]:
        """What limits the worth of the scores."""
        found, sizes = set(), np.bincount(self.graph.predicates)
        if not self.graph.classes:
            found.add("the graph states no classes, so its links are judged by paths and neighbours alone.")
        if few := int((sizes < _FEW_LINKS).sum()):
            found.add(f"relations with under {_FEW_LINKS} links ({few} of {len(sizes)}) give too little to learn from.")
        return found

    @cached_property
    def _teacher(self) -> Teacher:
        return Teacher(self.features, self._recipe.mistakes, self._settings.seed)

    def _learn(self, relation: int) -> Model:
        graph, span = self.graph, self.graph.span(relation)
        profiles = Profile.of(graph.members[graph.subjects[span]]), Profile.of(graph.members[graph.objects[span]])
        if not self._recipe.views:
            return Model(profiles, np.empty(0, np.int64), np.empty(0), np.empty(0), ())
        examples = self._teacher.examples(relation)
        trained = [self._train(view, examples) for view in self._recipe.views]
        columns = np.unique(np.concatenate([own for own, _ in trained]))
        classifiers = tuple((np.searchsorted(columns, own), classifier) for own, classifier in trained)
        real, wrong = examples.shares
        return Model(profiles, columns, real[columns], wrong[columns], classifiers)

    def _train(self, view: View, examples: Examples) -> tuple[Numbers, LogOdds]:
        examples = examples.lookalikes if view.lookalikes else examples
        columns = best_columns(examples, self._settings.features, self.features.columns(view.groups))
        rows = examples.rows[:, columns].astype(np.float64).toarray()
        return columns, fit(rows, examples.is_real, examples.weights, view.freedom, self._settings)
