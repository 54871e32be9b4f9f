"""Progress on standard error: a live bar on a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from miner.mining.options import DEFAULTS, Progress

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def shown_progress(*, quiet: bool) -> Iterator[Progress]:
    if quiet:
        yield DEFAULTS.progress
    elif sys.stderr.isatty():
        with _bar() as progress:
            yield progress
    else:
        yield _lines()


def _amount(done: int, total: int | None) -> str:
    return f"{done:,} of {total:,}" if total else f"{done:,}" if done else ""


def _lines() -> Progress:
    start = last = time.monotonic()

    def progress(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if (now := time.monotonic()) - last >= _SECONDS_BETWEEN_LINES:
            last = now
            print(f"[{now - start:.0f} s] {stage} {_amount(done, total)}".rstrip(), file=sys.stderr)

    return progress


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
