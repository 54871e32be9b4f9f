import pytest

from tests import stores


@pytest.fixture(scope="module")
def virtuoso():
    """One of its own: how Virtuoso plans a path depends on what its other graphs hold."""
    try:
        with stores.Virtuoso(max_rows=10_000) as store:
            yield store
    except stores.Unavailable as reason:
        pytest.skip(str(reason))
