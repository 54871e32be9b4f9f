"""The methods of scoring, each as the classifiers that it trains for a relation and the weight of their verdicts."""

from dataclasses import dataclass, replace

import numpy as np

from miner.learning.describing.features import CLASSES, LIKENESSES, Group
from miner.learning.scoring.training_links import VARIED_MISTAKES, Mistakes
from miner.learning.settings import Method
from miner.learning.sparse_matrices import Floats


@dataclass(frozen=True)
class View:
    """One classifier of a relation: what it sees, and how its log-odds count."""

    groups: frozenset[Group]
    freedom: float
    """The inverse of the strength with which it is regularised."""
    weight: float = 1.0
    least: float = 0.0
    most: float = np.inf
    """With `least`, bounds on the odds that it gives, since any one view misjudges some links."""
    lookalikes: bool = False
    """Whether it learns only from wrong links with fitting classes, so that odd classes are not counted twice."""

    def verdict(self, log_odds: Floats) -> Floats:
        """The weighted log-odds, squashed to lie between `least` and `most`. The map is monotonic, and keeps 0."""
        odds = self.least + (1 - self.least) * np.exp(log_odds)
        return np.asarray(-self.weight * np.log(1 / self.most + (1 - 1 / self.most) / odds))


@dataclass(frozen=True)
class Recipe:
    views: tuple[View, ...]
    mistakes: Mistakes
    penalises_odd_classes: bool = False

    @property
    def needs_likeness(self) -> bool:
        return any(view.groups & _LIKENESS for view in self.views)


_CLASSES = frozenset(CLASSES)
_STEPS = frozenset({Group.STEP})
_PATHS = frozenset({Group.PATH, Group.LOOP})
_LIKENESS = frozenset(LIKENESSES)

RECIPES: dict[Method, Recipe] = {
    "patybred": Recipe((View(_CLASSES | _STEPS | _PATHS, freedom=1),), Mistakes()),
    "sdvalidate": Recipe((), Mistakes()),
    "combined": Recipe(
        (
            # Do the ends have the right classes?
            View(_CLASSES, freedom=1, weight=1.25, most=2),
            # Of those with such classes, are they the right two? A classifier that sees a link's inverse learns little
            # else, and is blind once the inverse is wrong too. So the direct links have one of their own.
            View(_STEPS, freedom=10, weight=1.5, least=1 / 30, most=2, lookalikes=True),
            View(_PATHS, freedom=0.5, weight=0.75, most=20, lookalikes=True),
            View(_LIKENESS, freedom=0.5, weight=0.25, most=20, lookalikes=True),
            View(frozenset(Group) - _CLASSES - _STEPS, freedom=0.2, weight=0.5, most=20, lookalikes=True),
        ),
        replace(VARIED_MISTAKES, per_link=4),
        penalises_odd_classes=True,
    ),
}
