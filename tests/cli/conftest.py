import pytest

from miner.cli import main


@pytest.fixture
def run(capsys):
    """Runs a command, and gives its exit status, its output and its errors."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        return ended.value.code, *capsys.readouterr()

    return run
