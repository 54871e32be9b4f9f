"""Short cuts for judging many classes: they inherit satisfiability upwards, and its lack downwards."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.reasoning.budget import Budget
from miner.reasoning.decision import Decision
from miner.reasoning.explanation import Explanation, first_share
from miner.reasoning.marco import shrink
from miner.reasoning.module import Module
from miner.reasoning.pinpointing import Label, first_justification
from miner.reasoning.program import Program
from miner.reasoning.proof import Proof, leaves, pruned
from miner.reasoning.rules import NO_AXIOM
from miner.reasoning.sat import Satisfaction
from miner.reasoning.saturation import saturate

_DEPTHS = (1, 3)
"""Of the witnesses, in the search for one justification. With cases, the second would starve the other classes."""


def _hierarchy(program: Program, classes: Iterable[Name]) -> tuple["nx.DiGraph[Name]", set[int]]:
    """An edge from each class to those that have an instance if it has one, and the axioms that state so."""
    hierarchy: nx.DiGraph[Name] = nx.DiGraph()
    hierarchy.add_nodes_from(classes)
    axioms = set()
    for number in program.used_axioms:
        op, args = program.axioms[number]
        for sub, sup in {Op.SUBCLASS: [args], Op.EQUIVALENT_CLASS: [args, args[::-1]]}.get(op, ()):
            if isinstance(sub, Name) and sub in hierarchy:
                hierarchy.add_edges_from((sub, needed) for needed in _needed(sup) if needed in hierarchy)
                axioms.add(number)
    return hierarchy, axioms


def _needed(expression: Tree) -> Iterator[Name]:
    """For `A and (p some B)`, these are A and B."""
    match expression:
        case Name(Sort.CLASS):
            yield expression
        case Form(Op.AND, operands) | Form(Op.SOME, (_, *operands)):
            yield from (name for operand in operands for name in _needed(operand))


class Unsatisfiables(NamedTuple):
    roots: list[Name]
    """Below no other class that is known to be unsatisfiable."""
    below: list[Name]
    """The others, the most general first."""


class Verdicts:
    """What is known of some classes and properties. Each verdict is passed on through the hierarchy."""

    def __init__(self, program: Program, names: Sequence[Name]) -> None:
        self._is_hard, self._hierarchy = program.is_hard, _hierarchy(program, names)[0]
        layers = nx.condensation(self._hierarchy)
        self._group: Mapping[Name, int] = layers.graph["mapping"]
        self._special_first = [n for at in nx.topological_sort(layers) for n in sorted(layers.nodes[at]["members"])]
        self._is_satisfiable: dict[Name, bool] = {}

    @property
    def undecided(self) -> list[Name]:
        return [name for name in self._special_first if name not in self._is_satisfiable]

    def unsatisfiable(self) -> Unsatisfiables:
        empty = [name for name in reversed(self._special_first) if self._is_satisfiable.get(name) is False]
        below = {sub for sup in empty for sub in self._hierarchy.pred[sup] if self._group[sub] != self._group[sup]}
        return Unsatisfiables(sorted(set(empty) - below), [name for name in empty if name in below])

    def note(self, name: Name, *, is_satisfiable: bool) -> None:
        reached = [name]
        for one in reached:
            if one not in self._is_satisfiable:
                self._is_satisfiable[one] = is_satisfiable
                reached += self._hierarchy.succ[one] if is_satisfiable else self._hierarchy.pred[one]

    def try_quickly(self, names: Collection[Name], module_of: Callable[[Name], Module], budget: Budget) -> None:
        """Decide those of the names that one saturation can, and as few of them as the hierarchy allows.

        The most special go first, and from an unsatisfiable one the search climbs to the most general. In a hard
        program only a clash by the easy rules is looked for, so there the general ones go first.
        """
        trail = [name for name in self.undecided[:: 1 if self._is_hard else -1] if name in names]
        tried = set[Name]()
        while trail and not budget.spent:
            if (name := trail.pop()) in self._is_satisfiable or name in tried:
                continue
            tried.add(name)
            share = budget.share(first_share(module := module_of(name)))
            proof = pruned(
                saturate(replace(module, program=module.program.easy) if self._is_hard else module, 1, share)
            )
            if 0 in (first_justification(proof) or ()):
                self.note(name, is_satisfiable=False)
                trail += self._hierarchy.succ[name]
            elif not (proof or self._is_hard or share.spent):
                self.note(name, is_satisfiable=True)

    def try_with_a_solver(self, module_of: Callable[[Name], Module], budget: Budget) -> None:
        """Decide those that a solver soon can, with witnesses as deep as that takes."""
        for effort in (1, 8):
            for name in self.undecided:
                if name not in self._is_satisfiable and not budget.spent:
                    module = module_of(name)
                    everything = range(len(module.parts) + len(module.program.axioms))
                    decision = Decision(module, budget.share(effort * first_share(module) // 2))
                    if (verdict := decision.is_consistent(everything)) is not None:
                        self.note(name, is_satisfiable=verdict)


def refute_classes(program: Program, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """Add one justification to the explanation of each class for which one is found within the budget.

    When hundreds of classes are unsatisfiable, most are so because a superclass is. So the general classes go first,
    and the others are tried with just the hierarchy and the axioms that have been blamed so far.
    """
    if not explanations:
        return
    hierarchy, trusted = _hierarchy(program, explanations)
    trusted.add(NO_AXIOM)
    focused = None
    thorough = budget.share(budget.steps * 3 // 4)
    for cls in sorted(explanations, key=lambda cls: -len(nx.ancestors(hierarchy, cls))):
        module = explanations[cls].module
        justification = None if focused is None else one_justification(replace(module, program=focused), budget)
        if justification is None and (justification := one_justification(module, thorough)) is not None:
            trusted.update(leaf - len(module.parts) for leaf in justification if leaf >= len(module.parts))
            focused = program.where(lambda rule: rule.axiom in trusted)
        if justification is not None:
            explanations[cls].found.add(justification)


def one_justification(module: Module, budget: Budget) -> Label | None:
    for depth in _DEPTHS[:1] if module.program.is_hard else _DEPTHS:
        if budget.steps <= 0:
            break
        if (found := _refuting(pruned(saturate(module, depth, budget)), budget)) is not None:
            return found
    return None


def _refuting(proof: Proof, budget: Budget) -> Label | None:
    clauses = Satisfaction(proof)
    if clauses.holds(leaves(proof), budget, guesses=False) is not False:
        return None
    return frozenset(shrink(clauses.core(), lambda kept: clauses.holds(kept, budget, guesses=False) is not False))
