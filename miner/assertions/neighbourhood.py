"""The extended module of a few individuals, fetched outwards from them without reading the rest of the graph."""

from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from miner.rdf.terms import Term, Triple, is_literal
from miner.reasoning.values import literal_key
from miner.relevance.relevance import Relevance
from miner.sources.protocol import Source, ends, scan_triples


class Neighbourhood(NamedTuple):
    assertions: list[Triple]
    is_cut: bool


def neighbourhood(source: Source, relevance: Relevance, roots: Collection[Term], max_size: int) -> Neighbourhood:
    """Follow every link that may carry a clash, to a fixpoint or to `max_size` assertions."""
    carriers, nominals = relevance.carriers, {name.term for name in relevance.program.nominals}
    carrying = {kind.term for kind in carriers.links}
    if carrying or carriers.ties_nominals:  # Then the ends of two links may turn out to be one.
        carrying |= {kind.term for kind in carriers.pairing}
    keyed = carriers.keyed_values
    found: dict[Triple, None] = {}
    frontier, visited, is_summoned = set(roots), set[Term](), False
    while frontier and len(found) <= max_size:
        visited |= frontier
        new = sorted(source.around(frontier, relevance.kinds) - found.keys())
        found |= dict.fromkeys(new)
        reached = {end for triple in new if triple[1] in carrying for end in triple[::2] if not is_literal(end)}
        if values := {literal_key(other) for triple in new for _, kind, other in ends(triple) if kind in keyed}:
            reached |= {subject for subject, _, obj in scan_triples(source, keyed) if literal_key(obj) in values}
        is_tied = carriers.ties_nominals and not nominals.isdisjoint(frontier)
        if not is_summoned and (is_tied or any(k in carriers.summoning for t in new for _, k, _ in ends(t))):
            is_summoned = True
            summoned = islice(scan_triples(source, carriers.summoning), 2 * max_size + 1)
            reached |= nominals | {
                x for triple in summoned for x, kind, _ in ends(triple) if kind in carriers.summoning
            }
        frontier = reached - visited
    return Neighbourhood(list(found)[:max_size], is_cut=len(found) > max_size)
