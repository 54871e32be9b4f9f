"""Index arithmetic on NumPy arrays of whole numbers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Numbers: TypeAlias = NDArray[np.integer[Any]]
_Positions: TypeAlias = NDArray[np.int64]


def positions(ordered: _Numbers, wanted: _Numbers) -> _Positions:
    """Where each wanted number stands among the ordered ones; -1 if it is not there."""
    if not len(ordered):
        return np.full(len(wanted), -1)
    found = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[found] == wanted, found, -1)


def run_starts(ordered: _Numbers) -> _Positions:
    """The positions at which a new number begins."""
    return np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1]))[: len(ordered)])


def spread(starts: _Positions, stops: _Positions) -> tuple[_Positions, _Positions]:
    """Every position in each of these ranges, as (which range, position)."""
    lengths = stops - starts
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(lengths))[owners]
