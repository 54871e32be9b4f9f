"""Work on several threads, or machines, without running far ahead of whoever takes the results."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def map_on(executor: Executor, work: Callable[[T], R], tasks: Iterable[T], ahead: int) -> Iterator[R]:
    """Like `map`. At most `ahead` further tasks are taken before a result is given, so they can be a stream."""
    running: deque[Future[R]] = deque()
    try:
        for task in tasks:
            running.append(executor.submit(work, task))
            if len(running) > ahead:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


def map_on_threads(work: Callable[[T], R], tasks: Iterable[T], threads: int, *, waits: bool = True) -> Iterator[R]:
    """A single task needs no thread. After a failure it `waits` for the tasks that are under way, or leaves them.

    >>> list(map_on_threads(abs, [-1, -2, -3], threads=2))
    [1, 2, 3]
    """
    rest = iter(tasks)
    first = list(islice(rest, 2))
    is_serial, tasks = len(first) < 2 or threads < 2, chain(iter(first), rest)
    del first  # A task may be a large block, which should go once it is done.
    if is_serial:
        yield from map(work, tasks)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from map_on(pool, work, tasks, threads)
    finally:
        pool.shutdown(wait=waits)
