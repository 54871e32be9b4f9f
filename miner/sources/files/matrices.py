"""Matrices of hashes that are written whole and read in many small slices."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from threading import Lock

import numpy as np

from miner.sources.files.arrays import Hashes
from miner.sources.files.workspace import Workspace


class Matrices:
    """The first few stay in memory. The others share one file, so that a slice costs no more than one read."""

    def __init__(self, width: int, workspace: Workspace) -> None:
        self._width, self._workspace, self._lock = width, workspace, Lock()
        self._room, self._written = workspace.working_memory // 4, 0
        self._matrices: list[Hashes | int] = []
        """Each matrix, or its position in the file."""
        self._path: Path | None = None

    def add(self, matrix: Hashes) -> int:
        """Keep a matrix, and return its number."""
        with self._lock:
            self._room -= matrix.nbytes
            self._matrices.append(matrix if self._room >= 0 else self._write(matrix))
            return len(self._matrices) - 1

    def rows(self, slices: Sequence[Sequence[int]]) -> Hashes:
        """Each slice is the number of a matrix, its first row, and the row to stop at."""
        rows, filled = np.empty((sum(stop - start for _, start, stop in slices), self._width), np.uint64), 0
        with ExitStack() as stack:
            file = stack.enter_context(self._path.open("rb")) if self._path else None
            for number, start, stop in (some for some in slices if some[1] < some[2]):
                target = rows[filled : (filled := filled + stop - start)]
                if not isinstance(matrix := self._matrices[number], int):
                    target[:] = matrix[start:stop]
                elif file:
                    file.seek(matrix + start * rows.strides[0])
                    file.readinto(target.data)
        return rows

    def close(self) -> None:
        if self._path:
            self._workspace.discard(self._path)

    def _write(self, matrix: Hashes) -> int:
        if self._path is None:
            with self._workspace.new_file() as self._path:
                self._path.touch()
        with self._workspace.writing(), self._path.open("ab") as file:
            file.write(matrix.data)
        self._written += matrix.nbytes
        return self._written - matrix.nbytes
