"""The graph patterns that the source asks for. Each binds ?s ?p ?o, or just ?s if it is a listing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from miner.rdf import sparql
from miner.rdf.templates import render
from miner.rdf.terms import Term, bare, is_blank
from miner.rdf.vocabulary import RDF, SCHEMA_CLASSES, SCHEMA_PREDICATES, is_schema
from miner.sources.endpoint import virtuoso
from miner.sources.protocol import Kind, Side

MAX_TERMS = 2_000
"""In one list. Virtuoso rejects 4,096."""
ANY_BLANK = "_:"
SCHEMA_PARTS = (*sorted(SCHEMA_PREDICATES), *sorted(SCHEMA_CLASSES), ANY_BLANK)


class Pattern(NamedTuple):
    text: str
    is_listing: bool = False


class Names(NamedTuple):
    """Some terms, each in the way that a query can match it."""

    iris: list[str]
    strings: list[str]
    """Illegal IRIs for Virtuoso, which makes them with `IRI()`, and compares non-ASCII text wrongly."""
    encoded: list[str]
    """Illegal IRIs for the other stores, whose `IRI()` fails on them."""

    @property
    def any(self) -> bool:
        return bool(self.iris or self.strings or self.encoded)


def can_occur(kind: Kind) -> bool:
    """Whether an assertion can have this kind."""
    if kind.side == Side.CLASS:
        return not is_schema(RDF.type, kind.term)
    return kind.term not in SCHEMA_PREDICATES and (kind.term != RDF.type or kind.side == Side.VALUE)


@dataclass(frozen=True)
class Patterns:
    is_virtuoso: bool

    def is_addressable(self, term: Term) -> bool:
        """Whether the store can look the term up in an index. Any other IRI costs a scan."""
        return bool(self.is_virtuoso and virtuoso.node_iri(term)) if is_blank(term) else sparql.is_writable(term)

    def everything(self) -> Pattern:
        return Pattern(render("source/everything"))

    def with_blanks(self, within: Pattern | None = None) -> Pattern:
        return Pattern(render("source/with-blanks", pattern=within or self.everything()))

    def blanks(self) -> Pattern:
        return Pattern(render("source/blanks"), is_listing=True)

    def schema(self, parts: Sequence[Term]) -> Pattern:
        predicates = [part for part in parts if part in SCHEMA_PREDICATES]
        classes = [part for part in parts if part in SCHEMA_CLASSES]
        return Pattern(render("source/schema", predicates=predicates, classes=classes, blank=ANY_BLANK in parts))

    def kinds(self, side: Side) -> Pattern:
        return Pattern(render("source/kinds", side=side.name), is_listing=True)

    def scan(self, kinds: Sequence[Kind]) -> Pattern:
        branches = [(side.name, self._names(terms)) for side, terms in self._branches(kinds)]
        return Pattern(render("source/scan", branches=branches))

    def around(self, individuals: Sequence[Term], kinds: Collection[Kind] | None) -> Pattern:
        """At least the assertions of these kinds. With too many kinds to list, it leaves the choice to the caller."""
        if kinds is None:
            return self._around(individuals, None, None, None)
        classes = {term for side, term in kinds if side == Side.CLASS}
        outgoing = {term for side, term in kinds if side not in (Side.CLASS, Side.IN)}
        incoming = {term for side, term in kinds if side == Side.IN}
        if max(len(classes), len(outgoing), len(incoming)) > MAX_TERMS:
            return self._around(individuals, None, None, None)
        return self._around(individuals, classes, outgoing, incoming)

    def stated_of(self, subjects: Sequence[Term], predicates: Collection[Term]) -> Pattern:
        return self._around(subjects, (), predicates if len(predicates) <= MAX_TERMS else None, ())

    def graphs_of(self, subjects: Sequence[Term]) -> Pattern:
        return Pattern(render("source/graphs-of", subjects=self._names(subjects)), is_listing=True)

    def suspects(self, group_of: Mapping[Kind, int], clashes: Sequence[Sequence[Sequence[int]]]) -> Pattern:
        """The individuals that have a kind from each of the two sets of groups of some clash."""
        tables, filters = [], []
        for side, terms in self._branches(group_of):
            rows = [(term, group_of[Kind(side, term)]) for term in terms]
            if self.is_addressable(terms[0]):
                tables.append((side.name, rows))
            else:
                filters += [(side.name, self._names([term]), group) for term, group in rows]
        return Pattern(render("source/suspects", tables=tables, filters=filters, clashes=clashes), is_listing=True)

    def _around(self, individuals: Sequence[Term], *lists: Collection[Term] | None) -> Pattern:
        classes, outgoing, incoming = (None if terms is None else self._names(sorted(terms)) for terms in lists)
        names = self._names(individuals)
        return Pattern(render("source/around", individuals=names, classes=classes, out=outgoing, into=incoming))

    def _branches(self, kinds: Iterable[Kind]) -> list[tuple[Side, list[Term]]]:
        """The kinds by side, with the terms that need a scan kept apart from the rest."""
        terms: dict[tuple[Side, bool], list[Term]] = defaultdict(list)
        for side, term in sorted(kinds):
            terms[side, self.is_addressable(term)].append(term)
        return [
            (side, group[start : start + MAX_TERMS])
            for (side, _), group in terms.items()
            for start in range(0, len(group), MAX_TERMS)
        ]

    def _names(self, terms: Iterable[Term]) -> Names:
        names = Names([], [], [])
        for term in terms:
            if self.is_addressable(term):
                names.iris.append(virtuoso.node_iri(term) or term)
            elif self.is_virtuoso:
                names.strings.append(sparql.string(bare(term)))
            else:
                names.encoded.append(sparql.encoded(term))
        if len(names.iris) == 1 and names.iris[0].startswith("<nodeID:"):
            names.iris.append("<urn:x-miner:nothing>")  # Virtuoso loses the rows of a blank node that is listed alone
        return names
