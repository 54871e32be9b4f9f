"""The queries of an anti-pattern."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from miner.owl.forms import Name
from miner.patterns.members import signature_of, spare_names
from miner.patterns.pattern import Pattern, instance_of
from miner.patterns.sparql.filters import in_column_order
from miner.patterns.sparql.halves import Half, halves
from miner.patterns.sparql.syntax import PREFIXES, comment_lines
from miner.rdf.query_templates import render


def select_query(pattern: Pattern, comment: Sequence[str] = ()) -> str:
    """One row for each way to map the pattern's variables onto one of its justifications."""
    schema, data = _halves(pattern)
    spare = spare_names([*pattern.statements, *instance_of(pattern.unsatisfiable)])
    columns = _columns(pattern, (name for name in schema.variables + data.variables if name not in spare))
    return published("select", comment, columns=columns, schema=schema, data=data, limit=None)


def construct_query(pattern: Pattern, comment: Sequence[str] = ()) -> str:
    """The pattern's justifications, with the lists and declarations that it takes to read them."""
    schema, data = _halves(pattern, whole=True)
    return published("construct", comment, schema=schema, data=data)


def schema_query(pattern: Pattern) -> str:
    """The matches of the pattern's schema half, each of which `data_query` can then take to the data."""
    schema = replace(_halves(pattern)[0], is_staged=False)
    return published("select", (), columns=_columns(pattern, schema.variables), schema=schema, data=Half(), limit=None)


def published(template: str, comment: Sequence[str], schema: Half, data: Half, **values: object) -> str:
    return with_head(comment, render(f"pattern/{template}", schema=schema, data=data, **values))


def with_head(comment: Sequence[str], body: str, pragma: str = "") -> str:
    """The query under its comment and the prefixes that it uses. Only Virtuoso reads one with a `pragma`."""
    prefixes = {prefix: base for prefix, base in sorted(PREFIXES.items()) if f"{prefix}:" in body}
    return render("pattern/head", comment=comment_lines(comment), pragma=pragma, prefixes=prefixes) + body


def _halves(pattern: Pattern, whole: bool = False) -> tuple[Half, Half]:
    signature = signature_of([*pattern.statements, *instance_of(pattern.unsatisfiable)])
    return halves(pattern.statements, pattern.conditions, whole=whole, signature=signature)


def _columns(pattern: Pattern, variables: Iterable[Name]) -> list[str]:
    return [name.term for name in sorted(in_column_order(variables), key=lambda name: name != pattern.unsatisfiable)]
