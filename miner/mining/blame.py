"""The assertions and individuals that are in most justifications.

Their weights are spread over the batches. Whatever is among the heaviest in all has a large share in some batch, so
only the terms with such a share are added up (Cao and Wang, 2004).
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.assertions.table import Table
from miner.counting.involvement import Involvement, Weights, find_involvement
from miner.counting.join import Effort
from miner.counting.tally import Chosen
from miner.counting.templates import Queries
from miner.indexing import Mask, Numbers, mask, present
from miner.mining.batches import Parked, Stored
from miner.mining.counts import Counts
from miner.rdf.terms import Term, Triple

_ENDS = 2
"""An assertion is in the module of each of its ends, and in no other."""


class Heaviest(NamedTuple):
    assertions: list[tuple[Triple, int]]
    individuals: list[tuple[Term, int]]


class _Leads(NamedTuple):
    """The terms that have a large share in a batch. Those of assertions are their subjects."""

    least: float
    """The lowest weight in this batch's top list, which is a lower bound for the list of the whole graph."""
    terms: pa.Array
    weights: Weights


def weigh(counts: Counts) -> Iterator[tuple[Stored, Involvement]]:
    """The blame in each batch."""
    return zip(counts.batches, counts.workers.map(_blaming(counts), counts.batches), strict=True)


def find_heaviest(counts: Counts, count: int) -> Heaviest:
    if not counts.classes or not counts.batches:
        return Heaviest([], [])
    places = _ENDS, len(counts.batches)
    leads = list(counts.workers.map(partial(_leads, _blaming(counts), count, places), counts.batches))
    wanted = [_wanted(some, most) for some, most in zip(zip(*leads, strict=True), places, strict=True)]
    shares = zip(*counts.workers.map(partial(_shares, *wanted), counts.batches), strict=True)
    assertions, individuals = (_heaviest(tables, count) for tables in shares)
    return Heaviest([((s, p, o), weight) for (s, p, o), weight in assertions], [(x, n) for (x,), n in individuals])


def _blaming(counts: Counts) -> "partial[Involvement]":
    worth = np.array([len(conflicts.causes) / conflicts.symmetries for conflicts in counts.classes])
    chosen = counts.chosen(range(len(counts.classes)))
    return partial(_blame, counts.queries, chosen, worth, counts.budgets.joining().spare)


def _blame(queries: Queries, chosen: Chosen, worth: Weights, spare: int, batch: Stored) -> Involvement:
    return find_involvement(batch.index.get(), queries, chosen, worth, Effort(spare))


def _parked(batch: Stored) -> Parked[Involvement]:
    return Parked(batch.folder / f"{batch.number}-blame")


def _leads(blaming: "partial[Involvement]", count: int, places: Sequence[int], batch: Stored) -> list[_Leads]:
    _parked(batch).put(blame := blaming(batch))
    table, found = batch.table.get(), []
    keys = table.subject[blame.rows.positions], blame.terms.positions
    for (_, weights), term, most in zip(blame, keys, places, strict=True):
        least = float(np.partition(weights, -count)[-count]) if len(weights) >= count else 0.0
        large = np.flatnonzero(weights >= _share(least, most))
        found.append(_Leads(least, table.terms.take(term[large]), weights[large]))
    return found


def _share(least: float, places: int) -> float:
    """A total of `least`, spread over so many batches, is at least this in one of them, allowing for rounding."""
    return 0.999 * max(least, 1) / places


def _wanted(leads: Sequence[_Leads], places: int) -> pa.Array:
    share = _share(max(some.least for some in leads), places)
    return pc.unique(pa.chunked_array([some.terms.filter(some.weights >= share) for some in leads], pa.string()))


def _shares(subjects: pa.Array, individuals: pa.Array, batch: Stored) -> tuple[pa.Table, pa.Table]:
    table, (rows, terms) = batch.table.get(), _parked(batch).get()
    kept = _are_among(table, table.subject[rows.positions], subjects)
    assertions = pa.Table.from_batches([table.columns(rows.positions[kept])])
    assertions = assertions.append_column("weight", pa.array(rows.weights[kept]))
    kept = _are_among(table, terms.positions, individuals)
    return assertions, pa.table({"individual": table.terms.take(terms.positions[kept]), "weight": terms.weights[kept]})


def _are_among(table: Table, terms: Numbers, wanted: pa.Array) -> Mask:
    """For each of these numbers, whether its term is wanted. Only those terms are hashed, and each once."""
    is_among = present(len(table.terms), terms)
    is_among[is_among] = mask(pc.is_in(table.terms.filter(is_among), wanted))
    return is_among[terms]


def _heaviest(tables: Sequence[pa.Table], count: int) -> list[tuple[tuple[Term, ...], int]]:
    keys = tables[0].column_names[:-1]
    totals = pa.concat_tables(tables).group_by(keys, use_threads=False).aggregate([("weight", "sum")])
    totals = totals.append_column("weight", pc.round(totals["weight_sum"]))
    top = totals.take(
        pc.select_k_unstable(totals, count, [("weight", "descending"), *((key, "ascending") for key in keys)])
    )
    return [(tuple(row[key] for key in keys), int(row["weight"])) for row in top.to_pylist() if row["weight"]]
