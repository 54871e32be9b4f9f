import pytest

import miner


@pytest.fixture
def repair(write, tmp_path):
    """Repair Turtle into the folder `out`."""
    return lambda turtle, **given: miner.repair(write(turtle), output=tmp_path / "out", **given)
