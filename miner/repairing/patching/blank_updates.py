"""Updates of blank nodes, which SPARQL cannot name.

A *cluster* is a set of blank nodes that hang together, with all their quads, also those that have one inside a triple
term. An update finds it by describing it exactly. Whatever matches is then the same but for labels, so it does not
matter which match is taken.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from math import factorial, prod
from typing import NamedTuple

import networkx as nx

from miner.owl.forms import Form, Name, Op, Sort
from miner.patterns.canonical import Structure
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, is_blank, is_triple_term, map_parts, parts_of, split_triple_term
from miner.rdf.vocabulary import RDF
from miner.repairing.patching.edits import NEW_NODE, Edit, Quad
from miner.repairing.patching.quad_spelling import by_graph, is_tagged, stored_spellings
from miner.repairing.patching.reifiers import triple_term_pointers
from miner.sources import Source
from miner.sources.endpoint import Client

MAX_NODES = 30
MAX_QUADS = 200
_MAX_MATCHES = 5_000
"""A store goes through every way to match a description, and nodes that are alike multiply the ways."""


class Description(NamedTuple):
    nodes: list[str]
    graphs: dict[str, list[Triple]]
    limits: list[tuple[Term, str, list[tuple[str, str]]]]
    """A graph, a pattern for one side of a node, and the only predicates and ends that may match it."""


@dataclass
class BlankUpdates:
    forward: list[str] = field(default_factory=list)
    backward: list[str] = field(default_factory=list)
    """In the order in which they are to be sent."""
    omitted: set[Quad] = field(default_factory=set)


def has_blank(quad: Quad) -> bool:
    return bool(_nodes([quad]))


def is_new(quad: Quad) -> bool:
    """Whether it is part of a cluster that the edit makes. Their labels are alike up to the last hyphen."""
    return any(node.startswith(NEW_NODE) for node in _nodes([quad]))


def blank_updates(edit: Edit, source: Source, is_target: Callable[[str], bool], client: Client | None) -> BlankUpdates:
    """An update, and its reverse, for each cluster that an edit changes. All quads of the edit have blank nodes."""
    updates = BlankUpdates()
    added: dict[Term, set[Quad]] = defaultdict(set)
    new: dict[Term, set[Quad]] = defaultdict(set)
    for quad in edit.added:
        if is_new(quad):
            new[min(_nodes([quad])).rpartition("-")[0]].add(quad)
        else:
            added[min(_nodes([quad]))].add(quad)
    twins: dict[tuple[str, int], list[tuple[set[Quad], set[Quad]]]] = defaultdict(list)
    quoting = [triple for triple in triple_term_pointers(source) if _blanks_in(triple[2])] if edit.removed else []
    # Only a store of RDF 1.2 has such triples, or can be asked whether it has.
    quotes = any(is_target(origin) for places in source.origins(quoting).values() for origin, _ in places)
    for before, is_whole in _clusters(_nodes(edit.removed), quoting, source, is_target):
        after = (before - edit.removed).union(*(added[node] for node in _nodes(before)))
        if is_whole and (form := _canonical_form(before, after)):
            twins[form].append((before, after))
        else:
            updates.omitted |= before ^ after
    tags = _tags({quad for alike in twins.values() for before, _ in alike for quad in before}, client)
    for (_, symmetries), alike in twins.items():
        for done, (before, after) in enumerate(alike):
            # While this twin is unrepaired, so are those after it, and each matches once for every symmetry.
            matches = (len(alike) - done) * symmetries
            condition = f">= {matches}" if len(alike) > 1 else ""
            updates.forward.append(_update(before, after, before, condition, quotes, tags))
            updates.backward.append(_update(after, before, before, f"< {matches}", quotes, tags))
    for _, quads in sorted(new.items()):
        updates.forward.append(_update(set(), quads, quads, "< 1", quotes, {}))
        updates.backward.append(_update(quads, set(), quads, "", quotes, {}))
    updates.backward.reverse()
    return updates


def _tags(quads: Collection[Quad], client: Client | None) -> dict[Term, str]:
    """The store's spelling of each literal with a language tag, where it has only one."""
    if client is None or client.dialect.folds_tags:
        return {}
    asked = {("?node", p, sparql.written(o), g): o for _, p, o, g in quads if is_tagged(o)}
    return {asked[quad]: texts[0] for quad, texts in stored_spellings(asked, client).items() if len(texts) == 1}


def _nodes(quads: Collection[Quad]) -> set[Term]:
    return {node for quad in quads for node in _blanks_in(quad[0], quad[2])}


def _blanks_in(*terms: Term) -> list[Term]:
    return [part for term in terms for part in parts_of(term) if is_blank(part)]


def _clusters(
    seeds: set[Term], quoting: Collection[Triple], source: Source, is_target: Callable[[str], bool]
) -> Iterator[tuple[set[Quad], bool]]:
    """The cluster of each seed, and whether all of it was fetched. `quoting` have blank nodes in triple terms."""
    beyond_reach: dict[Term, list[Triple]] = defaultdict(list)  # of `Source.around`
    for triple in (*source.schema(), *quoting) if seeds else ():
        for term in _blanks_in(*triple):
            beyond_reach[term].append(triple)
    triples: set[Triple] = set()
    frontier, visited = seeds, set[Term]()
    for _ in range(MAX_NODES):
        if not frontier or len(visited) > MAX_NODES * len(seeds):
            break
        visited |= frontier
        new = source.around(frontier).union(*(beyond_reach[node] for node in frontier))
        triples |= new
        frontier = {term for triple in new for term in _blanks_in(*triple)} - visited

    links: nx.Graph[Term] = nx.Graph()
    owned: dict[Term, set[Quad]] = defaultdict(set)
    for triple, origins in source.origins(triples).items() if triples else ():
        nx.add_path(links, nodes := _blanks_in(*triple))
        owned[nodes[0]].update((*triple, graph) for origin, graph in origins if is_target(origin))
    for nodes in sorted(map(sorted, nx.connected_components(links))):
        yield set[Quad]().union(*(owned[node] for node in nodes)), visited.issuperset(nodes)


def _canonical_form(before: set[Quad], after: set[Quad]) -> tuple[str, int] | None:
    """What is the same for twins, and the number of symmetries. None if a store could not find the cluster."""
    nodes = _nodes(before)
    terms = {part for quad in before | after for term in quad if term for part in parts_of(term)}
    is_writable = all(map(sparql.is_writable, terms - nodes)) and nodes.isdisjoint(quad[3] for quad in before)
    if len(nodes) > MAX_NODES or len(before) > MAX_QUADS or not is_writable:
        return None
    structures = [_structure(quads) for quads in (before, after)]
    if any(prod(map(factorial, Counter(s.colours.values()).values())) > _MAX_MATCHES for s in structures):
        return None
    certificate, _, symmetries = structures[0].labelling()
    return certificate, symmetries


def _structure(quads: Collection[Quad]) -> Structure:
    rows = ([part for term in quad for part in parts_of(term or "default")] for quad in sorted(quads))
    forms = [Form(Op.LINK, tuple(Name(Sort.NODE, part) for part in row)) for row in rows]
    return Structure(forms, lambda name: is_blank(name.term))


def _update(
    present: set[Quad], wanted: set[Quad], unrepaired: set[Quad], condition: str, quotes: bool, tags: Mapping[Term, str]
) -> str:
    """Turn a cluster with the `present` quads into one with the `wanted`.

    `condition`, such as ">= 2", is on how often the `unrepaired` cluster matches, and keeps an update that is sent
    twice from changing a twin. With `quotes`, a description also rules out the reifiers that it does not list.
    """
    numbers = {node: number for number, node in enumerate(sorted(_nodes(unrepaired)), 1)}
    found, graphs = _nodes(present), sorted({quad[3] for quad in unrepaired})

    def spell(term: Term) -> str:
        return tags.get(term) or map_parts(
            lambda part: f"?b{numbers[part]}" if part in numbers else sparql.written(part), term
        )

    def spell_new(term: Term) -> str:
        """A node whose last quad was removed is gone, and a new one takes its place."""
        return map_parts(lambda part: f"_:b{numbers[part]}" if part in numbers.keys() - found else spell(part), term)

    def described(quads: set[Quad]) -> Description:
        nodes = sorted(_nodes(quads))
        limits = [
            (graph, pattern, [(q[1], spell(q[2 - side])) for q in sorted(quads) if (q[side], q[3]) == (node, graph)])
            for graph in graphs
            for node in nodes
            for side, pattern in ((0, f"{spell(node)} ?p ?end"), (2, f"?end ?p {spell(node)}"))
        ]
        reified = [(q[0], split_triple_term(q[2]), q[3]) for q in sorted(quads) if is_triple_term(q[2])]
        limits += [
            (
                graph,
                f"?end {RDF.reifies} <<( {pattern} )>>",
                [(triple[1], spell(reifier)) for reifier, triple, g in reified if (triple[side], g) == (node, graph)],
            )
            for graph in (graphs if quotes else ())
            for node in nodes
            for side, pattern in ((0, f"{spell(node)} ?p ?other"), (2, f"?other ?p {spell(node)}"))
        ]
        return Description(list(map(spell, nodes)), by_graph(quads, spell), limits)

    return render(
        "repair/blank",
        removed=by_graph(present - wanted, spell),
        added=by_graph(wanted - present, spell_new),
        present=described(present),
        unrepaired=described(unrepaired),
        condition=condition,
    )
