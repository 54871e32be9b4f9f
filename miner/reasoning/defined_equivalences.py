"""Named classes that logical definitions make equivalent without saying so.

`subsumption.py` proposes them, and the engine confirms each step on its few axioms.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from miner.indexing import strong_components
from miner.owl.forms import Form, Name, Op, Sort, names
from miner.owl.schema import Declarations, Schema
from miner.rdf.terms import is_iri
from miner.rdf.vocabulary import is_builtin
from miner.reasoning.budget import Budget
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.marco import shrink
from miner.reasoning.module import SOMEONE, Module
from miner.reasoning.stated_equivalences import (
    CLASS_STEPS,
    EquivalentNames,
    is_unintended,
    largest_first,
    stated_equivalences,
    stated_pair,
)
from miner.reasoning.subsumption import Node, Subsumption

_STEPS_PER_AXIOM = 100
"""For translating it."""


def entailed_equivalences(
    schema: Schema, unsatisfiable: Collection[Name], budget: Budget
) -> tuple[list[EquivalentNames], bool]:
    """The groups of `stated_equivalences` and those that definitions add or join; and whether the budget sufficed."""
    if not any(map(_has_class_expression, schema.axioms)):
        return stated_equivalences(schema.axioms, unsatisfiable), True
    graph = Subsumption(schema.axioms)
    is_whole = graph.saturate(budget.share(budget.steps // 2))
    cycles = sorted(_cycles(graph), key=len)
    cyclic = {graph.names[node] for cycle in cycles for node in cycle if node in graph.names}
    possible = [a for a in schema.axioms if a.op not in CLASS_STEPS or (cyclic and not cyclic.isdisjoint(names([a])))]
    stated = stated_equivalences(possible, unsatisfiable)
    known, groups = {group.members for group in stated}, []
    stating = defaultdict(list)
    for axiom in possible:
        if pair := stated_pair(axiom):
            stating[pair[0]].append(axiom)
    for cycle in cycles:
        nodes = {graph.names[node]: node for node in cycle if node in graph.names}
        members = tuple(sorted(filter(_is_member, nodes)))
        if members in known or any(name in unsatisfiable or is_builtin(name.term) for name in nodes):
            continue
        if not is_unintended(members, (axiom for member in members for axiom in stating[member])):
            continue
        paths = _paths(graph, [nodes[member] for member in members], cycle)
        if axioms := _confirmed(graph, paths, schema.declarations, budget):
            groups.append(EquivalentNames(members, axioms))
    joined = {member for group in groups for member in group.members}
    groups += [group for group in stated if group.members[0] not in joined]
    return largest_first(groups), is_whole and not budget.spent


def _has_class_expression(axiom: Form) -> bool:
    return axiom.op in CLASS_STEPS and any(isinstance(arg, Form) for arg in axiom.args)


def _is_member(name: Name) -> bool:
    return name.sort == Sort.CLASS and is_iri(name.term)


def _cycles(graph: Subsumption) -> Iterator[set[Node]]:
    """The strongly connected components that have several names."""
    edges = [(sub, sup) for sub, sups in enumerate(graph.above) for sup in sups]
    component = strong_components(edges, len(graph.above))
    named: dict[int, int] = defaultdict(int)
    for node in graph.names:
        named[component[node]] += 1
    cycles: dict[int, set[Node]] = defaultdict(set)
    for node, number in enumerate(component):
        if named.get(number, 0) > 1:
            cycles[number].add(node)
    yield from cycles.values()


def _paths(graph: Subsumption, members: Sequence[Node], cycle: set[Node]) -> Iterator[list[Node]]:
    """Paths from one member to a next, which together lead from the first to all others and back."""
    up = {node: [sup for sup in graph.above[node] if sup in cycle] for node in sorted(cycle)}
    down: dict[Node, list[Node]] = defaultdict(list)
    for node, sups in up.items():
        for sup in sups:
            down[sup].append(node)
    ends = set(members)
    for neighbours in (up, down):
        came_from, reached = {members[0]: members[0]}, [members[0]]
        for node in reached:
            reached += (fresh := [other for other in neighbours[node] if other not in came_from])
            came_from.update(dict.fromkeys(fresh, node))
        for member in members[1:]:
            path = [member, came_from[member]]
            while path[-1] not in ends:
                path.append(came_from[path[-1]])
            yield path[::-1] if neighbours is up else path


def _confirmed(
    graph: Subsumption, paths: Iterator[list[Node]], declarations: Declarations, budget: Budget
) -> tuple[Form, ...]:
    """The axioms that the paths need, or none unless the engine confirms them all."""
    needed: dict[Form, None] = {}
    for path in paths:
        if budget.spent:
            return ()
        axioms: list[Form] | None = graph.axioms_along(path, budget)
        if axioms and len(path) > 2:  # A single edge between two names is an axiom that says just that.
            axioms = _justification(graph.names[path[0]], graph.names[path[-1]], axioms, declarations, budget)
        if not axioms:
            return ()
        needed.update(dict.fromkeys(axioms))
    return tuple(needed)


def _justification(
    sub: Name, sup: Name, axioms: Sequence[Form], declarations: Declarations, budget: Budget
) -> list[Form] | None:
    """Those of the axioms that it takes to rule out a `sub` that is no `sup`."""
    outside = Name(Sort.CLASS, "_:outside")
    denial = Form(Op.DISJOINT, (outside, sup))
    module = Module.of([*axioms, denial, *(Form(Op.TYPE, (SOMEONE, cls)) for cls in (sub, outside))], declarations)
    budget.spend(_STEPS_PER_AXIOM * len(axioms))
    decision = Decision(module, budget.share(small_budget(len(axioms)).steps))
    leaves = range(len(module.parts) + len(module.program.axioms))
    if decision.is_consistent(leaves) is not False:
        return None
    kept = {module.statement(leaf) for leaf in shrink(leaves, lambda some: decision.is_consistent(some) is not False)}
    return [axiom for axiom in axioms if axiom in kept]
