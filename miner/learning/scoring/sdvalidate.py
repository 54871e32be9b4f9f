"""SDValidate (Paulheim and Bizer, 2014): do an individual's classes resemble those usual at its end of a relation?"""

from dataclasses import dataclass

import numpy as np

from miner.learning.sparse_matrices import Floats, Matrix

_UNUSUAL_SHARES = 0.03, 0.1
_FAR_BELOW = 1 / 3
_LEAST_SIMILARITY = 1e-6
_STEEPNESS = 6
_MAX_PENALTY = 4


@dataclass(frozen=True)
class Profile:
    """The classes at one end of a relation."""

    shares: Floats
    """For each class, the share of the links that have a member at this end."""
    floor: float
    """The similarity that all but the most unusual of the ends with classes reach."""

    @staticmethod
    def of(classes: Matrix) -> "Profile":
        """From the classes at this end of each link."""
        shares = classes.sum(axis=0, dtype=np.float64) / classes.shape[0]
        known = _cosines(classes, shares)[np.diff(classes.indptr) > 0]
        lowest, low = np.quantile(known, _UNUSUAL_SHARES) if len(known) else (1, 1)
        # Where the odd ends are more than the first share, they would set the floor themselves.
        return Profile(shares, float(max(lowest, _FAR_BELOW * low)))

    def similarity(self, classes: Matrix) -> Floats:
        """From 0 to 1. Nothing is held against an individual without classes."""
        return _cosines(classes, self.shares)

    def surprise(self, classes: Matrix) -> Floats:
        """In log-odds, how far the similarity falls below the floor.

        A relation whose ends have many classes has low similarities throughout, and is not blamed for that.
        """
        return np.asarray(_STEEPNESS * np.log(self.floor / self.similarity(classes)).clip(0))

    def penalty(self, surprise: Floats) -> Floats:
        """The surprise, bounded so that it does not drown other evidence. It counts less where the ends are varied."""
        return np.asarray(surprise.clip(max=_MAX_PENALTY) * np.sqrt(self.floor))


def _cosines(classes: Matrix, shares: Floats) -> Floats:
    lengths = np.sqrt(np.diff(classes.indptr)) * np.linalg.norm(shares)
    cosines = np.divide(classes @ shares, lengths, out=np.ones(len(lengths)), where=lengths > 0)
    return np.asarray(cosines.clip(_LEAST_SIMILARITY, 1))
