import pytest

from miner.sources import SourceOptions, open_sources
from miner.sources.protocol import rows_of


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read():
    """All triples of some sources, and their notes."""

    def read(*sources, **options):
        with open_sources(sources, SourceOptions(**options)) as source:
            return {*source.schema(), *(row for triples in source.scan() for row in rows_of(triples))}, source.notes

    return read
