import pytest

from tests.learning.graphs import league


@pytest.fixture
def league_file(write):
    return write(league())
