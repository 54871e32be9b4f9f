"""The conflicts of a batch as *disputes* between *parties*, which is what a plan is made from.

A party is a set of assertions that stand or fall together: all the birth places that end at Paris are one. A dispute
is all conflicts of one class between the same parties. So the 2,000 conflicts between those links and `Paris a Person`
are one dispute, in which the party of one assertion is outvoted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from miner.assertions.table import Table
from miner.counting.index import Index
from miner.counting.involvement import Weights
from miner.counting.join import Effort
from miner.counting.tally import Chosen, chosen_matches, multiplicities
from miner.counting.templates import Queries
from miner.counting.thinning import sampled_matches
from miner.indexing import NONE, Numbers, distinct, end_to_end, numbered, order_of, spread
from miner.sources.files.arrays import Hashes, hashes, mix, strings


class Seats(NamedTuple):
    """A row for each party of each dispute."""

    dispute: Numbers
    party: Hashes
    """A hash of its assertions, and so the same from either end of a link, and in any batch."""
    label: Numbers
    """Its feature, as the queries number it."""
    holder: Hashes
    """A hash of the individuals that have the feature."""
    individuals: Numbers
    """How many they are."""


class Members(NamedTuple):
    """A row for each assertion of each party."""

    party: Hashes
    assertion: Hashes
    row: Numbers
    """In the batch's table."""


class Disputes(NamedTuple):
    number: Numbers
    """Of the class of its conflicts."""
    matches: Weights
    seats: Seats
    members: Members
    is_sampled: bool


def find_disputes(
    table: Table, index: Index, queries: Queries, chosen: Chosen, effort: Effort, *, is_thinned: bool
) -> Disputes:
    """The matches on a hub can grow with its square. Where it `is_thinned`, a sample of those stands for all."""
    sizes, edges = np.diff(index.groups.rows), len(index.edges.members)
    label, holder = np.repeat(index.groups.label, sizes), index.nodes.kept[np.repeat(index.groups.owner, sizes)]
    of_edge, of_group = index.edges.kept[index.edge], edges + numbered(holder, label)[0]
    found: list[Sequence[Numbers]] = []
    numbers, weights, pairs, count, is_sampled = [], [], [], 0, False
    whole = ((*some, 1) for some in chosen_matches(index, queries, chosen, effort))
    for matches, number, weight in sampled_matches(index, queries, chosen, effort) if is_thinned else whole:
        is_sampled |= weight > 1
        orbit = of_edge[matches.picks]
        party = np.where(matches.is_open_ended, of_group[matches.picks], orbit)
        dispute, firsts = numbered(number, *party)
        numbers.append(number[firsts])
        weights.append(np.bincount(dispute, weight * np.prod(multiplicities(index, matches), axis=0, dtype=np.float64)))
        seat = np.broadcast_to(count + np.arange(len(firsts)), (len(party), len(firsts)))
        found.append([seat.ravel(), party[:, firsts].ravel(), matches.picks[:, firsts].ravel()])
        party, orbit = party.ravel(), orbit.ravel()
        pairs.append([party[once := distinct(party, orbit)], orbit[once]])
        count += len(firsts)

    of_term = hashes(table.terms)
    party, row = _rows_of_parties(index, *_joined(pairs, 2))
    keys, assertion = np.zeros(edges + len(label), np.uint64), _hashes_of_rows(table, of_term, row)
    np.add.at(keys, party, assertion)
    holders = np.zeros(len(index.nodes.members), np.uint64)
    np.add.at(holders, index.nodes.members, np.append(of_term, np.uint64(0))[index.nodes.position])

    dispute, seated, arc = _joined(found, 3)
    kept = np.flatnonzero(keys[seated])  # the others are marks of a template, and no assertions
    kept = kept[distinct(dispute[kept], seated[kept], label[arc[kept]])]
    who = holder[arc := arc[kept]]
    seats = Seats(dispute[kept], keys[seated[kept]], label[arc], holders[who], np.bincount(index.nodes.members)[who])
    members = Members(keys[party], assertion, row)
    return Disputes(end_to_end(numbers), end_to_end(weights, np.float64), seats, members, is_sampled)


def _joined(pieces: Sequence[Sequence[Numbers]], width: int) -> list[Numbers]:
    return [end_to_end(piece[at] for piece in pieces) for at in range(width)]


def _rows_of_parties(index: Index, party: Numbers, orbit: Numbers) -> tuple[Numbers, Numbers]:
    """From pairs of a party and an orbit of edges to pairs of a party and a row of the table."""
    once, order = distinct(party, orbit), order_of(members := index.edges.members.astype(np.int64))
    bounds = np.append(0, np.cumsum(np.bincount(members)))
    which, found = spread(bounds[orbit[once]], bounds[orbit[once] + 1])
    row = index.edges.position[order[found]].astype(np.int64)
    return party[once][which][row != NONE], row[row != NONE]


def _hashes_of_rows(table: Table, of_term: Hashes, rows: Numbers) -> Hashes:
    of_feature = hashes(strings([feature.term for feature in table.features]))
    ends = np.append(of_term, np.uint64(0))
    return mix(mix(mix(ends[table.subject[rows]]) ^ of_feature[table.feature[rows]]) ^ ends[table.object[rows]])
