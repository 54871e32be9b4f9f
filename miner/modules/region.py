"""The part of a graph in which clashes can travel: its bridges, their ends, and all that is relevant about those."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from miner.modules.carriers import Carriers
from miner.modules.equality import meeting_links
from miner.modules.relevance import Relevance
from miner.modules.unknown import UnknownValues
from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import OWL
from miner.sources.protocol import Kind, Source, ends, scan_triples

_INDIVIDUALS_AT_ONCE = 20_000
_SYMMETRIC = (OWL.sameAs, OWL.differentFrom)


@dataclass
class Region:
    core: set[Term] = field(default_factory=set)
    """The individuals whose relevant assertions are all here."""
    bridges: set[Triple] = field(default_factory=set)
    summoned: set[Term] = field(default_factory=set)
    """Individuals that axioms may tie to each other without any link."""
    assertions: set[Triple] = field(default_factory=set)
    neighbours: dict[Kind, dict[Term, set[Term]]] = field(default_factory=lambda: defaultdict(dict))
    """For each kind and each individual, the other ends."""

    def add(self, triples: Iterable[Triple]) -> None:
        for triple in triples:
            self.assertions.add(triple)
            for spelling in spellings(triple):
                for individual, kind, other in ends(spelling):
                    self.neighbours[kind].setdefault(individual, set()).add(other)


def spellings(triple: Triple) -> tuple[Triple, ...]:
    """The triple, and its mirror if that says the same."""
    subject, predicate, obj = triple
    is_symmetric = predicate in _SYMMETRIC and subject != obj and not is_literal(obj)
    return (triple, (obj, predicate, subject)) if is_symmetric else (triple,)


def gather_region(source: Source, relevance: Relevance, limit: int, notes: Notes) -> Region:
    """Fetch the region, or as much of it as `limit` assertions allow."""
    carriers, region = relevance.carriers, Region()
    nominals = {name.term for name in relevance.program.nominals}
    region.core |= nominals
    scan = scan_triples(source, carriers.links | carriers.particular | carriers.summoning)
    links = set(islice(scan, limit))
    if next(scan, None):
        _report_cut(notes, limit)
    links -= _idle_aliases(source, relevance, links, nominals)
    for triple in links:
        for individual, kind, _ in ends(triple):
            if kind in carriers.flowing:
                region.bridges.add(triple)
            if kind in carriers.summoning:
                region.summoned.add(individual)
            if kind in carriers.particular:
                region.core.add(individual)
    region.core |= region.summoned | _individuals(region.bridges)
    region.summoned |= nominals if carriers.ties_nominals else set()
    region.bridges |= meeting_links(links, carriers, region.core)
    unknown = UnknownValues(source, relevance)
    while True:
        shared, tied = unknown.joining(links, region.bridges)
        region.summoned |= _individuals(tied)
        region.core |= _individuals(region.bridges | shared | tied)
        if shared | tied <= region.bridges:
            break
        region.bridges |= shared | tied
        if tied:
            region.bridges |= meeting_links(links, replace(carriers, hides_equality=True), region.core)

    fetched: set[Term] = set()
    for some in _batches(region.core):
        if len(region.assertions) > limit:
            _report_cut(notes, limit)
            region.core = fetched
            region.bridges = {triple for triple in region.bridges if _individuals([triple]) <= fetched}
            break
        region.add(source.around(some, relevance.kinds))
        fetched.update(some)
    region.bridges |= _pairing_links(region, carriers)
    region.bridges = {triple for triple in region.bridges if triple[0] != triple[2]}
    return region


def _idle_aliases(source: Source, relevance: Relevance, links: Iterable[Triple], named: set[Term]) -> set[Triple]:
    """The `owl:sameAs` links that lead only to a name of which nothing relevant is said. In linked data most do."""
    aliases = {triple for triple in links if triple[1] == OWL.sameAs and triple[0] != triple[2]}
    degree = Counter(end for subject, _, obj in aliases for end in (subject, obj))
    kinds = {kind for kind in relevance.kinds if kind.term != OWL.sameAs}
    idle: set[Triple] = set()
    for position in (2, 0):  # Objects first: they are the likelier to be foreign, and their links need no second look.
        loose = {t[position]: t for t in aliases - idle if degree[t[position]] == 1 and not is_literal(t[2])}
        for some in _batches(loose.keys() - named):
            idle.update(loose[term] for term in set(some) - _individuals(source.around(some, kinds)))
    return idle


def _batches(individuals: Iterable[Term]) -> Iterator[list[Term]]:
    ordered = sorted(individuals)
    return (ordered[start : start + _INDIVIDUALS_AT_ONCE] for start in range(0, len(ordered), _INDIVIDUALS_AT_ONCE))


def _report_cut(notes: Notes, limit: int) -> None:
    notes.gap(
        "budget",
        f"More than {limit:,} assertions lie where a clash can travel along links, and only that many were followed."
        " A larger --budget follows more.",
    )


def _individuals(triples: Iterable[Triple]) -> set[Term]:
    return {individual for triple in triples for individual, _, _ in ends(triple)}


def _pairing_links(region: Region, carriers: Carriers) -> set[Triple]:
    """The links that can clash with each other once the core's individuals are merged or linked anew."""
    links = [triple for triple in region.assertions if next(ends(triple))[1] in carriers.pairing]
    partners: dict[Term, set[Term]] = defaultdict(set)
    for subject, _, obj in links:
        partners[subject].add(obj)
        partners[obj].add(subject)
    return {
        triple
        for triple in links
        if all(end in region.core or is_literal(end) or len(partners[end]) > 1 for end in triple[::2])
    }
