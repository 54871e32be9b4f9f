"""The classifiers of scikit-learn, each as a function from rows of features to the log-odds that a link is real."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import logit
from sklearn.linear_model import LogisticRegression

from miner.indexing import Mask
from miner.learning.settings import Settings
from miner.learning.sparse_matrices import Floats

LogOdds: TypeAlias = Callable[[Floats], Floats]

_MOST_CERTAIN = 0.999


def fit(rows: Floats, is_real: Mask, weights: Floats, freedom: float, settings: Settings) -> LogOdds:
    """`freedom` is the inverse of the strength with which a linear model is regularised."""
    seed = settings.seed % 2**32
    if not rows.shape[1]:
        return lambda rows: np.zeros(len(rows))
    if settings.classifier == "forest":
        from sklearn.ensemble import RandomForestClassifier

        forest = RandomForestClassifier(50, max_depth=12, min_samples_leaf=3, random_state=seed)
        forest.fit(rows, is_real, sample_weight=weights)
        return lambda rows: logit(forest.predict_proba(rows)[:, 1].clip(1 - _MOST_CERTAIN, _MOST_CERTAIN))
    if settings.classifier == "svm":
        from sklearn.svm import LinearSVC

        machine = LinearSVC(C=freedom, dual=False, random_state=seed).fit(rows, is_real, sample_weight=weights)
        # Margins of different relations are not comparable until they are scaled to odds (Platt).
        scale = _logistic(machine.decision_function(rows)[:, None], is_real, weights, 10)
        return lambda rows: scale(machine.decision_function(rows)[:, None])
    return _logistic(rows, is_real, weights, freedom)


def _logistic(rows: Floats, is_real: Mask, weights: Floats, freedom: float) -> LogOdds:
    model = LogisticRegression(C=freedom, solver="newton-cholesky").fit(rows, is_real, sample_weight=weights)
    slopes, intercept = model.coef_[0], model.intercept_[0]
    return lambda rows: rows @ slopes + intercept
