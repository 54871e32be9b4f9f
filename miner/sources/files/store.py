"""The source that all files of a run are read into."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from hashlib import blake2b
from itertools import chain, islice
from sys import intern
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask, present, spread, unique
from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.sources.files.arrays import Directory, Hashes, encode, hashes, mix, strings
from miner.sources.files.screening import candidate_batches, hashes_of, places_of, repeating, star_batches
from miner.sources.files.segment import Columns, Quads, Segment, build_segment
from miner.sources.files.usage_estimates import usage_of
from miner.sources.files.workspace import Workspace
from miner.sources.protocol import ALIASES, Batch, DatatypeSieve, Kind, Origin, Screen, Sieve, Terms, Usage, rows_of
from miner.sources.source_options import SourceOptions

DEFAULTS = SourceOptions()
SEGMENT_ROWS = 100_000
"""The size of a segment that is built from Python's strings."""
_ROOTS_PER_BATCH = 40_000

_Sieves: TypeAlias = Sequence[tuple[Collection[Kind], Sieve]]
"""Each with the kinds whose objects go through it."""


@dataclass(eq=False)
class Store:
    """A `Source` over segments."""

    name: str
    segments: Sequence[Segment]
    workspace: Workspace
    options: SourceOptions
    prefixes: Mapping[str, str] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def fingerprint(self) -> str:
        """A digest of the triples themselves: it outlasts a copy or a `touch`, and no edit."""
        total = sum(self.workspace.map(_checksum, self.segments)) % 2**64
        return blake2b(f"{sum(segment.size for segment in self.segments)} {total}".encode(), digest_size=16).hexdigest()

    def schema(self) -> list[Triple]:
        return list(self._schema)

    @cached_property
    def _schema(self) -> list[Triple]:
        parts = (_schema_of(segment) for segment in self.segments if segment.in_schema.any())
        return list(dict.fromkeys(chain.from_iterable(parts)))

    def kinds(self) -> frozenset[Kind]:
        seen = (chain(segment.seen_by_subject, segment.seen_by_object) for segment in self.segments)
        return frozenset(filter(None, chain.from_iterable(seen)))

    def usage(self, kinds: Collection[Kind]) -> Mapping[Kind, Usage]:
        return usage_of(self.segments, kinds, self.workspace)

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        wanted = None if kinds is None else frozenset(kinds)
        chosen = ((segment, np.logical_or(*segment.among(wanted))) for segment in self.segments)
        return self.workspace.map(lambda task: select(*task), (task for task in chosen if task[1].any()))

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        return self._sifted([(frozenset(kinds), sieve)])

    def _sifted(self, sieves: _Sieves) -> Iterator[pa.RecordBatch]:
        return (triples for triples in self.workspace.map(partial(_sift, sieves), self.segments) if triples is not None)

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        wanted = None if kinds is None else frozenset(kinds)
        found = self.workspace.map(partial(_around, _Lookup(individuals), wanted), self.segments)
        return {triple for triples in found for triple in triples}

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        return candidate_batches(self.segments, screen, also, serves, self.options.batch_size, self.workspace)

    @property
    def batch_size(self) -> int:
        return self.options.batch_size or _ROOTS_PER_BATCH

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        return star_batches(self.segments, kinds, groups, self.workspace)

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        wanted, kinds = repeating(self.segments, groups, self.workspace), set[Kind]().union(*groups)

        directory = Directory(wanted)

        def names(segment: Segment) -> pa.Array:
            columns, (by_subject, by_object) = segment.columns(), segment.among(kinds)
            ends = np.append(
                columns.subject[by_subject.take(columns.kind)], columns.object[by_object.take(columns.kind)]
            )
            return columns.terms.take(unique(ends[places_of(directory, columns, ends) >= 0]))

        return pa.chunked_array(self.workspace.map(names, self.segments) if len(wanted) else [], pa.string())

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        if not (segments := [segment for segment in self.segments if segment.among(ALIASES)[0].any()]):
            return iter(())
        busy = np.concatenate([repeating(self.segments, [kinds], self.workspace), hashes_of(also, self.workspace)])
        directory = Directory(np.sort(busy, kind="stable"))

        def links(segment: Segment) -> pa.RecordBatch:
            columns = segment.columns()
            rows = np.flatnonzero(segment.among(ALIASES)[0].take(columns.kind))
            for end in (columns.object, columns.subject):  # Objects are the likelier to be dead ends.
                rows = rows[places_of(directory, columns, end[rows]) >= 0]
            return segment.triples(columns, rows)

        return self.workspace.map(links, segments)

    def odd_literals(
        self, harmless: Mapping[Kind, Collection[Term]], sieve: DatatypeSieve | None = None
    ) -> Iterator[pa.RecordBatch]:
        if sieve is None:
            return self.scan(harmless.keys())
        alike: dict[frozenset[Term], set[Kind]] = defaultdict(set)
        for kind, datatypes in harmless.items():
            alike[frozenset(datatypes)].add(kind)
        return self._sifted([(kinds, partial(sieve, datatypes)) for datatypes, kinds in alike.items()])

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list[Origin]]:
        wanted = set(triples)
        subjects, objects = _Lookup({triple[0] for triple in wanted}), _Lookup({triple[2] for triple in wanted})
        found: dict[Triple, set[Origin]] = {}
        for segment in self.segments:
            columns = segment.columns()
            rows = np.flatnonzero(subjects.among(columns)[columns.subject] & objects.among(columns)[columns.object])
            graphs = columns.graph[rows].tolist()
            for triple, graph in zip(rows_of(segment.triples(columns, rows)), graphs, strict=True):
                if triple in wanted:
                    found.setdefault(triple, set()).add(Origin(segment.source, segment.graphs[graph]))
        return {triple: sorted(origins) for triple, origins in found.items()}

    def close(self) -> None:
        self.workspace.close()


def from_triples(triples: Iterable[Triple], name: str = "graph", options: SourceOptions = DEFAULTS) -> Store:
    """A source of exactly these triples, which may be none. Imports are not followed."""
    workspace = Workspace(options)
    rest = iter(triples)
    blocks = iter(lambda: list(islice(rest, SEGMENT_ROWS)), [])
    return Store(name, [build_segment(Quads.of_rows(block), name, workspace) for block in blocks], workspace, options)


def select(segment: Segment, kinds: Mask) -> pa.RecordBatch:
    """The segment's triples of these kinds."""
    columns = segment.columns()
    return segment.triples(columns, np.flatnonzero(kinds[columns.kind]))


def _schema_of(segment: Segment) -> Iterator[Triple]:
    """With one string for each term, which every later stage then hashes once, and compares by its address."""
    columns = segment.columns()
    rows = np.flatnonzero(segment.in_schema[columns.kind])
    used, ends = encode(pa.array(np.column_stack([columns.subject[rows], columns.object[rows]]).ravel()))
    terms, predicates = (
        np.array(list(map(intern, some.to_pylist())), object) for some in (columns.terms.take(used), segment.predicates)
    )
    subjects, objects = terms[ends[0::2]].tolist(), terms[ends[1::2]].tolist()
    return zip(subjects, predicates[columns.kind[rows]].tolist(), objects, strict=True)


def _sift(sieves: _Sieves, segment: Segment) -> pa.RecordBatch | None:
    chosen = [(np.logical_or(*segment.among(kinds)), sieve) for kinds, sieve in sieves]
    if not (chosen := [(kinds, sieve) for kinds, sieve in chosen if kinds.any()]):
        return None
    columns, found = segment.columns(), []
    for kinds, sieve in chosen:
        rows = np.flatnonzero(kinds.take(columns.kind))
        objects = columns.object.take(rows)
        kept = sieve(columns.terms, np.flatnonzero(present(len(columns.terms), objects)))
        found.append(rows[present(len(columns.terms), kept).take(objects)])
    return segment.triples(columns, np.concatenate(found)) if any(map(len, found)) else None


def _around(lookup: "_Lookup", kinds: Collection[Kind] | None, segment: Segment) -> list[Triple]:
    by_subject, by_object = segment.among(kinds)
    if not (by_subject | by_object).any() or not (named := lookup.among(columns := segment.columns())).any():
        return []
    sides = (columns.subject, by_subject), (columns.object, by_object)
    rows = ((np.flatnonzero(named.take(ends)), is_wanted) for ends, is_wanted in sides if is_wanted.any())
    wanted = [some[is_wanted[columns.kind[some]]] for some, is_wanted in rows]
    return list(rows_of(segment.triples(columns, np.concatenate(wanted))))


class _Lookup:
    """Terms to find in the dictionaries of segments."""

    def __init__(self, terms: Collection[Term]) -> None:
        self._terms = strings(list(terms))
        self._hashes = unique(hashes(self._terms))

    def among(self, columns: Columns) -> Mask:
        first = np.searchsorted(columns.hashes, self._hashes)
        _, alike = spread(first, np.searchsorted(columns.hashes, self._hashes, side="right"))
        found = np.zeros(len(columns.terms), np.bool_)
        if len(alike):
            found[alike] = mask(pc.is_in(columns.terms.take(alike), self._terms))
        return found


def _checksum(segment: Segment) -> int:
    columns = segment.columns()
    rows: Hashes = mix(columns.hashes[columns.subject]) ^ hashes(segment.predicates)[columns.kind]
    return int(mix(mix(rows) ^ columns.hashes[columns.object]).sum())
