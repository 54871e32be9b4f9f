import pytest

from tests.learning.graphs import league
from tests.samples import PREFIXES


@pytest.fixture
def write(tmp_path):
    """Writes Turtle that may use the prefixes of `tests.samples`."""

    def write(turtle, name="graph.ttl"):
        (tmp_path / name).write_text(PREFIXES + turtle, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def league_file(write):
    return write(league())
