"""Sparse matrices. Throughout the package, "individuals by classes" has a row for each individual, and so on."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.indexing import Numbers, sparse, spread

Floats: TypeAlias = NDArray[np.floating[Any]]
Matrix: TypeAlias = Any
"""A `csr_array`. SciPy ships no types."""


def incidence(rows: Numbers, columns: Numbers, shape: tuple[int, int]) -> Matrix:
    """The matrix with a 1 in each of these cells, however often it is named."""
    return indicator(count_matrix(rows, columns, shape))


def count_matrix(rows: Numbers, columns: Numbers, shape: tuple[int, int]) -> Matrix:
    """The matrix that counts how often each cell is named."""
    return sparse(rows, columns, shape, np.ones(len(rows), np.float32))


def indicator(counts: Matrix) -> Matrix:
    return (counts > 0).astype(np.float32)


def entries(matrix: Matrix, rows: Numbers) -> tuple[Numbers, Numbers]:
    """Every entry in these rows, as (position in `rows`, column)."""
    owners, cells = spread(matrix.indptr[rows], matrix.indptr[rows + 1])
    return owners, matrix.indices[cells].astype(np.int64)


def row_of(matrix: Matrix, row: int) -> list[int]:
    """The columns in which the row has an entry."""
    return sorted(matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist())
