"""Counting matches by their folding.

A *folding* of a template says which of its open-ended links share an end, which of its nodes are named individuals, and
which of its equal values are spelled alike. All matches of one folding are the same but for their names.

Here a hub has 3,000 links by one property and 2,000 by another, of which 2,000 pairs share their subject:

>>> from miner.assertions.modules import local_modules
>>> from miner.assertions.table import Feature, Table
>>> from miner.counting.aliases import Walks
>>> from miner.counting.index import index_of
>>> from miner.counting.templates import Slot
>>> from miner.sources.protocol import Side
>>> sizes = {"<p>": 3000, "<q>": 2000}
>>> table = Table.of_triples([(f"<x{n}>", prop, "<hub>") for prop in sizes for n in range(sizes[prop])])
>>> queries = Queries.of([(Slot(0, Feature(Side.IN, "<p>")), Slot(0, Feature(Side.IN, "<q>")))])
>>> index = index_of(local_modules(table, table.among(["<hub>"])), queries, Walks(0, 0))
>>> [totals] = tally(index, queries, Effort(0)).values()
>>> totals.matches.tolist()
[2000, 5998000]
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.counting.index import Index
from miner.counting.join import Effort, Matches, completed, find_matches
from miner.counting.templates import Queries, Steps
from miner.indexing import NONE, Numbers, end_to_end, numbered, order_of

_EXACT = 2**53
_PARTS_KEPT = 16


class Totals(NamedTuple):
    """A column for each folding of the templates that have one structure."""

    foldings: Numbers
    """The first row is the template."""
    matches: NDArray[Any]
    """Python's integers, which do not overflow."""
    batch: Numbers
    example: Numbers
    """One match: for each step a row of that batch's table, or `NONE`."""


Tally: TypeAlias = dict[Steps, Totals]
Chosen: TypeAlias = Mapping[Steps, tuple[Numbers, Numbers]]
"""For each structure, some foldings, and a number that the caller has given each."""


def tally(index: Index, queries: Queries, effort: Effort, batch: int = 0) -> Tally:
    def parts() -> Iterator[Tally]:
        for open_matches in find_matches(index, queries, effort):
            for matches in (some for some in completed(index, open_matches, effort) if len(some.template)):
                effort.matched += matches.picks.size
                yield {matches.steps: _totals(index, matches, bool(queries.names), batch)}

    return merged(parts())


def merged(tallies: Iterable[Tally]) -> Tally:
    parts: dict[Steps, list[Totals]] = defaultdict(list)
    for steps, totals in (item for tally in tallies for item in tally.items()):
        parts[steps] = [_sum(parts[steps]), totals] if len(parts[steps]) == _PARTS_KEPT else [*parts[steps], totals]
    return {steps: _sum(some) for steps, some in parts.items()}


def chosen_matches(
    index: Index, queries: Queries, chosen: Chosen, effort: Effort, free: int = 0
) -> Iterator[tuple[Matches, Numbers]]:
    """The matches of these foldings, and the number of each one's folding."""
    for open_matches in open_matches_of(index, queries, chosen, effort, free):
        yield from chosen_completions(index, queries, chosen, open_matches, effort, free)


def open_matches_of(index: Index, queries: Queries, chosen: Chosen, effort: Effort, free: int = 0) -> Iterator[Matches]:
    """The first half of `chosen_matches`: those that can have these foldings, with open-ended slots left open."""
    templates = end_to_end(foldings[0] for foldings, _ in chosen.values())
    return (some for some in find_matches(index, queries.only(templates), effort, free) if some.steps in chosen)


def chosen_completions(
    index: Index, queries: Queries, chosen: Chosen, open_matches: Matches, effort: Effort, free: int = 0
) -> Iterator[tuple[Matches, Numbers]]:
    """The second half of `chosen_matches`: complete some open matches, and keep those of these foldings."""
    foldings, numbers = chosen[open_matches.steps]
    for matches in completed(index, open_matches, effort, free):
        folding, firsts = numbered(*(rows := _foldings(index, matches, bool(queries.names))))
        both = numbered(*np.hstack([foldings, np.array([row[firsts] for row in rows])]))[0]
        number = np.full(len(both), NONE)
        number[both[: len(numbers)]] = numbers
        number = number[both[len(numbers) :]][folding]
        if len(kept := np.flatnonzero(number != NONE)):
            yield (matches, number) if len(kept) == len(number) else (matches.where(kept), number[kept])


def multiplicities(index: Index, matches: Matches) -> list[Numbers]:
    """For each row of nodes, how many it stands for. Their product is what the match stands for."""
    twins, nodes = index.twins, matches.nodes
    holder_of = {other: holder for holder, other in reversed(matches.steps)}
    holders = [holder_of[at] for at in range(1, len(nodes)) if at in holder_of]
    holders += [holder for holder, other in matches.steps if other == NONE]
    left = np.append(twins.size - twins.rank, 1)
    factors = [index.anchors[nodes[0]]]
    for at, holder in enumerate(holders, 1):
        # The anchor has counted the nodes on which it hangs.
        is_counted = (nodes[:at] == nodes[at]).any(axis=0) | (twins.parent[nodes[holder]] == nodes[at])
        factors.append(np.where(is_counted, 1, left[nodes[at]]))
    return factors


def rows_of(index: Index, picks: Numbers) -> Numbers:
    """The rows of the table that these arcs stand for."""
    return np.asarray(index.graph.row[index.edge[picks]])


def _totals(index: Index, matches: Matches, has_names: bool, batch: int) -> Totals:
    folding, firsts = numbered(*(rows := _foldings(index, matches, has_names)))
    factors = multiplicities(index, matches)
    sums = np.bincount(folding, np.prod(factors, axis=0, dtype=np.float64))
    totals = sums.astype(np.int64).astype(object) if sums.max() < _EXACT else np.zeros(len(firsts), object)
    if sums.max() >= _EXACT:
        np.add.at(totals, folding, np.prod(np.array(factors).astype(object), axis=0))
    foldings = np.array([row[firsts] for row in rows])
    return Totals(foldings, totals, np.full(len(firsts), batch), rows_of(index, matches.picks[:, firsts]))


def _foldings(index: Index, matches: Matches, has_names: bool) -> list[Numbers]:
    steps, template, nodes, picks = matches
    open_ended = sum(other == NONE for _, other in steps)
    rows = [template, *(_first_equal(nodes, at) for at in range(len(nodes) - open_ended, len(nodes)))]
    if index.has_spellings:
        ends = index.graph.target[index.edge[picks]]  # the literal, also where a step leads away from it
        terms = ends * len(index.spelling) + index.spelling[index.edge[picks]]
        rows += [_first_equal(terms, at) - _first_equal(ends, at) for at in range(1, len(steps))]
    else:
        rows += [np.zeros_like(template)] * (len(steps) - 1)
    return [*rows, *(index.name[nodes] if has_names else ())]


def _first_equal(matrix: Numbers, at: int) -> Numbers:
    """For each column, the first row that has the same number as this row."""
    first = np.full(matrix.shape[1], at)
    for earlier in reversed(range(at)):
        first[matrix[earlier] == matrix[at]] = earlier
    return first


def _sum(parts: list[Totals]) -> Totals:
    if len(parts) == 1:
        return parts[0]
    foldings, matches, batch, example = (np.concatenate(column, axis=-1) for column in zip(*parts, strict=True))
    folding, firsts = numbered(*foldings)
    sums = np.add.reduceat(matches[order_of(folding)], np.cumsum(np.bincount(folding)) - np.bincount(folding))
    return Totals(foldings[:, firsts], sums, batch[firsts], example[:, firsts])
