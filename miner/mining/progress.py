"""Telling the user what a run is doing."""

from collections.abc import Iterator
from contextlib import contextmanager

from miner.mining.options import Progress


class Stages:
    """A `Progress` that remembers the stage, so that an aside can return to it."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._last: tuple[str, int, int | None] = ("Reasoning", 0, None)

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        self._last = stage, done, total
        self._progress(stage, done, total)

    @contextmanager
    def aside(self, activity: str) -> Iterator[None]:
        stage, done, total = self._last
        self._progress(f"{stage}, {activity}", done, total)
        yield
        self._progress(stage, done, total)
