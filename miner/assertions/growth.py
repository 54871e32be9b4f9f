"""Growing the extended modules of a graph: which individuals hang together through bridges.

Only the links that may be bridges are fetched here. The source tells where to start: at live `owl:sameAs` links, at
individuals with two links that may meet, and at the links along which something always flows. Each round then fetches
the links of the individuals that the last has taken in, since those may now meet others.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from miner.assertions.bridges import find_bridges
from miner.assertions.stars import Stars
from miner.assertions.table import Table
from miner.indexing import order_of, run_starts
from miner.problems import Notes
from miner.relevance.cells import Cells
from miner.relevance.relevance import Relevance
from miner.sources.protocol import ALIASES, Batch, Kind, Side, Source, joined

_OPPOSITE = {Side.OUT: Side.IN, Side.IN: Side.OUT, Side.SELF: Side.SELF}


class Growth(NamedTuple):
    groups: list[pa.Array]
    """The individuals of the extended modules, in groups that suit one batch. No module is split."""
    notes: Notes


def grow_modules(
    source: Source,
    relevance: Relevance,
    unknown: Sequence[pa.RecordBatch] = (),
    each: Callable[[Callable[[Batch], Any], Iterable[Batch]], Iterator[Any]] = map,
) -> Growth:
    """`unknown` are the assertions whose literal has no known value. `each` is `map`, or one for many cores."""
    carriers, notes = relevance.carriers, Notes()
    nominals = [name.term for name in relevance.program.nominals]
    scanned = (carriers.flowing - ALIASES) | carriers.particular | carriers.summoning | carriers.keyed_values
    scanned.update(kind for key in carriers.keys if len(key) > 1 for kinds in key for kind in kinds)
    meeting = [_seen_from_other_end(key[0]) for key in carriers.keys if len(key) == 1 and key[0] - scanned]
    followed = set[Kind]().union(*meeting, *(carriers.compared if unknown else ()))
    followed.update(kind for kind in carriers.pairing if kind.side != Side.VALUE)

    links = [*unknown, *(source.scan(scanned) if scanned else ())]
    if not ALIASES.isdisjoint(carriers.flowing):
        links += source.aliases(relevance.kinds, nominals)
    twice = sorted(filter(None, [*meeting, *carriers.compared]), key=sorted)
    seeds = joined([source.repeating(twice) if twice else (), nominals])
    loaded = joined([])
    while True:
        table = Table.of(Stars.of_triples(links, also=seeds), relevance.cells)
        bridges = find_bridges(table, relevance)
        is_root = bridges.is_root | table.among(seeds)
        if not followed or not len(new := table.terms.filter(is_root & ~table.among(loaded))):
            break
        loaded = joined([loaded, pa.chunked_array([new])])
        groups = [new[start : start + source.batch_size] for start in range(0, len(new), source.batch_size)]
        for triples, missed in each(partial(_fetched, sorted(followed)), source.stars(followed, groups)):
            links.append(triples)
            notes.update(missed)

    roots = np.flatnonzero(is_root)
    roots = roots[order_of(bridges.module[roots])]
    starts = run_starts(bridges.module[roots])
    starts = starts[run_starts(starts // source.batch_size)]
    return Growth([table.terms.take(group) for group in np.split(roots, starts[1:]) if len(group)], notes)


def _seen_from_other_end(kinds: Collection[Kind]) -> set[Kind]:
    return {Kind(_OPPOSITE[side], term) for side, term in kinds if side != Side.VALUE}


def _fetched(kinds: Sequence[Kind], batch: Batch) -> tuple[pa.RecordBatch, Notes]:
    notes = Notes()
    table = Table.of(Stars.of_modules(batch.fetch(notes), kinds), Cells((), ()))
    return table.columns(np.arange(len(table))), notes
