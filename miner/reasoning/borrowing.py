"""One justification each for many classes that are too hard to explain in full.

When hundreds of classes are unsatisfiable, most are so because a superclass is. So the general classes go first, and
the others are tried with just the hierarchy and the axioms that have been blamed so far.
"""

from collections.abc import Mapping
from dataclasses import replace

import networkx as nx

from miner.owl.forms import Form, Name, Op, Tree
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation
from miner.reasoning.module import Module
from miner.reasoning.program import Program
from miner.reasoning.proof import leaves, pruned
from miner.reasoning.rules import NO_AXIOM
from miner.reasoning.satisfaction import Satisfaction
from miner.reasoning.saturation import saturate
from miner.reasoning.search import shrink
from miner.reasoning.supports import Label


def refute_classes(program: Program, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """Add a support to the explanation of each class for which one is found within the budget."""
    hierarchy: nx.DiGraph[Tree] = nx.DiGraph()
    hierarchy.add_nodes_from(explanations)
    trusted = {NO_AXIOM}
    for number in program.used_axioms:
        match program.axioms[number]:
            case Form(Op.SUBCLASS | Op.EQUIVALENT_CLASS as op, (Name() as sub, Name() as sup)):
                hierarchy.add_edges_from([(sub, sup)] if op == Op.SUBCLASS else [(sub, sup), (sup, sub)])
                trusted.add(number)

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
