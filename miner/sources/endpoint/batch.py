"""The modules of some suspects of an endpoint."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from hashlib import blake2b
from itertools import chain

import pyarrow as pa

from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_blank
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.patterns import MAX_TERMS, Patterns
from miner.sources.protocol import MODULES, Kind, ends

BATCH_SIZE = 400
"""Virtuoso's time to compile a list grows faster than the list."""


@dataclass(frozen=True)
class EndpointBatch:
    pager: Pager
    roots: tuple[Term, ...]
    kinds: tuple[Kind, ...]
    """All kinds of the screen, sorted."""
    asked: frozenset[Kind]
    """Those of them that the store may hold."""
    held: tuple[Triple, ...]
    """The triples that a query for the roots would not bring."""
    suspects: frozenset[Term]
    """The roots that are known to have a relevant assertion."""

    @property
    def key(self) -> str:
        return blake2b(repr((self.roots, self.kinds, self.held)).encode(), digest_size=12).hexdigest()

    def fetch(self, notes: Notes) -> pa.Table:
        position = {kind: number for number, kind in enumerate(self.kinds)}
        roots, missing, tables, own_notes = set(self.roots), set(self.suspects), [], Notes()
        for page in chain([self.held], pages_around(self.pager, self.roots, self.asked, own_notes)):
            rows = [
                (root, position[kind], other)
                for triple in page
                for root, kind, other in ends(triple)
                if root in roots and kind in self.asked
            ]
            missing.difference_update(row[0] for row in rows)
            tables.append(pa.table(list(zip(*rows, strict=True)) or [(), (), ()], schema=MODULES))
        if missing and not own_notes.gaps:
            own_notes.gap(
                "endpoint",
                f"{self.pager.client.address} named {min(missing)} as a suspect, but then had nothing about it. "
                "The graph changed during the run, or the store misspells this name.",
            )
        notes.update(own_notes)
        return pa.concat_tables(tables)


def pages_around(
    pager: Pager, individuals: Collection[Term], kinds: Collection[Kind] | None, notes: Notes
) -> Iterator[list[Triple]]:
    """At least the assertions of these kinds about those of the individuals that a query can name."""
    if kinds is not None and not kinds:
        return
    patterns = Patterns(pager.client.is_virtuoso)
    pattern = partial(patterns.around, kinds=kinds)
    for chunk in chunks(individuals, patterns, pager.client.options.batch_size):
        yield from pager.in_parts(chunk, pattern, "the assertions about {}".format, notes)


def chunks(terms: Collection[Term], patterns: Patterns, size: int | None = None) -> Iterator[Sequence[Term]]:
    """The terms that a query can name, in lists that suit one. Illegal IRIs cost a scan, so they go together."""
    size = min(size or BATCH_SIZE, MAX_TERMS)
    plain: list[Term] = []
    illegal: list[Term] = []
    for term in sorted(terms):
        if patterns.is_addressable(term):
            plain.append(term)
        elif not is_blank(term):
            illegal.append(term)
    for group in (plain, illegal):
        for start in range(0, len(group), size):
            yield group[start : start + size]
