"""The graph patterns that the source asks for. Each binds ?s ?p ?o, or just ?s if it is a listing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask, matches
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, bare, is_blank
from miner.rdf.vocabulary import OWL, RDF, SCHEMA_CLASSES, SCHEMA_PREDICATES, is_schema
from miner.sources.endpoint import everyday_spellings
from miner.sources.endpoint.dialects import Dialect
from miner.sources.files.arrays import slices, strings
from miner.sources.files.term_spelling import PLAIN_IRI
from miner.sources.protocol import Kind, Side

MAX_TERMS = 2_000
"""In one list. Virtuoso rejects 4,096."""
_FEW_TERMS = 50
_NO_LIMIT = 2**31 - 1
DIRECTIONS = (Side.CLASS,), (Side.SELF, Side.OUT, Side.VALUE), (Side.IN,)
ANY_BLANK = "_:"
SCHEMA_PARTS = (*sorted(SCHEMA_PREDICATES), *sorted(SCHEMA_CLASSES), ANY_BLANK)


class GraphPattern(NamedTuple):
    text: str
    is_listing: bool = False
    """True if it binds only ?s."""
    has_literals: bool = True
    """False if no literal among its matches is read as a value."""


def _listing(text: str) -> GraphPattern:
    return GraphPattern(text, is_listing=True, has_literals=False)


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


class Choice(NamedTuple):
    """A filter, `IN (names)` or `NOT IN (names)`. The shorter is used: Virtuoso reads the list for every match."""

    names: Names
    excludes: bool = False

    @property
    def any(self) -> bool:
        return self.excludes or self.names.any


class Wanted(NamedTuple):
    """The assertions about an individual that a query lets through."""

    classes: Choice
    outgoing: Choice
    """If it lets `rdf:type` through, `classes` has no say."""
    incoming: Choice

    @property
    def any(self) -> bool:
        return self.classes.any or self.outgoing.any or self.incoming.any


def can_occur(kind: Kind) -> bool:
    """Whether an assertion can have this kind."""
    if kind.side == Side.CLASS:
        return not is_schema(RDF.type, kind.term)
    return kind.term not in SCHEMA_PREDICATES and (kind.term != RDF.type or kind.side == Side.VALUE)


@dataclass(frozen=True)
class Patterns:
    dialect: Dialect

    def is_addressable(self, term: Term) -> bool:
        """Whether the store can look the term up in an index. Any other IRI costs a scan."""
        return bool(self.dialect.node_iri(term)) if is_blank(term) else sparql.is_writable(term)

    def are_addressable(self, terms: pa.Array) -> Mask:
        """Python looks only at those that are no plain IRI, or that resolving might change."""
        found = matches(terms, PLAIN_IRI) & ~mask(pc.match_substring_regex(terms, r"[:/]\.\.?[/?#>]|^<(?i:file):"))
        found[~found] = list(map(self.is_addressable, terms.filter(~found).to_pylist()))
        return found

    def wanted(self, kinds: Collection[Kind] | None, in_use: Collection[Kind] | None) -> Wanted:
        """At least the assertions of these kinds (None: of all). `in_use` are the kinds of the graph, if known."""
        if kinds is None:
            return Wanted(*[self._choice((), excludes=True)] * 3)
        choices = []
        for sides in DIRECTIONS:
            terms = {term for side, term in kinds if side in sides}
            others = {term for side, term in in_use or () if side in sides} - terms
            others = {term for term in others if self.is_addressable(term)}
            if Side.CLASS not in sides:
                others |= {RDF.type} - terms
            if in_use is not None and len(others) < min(len(terms), MAX_TERMS):
                choices.append(self._choice(others, excludes=True))
            else:  # with too many to list, the choice is left to the caller
                choices.append(self._choice(terms) if len(terms) <= MAX_TERMS else self._choice((), excludes=True))
        return Wanted(*choices)

    def everything(self) -> GraphPattern:
        return GraphPattern(render("source/everything"))

    def with_blanks(self, within: GraphPattern | None = None) -> GraphPattern:
        return GraphPattern(render("source/with-blanks", pattern=within or self.everything()))

    def blanks(self) -> GraphPattern:
        return _listing(render("source/blanks"))

    def schema(self, parts: Sequence[Term]) -> GraphPattern:
        predicates = [part for part in parts if part in SCHEMA_PREDICATES]
        classes = [part for part in parts if part in SCHEMA_CLASSES]
        return GraphPattern(render("source/schema", predicates=predicates, classes=classes, blank=ANY_BLANK in parts))

    def kinds(self, side: Side) -> GraphPattern:
        return _listing(render("source/kinds", side=side.name))

    def scan(self, kinds: Sequence[Kind]) -> GraphPattern:
        branches = [(side.name, self._names(terms)) for side, terms in self._branches(kinds)]
        return GraphPattern(
            render("source/scan", branches=branches), has_literals=any(side == Side.VALUE for side, _ in kinds)
        )

    def sizes(self, kinds: Collection[Kind]) -> str:
        """A whole query for the uses of each class and property that is no illegal IRI; "" if there is none."""
        return self._about_terms("source/sizes", kinds)

    def in_use(self, kinds: Collection[Kind]) -> str:
        """Like `sizes`, but it only names those that have any use."""
        return self._about_terms("source/in-use", kinds)

    def literals(self, literals: Iterable[Term]) -> GraphPattern:
        return GraphPattern(render("source/literals", literals=map(sparql.written, literals)))

    def odd_literals(self, within: GraphPattern, harmless: Collection[Term]) -> GraphPattern:
        """The matches of `within`, less those whose literal surely is a well-formed one of these datatypes."""
        forms = everyday_spellings.surely_well_formed(harmless)
        any_text = sorted(everyday_spellings.ANY_TEXT.intersection(harmless))
        tests = {"forms": forms and sparql.string(forms), "any_text": any_text, "tagged": RDF.langString in harmless}
        datatype_of = self.dialect.datatype_function
        return GraphPattern(render("source/odd-literals", within=within.text, datatype_of=datatype_of, **tests))

    def live_aliases(self, control: int | None = None) -> GraphPattern:
        """The `owl:sameAs` links whose ends both have another triple. As a control, any links, up to so many."""
        text = render("source/aliases", same_as=OWL.sameAs, as_control=bool(control), limit=control or _NO_LIMIT)
        return GraphPattern(text, has_literals=False)

    def around(self, individuals: Sequence[Term], wanted: Wanted) -> GraphPattern:
        return GraphPattern(render("source/around", individuals=self._names(individuals), wanted=wanted))

    def stated_of(self, subjects: Sequence[Term], predicates: Collection[Term]) -> GraphPattern:
        classes = self._choice((), excludes=RDF.type in predicates)
        outgoing = self._choice(predicates) if len(predicates) <= MAX_TERMS else self._choice((), excludes=True)
        return self.around(subjects, Wanted(classes, outgoing, self._choice(())))

    def graphs_of(self, subjects: Sequence[Term]) -> GraphPattern:
        return _listing(render("source/graphs-of", subjects=self._names(subjects)))

    def graphs_with_blanks(self) -> GraphPattern:
        return _listing(render("source/graphs-with-blanks"))

    def candidates(self, clashes: Sequence[Sequence[Collection[Kind]]]) -> GraphPattern:
        """The individuals that have a kind from each of the two sides of some clash.

        It groups by individual, because Virtuoso runs the join of the sides as a nested loop.
        """
        sides: dict[Kind, tuple[tuple[int, int], ...]] = defaultdict(tuple)
        for number, clash in enumerate(clashes):
            for side, kinds in enumerate(clash):
                for kind in kinds:
                    sides[kind] += ((number, side),)
        groups = {places: group for group, places in enumerate(sorted(set(sides.values())))}
        of_groups = [
            [[group for places, group in groups.items() if (number, side) in places] for side in range(2)]
            for number in range(len(clashes))
        ]
        grouped = self._grouped({kind: [groups[places]] for kind, places in sides.items()})
        return _listing(render("source/candidates", grouped=grouped, clashes=of_groups))

    def window(self, kinds: Sequence[Kind], limit: int) -> GraphPattern:
        """So many assertions of each kind, with the individual that has it as ?s."""
        text = render("source/window", patterns=[self.scan([kind]) for kind in kinds], limit=limit)
        return GraphPattern(text, has_literals=any(side == Side.VALUE for side, _ in kinds))

    def live_aliases_within(self, window: GraphPattern) -> GraphPattern:
        return GraphPattern(render("source/aliases-within", window=window), has_literals=False)

    def opposed(self, window: GraphPattern, wanted: Wanted) -> GraphPattern:
        """The individuals of a window that also have a wanted assertion. All those must be in one of `DIRECTIONS`."""
        return GraphPattern(render("source/opposed", window=window, wanted=wanted), has_literals=False)

    def degrees(self, around: GraphPattern, is_incoming: bool) -> GraphPattern:
        return GraphPattern(render("source/degrees", around=around, is_incoming=is_incoming), has_literals=False)

    def some_links(self, links: Sequence[tuple[Term, Term, int]], is_incoming: bool) -> GraphPattern:
        """Each is a hub, a property and a number of links."""
        named = [(self.dialect.node_iri(hub) or hub, prop, limit) for hub, prop, limit in links]
        return GraphPattern(
            render("source/some-links", links=named, is_incoming=is_incoming), has_literals=not is_incoming
        )

    def members(self, groups: Sequence[Collection[Kind]]) -> GraphPattern:
        """For each assertion of a kind in each group, a match with its individual as ?s and the group as ?p."""
        groups_of = defaultdict(list)
        for number, kinds in enumerate(groups):
            for kind in kinds:
                groups_of[kind].append(f"<urn:x-miner:group:{number}>")
        return GraphPattern(render("source/members", grouped=self._grouped(groups_of)), has_literals=False)

    def repeating(self, members: GraphPattern) -> GraphPattern:
        """Each individual and group of those matches that comes twice or more, with how often as ?o."""
        return GraphPattern(render("source/repeating", members=members), has_literals=False)

    def _about_terms(self, template: str, kinds: Collection[Kind]) -> str:
        classes = {term for side, term in kinds if side == Side.CLASS and self.is_addressable(term)}
        properties = {term for side, term in kinds if side != Side.CLASS and self.is_addressable(term)}
        if not classes and not properties:
            return ""
        return render(template, classes=sorted(classes), properties=sorted(properties))

    def _grouped(self, groups_of: Mapping[Kind, Sequence[object]]) -> str:
        tables, filters = [], []
        for side, terms in self._branches(groups_of):
            rows = [(term, group) for term in terms for group in groups_of[Kind(side, term)]]
            if self.is_addressable(terms[0]):
                tables += [(side.name, some) for some in slices(rows, MAX_TERMS)]
            else:
                filters += [(side.name, self._names([term]), group) for term, group in rows]
        return render("source/grouped", tables=tables, filters=filters)

    def _choice(self, terms: Iterable[Term], *, excludes: bool = False) -> Choice:
        return Choice(self._names(sorted(terms)), excludes)

    def _branches(self, kinds: Iterable[Kind]) -> list[tuple[Side, Sequence[Term]]]:
        """The kinds by side, with the terms that need a scan kept apart from the rest."""
        terms: dict[tuple[Side, bool], list[Term]] = defaultdict(list)
        for side, term in sorted(kinds):
            terms[side, self.is_addressable(term)].append(term)
        return [(side, some) for (side, _), group in terms.items() for some in slices(group, MAX_TERMS)]

    def _names(self, terms: Sequence[Term]) -> Names:
        if (
            len(terms) > _FEW_TERMS
            and min(terms)[0] == max(terms)[0] == "<"
            and self.are_addressable(strings(terms)).all()
        ):
            return Names(list(terms), [], [])
        names = Names([], [], [])
        for term in terms:
            if self.is_addressable(term):
                names.iris.append(self.dialect.node_iri(term) or term)
            elif self.dialect.names_any_node:
                names.strings.append(sparql.string(bare(term)))
            else:
                names.encoded.append(sparql.encoded(term))
        if len(names.iris) == 1 and names.iris[0].startswith("<nodeID:"):
            names.iris.append("<urn:x-miner:nothing>")  # Virtuoso loses the rows of a blank node that is listed alone
        return names
