"""The modules of some individuals of an endpoint."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from hashlib import blake2b
from itertools import chain
from typing import NamedTuple

import pyarrow as pa

from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_blank
from miner.sources.endpoint.columns import as_columns, concatenated, is_among, modules_of
from miner.sources.endpoint.graph_patterns import MAX_TERMS, Patterns, Wanted
from miner.sources.endpoint.paging import Pager
from miner.sources.files.arrays import slices
from miner.sources.protocol import Batch, Kind

BATCH_SIZE = 12_000
LIST_SIZE = 400
"""Individuals in one query. Virtuoso's time to compile a list grows faster than the list."""


class Request(NamedTuple):
    """Some roots, and the kinds that the store is asked about them."""

    roots: pa.Array
    kinds: frozenset[Kind]
    wanted: Wanted


@dataclass(frozen=True)
class EndpointBatch:
    pager: Pager
    roots: pa.Array
    """Sorted."""
    kinds: tuple[Kind, ...]
    """All kinds of the screen, sorted."""
    requests: tuple[Request, ...]
    held: tuple[Triple, ...]
    """Triples that are at hand, since no query for the roots brings them: those with blank nodes, or of a sample."""
    candidates: pa.Array
    """The roots that are known to have a relevant assertion."""
    copied: Batch | None = None
    """The part of the modules that has been downloaded already."""
    notes_of_copy: Notes = field(default_factory=Notes)

    @property
    def key(self) -> str:
        content = tuple(self.roots.to_pylist()), self.kinds, self.held
        return blake2b(repr(content).encode(), digest_size=12).hexdigest()

    def fetch(self, notes: Notes) -> pa.Table:
        tables, own_notes = [], Notes()
        for roots, kinds, wanted in self.requests:
            pages = chain([as_columns(self.held)], pages_around(self.pager, roots, wanted, own_notes))
            tables.append(modules_of(concatenated(pages), roots, self.kinds, kinds))
        if self.copied:
            rows = self.copied.fetch(own_notes)
            tables.append(rows.filter(is_among(rows["root"], self.roots)))
            own_notes.update(self.notes_of_copy)
        modules = pa.concat_tables(tables)
        missing = self.candidates.filter(~is_among(self.candidates, modules["root"].unique()))
        if len(missing) and not own_notes.gaps:
            own_notes.gap(
                "endpoint",
                f"{self.pager.client.address} named {missing[0].as_py()} as a candidate, but had nothing about it. "
                "The graph changed during the run, or the store misspells this name.",
            )
        notes.update(own_notes)
        return modules


def pages_around(pager: Pager, individuals: pa.Array, wanted: Wanted, notes: Notes) -> Iterator[pa.RecordBatch]:
    """At least the wanted assertions about those of the individuals that a query can name."""
    pattern = partial(pager.patterns.around, wanted=wanted)

    def pages(chunk: Sequence[Term]) -> list[pa.RecordBatch]:
        return list(pager.in_parts(chunk, pattern, "the assertions about {}".format, notes))

    lists = chunks(individuals, pager.patterns, pager.client.options.batch_size) if wanted.any else ()
    return chain.from_iterable(pager.client.each(pages, lists))


def chunks(terms: Collection[Term] | pa.Array, patterns: Patterns, size: int | None = None) -> Iterator[Sequence[Term]]:
    """The terms that a query can name, in lists for one query each. Illegal IRIs cost a scan, so they go together."""
    size = min(size or LIST_SIZE, MAX_TERMS)
    ordered = (terms if isinstance(terms, pa.Array) else pa.array(list(terms), pa.string())).sort()
    is_addressable = patterns.are_addressable(ordered)
    illegal = [term for term in ordered.filter(~is_addressable).to_pylist() if not is_blank(term)]
    for group in (ordered.filter(is_addressable).to_pylist(), illegal):
        yield from slices(group, size)
