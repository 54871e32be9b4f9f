"""The libraries of the extra `learn`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from miner.extras import install_command
from miner.problems import MinerError

_LIBRARIES = {"scipy.sparse": "SciPy", "sklearn": "scikit-learn", "rapidfuzz": "RapidFuzz"}


def require_extra() -> None:
    for module, library in _LIBRARIES.items():
        try:
            import_module(module)
        except ImportError as error:
            raise MinerError(
                f"learning needs {library}. Install the extra learn with `{install_command('learn')}`."
            ) from error


@contextmanager
def one_thread() -> Iterator[None]:
    """The matrices are small, so threads only cost time, and their order of summing would change the scores."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield
