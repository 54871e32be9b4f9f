"""The folders `queries/` and `catalogue/`, which lie beside the package in a checkout and inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

QUERIES = _ROOT / "queries"
BUILTIN_CATALOGUE = _ROOT / "catalogue"
