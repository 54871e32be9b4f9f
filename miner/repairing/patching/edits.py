"""From changes to the quads that each source loses and gains."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from miner.owl.datatypes import value_of
from miner.owl.datatypes.built_in import Space
from miner.owl.datatypes.values import Value
from miner.rdf.terms import Term, Triple, is_literal, split_literal
from miner.repairing.repair_result import Action, Change
from miner.sources import Source
from miner.sources.protocol import Kind, Side

Quad: TypeAlias = tuple[Term, Term, Term, Term]
"""Its graph comes last, and is "" for the default graph."""

NEW_NODE = "_:miner-plan"
"""How the labels start of the blank nodes that a weakened axiom brings."""
FILES = ""
"""The target that all files form together. Each endpoint is a target of its own, known by its address."""


@dataclass
class Edit:
    """It adds nothing that is there already, so that its reverse restores the graph exactly."""

    removed: set[Quad] = field(default_factory=set)
    added: set[Quad] = field(default_factory=set)


def target_of(origin: str, endpoints: Collection[str]) -> str:
    return origin if origin in endpoints else FILES


def edits_of(changes: Sequence[Change], source: Source, endpoints: Collection[str]) -> dict[str, Edit]:
    """The edit of each target that has one. A new triple goes wherever the old one was stated."""
    edits: dict[str, Edit] = defaultdict(Edit)
    for change in changes:
        for origin, graph in change.origins:
            edits[target_of(origin, endpoints)].removed.add((*change.old, graph))
    for arrival in _arrivals(changes, source, endpoints):
        if not arrival.is_there:
            edits[arrival.target].added.add((*arrival.new, arrival.graph))
    return dict(edits)


def replacements(changes: Sequence[Change], source: Source, endpoints: Collection[str]) -> dict[Triple, Triple]:
    """The successor of each replaced triple. If `:x :age 8` is stated, it succeeds a retyped `:x :age "08"`."""
    return {arrival.old: arrival.new for arrival in _arrivals(changes, source, endpoints)}


class _Arrival(NamedTuple):
    old: Triple
    new: Triple
    target: str
    graph: Term
    is_there: bool


def _arrivals(changes: Sequence[Change], source: Source, endpoints: Collection[str]) -> Iterator[_Arrival]:
    """Each new triple in each of its places, or the one of the same value that is there already."""
    removed = {change.old for change in changes}
    present = {
        (target := target_of(origin, endpoints), graph, _identity(triple, target)): triple
        for triple, origins in sorted(source.origins(_lookalikes(changes, source) - removed).items())
        for origin, graph in origins
    }
    for change in changes:
        if change.new:
            for origin, graph in change.origins:
                key = (target := target_of(origin, endpoints), graph, _identity(change.new, target))
                is_there = key in present
                yield _Arrival(change.old, present.setdefault(key, change.new), target, graph, is_there)


def _lookalikes(changes: Sequence[Change], source: Source) -> set[Triple]:
    """The new triples, and the stated ones that a store may take for them."""
    new = {change.new for change in changes if change.new}
    retyped = {change.new for change in changes if change.new and change.action == Action.RETYPE}
    kinds = {Kind(Side.VALUE, predicate) for _, predicate, _ in retyped}
    return new | (source.around({subject for subject, _, _ in retyped}, kinds) if retyped else set())


def _identity(triple: Triple, target: str) -> Hashable:
    """A store may hold literals by value, and Virtuoso even holds 1 and 1.0E0 as one."""
    if not is_literal(triple[2]) or not isinstance(value := value_of(triple[2]), Value):
        return triple
    if target != FILES and value.space in (Space.FLOAT, Space.DOUBLE):
        return *triple[:2], Value(Space.NUMBER, float(split_literal(triple[2]).text))
    return *triple[:2], value
