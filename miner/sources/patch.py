"""A graph as it would be after a repair."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from hashlib import blake2b
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import is_schema
from miner.sources.files.store import from_triples
from miner.sources.overlay import extended, gathered, roots_of, trimmed, without
from miner.sources.protocol import (
    ALIASES,
    TRIPLES,
    Batch,
    DatatypeSieve,
    Kind,
    Origin,
    Screen,
    Sieve,
    Source,
    Terms,
    Usage,
    joined,
)


def patched(source: Source, removed: Collection[Triple], added: Collection[Triple]) -> Source:
    """A view of the source less `removed`, plus `added`. It changes nothing, and closing it leaves the source open."""
    return _Patched(source, frozenset(removed) - frozenset(added), sorted(set(added)))


class _Patched:
    def __init__(self, source: Source, removed: frozenset[Triple], added: list[Triple]) -> None:
        self.name, self.batch_size = source.name, source.batch_size
        self._source = source
        self._removed = removed
        self._added = from_triples(added, "patch")
        self._added_assertions = [triple for triple in added if not is_schema(triple[1], triple[2])]

    @property
    def notes(self) -> Notes:
        return self._source.notes

    @property
    def prefixes(self) -> Mapping[str, str]:
        return self._source.prefixes

    def fingerprint(self) -> str:
        parts = self._source.fingerprint(), self._added.fingerprint(), sorted(self._removed)
        return blake2b(repr(parts).encode(), digest_size=16).hexdigest()

    def schema(self) -> list[Triple]:
        kept = [triple for triple in self._source.schema() if triple not in self._removed]
        return list(dict.fromkeys(kept + self._added.schema()))

    def kinds(self) -> frozenset[Kind] | None:
        """A kind stays although its last assertion was removed: finding that out would take a scan."""
        kinds = self._source.kinds()
        return None if kinds is None else kinds | self._added.kinds()

    def usage(self, kinds: Collection[Kind]) -> Mapping[Kind, Usage]:
        """As it was: a patch is small beside its graph."""
        return self._source.usage(kinds)

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        return chain(self._kept(self._source.scan(kinds)), self._added.scan(kinds))

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        return chain(self._kept(self._source.sift(kinds, sieve)), self._added.sift(kinds, sieve))

    def _kept(self, scan: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        removed = pa.table([[triple[column] for triple in self._removed] for column in range(3)], schema=TRIPLES)
        for triples in scan:
            if pc.any(pc.is_in(triples["subject"], removed["subject"])).as_py():
                table = pa.Table.from_batches([triples])
                yield from table.join(removed, TRIPLES.names, join_type="left anti", use_threads=False).to_batches()
            else:
                yield triples

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        return (self._source.around(individuals, kinds) - self._removed) | self._added.around(individuals, kinds)

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        # Removing makes no new candidate. Adding may, so those individuals get batches of their own.
        roots = roots_of(self._added_assertions, screen)
        yield from trimmed(self._source.batches(screen, without(also, roots), serves), screen, roots, self._removed)
        yield from gathered(self.around, screen, roots)

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        kept = trimmed(self._source.stars(kinds, groups), kinds, (), self._removed)
        return extended(kept, self._added.stars(kinds, groups))

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        return joined([self._source.repeating(groups), roots_of(self._added_assertions, set[Kind]().union(*groups))])

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        stated = self._source.aliases(kinds, joined([also, roots_of(self._added_assertions, kinds)]))
        return chain(self._kept(stated), self._added.scan(ALIASES))

    def odd_literals(
        self, harmless: Mapping[Kind, Collection[Term]], sieve: DatatypeSieve | None = None
    ) -> Iterator[pa.RecordBatch]:
        return chain(self._kept(self._source.odd_literals(harmless, sieve)), self._added.odd_literals(harmless))

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list[Origin]]:
        return self._added.origins(triples) | self._source.origins(set(triples) - self._removed)

    def close(self) -> None:
        self._added.close()
