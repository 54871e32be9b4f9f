"""The NumPy arrays and sparse matrices that learning works on."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any
"""A `csr_array`. SciPy ships no types."""


def incidence(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """The matrix with a 1 in each of these cells, however often it is named."""
    return present(tally(rows, columns, shape))


def tally(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """The matrix that counts how often each cell is named."""
    return csr_array((np.ones(len(rows), np.float32), (rows, columns)), shape=shape)


def present(counts: Matrix) -> Matrix:
    return (counts > 0).astype(np.float32)


def slices(costs: Ints, budget: int) -> Iterator[slice]:
    """Cut a sequence into runs that cost about `budget` each."""
    cuts = np.flatnonzero(np.diff(np.cumsum(costs) // budget)) + 1
    yield from map(slice, [0, *cuts], [*cuts, len(costs)])


def row_of(matrix: Matrix, row: int) -> list[int]:
    """The columns in which the row has an entry."""
    return sorted(matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist())
