"""What a worker does with one batch. Doing it twice gives the same files, so a lost worker changes no count."""

import json
import os
import pickle
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from threading import get_ident
from typing import Generic, NamedTuple, TypeVar

import pyarrow as pa

from miner.assertions.modules import Graph, Modules, extended_modules, local_modules
from miner.assertions.stars import Stars
from miner.assertions.table import Table
from miner.counting.aliases import Walks
from miner.counting.index import Index, index_of
from miner.counting.join import Effort
from miner.counting.tally import Tally, tally
from miner.counting.templates import Queries
from miner.discovery.census import Census, take_census
from miner.discovery.skeletons import Limits
from miner.indexing import Mask, present
from miner.problems import MinerError, Notes
from miner.rdf.terms import Term
from miner.relevance.relevance import Relevance
from miner.sources.files.arrays import TermSet
from miner.sources.protocol import Batch, Kind

T = TypeVar("T")


@dataclass(frozen=True)
class Parked(Generic[T]):
    """A value that waits in a file of this run, for a later stage and perhaps another worker."""

    path: Path

    def put(self, value: T) -> None:
        unfinished = self.path.with_suffix(f".{os.getpid()}-{get_ident()}")
        with unfinished.open("wb") as file:
            pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
        unfinished.replace(self.path)

    def get(self) -> T:
        try:
            with self.path.open("rb") as file:
                value: T = pickle.load(file)
        except FileNotFoundError:
            raise MinerError(
                f"the temporary file {self.path} is missing. On a cluster, every worker must see that folder."
            ) from None
        return value


@dataclass(frozen=True)
class Stored:
    """The files of one batch."""

    folder: Path
    number: int
    is_extended: bool

    @property
    def table(self) -> Parked[Table]:
        return Parked(self.folder / f"{self.number}-table")

    def put(self, modules: Modules) -> None:
        """Most stages need only the table, so it has a file to itself."""
        self.table.put(modules.table)
        self._rest.put((modules.graph, modules.is_bridge, modules.joins, modules.of_nominals))

    def modules(self) -> Modules:
        return Modules(self.table.get(), *self._rest.get())

    @property
    def _rest(self) -> Parked[tuple[Graph, Mask, Mask, int]]:
        return Parked(self.folder / f"{self.number}-modules")

    @property
    def index(self) -> Parked[Index]:
        return Parked(self.folder / f"{self.number}-index")


class Task(NamedTuple):
    batch: Batch
    stored: Stored
    roots: pa.Array | None = None
    """Those of its extended modules; None for a batch of single individuals."""


@dataclass(frozen=True)
class Fetching:
    relevance: Relevance
    limits: Limits
    checkpoint: Path | None
    taken: Parked[TermSet]
    """The roots of all extended modules. None of them has a module to itself."""
    odd_properties: frozenset[Term]
    """Those with odd literals. A run that met trouble may have known fewer, and then stored batches without some."""

    def __call__(self, task: Task) -> tuple[Census, Notes]:
        relevance, (batch, stored, roots) = self.relevance, task
        stars, notes = self._stars(batch, sorted(relevance.screen if roots is None else relevance.kinds), roots is None)
        table = Table.of(stars, relevance.cells)
        if roots is None:
            is_root = present(len(table.terms), stars.root)
            is_root[is_root] = ~self.taken.get().has(table.terms.filter(is_root))
            modules = local_modules(table, is_root)
        else:
            modules = extended_modules(table, table.among(pa.chunked_array([roots])), relevance)
        del stars
        stored.put(modules)
        return take_census(modules, relevance, None if roots is None else self.limits), notes

    def _stars(self, batch: Batch, kinds: Sequence[Kind], is_local: bool) -> tuple[Stars, Notes]:
        """From the checkpoint if they are there. Stars with gaps are stored apart, for a later run to try again."""
        notes, cells = Notes(), self.relevance.cells
        if self.checkpoint is None:
            return Stars.of_modules(batch.fetch(notes), kinds), notes
        path = self.checkpoint / f"{'' if is_local else 'extended-'}{batch.key}.arrow"
        asked = [[(*kind, kind.term in cells.guarded) for kind in kinds], cells.ranges]
        digest = sha256(json.dumps(asked).encode()).hexdigest()
        with suppress(FileNotFoundError, pa.ArrowInvalid):  # A power cut can leave a file that is not whole.
            stars, stored = Stars.load(path)
            has_all = "odd" not in stored or self.odd_properties.issubset(stored["odd"])  # Without it, none was spared.
            if stored["encoding"] == digest and has_all:
                return stars, Notes(warnings=set(stored["warnings"]))
        stars = Stars.of_modules(batch.fetch(notes), kinds)
        path = path.with_suffix(".partial") if notes.gaps else path
        stars.save(path, encoding=digest, warnings=sorted(notes.warnings), odd=sorted(self.odd_properties))
        return stars, notes


def census_again(relevance: Relevance, limits: Limits, stored: Stored) -> Census:
    return take_census(stored.modules(), relevance, limits)


def count(queries: Queries, walks: Walks, spare: int, stored: Stored) -> tuple[Tally, Effort]:
    index, effort = index_of(stored.modules(), queries, walks), Effort(spare)
    stored.index.put(index)
    return tally(index, queries, effort, stored.number), effort
