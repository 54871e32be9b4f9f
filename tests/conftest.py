import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def datasets():
    """The folder of public graphs with known answers."""
    folder = os.environ.get("MINER_DATASETS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("the public data is missing: set MINER_DATASETS to its folder")
    return Path(folder)
