"""A segment: some hundred thousand triples of one source, as columns of numbers over their own dictionary.

No dictionary spans segments, so they are built side by side and spilled one by one. What ties them together is that
each keeps its terms in the order of their hashes.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask, present
from miner.rdf.terms import Term
from miner.rdf.vocabulary import RDF, is_schema
from miner.sources.files.arrays import Hashes, Ids, distinct, encode, strings
from miner.sources.files.triple_terms import renamed_parts
from miner.sources.files.workspace import Kept, Workspace, load
from miner.sources.protocol import TRIPLES, Kind, Side


@dataclass(frozen=True)
class Quads:
    """Dictionary-encoded quads, as readers deliver them. A dictionary may hold entries that no row uses."""

    terms: pa.Array
    predicates: pa.Array
    graphs: pa.Array
    subject: Ids
    predicate: Ids
    object: Ids
    graph: Ids
    hashes: Hashes | None = None
    """Those of the terms, if the terms are in their order already."""

    @staticmethod
    def of_columns(subjects: pa.Array, predicates: pa.Array, objects: pa.Array, graphs: pa.Array = None) -> "Quads":
        count = len(subjects)
        terms, ends = encode(pa.concat_arrays([subjects, objects]))
        predicates, predicate = encode(predicates)
        graphs, graph = (strings([""]), np.zeros(count, np.int32)) if graphs is None else encode(graphs)
        return Quads(terms, predicates, graphs, ends[:count], predicate, ends[count:], graph)

    @staticmethod
    def of_rows(rows: Sequence[tuple[Term, ...]]) -> "Quads":
        """From triples, or from quads whose default graph is ""."""
        width = len(rows[0]) if rows else 3
        return Quads.of_columns(*(strings([row[column] for row in rows]) for column in range(width)))

    def __len__(self) -> int:
        return len(self.subject)

    def where(self, rows: Mask) -> "Quads":
        """These rows, and only the terms that they use."""
        used, (subject, obj) = _used(self.terms, self.subject[rows], self.object[rows])
        used_predicates, (predicate,) = _used(self.predicates, self.predicate[rows])
        used_graphs, (graph,) = _used(self.graphs, self.graph[rows])
        dictionaries = self.terms.filter(used), self.predicates.filter(used_predicates), self.graphs.filter(used_graphs)
        return Quads(*dictionaries, subject, predicate, obj, graph, None if self.hashes is None else self.hashes[used])

    def in_order(self) -> "Quads":
        """With distinct terms, in the order of their hashes."""
        if self.hashes is not None:
            return self
        terms, hashes, position = distinct(self.terms, np.arange(len(self.terms)))
        subject, obj = position.take(self.subject), position.take(self.object)
        return replace(self, terms=terms, hashes=hashes, subject=subject, object=obj)

    def spelled_as(self, terms: pa.Array, predicates: pa.Array, graphs: pa.Array) -> "Quads":
        """With other spellings in its dictionaries. Entries that have become the same are merged."""
        predicates, predicate = _merged(self.predicates, predicates, self.predicate)
        graphs, graph = _merged(self.graphs, graphs, self.graph)
        merged = replace(
            self._with_terms(terms), predicates=predicates, predicate=predicate, graphs=graphs, graph=graph
        )
        return merged.in_order()

    def renamed(self, rename: Callable[[pa.Array], pa.Array]) -> "Quads":
        return replace(self._with_terms(renamed_parts(self.terms, rename)), graphs=rename(self.graphs))

    def _with_terms(self, terms: pa.Array) -> "Quads":
        return self if terms is self.terms else replace(self, terms=terms, hashes=None)


def _used(dictionary: pa.Array, *columns: Ids) -> tuple[Mask, list[Ids]]:
    used = present(len(dictionary), *columns)
    position = np.cumsum(used, dtype=np.int32) - 1
    return used, [position.take(column) for column in columns]


def _merged(old: pa.Array, new: pa.Array, column: Ids) -> tuple[pa.Array, Ids]:
    if new is old:
        return old, column
    dictionary, position = encode(new)
    return dictionary, position.take(column)


class Columns(NamedTuple):
    terms: pa.Array
    hashes: Hashes
    subject: Ids
    kind: Ids
    object: Ids
    graph: Ids


@dataclass(frozen=True, eq=False)
class Segment:
    source: str
    size: int
    kinds: list[Kind]
    """The kinds of its triples as their subjects see them, those of the schema too."""
    graphs: list[Term]
    dictionary: Kept
    rows: Kept

    def columns(self) -> Columns:
        terms, term_hashes = load(self.dictionary).columns
        return Columns(terms, term_hashes.to_numpy(), *(column.to_numpy() for column in load(self.rows).columns))

    @cached_property
    def predicates(self) -> pa.Array:
        """The predicate of each kind."""
        return strings([RDF.type if side == Side.CLASS else term for side, term in self.kinds])

    @cached_property
    def in_schema(self) -> Mask:
        """Which kinds are those of schema triples."""
        return np.array(list(map(_is_of_schema, self.kinds)), np.bool_)

    @cached_property
    def seen_by_subject(self) -> list[Kind | None]:
        """Each kind, if it is that of an assertion."""
        return [None if schema else kind for kind, schema in zip(self.kinds, self.in_schema.tolist(), strict=True)]

    @cached_property
    def seen_by_object(self) -> list[Kind | None]:
        """Each kind as the object sees it, if that is another individual."""
        return list(map(_seen_by_object, self.seen_by_subject))

    def among(self, wanted: Collection[Kind] | None) -> tuple[Mask, Mask]:
        """Which kinds touch their subject, and which their object, as a wanted kind (by default as any)."""
        by_subject, by_object = (
            np.fromiter(map(bool if wanted is None else wanted.__contains__, kinds), np.bool_, len(kinds))
            for kinds in (self.seen_by_subject, self.seen_by_object)
        )
        return by_subject, by_object

    def triples(self, columns: Columns, rows: Ids) -> pa.RecordBatch:
        subjects, objects = columns.terms.take(columns.subject[rows]), columns.terms.take(columns.object[rows])
        return pa.record_batch([subjects, self.predicates.take(columns.kind[rows]), objects], schema=TRIPLES)

    def quads(self) -> Quads:
        terms, _, subject, kind, obj, graph = self.columns()
        predicates, predicate = encode(self.predicates)
        return Quads(terms, predicates, strings(self.graphs), subject, predicate[kind], obj, graph)


def build_segment(quads: Quads, source: str, workspace: Workspace) -> Segment:
    quads = quads.in_order()
    kinds, kind = _kinds(quads)
    dictionary = pa.record_batch({"term": quads.terms, "hash": quads.hashes})
    rows = pa.record_batch(
        {
            "subject": quads.subject,
            "kind": kind.astype(np.min_scalar_type(-len(kinds))),
            "object": quads.object,
            "graph": quads.graph.astype(np.min_scalar_type(-len(quads.graphs))),
        }
    )
    graphs = quads.graphs.to_pylist()
    return Segment(source, len(quads), kinds, graphs, workspace.keep(dictionary), workspace.keep(rows))


def arrived(segment: Segment) -> Segment:
    """A segment from another process, sharing the memory of its kinds with those here."""
    return replace(segment, kinds=[_kind(*kind) for kind in segment.kinds])


def _kinds(quads: Quads) -> tuple[list[Kind], Ids]:
    """`protocol.ends` for whole columns: the distinct kinds that subjects see, and the one of each row."""
    predicates = quads.predicates.to_pylist()
    side = np.full(len(quads), Side.OUT, np.int8)
    side[quads.subject == quads.object] = Side.SELF
    if RDF.type in predicates:
        side[quads.predicate == predicates.index(RDF.type)] = Side.CLASS
    side[mask(pc.starts_with(quads.terms, '"')).take(quads.object)] = Side.VALUE
    term = np.where(side == Side.CLASS.value, quads.object, quads.predicate)
    code = term.astype(np.intp) * len(Side) + side
    codes = np.flatnonzero(present(code.max(initial=0) + 1, code))
    position = np.empty(codes.max(initial=0) + 1, np.int32)
    position[codes] = np.arange(len(codes))
    kind = position.take(code)
    numbers, sides = np.divmod(codes, len(Side))
    classes = iter(quads.terms.take(numbers[sides == Side.CLASS.value]).to_pylist())
    pairs = zip(sides.tolist(), numbers.tolist(), strict=True)
    return [_kind(side, next(classes) if side == Side.CLASS else predicates[number]) for side, number in pairs], kind


@lru_cache(1 << 16)
def _kind(side: int, term: Term) -> Kind:
    """Segments have much the same kinds, and should share their memory."""
    return Kind(Side(side), term)


@lru_cache(1 << 16)
def _is_of_schema(kind: Kind) -> bool:
    return is_schema(RDF.type, kind.term) if kind.side == Side.CLASS else is_schema(kind.term, '""')


@lru_cache(1 << 16)
def _seen_by_object(kind: Kind | None) -> Kind | None:
    return _kind(Side.IN, kind.term) if kind and kind.side == Side.OUT else None
