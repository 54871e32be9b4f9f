from dataclasses import replace

import pytest

from miner.sources.endpoint import pacing
from tests.proxy import Proxy


@pytest.fixture
def proxy(oxigraph):
    with Proxy(oxigraph.url) as proxy:
        yield proxy


@pytest.fixture(autouse=True)
def fresh_start(monkeypatch):
    """No credentials of the user's, and no pace left by an earlier server on the same port."""
    for name in ("MINER_USER", "MINER_PASSWORD", "MINER_AUTH", "MINER_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pacing, "_paces", {})


@pytest.fixture
def no_back_off(monkeypatch):
    monkeypatch.setattr(pacing, "LOCAL", replace(pacing.LOCAL, first_back_off=0))
