"""Fetched assertions with their terms numbered. A star is a root with its classes, literals and links.

This is the form in which a checkpoint stores a batch.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, Numbers, end_to_end, mask, numbered
from miner.rdf.vocabulary import RDF
from miner.sources.protocol import TRIPLES, Kind, Side, Terms, column_of, joined


@dataclass(frozen=True)
class Stars:
    """Rows of `protocol.ends`, which may repeat. `root` and `other` are positions in `terms`."""

    terms: pa.Array
    kinds: Sequence[Kind]
    kind: Numbers
    root: Numbers
    other: Numbers
    """It means nothing for a class or a self-link."""

    @staticmethod
    def of_modules(modules: pa.Table, kinds: Sequence[Kind]) -> "Stars":
        """From what a batch has fetched."""
        terms, (root, other) = _encoded(modules["root"], modules["other"])
        return Stars(terms, kinds, modules["kind"].to_numpy().astype(np.int64), root, other)

    @staticmethod
    def of_triples(batches: Iterable[pa.RecordBatch], also: Terms = ()) -> "Stars":
        """Each assertion as its subject sees it. The terms of `also` are numbered too."""
        triples = pa.Table.from_batches(batches, TRIPLES)
        terms, (subject, obj, _) = _encoded(triples["subject"], triples["object"], column_of(also))
        predicates, (predicate,) = _encoded(triples["predicate"])
        side = np.select(
            [is_literal(terms)[obj], predicate == predicates.index(RDF.type).as_py(), subject == obj],
            [Side.VALUE, Side.CLASS, Side.SELF],
            Side.OUT,
        )
        kind, firsts = numbered(side, np.where(side == Side.CLASS, obj, predicate))
        kinds = [
            Kind(Side(side[row]), (terms[obj[row]] if side[row] == Side.CLASS else predicates[predicate[row]]).as_py())
            for row in firsts
        ]
        return Stars(terms, kinds, kind, subject, obj)

    def where(self, rows: Mask) -> "Stars":
        return Stars(self.terms, self.kinds, self.kind[rows], self.root[rows], self.other[rows])

    def save(self, path: Path, **notes: object) -> None:
        """Write an Arrow file, which is there either whole or not at all."""
        kind, root, other = (column.astype(np.int32) for column in (self.kind, self.root, self.other))
        rows = pa.record_batch(
            {"feature": kind, "root": root, "other": pa.DictionaryArray.from_arrays(other, self.terms)},
            metadata={key: json.dumps(value) for key, value in {"features": self.kinds, **notes}.items()},
        )
        unfinished = path.with_suffix(".part")
        with pa.OSFile(str(unfinished), "wb") as sink, pa.ipc.new_file(sink, rows.schema) as file:
            file.write_batch(rows)
        unfinished.replace(path)

    @staticmethod
    def load(path: Path) -> tuple["Stars", dict[str, Any]]:
        """The stars and their notes. Any other columns, and whatever follows the kind in a feature, are passed over."""
        with pa.OSFile(str(path)) as file:
            reader = pa.ipc.open_file(file)
            rows = reader.get_batch(0)
        notes = {key.decode(): json.loads(value) for key, value in reader.schema.metadata.items()}
        kinds = [Kind(Side(side), term) for side, term, *_ in notes["features"]]
        columns = (c.to_numpy().astype(np.int64) for c in (rows["feature"], rows["root"], rows["other"].indices))
        return Stars(rows["other"].dictionary, kinds, *columns), notes


def is_literal(terms: pa.Array) -> Mask:
    return mask(pc.starts_with(terms, '"'))


def _encoded(*columns: pa.ChunkedArray) -> tuple[pa.Array, list[Numbers]]:
    """The different terms of the columns, and each column as positions among them."""
    encoded = joined(columns).dictionary_encode()
    numbers = end_to_end(chunk.indices.to_numpy() for chunk in encoded.chunks)
    terms = encoded.chunks[-1].dictionary if encoded.chunks else pa.array([], pa.string())
    return terms, np.split(numbers, np.cumsum([len(column) for column in columns])[:-1])
