import pytest

import miner
from tests.samples import PREFIXES


@pytest.fixture
def write(tmp_path):
    def write(turtle, name="graph.ttl"):
        (tmp_path / name).write_text(PREFIXES + turtle, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def repair(write, tmp_path):
    """Repair Turtle into the folder `out`."""
    return lambda turtle, **given: miner.repair(write(turtle), output=tmp_path / "out", **given)
