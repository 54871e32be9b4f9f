"""From extended modules of any size to a few small worlds.

In a skeleton, a link is told in three parts: that its subject has such a link, that its object has, and, if it is a
bridge, that it joins the two. The first two are *open-ended*: one stands for all of a node's links with that feature.
Each step then makes the modules smaller or more alike, and loses no shape of justification:

1. A module that only `owl:sameAs` holds together becomes one node. Counting spreads its clashes over the names again.
2. A few twins stand for all (`assertions/twins.py`), and one module for all that are alike.
3. Only what can take part in a clash is kept, and clashes that need little of a module get their own (`cones.py`).
4. Nodes are numbered by their surroundings, so that modules of one shape become one world (`numbering.py`).

The module {x a A, x p y₁ … x p y₉, y₁ … y₉ a B} with A ⊑ ∀p.¬B thus becomes the world {0 a A, 0 p 1, 1 a B}.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from miner.assertions.modules import Graph, Modules, graph_of
from miner.assertions.stars import is_literal
from miner.assertions.table import SAME_AS, Table
from miner.assertions.twins import find_twins
from miner.deadlines import NEVER, Deadline
from miner.discovery.cones import find_cones
from miner.discovery.numbering import Pieces, pieces_of
from miner.discovery.worlds import Worlds
from miner.indexing import NONE, Mask, Numbers, distinct, numbered, order_of, present, ranks, sparse, spread
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.program import Program
from miner.relevance.cells import ILL_TYPED
from miner.relevance.influence import predicates_of
from miner.relevance.relevance import Relevance
from miner.sources.protocol import Kind


class Limits(NamedTuple):
    copies: int
    """Twins that stand for all."""
    size: int
    """Pieces of one world."""
    inferences: int
    """For finding the clashes of a batch, besides those that each assertion is allowed."""
    deadline: Deadline = NEVER


class Skeletons(NamedTuple):
    worlds: Worlds
    cut: list[Term]
    """An individual of each module that was larger than allowed, and was cut into several."""

    @staticmethod
    def merged(parts: Sequence["Skeletons"]) -> "Skeletons":
        return Skeletons(Worlds.merged([part.worlds for part in parts]), [x for part in parts for x in part.cut])


@dataclass(frozen=True)
class _Skeleton:
    """A graph of bridges and open-ended edges, with two more columns about its nodes."""

    graph: Graph
    crowd: Numbers
    """The same for twins of which some were dropped; else `NONE`."""
    is_tied_to_nominal: Mask

    def pieces(self) -> Pieces:
        return pieces_of(self.graph, self.crowd, self.is_tied_to_nominal)

    def regrouped(self, module: Numbers, edge: Numbers) -> "_Skeleton":
        """A skeleton in which each of these modules has these edges, and nodes of its own."""
        graph = self.graph.where(edge)
        has_end = graph.target != NONE
        old, modules = np.append(graph.source, graph.target[has_end]), np.append(module, module[has_end])
        node, firsts = numbered(modules, old)
        target, old = graph.target.copy(), old[firsts]
        target[has_end] = node[len(module) :]
        graph = replace(graph, term=graph.term[old], is_root=graph.is_root[old], module=modules[firsts])
        graph = replace(graph, source=node[: len(module)], target=target)
        return _Skeleton(graph, self.crowd[old], self.is_tied_to_nominal[old])


def find_skeletons(modules: Modules, relevance: Relevance, literals: Mapping[str, Term], limits: Limits) -> Skeletons:
    """`literals` has one of each cell."""
    # In a hard program, features that no individual has together can make the reasoning far harder.
    pools = not relevance.program.is_hard
    skeleton = _with_few_twins(
        _skeleton(modules, relevance.program, relevance.carriers.particular), limits.copies, pools
    )
    module = skeleton.graph.module[skeleton.graph.source]
    edges = np.flatnonzero(present(module.max(initial=0) + 1, skeleton.pieces().representatives())[module])
    skeleton = skeleton.regrouped(module[edges], edges)
    cones = find_cones(
        skeleton.graph,
        skeleton.is_tied_to_nominal,
        modules.table,
        relevance.program,
        literals,
        Budget(limits.inferences, deadline=limits.deadline),
    )
    skeleton = skeleton.regrouped(*cones)
    crowd = numbered(skeleton.graph.module, skeleton.crowd)[0]  # One that a cone does not exhaust needs no watching.
    skeleton = replace(skeleton, crowd=np.where(np.bincount(crowd)[crowd] < limits.copies, NONE, skeleton.crowd))
    skeleton, cut = _within(_with_few_twins(skeleton, limits.copies, pools), limits.size)
    return Skeletons(skeleton.pieces().worlds(), sorted(modules.table.terms.take(cut).to_pylist()))


def as_stated(table: Table, program: Program) -> Graph:
    """All the assertions as one module, in which every link is a bridge."""
    graph = graph_of(table, ~is_literal(table.terms), np.zeros(len(table.terms), np.int64))
    every = np.ones(len(table), np.bool_)
    return _skeleton(Modules(table, graph, every & (table.object != NONE), every, of_nominals=0), program, ()).graph


def _skeleton(modules: Modules, program: Program, particular: Collection[Kind]) -> _Skeleton:
    """The modules in which something can travel, or set off an axiom that names an individual or a literal."""
    graph, count = modules.graph, len(modules.table.terms) + 1
    is_sound = graph.which(lambda f: f.cell != ILL_TYPED)  # An ill-typed literal is in no justification but its own.
    is_bridge, is_alias = modules.is_bridge[graph.row] & is_sound[graph.feature], graph.has(SAME_AS)
    edge, holder, feature, _ = graph.arcs()
    says_something = graph.which(
        lambda f: program.consumed.intersection(predicates_of(program, f.kind, bridging=False))
    )
    is_open_ended = (says_something & is_sound)[feature] & graph.is_root[holder]
    is_particular = graph.which(lambda f: f.kind in particular)[feature] & graph.is_root[holder]

    nominals = [name.term for name in program.nominals]
    is_named = graph.is_root & modules.table.among(nominals)[graph.term] | (graph.module == modules.of_nominals)
    ties = is_bridge & ~is_alias & (modules.joins[graph.row] | ~graph.is_literal)
    is_tied = present(count, graph.module[graph.source[ties]], graph.module[is_named])
    is_wanted = present(count, graph.module[graph.source[is_bridge & ~is_alias]], graph.module[holder[is_particular]])
    is_wanted = (is_wanted | is_tied)[graph.module]

    node = np.arange(len(graph.term))
    merged = np.flatnonzero(graph.is_root & ~is_tied[graph.module])
    number, firsts = numbered(graph.module[merged])
    node[merged] = merged[firsts[number]]
    bridges = np.flatnonzero(is_bridge & is_wanted[graph.source] & (is_tied[graph.module[graph.source]] | ~is_alias))
    open_ended = np.flatnonzero(is_open_ended & is_wanted[holder])
    graph = replace(
        graph,
        row=graph.row[np.append(bridges, edge[open_ended])],
        source=node[np.append(graph.source[bridges], holder[open_ended])],
        feature=np.append(graph.feature[bridges], feature[open_ended]),
        target=np.append(graph.target[bridges], np.full(len(open_ended), NONE)),
    )
    once = distinct(graph.source, graph.feature, graph.target)
    whole = _Skeleton(graph, np.full(len(node), NONE), graph.module == modules.of_nominals)
    skeleton = whole.regrouped(graph.module[graph.source[once]], once)
    return replace(skeleton, graph=skeleton.graph.with_names(modules.table, nominals))


def _with_few_twins(skeleton: _Skeleton, copies: int, pools: bool) -> _Skeleton:
    """If `pools`, open-ended features do not tell twins apart. Those that are kept then have the features of all."""
    graph = skeleton.graph
    is_pooled = (graph.target == NONE) & (graph.row != NONE) & pools
    twins = find_twins(graph.where(~is_pooled), numbered(graph.module, skeleton.crowd)[0])
    is_kept = np.append(twins.highest < copies, True)
    if is_kept.all():
        return skeleton
    orbit = twins.orbit
    is_crowd = present(orbit.max() + 1, orbit[~is_kept[:-1]])[orbit]
    is_pooled &= is_crowd[graph.source]

    pool = np.flatnonzero(is_pooled)
    pool = pool[distinct(orbit[graph.source[pool]], graph.feature[pool])]
    members, owner = np.flatnonzero(is_crowd & is_kept[:-1]), orbit[graph.source[pool]]
    which, found = spread(np.searchsorted(owner, orbit[members]), np.searchsorted(owner, orbit[members], side="right"))
    own = np.flatnonzero(~is_pooled & is_kept[graph.source] & is_kept[graph.target])
    graph = replace(graph.where(np.append(own, pool[found])), source=np.append(graph.source[own], members[which]))

    crowd = np.where(is_crowd & (skeleton.crowd == NONE), skeleton.crowd.max() + 1 + orbit, skeleton.crowd)
    return _Skeleton(graph, crowd, skeleton.is_tied_to_nominal).regrouped(
        graph.module[graph.source], np.arange(len(graph.source))
    )


def _within(skeleton: _Skeleton, size: int) -> tuple[_Skeleton, Numbers]:
    """Cut modules that have more edges into runs of a breadth-first order. Tell a term of each, too."""
    graph = skeleton.graph
    module = graph.module[graph.source]
    is_large = np.bincount(module)[module] > size
    if not is_large.any():
        return skeleton, np.zeros(0, np.int64)
    from scipy.sparse import csgraph

    ends = graph.source, np.where(graph.target == NONE, graph.source, graph.target)
    place = order_of(csgraph.reverse_cuthill_mckee(sparse(*ends, (len(graph.term), len(graph.term)))))
    edge = order_of(np.maximum(place[ends[0]], place[ends[1]]))
    cut = graph.source[is_large][distinct(module[is_large])]
    return skeleton.regrouped(numbered(module[edge], ranks(module[edge]) // size)[0], edge), graph.term[cut]
