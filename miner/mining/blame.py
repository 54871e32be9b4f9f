"""The assertions and individuals that are in most justifications.

Their weights are spread over the batches. Whatever is among the heaviest in all has a large share in some batch, so
only the terms with such a share are added up (Cao and Wang, 2004).
"""

from collections.abc import Callable, Mapping, Sequence
from heapq import nlargest
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from miner.mining.batches import load_weights
from miner.modules.stars import Numbers, Stars
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import RDF
from miner.sources.protocol import Side

Key: TypeAlias = tuple[Term, ...]


class _Shares(NamedTuple):
    """The weights in one batch. The columns of the key, of which the first is the lead, are positions in `terms`."""

    weights: npt.NDArray[np.float64]
    columns: Sequence[Numbers]
    terms: pa.Array


def heaviest_individuals(paths: Sequence[Path], more: Mapping[Term, float], count: int) -> list[tuple[Term, int]]:
    def shares(path: Path) -> _Shares:
        weights = load_weights(path).terms
        return _Shares(weights, [np.arange(len(weights))], Stars.load(path).terms)

    found = _heaviest(paths, shares, {(term,): weight for term, weight in more.items()}, count, len(paths) + 1)
    return [(term, weight) for (term,), weight in found]


def heaviest_assertions(paths: Sequence[Path], more: Mapping[Triple, float], count: int) -> list[tuple[Triple, int]]:
    def shares(path: Path) -> _Shares:
        stars = Stars.load(path)
        side = np.array([feature.side for feature in stars.features], dtype=np.int64)[stars.feature]
        vocabulary = pa.array([*(feature.term for feature in stars.features), RDF.type], pa.string())
        term, rdf_type = len(stars.terms) + stars.feature, len(stars.terms) + len(stars.features)
        subject = np.where(side == Side.IN, stars.other, stars.root)
        obj = np.select([side == Side.CLASS, (side == Side.IN) | (side == Side.SELF)], [term, stars.root], stars.other)
        columns = [subject, np.where(side == Side.CLASS, rdf_type, term), obj]
        return _Shares(load_weights(path).rows, columns, pa.concat_arrays([stars.terms, vocabulary]))

    places = 3  # at each of its two ends, and in `more`
    found = _heaviest(paths, shares, {tuple(triple): weight for triple, weight in more.items()}, count, places)
    return [((subject, predicate, obj), weight) for (subject, predicate, obj), weight in found]


def _heaviest(
    paths: Sequence[Path], load: Callable[[Path], _Shares], more: Mapping[Key, float], count: int, places: int
) -> list[tuple[Key, int]]:
    """The keys of greatest total weight, given that each has a share in at most so many places."""
    rank = 2 * count  # a key has at most two shares in one batch
    least = min(nlargest(rank, more.values())) if len(more) >= rank else 0.0
    leads = []
    for path in paths:
        weights, columns, terms = load(path)
        least = max(least, np.partition(weights, -rank)[-rank] if len(weights) >= rank else 0.0)
        leads.append(terms.take(np.unique(columns[0][weights >= max(least, 1) / places])))
    leads.append(pa.array([key[0] for key, weight in more.items() if weight >= max(least, 1) / places], pa.string()))
    wanted = pc.unique(pa.chunked_array(leads, pa.string()))

    tables = (
        [pa.table([*map(pa.array, zip(*more, strict=True)), list(more.values())], _names(len(next(iter(more)))))]
        if more
        else []
    )
    for path in paths:
        weights, columns, terms = load(path)
        rows = np.flatnonzero(pc.is_in(terms, wanted).to_numpy(zero_copy_only=False)[columns[0]] & (weights > 0))
        tables.append(
            pa.table([*(terms.take(column[rows]) for column in columns), weights[rows]], _names(len(columns)))
        )
    if not tables:
        return []
    keys = tables[0].column_names[:-1]
    totals = pa.concat_tables(tables).group_by(keys).aggregate([("weight", "sum")])
    top = totals.sort_by([("weight_sum", "descending"), *((key, "ascending") for key in keys)])[:count].to_pylist()
    return [(tuple(row[key] for key in keys), weight) for row in top if (weight := round(row["weight_sum"]))]


def _names(width: int) -> list[str]:
    return [*(f"key{number}" for number in range(width)), "weight"]
