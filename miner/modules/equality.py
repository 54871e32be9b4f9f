"""Which links can take part in an equality: merge individuals as if every other condition held, to a fixpoint.

A million links by a functional property are no concern as long as no individual has two.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from networkx.utils import UnionFind

from miner.modules.carriers import Carriers, Key
from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import OWL
from miner.reasoning.values import literal_key
from miner.sources.protocol import Kind, Side, ends

_UNSEEN = "equal in ways unseen"
_MAX_COMBINATIONS = 10_000


class _Link(NamedTuple):
    holder: Term
    end: Hashable
    triple: Triple


def meeting_links(triples: Iterable[Triple], carriers: Carriers, unseen: Collection[Term]) -> set[Triple]:
    """`unseen` are the individuals that may be equal without the links showing it."""
    same: UnionFind[Hashable] = UnionFind()
    if carriers.hides_equality:
        same.union(_UNSEEN, *unseen)
    wanted = carriers.meeting
    links: dict[Kind, list[_Link]] = defaultdict(list)
    for triple in triples:
        if triple[1] == OWL.sameAs and not is_literal(triple[2]):
            same.union(triple[0], triple[2])
        for holder, kind, other in ends(triple):
            if kind in wanted:
                links[kind].append(
                    _Link(holder, literal_key(other) if kind.side == Side.VALUE else other or holder, triple)
                )

    def find(term: Hashable) -> Hashable:
        return same[term] if term in same.parents else term

    active: set[Triple] = set()
    has_merged = True
    while has_merged:
        has_merged = False
        for group in [group for key in carriers.keys for group in _sharing(key, links, find)]:
            active.update(link.triple for link in group)
            holders = {same[link.holder] for link in group}
            has_merged |= len(holders) > 1
            same.union(*holders)
    for kinds in carriers.compared:
        values = _grouped((link for kind in kinds for link in links[kind]), lambda link: find(link.holder))
        active.update(link.triple for group in values.values() if len(group) > 1 for link in group)
    return active


def _sharing(
    key: Key, links: Mapping[Kind, Sequence[_Link]], find: Callable[[Hashable], Hashable]
) -> list[list[_Link]]:
    """For each value of the key that is given more than once, the links that give it."""
    parts = [[link for kind in part for link in links.get(kind, ())] for part in key]
    if len(parts) == 1:
        groups = _grouped(parts[0], lambda link: find(link.end))
    else:
        groups = defaultdict(list)
        held = [_grouped(part, lambda link: find(link.holder)) for part in parts]
        for holder in set(held[0]).intersection(*held[1:]):
            choices = [_grouped(some[holder], lambda link: find(link.end)) for some in held]
            if prod(map(len, choices)) > _MAX_COMBINATIONS:
                return [[link for part in parts for link in part]]
            for value in product(*choices):
                groups[value] += [link for choice, end in zip(choices, value, strict=True) for link in choice[end]]
    return [group for group in groups.values() if len(group) > len(key)]


def _grouped(links: Iterable[_Link], by: Callable[[_Link], Hashable]) -> dict[Hashable, list[_Link]]:
    groups: dict[Hashable, list[_Link]] = defaultdict(list)
    for link in links:
        groups[by(link)].append(link)
    return groups
