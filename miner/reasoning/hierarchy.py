"""Short cuts for judging many classes: they inherit satisfiability upwards, and its lack downwards."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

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
from miner.reasoning.supports import Label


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


def not_plainly_satisfiable(
    program: Program, classes: Sequence[Name], module_of: Callable[[Name], Module], budget: Budget
) -> list[Name]:
    """The classes, less those without subclasses that are quickly seen to be satisfiable, and all above these."""
    hierarchy, _ = _hierarchy(program, classes)
    satisfiable = []
    for cls in classes:
        if not hierarchy.in_degree(cls) and not budget.spent:
            module = module_of(cls)
            share = budget.share(first_share(module))
            if not pruned(saturate(module, 1, share)) and not share.spent:
                satisfiable.append(cls)
    above = {cls for layer in nx.bfs_layers(hierarchy, satisfiable) for cls in layer}
    return [cls for cls in classes if cls not in above]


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
