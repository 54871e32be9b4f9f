"""Progress on standard error: a live bar on a terminal, and now and then a line in a log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from miner.mining.options import DEFAULTS, Progress

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def shown_progress(*, quiet: bool) -> Iterator[Progress]:
    if quiet:
        yield DEFAULTS.progress
    else:
        with _bar() if sys.stderr.isatty() else _lines() as progress:
            yield progress


def _amount(done: int, total: int | None) -> str:
    return f"{done:,} of {total:,}" if total else f"{done:,}" if done else ""


@contextmanager
def _lines() -> Iterator[Progress]:
    """A thread writes them, so that a stage which has nothing to count is shown too."""
    start, has_ended, doing = time.monotonic(), threading.Event(), "Starting"

    def progress(stage: str, done: int, total: int | None) -> None:
        nonlocal doing
        doing = f"{stage} {_amount(done, total)}".rstrip()

    def write() -> None:
        while not has_ended.wait(_SECONDS_BETWEEN_LINES):
            print(f"[{time.monotonic() - start:.0f} s] {doing}", file=sys.stderr)

    (writer := threading.Thread(target=write, daemon=True)).start()
    try:
        yield progress
    finally:
        has_ended.set()
        writer.join()


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress as rich
    from rich.console import Console

    columns = rich.SpinnerColumn(), "{task.description}", rich.BarColumn(), "{task.fields[amount]}"
    with rich.Progress(*columns, rich.TimeElapsedColumn(), console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None, amount="")

        def progress(stage: str, done: int, total: int | None) -> None:
            bar.tasks[0].total = total  # `update` cannot make a total unknown again
            bar.update(task, description=stage, completed=done, amount=_amount(done, total))

        yield progress
