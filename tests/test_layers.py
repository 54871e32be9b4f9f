"""Imports run one way, in the order of the table in docs/architecture.md."""

import ast
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("miner."):
            yield node.module.split(".")[1]


def test_a_package_imports_only_those_below_it():
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").partition("## The route")[0]
    layers = re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)
    assert set(layers) == {path.parent.name for path in ROOT.glob("miner/*/__init__.py")}
    upward = [
        (str(path.relative_to(ROOT)), imported)
        for position, layer in enumerate(layers)
        for path in (ROOT / "miner" / layer).rglob("*.py")
        for imported in imported_packages(path)
        if imported in layers[:position]
    ]
    assert upward == []


def test_no_two_modules_have_one_name():
    names = Counter(path.name for path in ROOT.glob("miner/**/*.py"))
    assert [name for name, count in names.items() if count > 1] == ["__init__.py"]


def test_the_files_that_the_architecture_names_exist():
    named = set(re.findall(r"`([\w/]+\.py)`", (ROOT / "docs/architecture.md").read_text(encoding="utf-8")))
    assert len(named) > 20
    assert {name for name in named if not (ROOT / name).exists() and not any(ROOT.glob(f"miner/**/{name}"))} == set()
