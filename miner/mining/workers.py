"""Running batches on the threads of this machine, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from miner.concurrency import map_on
from miner.extras import install_command
from miner.mining.options import Options
from miner.problems import MinerError
from miner.sources import Address, open_sources
from miner.sources.protocol import Source

T = TypeVar("T")
R = TypeVar("R")

_BYTES_PER_WORKER = 500 << 20


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int

    def map(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        return map_on(self.executor, work, tasks, ahead=2 * self.count)


@contextmanager
def open_graph(sources: Sequence[Address], options: Options) -> Iterator[Source]:
    """`open_sources`, with the files parsed on the cluster if there is one."""
    with (
        open_workers(options) as workers,
        open_sources(sources, options, workers.executor if options.scheduler else None) as source,
    ):
        yield source


@contextmanager
def open_workers(options: Options) -> Iterator[Workers]:
    if options.scheduler is None:
        # Threads suffice: the work is in NumPy, Arrow and sockets, which all release the interpreter's lock.
        count = options.workers or os.cpu_count() or 1
        if options.memory_limit:
            count = max(1, min(count, options.memory_limit // _BYTES_PER_WORKER))
        with ThreadPoolExecutor(count) as executor:
            yield Workers(executor, count)
        return
    try:
        from distributed import Client
    except ImportError:
        raise MinerError(
            f"--scheduler needs the extra cluster: install it with `{install_command('cluster')}`."
        ) from None
    try:
        client = Client(options.scheduler, timeout=min(options.timeout, 30), set_as_default=False)
    except (OSError, ValueError) as error:
        raise MinerError(f"no Dask scheduler answers at {options.scheduler}: {error}") from None
    with client:
        yield Workers(client.get_executor(pure=False), options.workers or max(1, sum(client.nthreads().values())))
