"""How plausible a link is: a model for each relation, learned when it is first needed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from miner.learning.arrays import Floats, Ints, Matrix
from miner.learning.classifiers import LogOdds, fit
from miner.learning.examples import Mistakes, Teacher, best_columns
from miner.learning.features import Features, Group, Pairs
from miner.learning.graph import LinkGraph
from miner.learning.profiles import Profile
from miner.learning.settings import Settings

MISTAKES = Mistakes(same_classes=0.4, same_role=0.1, replacing=0.5)
_LINKS_AT_ONCE = 20_000
_FEW_LINKS = 10


class View(NamedTuple):
    """One classifier of a relation: what it sees, and how its log-odds count."""

    groups: frozenset[Group]
    freedom: float
    weight: float
    unseen: float = 0.0
    """The share of wrong links that look right in this view. It bounds what the view can say in a link's favour."""


class Recipe(NamedTuple):
    views: tuple[View, ...]
    mistakes: Mistakes
    surprise_weight: float


_CLASSES = frozenset({Group.SUBJECT_CLASS, Group.OBJECT_CLASS})
_CLASSES_AND_PATHS = _CLASSES | {Group.PATH, Group.LOOP}
_RECIPES = {
    "patybred": Recipe((View(_CLASSES_AND_PATHS | {Group.STEP}, freedom=1, weight=1),), Mistakes(), 0),
    # A classifier that sees a link's inverse learns little else, and is blind once the inverse is wrong too.
    # So the direct links have a classifier of their own.
    "combined": Recipe(
        (
            View(frozenset({Group.STEP}), freedom=10, weight=1.5, unseen=0.5),
            View(_CLASSES, freedom=1, weight=1, unseen=0.5),
            View(_CLASSES_AND_PATHS, freedom=0.5, weight=0.5),
            View(frozenset(Group) - {Group.STEP}, freedom=0.2, weight=0.5),
        ),
        MISTAKES,
        surprise_weight=3,
    ),
    "sdvalidate": Recipe((), Mistakes(), 0),
}


@dataclass(frozen=True)
class Model:
    """What was learned of one relation."""

    profiles: tuple[Profile, Profile]
    columns: Ints
    """The features that any of its classifiers uses."""
    real: Floats
    wrong: Floats
    """With `real`, the share of the examples that have each of those features."""
    classifiers: tuple[tuple[Ints, LogOdds], ...]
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
        self.graph, self._settings, self._recipe = graph, settings, _RECIPES[settings.method]
        self._models: dict[int, Model] = {}

    @cached_property
    def features(self) -> Features:
        return Features(self.graph, self._settings)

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
        surprises = self._recipe.surprise_weight * np.stack([profile.surprise(end) for profile, end in ends])
        # An odd individual that many links agree on is one oddity, and more likely one of its classes than of theirs.
        surprises /= self.features.uses(pairs).clip(1)
        total = -surprises.max(axis=0)
        for view, (columns, classifier) in zip(self._recipe.views, model.classifiers, strict=True):
            log_odds = classifier(rows[:, columns].astype(np.float64))
            total -= view.weight * np.log(view.unseen + (1 - view.unseen) * np.exp(-log_odds))
        return Judgement(expit(total), rows, surprises)

    def scores(self, links: Ints) -> Floats:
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
        examples, views = self._teacher.examples(relation), self._recipe.views
        chosen = [best_columns(examples, self._settings.features, self.features.columns(view.groups)) for view in views]
        columns = np.unique(np.concatenate(chosen))
        classifiers = []
        for view, own in zip(views, chosen, strict=True):
            rows = examples.rows[:, own].astype(np.float64).toarray()
            classifier = fit(rows, examples.is_real, examples.weights, view.freedom, self._settings)
            classifiers.append((np.searchsorted(columns, own), classifier))
        real, wrong = examples.shares
        return Model(profiles, columns, real[columns], wrong[columns], tuple(classifiers))


def in_batches(graph: LinkGraph, links: Ints, size: int = _LINKS_AT_ONCE) -> Iterator[Pairs]:
    """Real links, given in order, in batches of one relation each."""
    for own in np.split(links, np.flatnonzero(np.diff(graph.predicates[links])) + 1):
        for start in range(0, len(own), size):
            yield Pairs.of(graph, own[start : start + size])
