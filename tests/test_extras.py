import shlex
import tomllib
from pathlib import Path

from miner.extras import EXTRAS, install_command

ROOT = Path(__file__).parents[1]


def test_the_advice_installs_what_the_extra_holds():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    assert {extra: shlex.split(install_command(extra)) for extra in EXTRAS} == {
        extra: ["pip", "install", *libraries]
        for extra, libraries in declared.items()
        if libraries and extra not in ("all", "dev")
    }


def test_nothing_advises_fetching_the_miner_by_its_name():
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("miner/**/*.py")]
    lines = (line for path in paths for line in path.read_text(encoding="utf-8").splitlines())
    assert [line for line in lines if "antipattern-miner[" in line and "] @ " not in line] == []
