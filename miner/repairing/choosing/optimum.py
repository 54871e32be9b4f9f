"""A cheapest cover, by linear programming with HiGHS.

    minimise  Σ cost(b) x(b)      over blocks b and groups g, with all variables between 0 and 1
    where     y(g) ≤ x(b)         for each block b of g
              Σ y(g) ≥ 1          over the groups of each demand

This has the optimum of the program with a row for every conflict, at a fraction of its size. Where k groups exclude
each other in pairs, as the values of a functional property do, one row says that k - 1 must go: the pairs ask only for
half. Limits are on size and nodes, never on time, so the result does not depend on the machine.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from miner.indexing import Numbers, components, unique
from miner.problems import MinerError
from miner.repairing.choosing.cover import Cover

Vector: TypeAlias = npt.NDArray[np.float64]
Matrix: TypeAlias = "sparse.csr_array[np.float64]"

_ROWS_AT_ONCE = 5_000
"""Independent parts are solved together up to this size: a call has an overhead, and the simplex is superlinear."""
_ROWS_TO_BRANCH_ON = 300
_MAX_ROWS_TO_BRANCH_ON = 3_000
_SMALL_PART = 100
_NODES = 200
_TOLERANCE = 1e-6


def take_cheapest(cover: Cover[Any]) -> float:
    """Meet every demand at a cost near the least, and return a cost that no cover is below."""
    if not cover.demands:
        return 0.0
    matrix, floors, costs, variable_of = _program(cover)
    values = np.zeros(len(costs))
    for rows, columns in _parts(matrix, _ROWS_AT_ONCE):
        relaxed = linprog(costs[columns], -matrix[rows][:, columns], -floors[rows], bounds=(0, 1), method="highs-ds")
        if not relaxed.success:
            raise MinerError(f"HiGHS could not solve the repair's linear program ({relaxed.message}). Try rank.")
        values[columns] = relaxed.x
    bound = float(costs @ values)

    _branch(matrix, floors, costs, values)
    cover.take(np.flatnonzero(values[: len(cover.blocks)] > 1 - _TOLERANCE).tolist())
    for demand in cover.unmet():
        best = min(cover.demands[demand], key=lambda group: (-round(values[variable_of[group]], 5), cover.price(group)))
        cover.take(cover.missing(best))
    return bound


def _program(cover: Cover[Any]) -> tuple[Matrix, Vector, Vector, list[int]]:
    """Rows `matrix @ x ≥ floors`, the costs, and each group's variable. A group of one block shares the block's."""
    width = len(cover.blocks)
    variable_of, pairs = [], []
    for blocks in cover.groups:
        variable_of.append(blocks[0] if len(blocks) == 1 else width)
        if len(blocks) > 1:
            pairs += [(block, width) for block in blocks]
            width += 1
    demands = list(dict.fromkeys(tuple(sorted({variable_of[group] for group in groups})) for groups in cover.demands))
    cliques = list(_cliques([demand for demand in demands if len(demand) == 2]))
    others = [demand for demand in demands if len(demand) != 2]
    columns = np.array([variable for row in (*pairs, *cliques, *others) for variable in row])
    starts = np.cumsum([0, *(len(row) for row in (*pairs, *cliques, *others))])
    entries = np.ones(len(columns))
    entries[1 : 2 * len(pairs) : 2] = -1
    matrix = sparse.csr_array((entries, columns, starts), shape=(len(starts) - 1, width))
    floors = np.concatenate([np.zeros(len(pairs)), [len(clique) - 1 for clique in cliques], np.ones(len(others))])
    return matrix, floors, np.concatenate([cover.costs, np.zeros(width - len(cover.blocks))]), variable_of


def _cliques(edges: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Cliques that together have every edge, each grown greedily from an edge that none has yet."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for one, other in edges:
        neighbours[one].add(other)
        neighbours[other].add(one)
    member_of: dict[int, set[int]] = defaultdict(set)
    for number, (one, other) in enumerate(edges):
        if member_of[one].isdisjoint(member_of[other]):
            clique, common = [one, other], neighbours[one] & neighbours[other]
            while common:
                clique.append(min(common))
                common &= neighbours[clique[-1]]
            for member in clique if len(clique) > 2 else ():
                member_of[member].add(number)
            yield clique


def _branch(matrix: Matrix, floors: Vector, costs: Vector, values: Vector) -> None:
    """Make the fractional values whole, part by part, where a part is small enough.

    A small part is solved anew. In any other the whole values are kept, which usually leaves small parts.
    """
    is_open = np.abs(values - values.round()) > _TOLERANCE
    part = _part_of_column(matrix)
    is_open |= np.isin(part, part[is_open]) & (np.bincount(part)[part] <= _SMALL_PART)
    fractional = np.flatnonzero(is_open)
    floors = floors - matrix @ np.where(is_open, 0, values.round())
    matrix = matrix[:, fractional]
    binding = np.flatnonzero(matrix.minimum(0).sum(axis=1) < floors)
    matrix, floors = matrix[binding], floors[binding]
    for rows, columns in _parts(matrix, _ROWS_TO_BRANCH_ON):
        if len(rows) <= _MAX_ROWS_TO_BRANCH_ON:
            whole = milp(
                costs[fractional[columns]],
                constraints=LinearConstraint(matrix[rows][:, columns], lb=floors[rows]),
                integrality=np.ones(len(columns), dtype=np.int64),
                bounds=Bounds(0, 1),
                options={"node_limit": _NODES},
            )
            if whole.x is not None:
                values[fractional[columns]] = whole.x


def _part_of_column(matrix: Matrix) -> Numbers:
    """Columns are in one part if a chain of rows joins them."""
    firsts = np.repeat(matrix.indices[matrix.indptr[:-1]], np.diff(matrix.indptr))
    return components(matrix.shape[1], (firsts, matrix.indices))


def _parts(matrix: Matrix, size: int) -> Iterator[tuple[Numbers, Numbers]]:
    """Rows, with their columns, that share no column with other rows. Small parts are packed to about this size."""
    if not matrix.shape[0]:
        return
    part_of_row = _part_of_column(matrix)[matrix.indices[matrix.indptr[:-1]]]
    heights = np.bincount(part_of_row)
    small = np.where(heights < size, heights, 0)
    pack_of_row = np.where(heights < size, np.cumsum(small) // size, -1 - np.arange(len(heights)))[part_of_row]
    order = np.argsort(pack_of_row, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(pack_of_row[order])) + 1):
        yield rows, unique(matrix[rows].indices.astype(np.int64))
