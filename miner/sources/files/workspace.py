"""The cores, memory and scratch folder that a store may use."""

import gc
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from threading import RLock
from typing import TypeAlias, TypeVar

import pyarrow as pa

from miner.concurrency import map_on_threads
from miner.problems import MinerError
from miner.sources.source_options import SourceOptions

T = TypeVar("T")
R = TypeVar("R")

Kept: TypeAlias = pa.RecordBatch | Path
"""Columns in memory, or in an Arrow file."""

_MB = 1 << 20
_DEFAULT_MEMORY = 4096 * _MB
_WORKING_MEMORY = 512 * _MB
"""What a worker may need besides the columns that are kept."""
_MEMORY_PER_WORKER = 256 * _MB


class ScratchError(MinerError):
    """The scratch folder failed, which is no fault of the file that was being read."""


def load(kept: Kept) -> pa.RecordBatch:
    """A file is mapped, not read: it takes memory only where it is touched, and only while the result lives."""
    if not isinstance(kept, Path):
        return kept
    try:
        with pa.memory_map(str(kept)) as file:
            return pa.ipc.open_file(file).get_batch(0)
    except FileNotFoundError:
        raise MinerError(
            f"the temporary file {kept} is missing. On a cluster, put the scratch folder where every worker sees it."
        ) from None


def load_rows(kept: Kept, start: int, stop: int) -> pa.RecordBatch:
    """A copy, since a slice would keep its file mapped, or drag all the other rows into a pickle."""
    rows = load(kept)[start:stop]
    return pa.record_batch([pa.concat_arrays([column, column[:0]]) for column in rows.columns], schema=rows.schema)


class Workspace:
    def __init__(self, options: SourceOptions) -> None:
        memory = options.memory_limit or _DEFAULT_MEMORY
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.workers = max(1, min(options.workers or cores, memory // _MEMORY_PER_WORKER))
        self.block_size = max(1024, min(16 * _MB, memory // self.workers // 32))
        """Bytes of text that a worker reads at once. It needs about five times as much memory for them."""
        self._room = max(memory // 64, (memory - _WORKING_MEMORY * self.workers) // 3)
        self.working_memory = min(memory, _WORKING_MEMORY * self.workers)
        self._scratch = options.scratch
        self._folder: Path | None = None
        self._numbers = count()
        self._lock = RLock()
        self.close: Callable[[], object] = lambda: None

    @staticmethod
    def within(folder: Path, block_size: int) -> "Workspace":
        """For one task on a cluster. It has one core, and leaves all that it keeps in the folder of another."""
        workspace = Workspace(SourceOptions(workers=1, scratch=folder))
        workspace.block_size, workspace._room = block_size, -1
        with workspace.writing():
            workspace._folder = Path(tempfile.mkdtemp(dir=folder))
        return workspace

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """`map` on all cores, in order, and never far ahead. Threads will do: Arrow and NumPy release the GIL."""
        return map_on_threads(function, items, self.workers)

    def keep(self, columns: pa.RecordBatch) -> Kept:
        """Hold columns in memory while there is room, and spill them after that."""
        with self._lock:
            if columns.nbytes <= self._room:
                self._room -= columns.nbytes
                return columns
        with (
            self.new_file() as path,
            pa.OSFile(str(path), "wb") as file,
            pa.ipc.new_file(file, columns.schema) as writer,
        ):
            writer.write_batch(columns)
        return path

    def discard(self, *parts: Kept) -> None:
        for kept in parts:
            if isinstance(kept, Path):
                with suppress(PermissionError):  # Windows keeps a file while it is mapped; it goes with the folder
                    kept.unlink(missing_ok=True)
            else:
                with self._lock:
                    self._room += kept.nbytes

    @contextmanager
    def new_file(self) -> Iterator[Path]:
        """A path to write to. It lasts until the workspace is closed."""
        with self._lock:
            path = self.folder() / str(next(self._numbers))
        with self.writing():
            yield path

    def folder(self) -> Path:
        """Made when it is first needed."""
        with self.writing(), self._lock:
            if self._folder is None:
                if self._scratch:
                    self._scratch.mkdir(parents=True, exist_ok=True)
                self._folder = Path(tempfile.mkdtemp(prefix="miner-", dir=self._scratch)).absolute()
                self.close = weakref.finalize(self, _remove, self._folder, os.getpid())
            return self._folder

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            where = self._scratch or tempfile.gettempdir()
            raise ScratchError(
                f"cannot write temporary files in {where}: {error.strerror or error}. Choose another scratch folder."
            ) from None


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked worker inherits the finaliser, but not the folder
        shutil.rmtree(folder, ignore_errors=True)
        if folder.exists():  # on Windows, files that are still mapped by columns which nothing uses
            gc.collect()
            shutil.rmtree(folder, ignore_errors=True)
