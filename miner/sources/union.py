"""Several sources as one graph, although what is said about one individual may be split between them.

The main source, an endpoint, finds its own candidates. Each individual that has a relevant assertion in another source
is taken for one, and its module is gathered from all of them. Beside an ontology file, those are few or none.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from hashlib import blake2b
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_blank, map_parts, parts_of
from miner.sources.files.store import from_triples
from miner.sources.files.triple_terms import renamed_parts
from miner.sources.overlay import extended, gathered, roots_of, trimmed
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
    holders_of,
    joined,
    rows_of,
    set_of,
)
from miner.sources.source_options import SourceOptions


@dataclass(frozen=True)
class _Side:
    """A source beside the main one. Its blank nodes get a suffix, which keeps them apart from all others."""

    source: Source
    suffix: str

    def owns(self, term: Term) -> bool:
        return any(is_blank(part) and part.endswith(self.suffix) for part in parts_of(term))

    def knows(self, term: Term) -> bool:
        return all(not is_blank(part) or part.endswith(self.suffix) for part in parts_of(term))

    def inward(self, term: Term) -> Term:
        return map_parts(lambda part: part.removesuffix(self.suffix) if is_blank(part) else part, term)

    def outward(self, triple: Triple) -> Triple:
        subject, predicate, obj = triple
        return self._suffixed(subject), predicate, self._suffixed(obj)

    def _suffixed(self, term: Term) -> Term:
        return map_parts(lambda part: part + self.suffix * is_blank(part), term)

    def scan(self, kinds: Collection[Kind] | None) -> Iterator[pa.RecordBatch]:
        return self.renamed(self.source.scan(kinds))

    def renamed(self, scan: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        suffixed = partial(pc.replace_substring_regex, pattern="^_:.*", replacement=rf"\0{self.suffix}")
        for triples in scan:
            yield pa.record_batch([renamed_parts(terms, suffixed) for terms in triples.columns], schema=TRIPLES)


class Union:
    def __init__(self, main: Source, others: Sequence[Source], options: SourceOptions) -> None:
        self._main = main
        self._sides = [_Side(source, f"_source{number}") for number, source in enumerate(others, 1)]
        self._sources = [main, *others]
        self._options = options
        self._notes = Notes()
        self.name, self.batch_size = main.name, main.batch_size

    @property
    def notes(self) -> Notes:
        for source in self._sources:
            self._notes.update(source.notes)
        return self._notes

    @property
    def prefixes(self) -> Mapping[str, str]:
        """Those of the files beside an endpoint go before the ones that it has coined."""
        beside = {prefix: base for side in reversed(self._sides) for prefix, base in side.source.prefixes.items()}
        return {prefix: base for prefix, base in self._main.prefixes.items() if base not in beside.values()} | beside

    def fingerprint(self) -> str:
        digests = " ".join(source.fingerprint() for source in self._sources)
        return blake2b(digests.encode(), digest_size=16).hexdigest()

    def schema(self) -> list[Triple]:
        parts = [self._main.schema(), *(map(side.outward, side.source.schema()) for side in self._sides)]
        return list(dict.fromkeys(chain.from_iterable(parts)))

    def kinds(self) -> frozenset[Kind] | None:
        parts = [source.kinds() for source in self._sources]
        return None if None in parts else frozenset(kind for kinds in parts for kind in kinds or ())

    def usage(self, kinds: Collection[Kind]) -> Mapping[Kind, Usage]:
        """What two sources share is counted twice."""
        total: dict[Kind, Usage] = {}
        for kind, usage in (item for source in self._sources for item in source.usage(kinds).items()):
            if (other := total.get(kind)) and other.assertions and usage.assertions:
                total[kind] = Usage(usage.assertions + other.assertions, usage.holders + other.holders, is_exact=False)
            elif usage.assertions:
                total[kind] = usage
        return total

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        return self._with_sides(self._main.scan(kinds), kinds)

    def _with_sides(self, scan: Iterator[pa.RecordBatch], kinds: Collection[Kind] | None) -> Iterator[pa.RecordBatch]:
        yield from scan
        for side in self._sides:
            yield from side.scan(kinds)

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        yield from self._main.sift(kinds, sieve)
        for side in self._sides:
            yield from side.renamed(side.source.sift(kinds, sieve))

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        found = self._around_in_main(individuals, kinds)
        for side in self._sides:
            known = [side.inward(term) for term in individuals if side.knows(term)]
            found |= set(map(side.outward, side.source.around(known, kinds)))
        return found

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        def around(individuals: Collection[Term], kinds: Collection[Kind]) -> set[Triple]:
            return self._around_in_main(individuals, kinds) | local.around(individuals, kinds)

        with closing(self._beside(screen.keys())) as local:
            roots = roots_of(chain.from_iterable(map(rows_of, local.scan())), screen)
            yield from trimmed(self._main.batches(screen, self._in_main(set_of(also) - roots), serves), screen, roots)
            yield from gathered(around, screen, roots, self._options.batch_size)

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        in_main = [pa.array(self._in_main(roots.to_pylist()), pa.string()) for roots in groups]
        with closing(self._beside(kinds)) as local:
            yield from extended(self._main.stars(kinds, in_main), local.stars(kinds, groups))

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        return joined([self._main.repeating(groups), self._holders_beside(set[Kind]().union(*groups))])

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        busy = set_of(joined([also, self._holders_beside(kinds)]))
        return self._with_sides(self._main.aliases(kinds, self._in_main(busy)), ALIASES)

    def odd_literals(
        self, harmless: Mapping[Kind, Collection[Term]], sieve: DatatypeSieve | None = None
    ) -> Iterator[pa.RecordBatch]:
        return self._with_sides(self._main.odd_literals(harmless, sieve), harmless.keys())

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list[Origin]]:
        stated = self._main.origins([triple for triple in triples if len(self._in_main(triple)) == len(triple)])
        found = {triple: list(origins) for triple, origins in stated.items()}
        for side in self._sides:
            known = [(side.inward(s), p, side.inward(o)) for s, p, o in triples if side.knows(s) and side.knows(o)]
            for triple, origins in side.source.origins(known).items():
                found.setdefault(side.outward(triple), []).extend(origins)
        return found

    def close(self) -> None:
        for source in self._sources:
            source.close()

    def _beside(self, kinds: Collection[Kind]) -> Source:
        """The assertions of these kinds in the sources beside the main one."""
        scans = (rows_of(triples) for side in self._sides for triples in side.scan(kinds))
        return from_triples(chain.from_iterable(scans), options=self._options)

    def _holders_beside(self, kinds: Collection[Kind]) -> pa.ChunkedArray:
        return joined(holders_of(triples, kinds) for side in self._sides for triples in side.scan(kinds))

    def _in_main(self, terms: Iterable[Term]) -> list[Term]:
        return [term for term in terms if not any(side.owns(term) for side in self._sides)]

    def _around_in_main(self, individuals: Collection[Term], kinds: Collection[Kind] | None) -> set[Triple]:
        return set(self._main.around(self._in_main(individuals), kinds))
