"""Short cuts for judging many classes: they inherit satisfiability upwards, and its lack downwards."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from miner.owl.forms import Form, Name, Op, Sort
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation, first_share
from miner.reasoning.module import Module
from miner.reasoning.program import Program
from miner.reasoning.proof import leaves, pruned
from miner.reasoning.rules import NO_AXIOM
from miner.reasoning.satisfaction import Satisfaction
from miner.reasoning.saturation import saturate
from miner.reasoning.search import shrink
from miner.reasoning.supports import Label, first_support


def _hierarchy(program: Program, classes: Iterable[Name]) -> tuple["nx.DiGraph[Name]", set[int]]:
    """An edge from each class to its stated superclasses, and the axioms that state them."""
    hierarchy: nx.DiGraph[Name] = nx.DiGraph()
    hierarchy.add_nodes_from(classes)
    axioms = set()
    for number in program.used_axioms:
        match program.axioms[number]:
            case Form(Op.SUBCLASS | Op.EQUIVALENT_CLASS as op, (Name(Sort.CLASS) as sub, Name(Sort.CLASS) as sup)):
                hierarchy.add_edges_from([(sub, sup)] if op == Op.SUBCLASS else [(sub, sup), (sup, sub)])
                axioms.add(number)
    return hierarchy, axioms


class Sorted(NamedTuple):
    undecided: list[Name]
    roots: list[Name]
    """Unsatisfiable, and below no other class that is known to be."""
    below: list[Name]
    """The other unsatisfiable ones, the most general first."""


def sort_out(program: Program, classes: Sequence[Name], module_of: Callable[[Name], Module], budget: Budget) -> Sorted:
    """Decide the classes that one quick saturation can, and as few of them as the hierarchy allows.

    The most special go first. Above a satisfiable class all are. From an unsatisfiable one the search climbs to the
    most general such class, below which all are.
    """
    hierarchy = _hierarchy(program, classes)[0].subgraph(classes).copy()
    layers = nx.condensation(hierarchy)
    order = [cls for node in nx.topological_sort(layers) for cls in sorted(layers.nodes[node]["members"])]
    is_empty: dict[Name, bool | None] = {}
    for start in order:
        trail = [start]
        while trail and not budget.spent:
            if (cls := trail.pop()) not in is_empty:
                is_empty[cls] = verdict = _is_empty(module_of(cls), budget)
                trail += hierarchy.successors(cls) if verdict else ()
                _pass_on(hierarchy, cls, is_empty)
    empty = {cls for cls in order if is_empty.get(cls)}
    group = layers.graph["mapping"]
    below = {sub for sup in empty for sub in hierarchy.predecessors(sup) if group[sub] != group[sup]}
    return Sorted(
        [cls for cls in classes if is_empty.get(cls) is None],
        [cls for cls in classes if cls in empty and cls not in below],
        [cls for cls in reversed(order) if cls in below],
    )


def _is_empty(module: Module, budget: Budget) -> bool | None:
    """In a hard program, only a clash by the plain rules is looked for."""
    is_hard, share = module.program.is_hard, budget.share(first_share(module))
    proof = pruned(saturate(replace(module, program=module.program.plain) if is_hard else module, 1, share))
    return True if first_support(proof) is not None else None if proof or is_hard or share.spent else False


def _pass_on(hierarchy: "nx.DiGraph[Name]", start: Name, is_empty: dict[Name, bool | None]) -> None:
    verdict, reached = is_empty[start], [start]
    for cls in reached if verdict is not None else ():
        for other in hierarchy.predecessors(cls) if verdict else hierarchy.successors(cls):
            if is_empty.get(other) is None:
                is_empty[other] = verdict
                reached.append(other)


def refute_classes(program: Program, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """Add one support to the explanation of each class for which one is found within the budget.

    When hundreds of classes are unsatisfiable, most are so because a superclass is. So the general classes go first,
    and the others are tried with just the hierarchy and the axioms that have been blamed so far.
    """
    hierarchy, trusted = _hierarchy(program, explanations)
    trusted.add(NO_AXIOM)
    focused = None
    thorough = budget.share(budget.steps * 3 // 4)
    for cls in sorted(explanations, key=lambda cls: -len(nx.ancestors(hierarchy, cls))):
        module = explanations[cls].module
        support = None if focused is None else _one_support(replace(module, program=focused), budget)
        if support is None and (support := _one_support(module, thorough)) is not None:
            trusted.update(leaf - len(module.parts) for leaf in support if leaf >= len(module.parts))
            focused = program.where(lambda rule: rule.axiom in trusted)
        if support is not None:
            explanations[cls].found.add(support)


def _one_support(module: Module, budget: Budget) -> Label | None:
    if budget.steps <= 0:
        return None
    proof = pruned(saturate(module, 1, budget))
    clauses = Satisfaction(proof)
    if clauses.holds(leaves(proof), budget, guesses=False) is not False:
        return None
    return frozenset(shrink(clauses.core(), lambda kept: clauses.holds(kept, budget, guesses=False) is not False))
