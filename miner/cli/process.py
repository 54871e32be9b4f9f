"""Settings of the whole process. The command makes them; a program that imports the miner keeps its own."""

import atexit
import ctypes
import gc
import os
import sys

_TRIM_THRESHOLD, _TOP_PAD, _MMAP_MAX, _ARENA_MAX = -1, -2, -4, -8
"""Parameters of glibc's `mallopt`."""
_CORES_PER_ARENA = 8


def tune_process() -> None:
    """Call this before NumPy and Arrow are imported, which read their variables once. Those of the user stay."""
    gc.set_threshold(10_000_000, 50, 100)  # Reasoning makes millions of tuples and hardly a cycle.
    atexit.register(gc.freeze)  # Nor need Python look for cycles as it ends.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # Or its threads spin on the cores that the workers need.
    if _keep_freed_memory():
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # One heap, for Arrow to reuse what NumPy frees.


def _keep_freed_memory() -> bool:
    """Have glibc reuse large blocks. Otherwise the kernel clears each column anew, in a third of a run's time."""
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "gnu_get_libc_version"):
        return False
    arenas = 1 + (os.cpu_count() or 1) // _CORES_PER_ARENA
    settings = {_TRIM_THRESHOLD: 1 << 30, _TOP_PAD: 16 << 20, _MMAP_MAX: 0, _ARENA_MAX: arenas}
    return all(libc.mallopt(parameter, value) for parameter, value in settings.items())
