"""The queries of an anti-pattern."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from miner.owl.forms import Name
from miner.owl.mapping import LISTED, NARY
from miner.patterns.members import signature_of, spare_names
from miner.patterns.pattern import Pattern, instance_of
from miner.patterns.sparql.filters import in_column_order
from miner.patterns.sparql.halves import Half, halves
from miner.patterns.sparql.syntax import PREFIXES, comment_lines
from miner.rdf.query_templates import render

_WITH_LISTS = frozenset({*LISTED, *NARY})


class _Where(NamedTuple):
    """A WHERE clause, with the halves that it was rendered from."""

    schema: Half
    data: Half
    text: str


def select_query(pattern: Pattern, comment: Sequence[str] = ()) -> str:
    """One row for each way to map the pattern's variables onto one of its justifications."""
    schema, data, where = _clause(pattern, whole=_is_flat(pattern))
    spare = spare_names([*pattern.statements, *instance_of(pattern.unsatisfiable)])
    columns = _columns(pattern, (name for name in schema.variables + data.variables if name not in spare))
    return select_of(columns, where, comment)


def construct_query(pattern: Pattern, comment: Sequence[str] = ()) -> str:
    """The pattern's justifications, with the lists and declarations that it takes to read them."""
    schema, data, where = _clause(pattern, whole=True)
    return with_head(comment, render("pattern/construct", template=schema.template + data.template, where=where))


def schema_query(pattern: Pattern) -> str:
    """The matches of the pattern's schema half, each of which `data_query` can then take to the data."""
    schema = replace(_halves(pattern, whole=False)[0], is_staged=False)
    return select_of(_columns(pattern, schema.variables), where_of(schema, Half()))


def where_of(schema: Half, data: Half) -> str:
    return render("pattern/where", schema=schema, data=data)


def select_of(columns: Sequence[str], where: str, comment: Sequence[str] = (), limit: int | None = None) -> str:
    return with_head(comment, render("pattern/select", columns=columns, where=where, limit=limit))


def with_head(comment: Sequence[str], body: str, pragma: str = "") -> str:
    """The query under its comment and the prefixes that it uses. Only Virtuoso reads one with a `pragma`."""
    prefixes = {prefix: base for prefix, base in sorted(PREFIXES.items()) if f"{prefix}:" in body}
    return render("pattern/head", comment=comment_lines(comment), pragma=pragma, prefixes=prefixes) + body


@lru_cache(maxsize=1)
def _clause(pattern: Pattern, whole: bool) -> _Where:
    schema, data = _halves(pattern, whole)
    return _Where(schema, data, where_of(schema, data))


def _halves(pattern: Pattern, whole: bool) -> tuple[Half, Half]:
    signature = signature_of([*pattern.statements, *instance_of(pattern.unsatisfiable)])
    return halves(pattern.statements, pattern.conditions, whole=whole, signature=signature)


def _is_flat(pattern: Pattern) -> bool:
    """Without lists and expressions, a CONSTRUCT has no more to match than a SELECT, and they share one clause."""
    return all(op not in _WITH_LISTS and all(isinstance(a, Name) for a in args) for op, args in pattern.statements)


def _columns(pattern: Pattern, variables: Iterable[Name]) -> list[str]:
    return [name.term for name in sorted(in_column_order(variables), key=lambda name: name != pattern.unsatisfiable)]
