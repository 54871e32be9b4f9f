"""Reading on other machines, which see the files and the scratch folder under the same paths.

A task reads from the file itself and writes its segments to the scratch folder, so only their descriptions travel.
"""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, TypeVar

from miner.problems import MinerError, Notes
from miner.sources.files.workspace import Workspace

R = TypeVar("R")

Task: TypeAlias = Callable[[Path, Workspace], R]
"""What a worker does with a file. It must be fit to be pickled."""


@dataclass(frozen=True)
class Cluster:
    executor: Executor
    workspace: Workspace
    notes: Notes

    def submit(self, task: Task[R], path: Path) -> Future[R]:
        folder, block_size = self.workspace.folder(), self.workspace.block_size
        return self.executor.submit(_run, task, path, _version(path), folder, block_size)

    def result(self, future: Future[R], label: str) -> R | None:
        """None if the cluster failed, and not the file. The caller then does the work itself."""
        try:
            return future.result()
        except MinerError:
            raise
        except Exception as error:  # each executor has errors of its own, as for a lost worker
            why = error if isinstance(error, _Unseen) else type(error).__name__
            self.notes.warn(f"{label} was read on this machine, since the cluster could not read it: {why}.")
            return None


class _Unseen(Exception):
    """A path means something else to the worker, or nothing."""


def _run(task: Task[R], path: Path, version: tuple[int, int] | None, folder: Path, block_size: int) -> R:
    if not folder.is_dir():
        raise _Unseen("a worker does not see the scratch folder")
    if version is None or _version(path) != version:
        raise _Unseen("a worker does not see the same file under its path")
    return task(path, Workspace.within(folder, block_size))


def _version(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, int(status.st_mtime)
