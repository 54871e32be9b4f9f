"""What to put in the place of an axiom that is wrong: as much of it as the data leaves standing."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

import networkx as nx

from miner.owl.forms import THING, Form, Name, Op, Sort, Tree
from miner.planning.routes import Direction
from miner.rdf.vocabulary import is_builtin

_LARGEST_MAXIMUM = 5
"""A larger one says little, and costs every reasoner much."""


def other_direction(direction: Direction) -> list[Form]:
    """What is left of an equivalence without this direction, or of a list of disjoint classes without this member."""
    (op, args), start = direction
    others = tuple(arg for arg in args if arg != start)
    if start is None or not others:
        return []
    if op == Op.ALL_DISJOINT_CLASSES:
        return [Form(op, others)] if len(others) > 2 else []
    weaker = {Op.EQUIVALENT_CLASS: Op.SUBCLASS, Op.EQUIVALENT_PROPERTY: Op.SUBPROPERTY}.get(op)
    return [Form(weaker, (*others, start))] if weaker else []


def filler_of(axiom: Form) -> Name | None:
    """The class or datatype that a domain, a range or a universal restriction demands."""
    match axiom:
        case Form(Op.DOMAIN | Op.RANGE, (_, Name() as filler)):
            return filler
        case Form(Op.SUBCLASS, (_, Form(Op.ALL, (_, Name() as filler)))):
            return filler
    return None


def demanded_by(axiom: Form) -> Tree:
    """The filler, also where it is an expression."""
    last = axiom.args[-1]
    return last.args[-1] if isinstance(last, Form) and last.op == Op.ALL else last


def with_filler(axiom: Form, filler: Tree) -> Form:
    first, last = axiom.args
    return Form(axiom.op, (first, Form(Op.ALL, (last.args[0], filler)) if isinstance(last, Form) else filler))


def maximum_of(axiom: Form) -> int | None:
    match axiom:
        case Form(Op.FUNCTIONAL, _):
            return 1
        case Form(Op.SUBCLASS, (_, Form(Op.MAX | Op.EXACTLY, (Name(_, number), *_)))):
            return int(number)
    return None


def with_maximum(axiom: Form, maximum: int) -> list[Form]:
    """An exact cardinality keeps its minimum."""
    number = Name(Sort.CONSTANT, str(maximum))
    match axiom:
        case Form(Op.SUBCLASS, (cls, Form(op, (old, *rest)))):
            least = [Form(Op.SUBCLASS, (cls, Form(Op.MIN, (old, *rest))))] * (op == Op.EXACTLY and old[1] != "0")
            return least + [Form(Op.SUBCLASS, (cls, Form(Op.MAX, (number, *rest))))] * (maximum <= _LARGEST_MAXIMUM)
    return [Form(Op.SUBCLASS, (THING, Form(Op.MAX, (number, *axiom.args))))] * (maximum <= _LARGEST_MAXIMUM)


class Hierarchy:
    """The stated one."""

    def __init__(self, axioms: Iterable[Form]) -> None:
        self._axioms = axioms

    def above(self, name: Name) -> set[Name]:
        """It is among them."""
        return {name, *(nx.descendants(self._edges, name) if name in self._edges else ())}

    def covering(self, names: Collection[Name]) -> Tree:
        """The least class above all of these, if there is one that is disjoint with something; else their union."""
        common = self._telling.intersection(*map(self.above, names))
        least = [cls for cls in sorted(common) if common <= self.above(cls)]
        return least[0] if least else Form(Op.OR, tuple(names))

    @cached_property
    def _edges(self) -> "nx.DiGraph[Name]":
        return nx.DiGraph(self._pairs(Op.SUBCLASS))

    @cached_property
    def _telling(self) -> set[Name]:
        disjoint = {cls for pair in self._pairs(Op.DISJOINT) for cls in pair if cls in self._edges}
        return disjoint.union(*(nx.ancestors(self._edges, cls) for cls in disjoint))

    def _pairs(self, op: Op) -> Iterator[tuple[Name, Name]]:
        for axiom in self._axioms:
            if axiom.op == op and isinstance(one := axiom.args[0], Name) and isinstance(other := axiom.args[1], Name):
                yield from [(one, other)] * (not is_builtin(other.term))
