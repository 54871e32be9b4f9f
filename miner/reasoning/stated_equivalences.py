"""Named classes, and properties, that the hierarchy makes equivalent without saying so."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import networkx as nx

from miner.indexing import strong_components
from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.rdf.terms import Term, is_iri
from miner.rdf.vocabulary import is_builtin

CLASS_STEPS = {Op.SUBCLASS: False, Op.EQUIVALENT_CLASS: True, Op.DEFINITION: True}
"""Whether each leads both ways."""
PROPERTY_STEPS = (Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF, Op.SYMMETRIC)
_MOST_TO_MINIMISE = 40
_LOCAL_NAME = re.compile(r"([A-Za-z]+_(?=\d+>))?[^/#:]*$")

Inclusion: TypeAlias = tuple[Tree, Tree, Form]
"""A class, a property or the inverse of one; another that includes it; and the axiom that says so."""


class EquivalentNames(NamedTuple):
    members: tuple[Name, ...]
    axioms: tuple[Form, ...]
    """A few that make the members equivalent."""


def stated_equivalences(axioms: Iterable[Form], unsatisfiable: Collection[Name] = ()) -> list[EquivalentNames]:
    """The unintended groups among the cycles of the stated hierarchy, the largest first."""
    groups = []
    for steps in _cycles(list(stated_steps(axioms))):
        members = sorted({sub for sub, _, _ in steps if isinstance(sub, Name) and is_iri(sub.term)})
        if is_unintended(members, (axiom for _, _, axiom in steps)) and not any(m in unsatisfiable for m in members):
            groups.append(EquivalentNames(tuple(members), _explanation(members, steps)))
    return largest_first(groups)


def largest_first(groups: Iterable[EquivalentNames]) -> list[EquivalentNames]:
    return sorted(groups, key=lambda group: (-len(group.members), group.members))


def is_unintended(members: Sequence[Name], axioms: Iterable[Form]) -> bool:
    """Whether two members are not stated to be equivalent, in a group that is more than an alignment.

    An alignment is held together by stated equivalences, and has at most one name from each vocabulary.
    """
    stated: nx.Graph[Tree] = nx.Graph()
    stated.add_nodes_from(members)
    for pair in filter(None, map(stated_pair, axioms)):
        if all(map(stated.has_node, pair)):
            stated.add_edge(*pair)
    if stated.number_of_edges() == len(members) * (len(members) - 1) // 2:
        return False
    return not nx.is_connected(stated) or len({namespace(member.term) for member in members}) < len(members)


def stated_pair(axiom: Form) -> tuple[Name, Name] | None:
    """The two names that the axiom calls equivalent, if it does. Some editors wrap one in an intersection."""
    if not (CLASS_STEPS.get(axiom.op) or axiom.op == Op.EQUIVALENT_PROPERTY):
        return None
    one, other = (
        a.args[0] if isinstance(a, Form) and a.op in (Op.AND, Op.OR) and len(a.args) == 1 else a for a in axiom.args
    )
    return (one, other) if isinstance(one, Name) and isinstance(other, Name) and one != other else None


def namespace(term: Term) -> str:
    """The vocabulary of an IRI. In OBO's form of IRI, that includes the letters before the number.

    >>> namespace("<http://schema.org/Product>"), namespace("<http://purl.obolibrary.org/obo/GO_0005739>")
    ('<http://schema.org/', '<http://purl.obolibrary.org/obo/GO_')
    """
    return _LOCAL_NAME.sub(r"\1", term, count=1)


def stated_steps(axioms: Iterable[Form]) -> Iterator[Inclusion]:
    for axiom in axioms:
        op, args = axiom
        if op in CLASS_STEPS:
            for sub, sup in (args, args[::-1]) if CLASS_STEPS[op] else (args,):
                for part in _named(sub, Op.OR):
                    for whole in _named(sup, Op.AND):
                        yield part, whole, axiom
        elif op in PROPERTY_STEPS:
            one, other = args[0], _inverse(args[-1]) if op in (Op.INVERSE_OF, Op.SYMMETRIC) else args[-1]
            if not any(isinstance(p, Name) and is_builtin(p.term) for p in (*args, *map(_inverse, args))):
                for sub, sup in ((one, other),) if op == Op.SUBPROPERTY else ((one, other), (other, one)):
                    yield sub, sup, axiom
                    yield _inverse(sub), _inverse(sup), axiom


def _named(expression: Tree, op: Op) -> Sequence[Name]:
    """The class itself, or the classes of which it is the union or intersection."""
    if isinstance(expression, Name):
        return (expression,) if expression.sort == Sort.CLASS and not is_builtin(expression.term) else ()
    return [name for operand in expression.args for name in _named(operand, op)] if expression.op == op else ()


def _inverse(prop: Tree) -> Tree:
    return Form(Op.INVERSE, (prop,)) if isinstance(prop, Name) else prop.args[0]


def _cycles(steps: Sequence[Inclusion]) -> Iterable[list[Inclusion]]:
    """The steps within each strongly connected component."""
    numbers: dict[Tree, int] = {}
    edges = [(numbers.setdefault(sub, len(numbers)), numbers.setdefault(sup, len(numbers))) for sub, sup, _ in steps]
    component, within = strong_components(edges, len(numbers)), defaultdict(list)
    for (sub, sup), step in zip(edges, steps, strict=True):
        if component[sub] == component[sup] and sub != sup:
            within[component[sub]].append(step)
    return within.values()


def _explanation(members: Sequence[Name], steps: Iterable[Inclusion]) -> tuple[Form, ...]:
    """The axioms on the shortest ways from one member to the others and back. Unless they are many, none is spare."""
    steps = sorted(steps, key=lambda step: (step[2].op in (Op.SUBCLASS, Op.SUBPROPERTY), repr(step)))
    axioms = _round_trips(members, steps) or []
    for spare in reversed(axioms if len(axioms) <= _MOST_TO_MINIMISE else []):
        others = set(axioms) - {spare}
        if _round_trips(members, [step for step in steps if step[2] in others]) is not None:
            axioms = [axiom for axiom in axioms if axiom != spare]
    return tuple(axioms)


def _round_trips(members: Sequence[Name], steps: Sequence[Inclusion]) -> list[Form] | None:
    """The axioms that lead from the first member to each other one and back, if the steps do."""
    used: dict[Form, None] = {}
    for ways in (steps, [(sup, sub, axiom) for sub, sup, axiom in steps]):
        leaving = defaultdict(list)
        for step in ways:
            leaving[step[0]].append(step)
        reached: list[Tree] = [members[0]]
        arrivals: dict[Tree, Inclusion] = {}
        for node in reached:
            for step in leaving[node]:
                if step[1] != members[0] and step[1] not in arrivals:
                    arrivals[step[1]] = step
                    reached.append(step[1])
        if not all(member in arrivals for member in members[1:]):
            return None
        for node in members[1:]:
            while arrival := arrivals.pop(node, None):
                used[arrival[2]], node = None, arrival[0]
    return list(used)
