"""Matches as triples: for examples, exports and repair. This is the one place where Python sees each of them."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from miner.assertions.table import Table
from miner.counting.index import Index
from miner.counting.join import Effort, find_matches
from miner.counting.tally import Chosen, chosen_matches, rows_of
from miner.counting.templates import Queries
from miner.indexing import NONE, Numbers, numbered, ranks, spread
from miner.rdf.terms import Triple

Conflict: TypeAlias = tuple[Triple, ...]
"""Sorted."""
Product: TypeAlias = tuple[tuple[Triple, ...], ...]
"""Many conflicts as a Cartesian product: any choice of one triple from each group is inconsistent with the schema.

The 2,000 conflicts between `Paris a Person` and its birth places are a group of one, times a group of 2,000.
"""

_SPARE = 6
"""Of the matches that are taken for examples, some are one conflict in another order."""


def conflicts_at(table: Table, rows: Numbers) -> list[Conflict]:
    """The assertions of each column of rows."""
    number, firsts = numbered(rows.ravel())
    used = rows.ravel()[firsts]
    triples: list[Triple | None] = [*[None] * int((used == NONE).sum()), *table.triples(used[used != NONE])]
    columns = _columns(number, rows)
    return [tuple(sorted(filter(None, {triples[at] for at in column}))) for column in columns]


def list_conflicts(
    table: Table, index: Index, queries: Queries, chosen: Chosen, effort: Effort, most: int = 0
) -> Iterator[tuple[int, Conflict]]:
    """The conflicts of these foldings, each with its folding's number, and once for each of its symmetries.

    With `most`, only examples are wanted: a few times that many of a folding come from each piece of the join.
    """
    for matches, number in chosen_matches(index, queries, chosen, effort, most):
        kept = np.flatnonzero(ranks(number) < _SPARE * most) if most else np.arange(len(number))
        yield from zip(number[kept].tolist(), conflicts_at(table, rows_of(index, matches.picks[:, kept])), strict=True)


def list_products(table: Table, index: Index, queries: Queries, effort: Effort) -> Iterator[Product]:
    """Every match of the templates, with all the links that an open-ended slot can have as one group."""
    bounds = index.groups.rows
    for steps, _, _, picks in find_matches(index, queries, effort):
        is_open_ended = np.array([[other == NONE] for _, other in steps])
        starts, stops = (
            np.where(is_open_ended, bounds[picks * is_open_ended + end], picks + end).ravel() for end in (0, 1)
        )
        number, firsts = numbered(starts, stops)
        which, arcs = spread(starts[firsts], stops[firsts])
        rows = rows_of(index, arcs)
        groups: list[list[Triple]] = [[] for _ in firsts]
        for at, triple in zip(which[rows != NONE].tolist(), table.triples(rows[rows != NONE]), strict=True):
            groups[at].append(triple)
        frozen = list(map(tuple, groups))
        for column in _columns(number, picks):
            yield tuple([frozen[at] for at in column if frozen[at]])


def _columns(numbers: Numbers, like: Numbers) -> list[list[int]]:
    """Numbers for the cells of a matrix, as its columns."""
    return list(numbers.reshape(len(like), -1).T.tolist())
