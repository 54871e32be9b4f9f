"""The steps that a family erases: subclass, subproperty, equivalence, inverse and symmetry."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from miner.owl.forms import Form, Name, Op, Sort, Tree

_CLASS_STEPS = frozenset({Op.SUBCLASS, Op.EQUIVALENT_CLASS})
_PROPERTY_STEPS = frozenset({Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF, Op.SYMMETRIC})
_ONE_WAY = frozenset({Op.SUBCLASS, Op.SUBPROPERTY})


class Directed(NamedTuple):
    """A class, or a property that is read forwards or backwards."""

    name: Tree
    flipped: bool = False


def directed(tree: Tree) -> Directed:
    return Directed(tree.args[0], True) if isinstance(tree, Form) and tree.op == Op.INVERSE else Directed(tree)


def is_step(statement: Form) -> bool:
    if statement.op in _CLASS_STEPS:
        return all(isinstance(arg, Name) and arg.sort == Sort.CLASS for arg in statement.args)
    return statement.op in _PROPERTY_STEPS


def hierarchy(steps: Iterable[Form]) -> Mapping[Tree, list[Directed]]:
    """Where one step leads from each name."""
    above: dict[Tree, list[Directed]] = defaultdict(list)
    for op, args in steps:
        low, high = directed(args[0]), directed(args[-1])
        flipped = low.flipped ^ high.flipped ^ (op in (Op.INVERSE_OF, Op.SYMMETRIC))
        above[low.name].append(Directed(high.name, flipped))
        if op not in _ONE_WAY:
            above[high.name].append(Directed(low.name, flipped))
    return above


def reached(start: Directed, above: Mapping[Tree, list[Directed]]) -> list[Directed]:
    """Where any number of steps lead."""
    found = [start]
    for name, flipped in found:
        for higher, flips in above.get(name, ()):
            if (step := Directed(higher, flipped ^ flips)) not in found:
                found.append(step)
    return found
