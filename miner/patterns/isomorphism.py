"""Telling whether two justifications are the same but for their names: quickly where that is plain, else by VF2."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple, TypeAlias

import networkx as nx

from miner.owl.forms import SYMMETRIC_OPS, Form, Name, Sort, Tree, names
from miner.patterns.canonical import Structure, is_unordered
from miner.patterns.order import CLASHING_OPS
from miner.rdf.vocabulary import is_builtin

_VOCABULARY = (Sort.CLASS, Sort.PROPERTY, Sort.DATATYPE)

SyntaxGraph: TypeAlias = "nx.DiGraph[Hashable]"


def is_generalised(name: Name) -> bool:
    """Whether a name becomes a variable."""
    return name.sort != Sort.CONSTANT and not (name.sort in _VOCABULARY and is_builtin(name.term))


class _Flat(NamedTuple):
    is_quiet: bool
    """Walks start at a statement that is not: there is seldom more than one."""
    blanked: str
    slots: tuple[Name, ...]
    is_reversible: bool


@lru_cache(maxsize=1 << 17)
def _flat(statement: Form) -> _Flat:
    slots = tuple(filter(is_generalised, names([statement])))
    is_reversible = statement.op in SYMMETRIC_OPS and slots == statement.args and slots[0].sort == slots[1].sort
    return _Flat(statement.op not in CLASHING_OPS, _blanked(statement), slots, is_reversible)


def _blanked(tree: Tree) -> str:
    if isinstance(tree, Name):
        return f"?{tree.sort}" if is_generalised(tree) else tree.term
    return f"{tree.op}({' '.join(map(_blanked, tree.args))})"


def outlines(statements: Iterable[Form]) -> Iterator[Hashable]:
    """Spellings of the statements with names numbered as a walk meets them.

    Statements that share a spelling are isomorphic. Isomorphic ones usually share one, and need not.
    """
    flats = sorted(map(_flat, statements))
    mentioning: dict[Name, list[int]] = defaultdict(list)
    for position, flat in enumerate(flats):
        for name in flat.slots:
            mentioning[name].append(position)
    yield _outline(flats, mentioning)
    if flats[0].is_reversible:
        yield _outline([flats[0]._replace(slots=flats[0].slots[::-1]), *flats[1:]], mentioning)


def _outline(flats: list[_Flat], mentioning: dict[Name, list[int]]) -> Hashable:
    numbers: dict[Name, int] = {}
    spelling: list[str | int] = []
    is_met = [False] * len(flats)
    pending = list(range(len(flats) - 1, -1, -1))
    while pending:
        position = pending.pop()
        if is_met[position]:
            continue
        is_met[position] = True
        _, blanked, slots, is_reversible = flats[position]
        if is_reversible and slots[1] in numbers and slots[0] not in numbers:
            slots = slots[::-1]
        spelling.append(blanked)
        for name in slots:
            if name not in numbers:
                numbers[name] = len(numbers)
                pending += mentioning[name]
            spelling.append(numbers[name])
    return tuple(spelling)


def syntax_graph(structure: Structure) -> SyntaxGraph:
    """The statements' trees, joined at their variables."""
    graph: SyntaxGraph = nx.DiGraph()
    fresh = count()

    def add(tree: Tree) -> Hashable:
        if isinstance(tree, Name):
            graph.add_node(tree, label=structure.colours.get(tree, tree))
            return tree
        graph.add_node(node := next(fresh), label=tree.op)
        positions: dict[Hashable, list[int]] = defaultdict(list)
        for position, arg in enumerate(tree.args):
            positions[add(arg)].append(0 if is_unordered(tree) else position)
        graph.add_edges_from((node, child, {"label": label}) for child, label in positions.items())
        return node

    for statement in structure.statements:
        add(statement)
    return graph


def are_isomorphic(one: Structure, other: Structure) -> bool:
    same_label = nx.isomorphism.categorical_node_match("label", None)
    return nx.isomorphism.DiGraphMatcher(syntax_graph(one), syntax_graph(other), same_label, same_label).is_isomorphic()
