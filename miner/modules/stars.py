"""The modules of a batch as columns of numbers. Each is a star: a root, its classes, and its links to neighbours."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from heapq import nsmallest
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import run_starts
from miner.modules.cells import Cells
from miner.rdf.terms import Term
from miner.sources.protocol import Kind, Side

Numbers: TypeAlias = npt.NDArray[np.int64]

LITERALS_PER_CELL = 64


class Feature(NamedTuple):
    """A kind of assertion, with literals told apart as far as the data ranges do. A local type is a set of them."""

    side: Side
    term: Term
    cell: str = ""

    @property
    def kind(self) -> Kind:
        return Kind(self.side, self.term)

    @property
    def has_neighbour(self) -> bool:
        return self.side not in (Side.CLASS, Side.SELF)


class Encoding(NamedTuple):
    """All that a worker must know to turn a fetched batch into stars."""

    kinds: Sequence[Kind]
    cells: Cells

    @property
    def digest(self) -> str:
        """Stars that were stored under another digest lack some kinds, or name their cells differently."""
        kinds = [(*kind, kind.term in self.cells.guarded) for kind in self.kinds]
        return sha256(json.dumps([kinds, self.cells.ranges]).encode()).hexdigest()


@dataclass(frozen=True)
class Stars:
    """A row for each assertion of each root, sorted by feature and then by pair. Pairs are sorted by root."""

    terms: pa.Array
    features: Sequence[Feature]
    literals: dict[str, list[Term]]
    """The first few literals of each cell."""
    feature: Numbers
    pair: Numbers
    """Rows with the same root and the same other end have the same number."""
    root: Numbers
    other: Numbers

    @cached_property
    def rows(self) -> dict[Feature, slice]:
        bounds = np.searchsorted(self.feature, np.arange(len(self.features) + 1)).tolist()
        return {feature: slice(bounds[at], bounds[at + 1]) for at, feature in enumerate(self.features)}

    def save(self, path: Path, **notes: object) -> None:
        """Write an Arrow file, which is there either whole or not at all."""
        other = pa.DictionaryArray.from_arrays(self.other, self.terms)
        metadata = {"features": self.features, "literals": self.literals, **notes}
        table = pa.table({"feature": self.feature, "pair": self.pair, "root": self.root, "other": other})
        table = table.replace_schema_metadata({key: json.dumps(value) for key, value in metadata.items()})
        unfinished = path.with_suffix(".part")
        with pa.OSFile(str(unfinished), "wb") as sink, pa.ipc.new_file(sink, table.schema) as file:
            file.write_batch(
                pa.record_batch([column.combine_chunks() for column in table.columns], schema=table.schema)
            )
        unfinished.replace(path)

    @staticmethod
    def load(path: Path) -> "Stars":
        rows = pa.ipc.open_file(pa.memory_map(str(path))).get_batch(0)
        metadata = read_metadata(path)
        features = [Feature(Side(side), term, cell) for side, term, cell in metadata["features"]]
        columns = [rows["feature"], rows["pair"], rows["root"], rows["other"].indices]
        return Stars(rows["other"].dictionary, features, metadata["literals"], *(c.to_numpy() for c in columns))


def read_metadata(path: Path) -> dict[str, Any]:
    metadata = pa.ipc.open_file(pa.memory_map(str(path))).schema.metadata
    return {key.decode(): json.loads(value) for key, value in metadata.items()}


def encode(modules: pa.Table, encoding: Encoding) -> Stars:
    ends = pa.chunked_array([*modules["root"].chunks, *modules["other"].chunks], pa.string()).combine_chunks()
    encoded = pc.dictionary_encode(ends)
    terms, (root, other) = encoded.dictionary, np.split(encoded.indices.to_numpy().astype(np.int64), 2)
    features, literals, feature = _features(modules["kind"].to_numpy().astype(np.int64), other, terms, encoding)

    width = max(len(terms), 1)
    pairs, pair = np.unique(root * width + other, return_inverse=True)
    feature, pair = np.divmod(distinct(feature * len(pairs) + pair), max(len(pairs), 1))
    root, other = np.divmod(pairs[pair], width)
    return Stars(terms, features, literals, feature, pair, root, other)


def _features(
    kind: Numbers, other: Numbers, terms: pa.Array, encoding: Encoding
) -> tuple[list[Feature], dict[str, list[Term]], Numbers]:
    """The features that occur, sorted; some literals of each cell; and the feature of each row."""
    is_value = np.array([k.side == Side.VALUE for k in encoding.kinds], dtype=bool)[kind]
    is_guarded = np.array([k.term in encoding.cells.guarded for k in encoding.kinds], dtype=bool)[kind[is_value]]
    keys, key = np.unique(other[is_value] * 2 + is_guarded, return_inverse=True)
    literals: dict[str, list[Term]] = defaultdict(list)
    found = []
    for literal, guarded in zip(terms.take(keys // 2).to_pylist(), (keys % 2).tolist(), strict=True):
        found.append(name := encoding.cells.name(literal, is_guarded=guarded))
        literals[name].append(literal)
    cells = ["", *sorted(literals)]
    number = {name: at for at, name in enumerate(cells)}
    code = kind * len(cells)
    code[is_value] += np.array([number[name] for name in found], dtype=np.int64)[key]
    occurs = np.bincount(code, minlength=1) > 0
    features = [
        Feature(*encoding.kinds[c // len(cells)], cells[c % len(cells)]) for c in np.flatnonzero(occurs).tolist()
    ]
    return features, first_few(literals), (np.cumsum(occurs) - 1)[code]


def first_few(literals: Mapping[str, Iterable[Term]]) -> dict[str, list[Term]]:
    return {cell: nsmallest(LITERALS_PER_CELL, set(terms)) for cell, terms in literals.items()}


def distinct(numbers: Numbers) -> Numbers:
    """Sorted, each once."""
    ordered = np.sort(numbers)
    return ordered[run_starts(ordered)]
