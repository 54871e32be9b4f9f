"""The sound fixes of a position (Arioua and Bonifati, 2018; Akasiadis et al., 2025).

A graph is *repairable* if it is consistent once each mutable position holds a fresh individual of its own, and a fix
is *sound* if it leaves the graph repairable. So a fresh individual is always sound. Of any other fix more is asked
here: that the module which it enters be consistent as it stands. That implies soundness, and spares the assertions
which a merely sound fix would bring into new conflicts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from random import Random
from typing import NamedTuple

from miner.rdf import sparql
from miner.rdf.terms import Term, Triple, iri, is_literal
from miner.rdf.vocabulary import RDF, is_schema
from miner.repairing.draft import canonical
from miner.repairing.fixing.judge import Judge
from miner.repairing.fixing.namesakes import Evidence
from miner.repairing.fixing.surroundings import Surroundings
from miner.repairing.repair_result import Action, Fix
from miner.sources.protocol import ends

FRESH_PREFIX = "urn:antipattern-miner:fresh:"
_RANDOM_DRAWS = 8
_DRAWN = "drawn at random"
_NO_INDIVIDUAL = "no sound fix by an existing individual: fell back to a fresh one"


class Position(NamedTuple):
    assertion: Triple
    place: int
    """0 for the subject, 2 for the object."""

    @property
    def term(self) -> Term:
        return self.assertion[self.place]

    def holding(self, term: Term) -> Triple:
        subject, predicate, obj = self.assertion
        return (term, predicate, obj) if self.place == 0 else (subject, predicate, term)


@dataclass(frozen=True)
class Fixer:
    judge: Judge
    evidence: Evidence
    surroundings: Surroundings
    suggestions: Callable[[Triple], Sequence[Triple]]
    fresh_prefix: str

    def fresh(self, position: Position, reason: str = "") -> Fix:
        """The individual is named after its position, so the same repair gives the same patch."""
        name = blake2b(repr(tuple(position)).encode(), digest_size=10).hexdigest()
        new = position.holding(iri(self.fresh_prefix + name))
        return Fix(Action.FRESH, position.assertion, new, reason, position.place)

    def prepare(self, positions: Iterable[Position]) -> None:
        """Fetch at once all that `evident` needs for those of these positions that hold an individual."""
        positions = [position for position in positions if not is_literal(position.term)]
        namesakes = {term: self.evidence.namesakes(term) for term in {position.term for position in positions}}
        wanted = {term for terms in namesakes.values() for term in terms}
        for position in positions:
            suggested = list(self._suggested(position))
            if suggested or namesakes[position.term]:
                wanted.update(x for triple in (position.assertion, *suggested) for x, _, _ in ends(triple))
        self.surroundings.load(wanted)

    def evident(self, position: Position) -> Iterator[Fix]:
        """The sound fixes that evidence supports, the best first: suggestions of the learned model, then namesakes."""
        for new in self._suggested(position):
            yield from self._if_sound(position, new, "suggested by the learned model")
        for other in self.evidence.namesakes(position.term):
            new = position.holding(other)
            kind = next(kind for individual, kind, _ in ends(new) if individual == other)
            if self.evidence.fits_better(kind, self.surroundings.kinds(other), self.surroundings.kinds(position.term)):
                yield from self._if_sound(position, new, "a similar name, and classes that fit")

    def best(self, position: Position) -> Fix:
        return next(self.evident(position), None) or self.fresh(position, _NO_INDIVIDUAL)

    def draw(self, positions: Sequence[Position], random: Random) -> dict[Position, list[Term]]:
        """For each position, a few individuals of its module in random order. "" stands for a fresh one."""
        self.surroundings.load(x for position in positions for x, _, _ in ends(position.assertion))
        pools = {
            term: ["", *filter(sparql.is_writable, self.surroundings.neighbours(term))]
            for term in {position.term for position in positions}
        }
        drawn = {p: random.sample(pools[p.term], min(_RANDOM_DRAWS, len(pools[p.term]))) for p in positions}
        self.surroundings.load(term for terms in drawn.values() for term in terms if term)
        return drawn

    def first_sound(self, position: Position, drawn: Sequence[Term]) -> Fix:
        for term in drawn:
            if not term:
                return self.fresh(position, _DRAWN)
            if fix := next(self._if_sound(position, position.holding(term), _DRAWN), None):
                return fix
        return self.fresh(position, _NO_INDIVIDUAL)

    def _suggested(self, position: Position) -> Iterator[Triple]:
        """The suggestions that differ from the assertion at this position, or in its class."""
        old = position.assertion
        for new in self.suggestions(old):
            differing = [place for place in range(3) if new[place] != old[place]]
            is_here = differing == [position.place] or (differing == [2] and old[1] == RDF.type)
            if is_here and sparql.is_writable(new[differing[0]]) and not is_schema(*new[1:]):
                yield new

    def _if_sound(self, position: Position, new: Triple, reason: str) -> Iterator[Fix]:
        if new[0] != new[2] and canonical(new) not in self.surroundings.leaving:
            module = self.surroundings.module(new, position.assertion, [new[position.place]])
            if not self.judge.is_inconsistent(module):
                yield Fix(Action.REPLACE, position.assertion, new, reason, position.place)
