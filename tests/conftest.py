import gc
import os
from pathlib import Path

import pytest

import miner
from miner.reasoning import hermit
from tests import stores
from tests.samples import PREFIXES


@pytest.fixture(scope="session")
def datasets():
    """The folder of public graphs with known answers."""
    folder = os.environ.get("MINER_DATASETS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("the public data is missing: set MINER_DATASETS to its folder")
    return Path(folder)


@pytest.fixture(scope="session")
def java():
    if reason := hermit.unavailable():
        pytest.skip(reason)


@pytest.fixture
def write(tmp_path):
    """Writes Turtle that may use the prefixes of `tests.samples`."""

    def write(turtle, name="graph.ttl"):
        (tmp_path / name).write_text(PREFIXES + turtle, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def mine_turtle(write):
    """Mines Turtle with the own engine, and gives the graph's result."""

    def mine(turtle, **options):
        return miner.mine(write(turtle), options=miner.Options(**{"reasoner": "own", **options})).graph

    return mine


def _running(store):
    try:
        with store:
            yield store
    except stores.Unavailable as reason:
        pytest.skip(str(reason))


@pytest.fixture(scope="session")
def oxigraph():
    yield from _running(stores.Oxigraph())


@pytest.fixture(scope="session")
def jena():
    yield from _running(stores.Jena())


@pytest.fixture(scope="session")
def virtuoso():
    """Virtuoso with the row cap of DBpedia's endpoint. It gives up on a query that would hold up the suite."""
    yield from _running(stores.Virtuoso(max_rows=10_000, timeout=30))


@pytest.fixture(scope="session")
def virtuoso_500():
    yield from _running(stores.Virtuoso(max_rows=500, timeout=30))


@pytest.fixture(params=["oxigraph", "jena", "virtuoso"])
def store(request):
    """Each kind of store in turn. Tests share it: load a new graph, and read only that."""
    return request.getfixturevalue(request.param)


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="fail the run if any test is skipped")


def pytest_collection_finish():
    """Collect garbage as seldom as the command does, and never among the thousands of tests."""
    gc.freeze()
    gc.set_threshold(200_000, 50, 100)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--fail-on-skip") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nerror: tests were skipped, and --fail-on-skip is set", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
