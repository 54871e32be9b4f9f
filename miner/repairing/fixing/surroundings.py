"""What the graph says around some individuals, as it will be once the fixes of this round are made."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import islice

from miner.assertions.growth import grow_around
from miner.rdf.terms import Term, Triple, is_literal
from miner.relevance.relevance import Relevance
from miner.repairing.draft import canonical
from miner.sources import Source
from miner.sources.protocol import Kind, ends

_MODULE_SIZE = 300


class Surroundings:
    def __init__(self, source: Source, relevance: Relevance, limit: int) -> None:
        self._source, self._relevance, self._limit = source, relevance, limit
        self._carrying = {kind.term for kind in relevance.carriers.links}
        self._loaded: set[Term] = set()
        self._links: dict[Term, dict[Kind, dict[Term, Triple]]] = defaultdict(lambda: defaultdict(dict))
        self.leaving: set[Triple] = set()
        """The assertions that are to be changed, and so no longer count."""

    def load(self, individuals: Iterable[Term]) -> None:
        """Fetch what the other methods need to know of these individuals. One call for many is far cheaper."""
        if new := {term for term in individuals if not is_literal(term)} - self._loaded:
            self._loaded |= new
            for triple in grow_around(self._source, self._relevance, new, self._limit).assertions:
                self.add(triple)

    def add(self, triple: Triple | None) -> None:
        """Take in an assertion, or what a fix has made of one, which may be nothing."""
        if triple is not None:
            for individual, kind, other in ends(triple := canonical(triple)):
                self._links[individual][kind][other] = triple

    def kinds(self, individual: Term) -> list[Kind]:
        return [kind for kind, links in self._links[individual].items() if self._some(links, 1)]

    def neighbours(self, individual: Term) -> list[Term]:
        others = {other for links in self._links[individual].values() for other in links}
        return sorted(other for other in others if other and not is_literal(other))

    def module(self, new: Triple, old: Triple, roots: Collection[Term]) -> list[Triple]:
        """The extended module of the roots, with `new` for `old`. Of a kind that is no carrier, one link is enough."""
        found = {new: None}
        pending = [individual for individual, _, _ in ends(new) if individual in roots or new[1] in self._carrying]
        for individual in pending:
            for kind, links in sorted(self._links[individual].items()):
                carries = kind.term in self._carrying
                between = {end: links[end] for end in new[::2] if end in links}
                for other, triple in [
                    *self._some(between, 2, old),
                    *self._some(links, 1 + carries * _MODULE_SIZE, old),
                ]:
                    found[triple] = None
                    if carries and other and not is_literal(other) and other not in pending:
                        pending.append(other)
            if len(found) > _MODULE_SIZE:
                break
        return list(found)

    def _some(self, links: dict[Term, Triple], count: int, old: Triple | None = None) -> list[tuple[Term, Triple]]:
        staying = (link for link in links.items() if link[1] not in self.leaving and link[1] != old)
        return list(islice(staying, count))
