"""Find first, explain afterwards: the part of a module that each of its clashes can rest on.

The *cone* of a clash holds the edges of all its derivations. Every justification lies within a cone, and cones are
small and much alike even where the module is a whole graph. With C ⊑ ∀p.A and A disjoint with B:

    x a C    x p y    y a B    y p z    z a C    z p u    u a B    u p v

    cones: {x a C, x p y, y a B} and {z a C, z p u, u a B}, which are one world

Clashes that close the cases of one disjunction share a cone, since a justification needs them all.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.assertions.modules import Graph
from miner.assertions.table import Table
from miner.discovery.closure import saturate_columns
from miner.discovery.facts import Derivations, TooLarge
from miner.indexing import (
    NONE,
    Mask,
    Numbers,
    components,
    distinct,
    numbered,
    order_of,
    present,
    run_starts,
    sparse,
    spread,
    unique,
    variety,
)
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.program import Program

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Matrix: TypeAlias = "csr_array[Any, Any]"

FEW_EDGES = 40
_INFERENCES_PER_EDGE = 100
_EDGES_AT_ONCE = 30_000
_PARTS_ON_RETRY = 16
_TRIALS = 8
_DENSE = 100
_MAX_OVERLAP = 64
"""Cones that together are this many times as large as the proof that they share are not worth telling apart."""


class Cones(NamedTuple):
    """Pairs of a cone and one of its edges."""

    cone: Numbers
    edge: Numbers


def find_cones(
    graph: Graph,
    is_tied_to_nominal: Mask,
    table: Table,
    program: Program,
    literals: Mapping[str, Term],
    allowed: Budget,
) -> Cones:
    """The cones of the clashes that need a bridge, or an axiom that names something.

    A module is its own cone if it is cheaper to explain than to saturate: if it has one individual, or the whole graph
    has few edges. So it is if its saturation takes more than the `allowed` inferences and those that each edge brings.
    """
    module = graph.module[graph.source]
    is_asked = present(
        len(graph.term), graph.source[((graph.target != NONE) & ~graph.is_literal) | (graph.row == NONE)]
    )
    is_asked = (is_asked | is_tied_to_nominal)[graph.source] | (variety(module, graph.source) > 1) | program.is_hard
    is_asked = present(module.max(initial=0) + 1, module[is_asked])[module]

    is_asked &= is_asked.sum() > FEW_EDGES

    def saturated(edges: Numbers) -> Derivations:
        is_present = present(len(graph.term), graph.source[edges])
        limit = replace(allowed, steps=allowed.steps + _INFERENCES_PER_EDGE * len(edges))
        return saturate_columns(graph.where(edges), is_tied_to_nominal & is_present, table, program, literals, limit)

    asked, whole = np.flatnonzero(is_asked), np.flatnonzero(~is_asked)
    asked = asked[order_of(np.bincount(module)[module[asked]], module[asked])]
    parts = [Cones(module[whole], whole), *_cones_of(asked, graph, saturated)]
    part = np.repeat(np.arange(len(parts)), [len(cones.edge) for cones in parts])
    cone, edge = (np.concatenate(column) for column in zip(*parts, strict=True))
    return _with_names(Cones(numbered(part, cone)[0], edge), graph, is_tied_to_nominal)


def _cones_of(
    edges: Numbers, graph: Graph, saturated: Callable[[Numbers], Derivations], may_retry: bool = True
) -> list[Cones]:
    """The edges come module by module, the largest last. Where all are too much, they are tried again in parts."""
    if not len(edges):
        return []
    module = graph.module[graph.source[edges]]
    starts, count = np.flatnonzero(np.diff(module)) + 1, 2
    if len(edges) <= _EDGES_AT_ONCE or not len(starts):
        try:
            cone, leaf = _traced(derivations := saturated(edges), graph.target[edges] != NONE)
            is_whole = np.isin(module, derivations.guessed)
            is_traced = ~is_whole[leaf]
            return [Cones(cone[is_traced], edges[leaf[is_traced]]), Cones(module[is_whole], edges[is_whole])]
        except TooLarge:
            if not may_retry or not len(starts):
                return [Cones(module, edges)]
            count, may_retry = _PARTS_ON_RETRY, False
    cuts = {starts[np.abs(starts - at * len(edges) // count).argmin()] for at in range(1, count)}
    return [cones for part in np.split(edges, sorted(cuts)) for cones in _cones_of(part, graph, saturated, may_retry)]


def _with_names(cones: Cones, graph: Graph, is_tied_to_nominal: Mask) -> Cones:
    """Where rules can make links to a named individual, it matters which node that is, whatever else is said of it."""
    names = np.flatnonzero((graph.row == NONE) & is_tied_to_nominal[graph.source])
    name = np.full(len(graph.term) + 1, NONE)
    name[graph.source[names]] = names
    edge = np.concatenate([cones.edge, name[graph.source[cones.edge]], name[graph.target[cones.edge]]])
    cone, edge = np.tile(cones.cone, 3)[edge != NONE], edge[edge != NONE]
    once = distinct(cone, edge)
    return Cones(cone[once], edge[once])


class _Proof:
    """The inferences that some refutation can use, as matrices of inferences by facts."""

    def __init__(self, derivations: Derivations) -> None:
        shape = len(derivations.leaf), derivations.facts
        needs, gives = sparse(*derivations.premises, shape), sparse(*derivations.conclusions, shape)
        kept = _pruned(needs, gives)
        self.needs, self.gives = needs[kept], gives[kept]
        self.users, self.makers = self.needs.T.tocsr(), self.gives.T.tocsr()
        self.leaf, self.is_particular = derivations.leaf[kept], derivations.is_particular[kept]

    def after(self, inferences: Mask) -> Mask:
        """These inferences, and all that can rest on them."""
        return _reached(inferences, self.gives, self.users)

    def joined(self, inferences: Mask, facts: Mask) -> Numbers:
        """A number for each inference, the same for these inferences where they hang together by these facts."""
        count, pairs = len(self.leaf), []
        for inference, fact in (self.needs.nonzero(), self.gives.nonzero()):
            is_in = inferences[inference] & facts[fact]
            pairs.append((inference[is_in], count + fact[is_in]))
        return numbered(components(count + len(facts), *pairs)[:count])[0]

    def facts(self, matrix: Matrix, inferences: Mask) -> Mask:
        return present(matrix.shape[1], matrix[inferences].indices)


def _traced(derivations: Derivations, is_bridge: Mask) -> Cones:
    """Where an inference has just one premise that travels, each way to that premise makes a cone by itself.

    So cones start at *tips*: the last inferences before a clash that do not merely pass on. A cone has all that lies
    behind its tip, and what else the inferences need that pass the tip's conclusion on.
    """
    proof = _Proof(derivations)
    needs, gives, makers, leaf, cases = proof.needs, proof.gives, proof.makers, proof.leaf, np.diff(proof.gives.indptr)
    is_uncertain, travels = (
        proof.after(cases > 1),
        proof.after(proof.is_particular | ((leaf != NONE) & is_bridge[leaf])),
    )
    group, far = proof.joined(is_uncertain, proof.facts(gives, is_uncertain)), proof.facts(gives, travels)
    passes_on = (needs @ far.astype(np.int64) == 1) & ~proof.is_particular & ~is_uncertain
    is_reached = _reached(cases == 0, _where(needs, passes_on, far), makers)
    is_tip, passes_on = is_reached & ~passes_on, is_reached & passes_on
    if not len(tips := np.flatnonzero(is_tip & present(len(group), group[travels & is_tip])[group])):
        return Cones(tips, tips)

    passing, besides = _where(needs, passes_on, far).T.tocsr(), _where(needs, passes_on, ~far)
    is_used = present(len(leaf), tips) | makers.T @ (besides.T @ passes_on)
    is_used = _reached(is_used, needs, makers) | passes_on
    part, (cone, firsts) = proof.joined(is_used, proof.facts(needs, is_used)), numbered(group[tips])
    home, starts = part[tips[firsts]], sparse(cone, tips, (len(firsts), len(leaf)))
    room = _MAX_OVERLAP * np.bincount(part).astype(np.float64)
    later = _spread(starts, gives, passing, home, room)
    cone, inference = _spread(starts + later @ besides @ makers, needs, makers, home, room).nonzero()
    cone, inference = cone[leaf[inference] != NONE].astype(np.int64), inference[leaf[inference] != NONE]

    # Where one cone has most of the bridges, the cones are explained more cheaply together.
    stated, largest = np.flatnonzero(is_used & (leaf != NONE)), np.zeros(len(room), np.int64)
    np.maximum.at(largest, home, np.bincount(cone[is_bridge[leaf[inference]]], minlength=len(home)))
    is_whole = (room < 0) | (2 * largest > np.bincount(part[stated[is_bridge[leaf[stated]]]], minlength=len(room)))
    is_apart, stated = ~is_whole[part[inference]], stated[is_whole[part[stated]]]
    return Cones(np.append(cone[is_apart], len(home) + part[stated]), leaf[np.append(inference[is_apart], stated)])


def _spread(reach: Matrix, facts: Matrix, inferences: Matrix, home: Numbers, room: NDArray[np.float64]) -> Matrix:
    """Each cone with all that it leads to, through `facts` to `inferences`. A cone stops once its home has no room."""
    beyond, frontier = facts.astype(np.int64) @ np.diff(inferences.indptr), reach
    while frontier.nnz:
        room -= np.bincount(home, frontier.astype(np.int64) @ beyond, len(room))
        frontier = (_where(frontier, room[home] >= 0) @ facts @ inferences) > reach
        reach = reach + frontier
    return reach


def _where(matrix: Matrix, rows: Mask, columns: Mask | None = None) -> Matrix:
    row, column = matrix.nonzero()
    kept = rows[row] if columns is None else rows[row] & columns[column]
    return sparse(row[kept], column[kept], matrix.shape)


def _pruned(needs: Matrix, gives: Matrix) -> Numbers:
    """The inferences that some refutation can use.

    A disjunction is of no use if one of its cases, taken alone, leads to no clash (as in PAGOdA: Zhou et al., 2015).
    For each, the case is tried that lies farthest from one. Where that does lead to a clash, all cases are followed.
    """
    kept, distance = _needed(needs, gives, np.arange(needs.shape[0]))
    needs, gives = needs[kept], gives[kept]
    inference, fact = gives.nonzero()
    order = order_of(inference, -distance[fact])
    is_farthest = present(len(fact), order[run_starts(inference[order])])
    is_tried = np.diff(gives.indptr) > 1
    for _ in range(_TRIALS if is_tried.any() else 0):
        is_followed = is_farthest | ~is_tried[inference]
        some = sparse(inference[is_followed], fact[is_followed], gives.shape)
        used, _ = _needed(needs, some, np.flatnonzero(_closure(needs, some)[0]))
        if not is_tried[used].any():
            return np.asarray(kept[used])
        is_tried[used] = False
    return kept


def _needed(needs: Matrix, gives: Matrix, inferences: Numbers) -> tuple[Numbers, Numbers]:
    """Those of the inferences whose conclusions all lead to a clash; and for each fact, in how many steps."""
    is_needed, distance = _closure(gives[inferences], needs[inferences])
    return inferences[is_needed], distance


def _closure(needs: Matrix, gives: Matrix) -> tuple[Mask, Numbers]:
    """The steps that can be taken, if each needs all of some facts and then gives others; and each fact's round."""
    waiting, missing = needs.T.tocsr(), np.diff(needs.indptr).astype(np.int64)
    is_given, rounds = np.zeros(needs.shape[1], np.bool_), np.zeros(needs.shape[1], np.int64)
    ready, number = np.flatnonzero(missing == 0), 0
    while len(ready):
        facts = _new(_entries(gives, ready), is_given)
        rounds[facts] = number = number + 1
        np.subtract.at(missing, users := _entries(waiting, facts), 1)
        ready = unique(users[missing[users] == 0])
    return np.asarray(missing == 0), rounds


def _reached(is_start: Mask, onward: Matrix, back: Matrix) -> Mask:
    """The inferences that these lead to, by way of any one fact."""
    is_reached, is_met, frontier = is_start.copy(), np.zeros(onward.shape[1], np.bool_), np.flatnonzero(is_start)
    while len(frontier):
        frontier = _new(_entries(back, _new(_entries(onward, frontier), is_met)), is_reached)
    return is_reached


def _new(numbers: Numbers, is_seen: Mask) -> Numbers:
    new = numbers[~is_seen[numbers]]
    new = np.flatnonzero(present(len(is_seen), new)) if len(is_seen) < _DENSE * len(new) else unique(new)
    is_seen[new] = True
    return new


def _entries(matrix: Matrix, rows: Numbers) -> Numbers:
    return np.asarray(matrix.indices[spread(matrix.indptr[rows], matrix.indptr[rows + 1])[1]])
