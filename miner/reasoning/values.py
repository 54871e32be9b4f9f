"""How literals and unnamed values stand to the data ranges of a schema."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import TypeAlias

from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.rdf.terms import Term
from miner.reasoning.rules import DATA_WITNESS, EQUAL, Atom, Predicates, Role, Rule, X, unary

Cell: TypeAlias = tuple[bool | None, ...]
"""For each atomic range, whether a value is in it; None where that is not known."""

_PLENTY = 9
"""With this many values, a cell is as good as infinite: no rule can tell more than `MAX_CARDINALITY` apart."""


def has_value(literal: Term) -> bool:
    value = datatypes.value_of(literal)
    return value is not datatypes.ILL_TYPED and value is not datatypes.OPAQUE


def literal_key(literal: Term) -> Hashable:
    """The same for literals that are the same value."""
    value = datatypes.value_of(literal)
    return literal if value is datatypes.ILL_TYPED or value is datatypes.OPAQUE else value


def cell_of(literal: Term, ranges: Sequence[Tree]) -> Cell:
    value = datatypes.value_of(literal)
    return tuple(is_inside(tree, literal, value) for tree in ranges)


def is_inside(tree: Tree, literal: Term, value: Hashable) -> bool | None:
    """Whether a literal, whose value is given, is in an enumeration or an atomic range; None if that is not known."""
    if _is_enumeration(tree):
        return _is_listed(literal, tree)
    if value is datatypes.ILL_TYPED or value is datatypes.OPAQUE:
        return None
    return datatypes.memberships([datatypes.atomic_range(tree)], value)[0]


def _is_enumeration(tree: Tree) -> bool:
    return isinstance(tree, Form) and tree.op == Op.ONE_OF


def _is_listed(literal: Term, enumeration: Tree) -> bool | None:
    members = [name.term for name in names([enumeration])]
    if literal in members:
        return True
    if not has_value(literal):
        return None
    if datatypes.value_of(literal) in map(datatypes.value_of, members):
        return True
    return False if all(map(has_value, members)) else None


def case_analysis(predicates: Predicates) -> Iterator[Rule]:
    """Rules by which an unnamed value lies in one of the cells, and is one of its values if those are few."""
    table = predicates.ranges()
    ranges = [tree for tree, _, _ in table]
    listed = [name.term for name in names(filter(_is_enumeration, ranges))]
    named = {datatypes.value_of(term): term for term in listed if has_value(term)}
    samples, exhaustive = datatypes.samples([r for r in ranges if not _is_enumeration(r)], named.values(), _PLENTY)
    cells: dict[Cell, list[Term]] = defaultdict(list)
    for literal in ({datatypes.value_of(term): term for term in samples} | named).values():
        cells[cell_of(literal, ranges)].append(literal)

    cases = []
    for cell, literals in cells.items():
        few = len(literals) < _PLENTY or any(literal in listed for literal in literals)
        for literal in literals if few else literals[:1]:
            cases.append(predicates.make(Role.CASE, literal, is_data=True))
            case = unary(cases[-1:])
            if few:
                yield Rule(case, (Atom(EQUAL, (X, Name(Sort.LITERAL, literal))),))
            for (_, inside, outside), is_in in zip(table, cell, strict=True):
                if is_in is not None:
                    yield Rule(case, unary([inside if is_in else outside]))
    yield Rule(unary([DATA_WITNESS]), unary(cases), guess=not exhaustive or not all(map(has_value, listed)))
    for _, inside, outside in table:
        yield Rule(unary([inside, outside]), ())
