"""Batches of a source to which assertions are added, or from which some are removed."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from hashlib import blake2b

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.sources.files.arrays import slices
from miner.sources.files.screening import StoredBatch
from miner.sources.protocol import MODULES, Batch, Kind, Screen, Terms, column_of, ends

_ROOTS_AT_ONCE = 5000


@dataclass(frozen=True)
class TrimmedBatch:
    """A batch less the modules of some roots, and less some rows."""

    key: str
    batch: Batch
    roots: pa.Array
    rows: pa.Table

    def fetch(self, notes: Notes) -> pa.Table:
        table = self.batch.fetch(notes)
        if len(self.roots):
            table = table.filter(pc.invert(pc.is_in(table["root"], self.roots)))
        if len(self.rows) and len(table):
            table = table.join(self.rows, MODULES.names, join_type="left anti", use_threads=False)
        return table


@dataclass(frozen=True)
class ExtendedBatch:
    """A batch and some more rows."""

    key: str
    batch: Batch
    rows: pa.Table

    def fetch(self, notes: Notes) -> pa.Table:
        return pa.concat_tables([self.batch.fetch(notes), self.rows])


def extended(batches: Iterator[Batch], more: Iterator[Batch]) -> Iterator[Batch]:
    """Each batch with the rows of its counterpart, which are fetched at once."""
    for batch, counterpart in zip(batches, more, strict=True):
        rows = counterpart.fetch(Notes())
        yield ExtendedBatch(f"{batch.key}-{counterpart.key}", batch, rows) if len(rows) else batch


def trimmed(
    batches: Iterator[Batch], screen: Collection[Kind], roots: Collection[Term], removed: Collection[Triple] = ()
) -> Iterator[Batch]:
    """The batches without these roots, and without the removed assertions."""
    rows = pa.Table.from_batches([_module_rows(sorted(removed), screen, None)])
    if not roots and not len(rows):
        yield from batches
        return
    ordered = sorted(roots)
    suffix = _digest([*ordered, *map(" ".join, sorted(removed))])
    root_array = pa.array(ordered, pa.string())
    for batch in batches:
        yield TrimmedBatch(f"{batch.key}-{suffix}", batch, root_array, rows)


def gathered(
    around: Callable[[Collection[Term], Collection[Kind]], set[Triple]],
    screen: Screen,
    roots: Collection[Term],
    batch_size: int | None = None,
) -> Iterator[Batch]:
    """Batches of exactly these roots, whose modules are looked up as the batches are asked for."""
    for some in slices(sorted(roots), batch_size or _ROOTS_AT_ONCE):
        yield StoredBatch(_digest(some), (_module_rows(around(some, screen.keys()), screen, set(some)),))


def without(terms: Terms, excluded: Collection[Term]) -> pa.ChunkedArray:
    column = column_of(terms)
    return column.filter(pc.invert(pc.is_in(column, pa.array(list(excluded), pa.string()))))


def roots_of(assertions: Iterable[Triple], screen: Collection[Kind]) -> set[Term]:
    """The individuals that these assertions touch as a relevant kind."""
    return {individual for triple in assertions for individual, kind, _ in ends(triple) if kind in screen}


def _module_rows(assertions: Collection[Triple], screen: Collection[Kind], roots: set[Term] | None) -> pa.RecordBatch:
    positions = {kind: position for position, kind in enumerate(sorted(screen))}
    rows = [
        (root, positions[kind], other)
        for triple in assertions
        for root, kind, other in ends(triple)
        if kind in positions and (roots is None or root in roots)
    ]
    return pa.record_batch([[row[column] for row in rows] for column in range(len(MODULES))], schema=MODULES)


def _digest(lines: Iterable[str]) -> str:
    return blake2b("\n".join(lines).encode(), digest_size=12).hexdigest()
