"""What a SWRL rule means, in the few kinds of atom that reasoners need.

mass(?a, ?b) ^ greaterThan(?b, 30) ^ owner(?a, ?c) ^ differentFrom(?c, :navy) -> Taxed(?a)

(mass some > 30)(?a) ^ owner(?a, ?c) -> Taxed(?a), unless ?c is :navy
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import networkx as nx
from networkx.utils import UnionFind

from miner.owl.comparisons import EQUALITIES, ORDERS, range_of
from miner.owl.forms import ANY_LITERAL, THING, Form, Name, Op, Sort, Tree, subtrees, variable
from miner.owl.mapping import is_data_range
from miner.rdf.vocabulary import SWRLB

_EQUATING = (Op.SAME_ATOM, Op.DIFFERENT_ATOM)


class PlainRule(NamedTuple):
    """body → head, unless the two terms of some pair in `unless` are equal. An empty head is false."""

    body: tuple[Form, ...]
    """Atoms of classes, data ranges and properties. Their arguments are variables, and links connect them all."""
    unless: tuple[tuple[Tree, ...], ...]
    head: tuple[Form, ...]
    individuals: tuple[Tree, ...]
    """The variables that stand for named individuals. There is at least one."""
    values: tuple[Tree, ...]


class _Obstacle(Exception):
    pass


@lru_cache(maxsize=4096)
def plain_rule(rule: Form) -> PlainRule | str:
    """The rule's meaning, or else why it is not taken, to follow "because"."""
    try:
        return _plain(rule)
    except _Obstacle as obstacle:
        return str(obstacle)


def meant_subtrees(axiom: Form) -> Iterator[Tree]:
    """`subtrees`, and of a rule also the expressions that its atoms come to."""
    yield from subtrees(axiom)
    if axiom.op == Op.RULE and isinstance(plain := plain_rule(axiom), PlainRule):
        yield from (tree for atom in (*plain.body, *plain.head) for tree in subtrees(atom))


def atoms_of(side: Tree) -> list[Form]:
    assert isinstance(side, Form)
    return [atom for atom in side.args if isinstance(atom, Form)]


def arguments_of(atom: Form) -> tuple[Tree, ...]:
    return atom.args if atom.op in _EQUATING else atom.args[1:]


def _plain(rule: Form) -> PlainRule:
    stated = [atoms_of(side) for side in rule.args]
    body, head = (list(map(_without_literals, atoms)) for atoms in stated)
    if any(atom.op == Op.BUILTIN_ATOM for atom in head):
        raise _Obstacle("its head compares two variables")
    fresh = map(variable, count(sum(len(atom.args) for atoms in stated for atom in atoms)))
    ends = (arg for atom in body if atom.op != Op.DIFFERENT_ATOM for arg in arguments_of(atom))
    stand_ins: dict[Tree, Tree] = {arg: next(fresh) for arg in ends if isinstance(arg, Name)}
    body, head = _replaced(body, stand_ins), _replaced(head, stand_ins)
    body += (Form(Op.CLASS_ATOM, (Form(Op.ONE_OF, (name,)), stand_in)) for name, stand_in in stand_ins.items())
    body += (Form(Op.CLASS_ATOM, (THING, atom.args[0])) for atom in list(body) if atom.op == Op.SAME_ATOM)

    same: UnionFind[Tree] = UnionFind()
    for atom in filter(_equates, body):
        same.union(*arguments_of(atom))
    merged = {member: min(group) for group in same.to_sets() for member in group}
    body, head = _replaced(body, merged), _replaced(head, merged)
    individuals, values = _variables_by_sort([*body, *head])
    body = [atom for atom in body if not _equates(atom)]
    unless = [arguments_of(atom) for atom in body if atom.op in (Op.DIFFERENT_ATOM, Op.BUILTIN_ATOM)]
    body = [atom for atom in body if atom.op not in (Op.DIFFERENT_ATOM, Op.BUILTIN_ATOM)]

    bound = {arg for atom in body if atom.op != Op.RANGE_ATOM for arg in arguments_of(atom)}
    if not bound.issuperset([*individuals, *values]):
        raise _Obstacle("one of its variables is in no class or property atom of its body")
    if not body:
        individuals = [next(fresh)]
        body = [Form(Op.CLASS_ATOM, (THING, individuals[0]))]
    if not nx.is_connected(nx.Graph((atom.args[1], atom.args[-1]) for atom in body)):
        raise _Obstacle("its body falls into parts that no property atom connects")
    body = _with_restrictions(body, {arg for args in (*unless, *map(arguments_of, head)) for arg in args})
    values = [value for value in values if any(atom.args[-1] == value for atom in body)]
    return PlainRule(tuple(body), tuple(unless), tuple(head), tuple(individuals), tuple(values))


def _without_literals(atom: Form) -> Form:
    """The atom with its literals inside expressions. Only a built-in that equates two variables, or not, is left."""
    match atom:
        case Form(Op.VALUE_ATOM, (prop, x, Name() as value)):
            return Form(Op.CLASS_ATOM, (Form(Op.HAS_VALUE, (prop, value)), x))
        case Form(Op.RANGE_ATOM, (_, Name())):
            raise _Obstacle("it asks whether a constant is in a data range")
        case Form(Op.CLASS_ATOM | Op.RANGE_ATOM as op, (tree, _)) if is_data_range(tree) != (op == Op.RANGE_ATOM):
            raise _Obstacle("it takes a class for a data range, or a data range for a class")
        case Form(Op.BUILTIN_ATOM, (Name(_, builtin), *operands)):
            if builtin not in (*EQUALITIES, *ORDERS) or len(operands) != 2:
                raise _Obstacle("it has a built-in that is no comparison")
            constants = [operand for operand in operands if isinstance(operand, Name)]
            if not constants:
                if builtin in ORDERS:
                    raise _Obstacle("it orders two variables")
                return atom
            if len(constants) == 2 or constants[0].sort == Sort.INDIVIDUAL:
                raise _Obstacle("one of its comparisons is not between a variable and a literal")
            is_on_the_left = operands[0] == constants[0]
            if (values := range_of(builtin, constants[0], is_on_the_left)) is None:
                raise _Obstacle("it orders by a constant that is no finite number, date or time")
            return Form(Op.RANGE_ATOM, (values, operands[is_on_the_left]))
    return atom


def _equates(atom: Form) -> bool:
    return atom.op == Op.SAME_ATOM or (atom.op == Op.BUILTIN_ATOM and atom.args[0][1] == SWRLB.equal)


def _replaced(atoms: Iterable[Form], by: dict[Tree, Tree]) -> list[Form]:
    return list(dict.fromkeys(Form(atom.op, tuple(by.get(arg, arg) for arg in atom.args)) for atom in atoms))


def _variables_by_sort(atoms: Iterable[Form]) -> tuple[list[Tree], list[Tree]]:
    """Those that stand for individuals, and those that stand for values."""
    individuals: dict[Tree, None] = {}
    values: dict[Tree, None] = {}
    for atom in atoms:
        for at, arg in enumerate(arguments_of(atom)):
            if isinstance(arg, Form):
                is_value = atom.op in (Op.RANGE_ATOM, Op.BUILTIN_ATOM) or (atom.op, at) == (Op.VALUE_ATOM, 1)
                (values if is_value else individuals)[arg] = None
    if individuals.keys() & values.keys():
        raise _Obstacle("one of its variables stands both for an individual and for a value")
    return list(individuals), list(values)


def _with_restrictions(body: list[Form], needed: set[Tree]) -> list[Form]:
    """Turn `p(?a, ?v) ^ D(?v)` into `(p some D)(?a)`, where ?v is in no other link and is not `needed`."""
    links = Counter(atom.args[2] for atom in body if atom.op == Op.VALUE_ATOM)
    tested = {value for value, number in links.items() if number == 1 and value not in needed}
    atoms = []
    for atom in body:
        if atom.args[-1] not in tested:
            atoms.append(atom)
        elif atom.op == Op.VALUE_ATOM:
            prop, x, value = atom.args
            ranges = tuple(test.args[0] for test in body if test.op == Op.RANGE_ATOM and test.args[1] == value)
            filler = Form(Op.AND, ranges) if len(ranges) > 1 else ranges[0] if ranges else ANY_LITERAL
            atoms.append(Form(Op.CLASS_ATOM, (Form(Op.SOME, (prop, filler)), x)))
    return atoms
