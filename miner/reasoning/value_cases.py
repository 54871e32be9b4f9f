"""How literals and values that are not known stand to the data ranges of a schema."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.rdf.terms import Term
from miner.reasoning.rules import DATA_WITNESS, EQUAL, Atom, Meaning, Predicate, Predicates, Rule, X, unary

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


@lru_cache(maxsize=1024)
def cell_of(literal: Term, ranges: tuple[Tree, ...]) -> Cell:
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
    keys, are_known = _members(enumeration)
    if literal_key(literal) in keys:
        return True
    return False if are_known and has_value(literal) else None


@lru_cache(maxsize=1024)
def _members(enumeration: Tree) -> tuple[frozenset[Hashable], bool]:
    """The keys of its literals, and whether all have a value."""
    members = [name.term for name in names([enumeration])]
    return frozenset(map(literal_key, members)), all(map(has_value, members))


class Case(NamedTuple):
    """One way for a value to stand to some ranges."""

    literals: list[Term]
    cell: Cell
    is_finite: bool
    """The value is that of one of the literals. Otherwise there is just one literal, which stands for plenty."""


def cases_of(ranges: Sequence[Tree]) -> tuple[list[Case], bool]:
    """A case for each cell; and whether no case can be missing."""
    cells, exhaustive = _samples_by_cell(ranges, _PLENTY)
    listed, cases = set(_listed(ranges)), []
    for cell, literals in cells.items():
        is_finite = len(literals) < _PLENTY or not listed.isdisjoint(literals)
        cases.append(Case(literals if is_finite else literals[:1], cell, is_finite))
    return cases, exhaustive


def sizes_of(ranges: Sequence[Tree], limit: int) -> tuple[Counter[Cell], bool]:
    """How many values each cell has at least; and whether no cell is missing, and numbers below `limit` are exact."""
    cells, exhaustive = _samples_by_cell(ranges, limit)
    return Counter({cell: len(literals) for cell, literals in cells.items()}), exhaustive


def _listed(ranges: Sequence[Tree]) -> list[Term]:
    return [name.term for name in names(filter(_is_enumeration, ranges))]


def _samples_by_cell(ranges: Sequence[Tree], each: int) -> tuple[dict[Cell, list[Term]], bool]:
    listed = _listed(ranges)
    named = {datatypes.value_of(term): term for term in listed if has_value(term)}
    samples, exhaustive = datatypes.samples([r for r in ranges if not _is_enumeration(r)], named.values(), each)
    cells: dict[Cell, list[Term]] = defaultdict(list)
    for literal in ({datatypes.value_of(term): term for term in samples} | named).values():
        cells[cell_of(literal, tuple(ranges))].append(literal)
    return cells, exhaustive and all(map(has_value, listed))


def case_predicate(predicates: Predicates, case: Case, ranges: tuple[Tree, ...]) -> Predicate:
    return predicates.make(Meaning.CASE, (case.literals[0], ranges), is_data=True)


def case_analysis(predicates: Predicates, table: Sequence[tuple[Tree, Predicate, Predicate]]) -> Iterator[Rule]:
    """Rules by which a value that is not known lies in one of the cells of the table's ranges.

    The cells of a range with a pattern are only guessed. So a second analysis goes by the relaxed range, and leaves
    it open whether a value within that is in the range itself: enough to see that no string is an integer.
    """
    exact = tuple(tree for tree, _, _ in table)
    for ranges in dict.fromkeys([exact, tuple(map(datatypes.relaxed, exact))]):
        cases, exhaustive = cases_of(ranges)
        heads = unary(case_predicate(predicates, case, ranges) for case in cases)
        yield Rule(unary([DATA_WITNESS]), heads, guess=not exhaustive)
        for head, (literals, cell, is_finite) in zip(heads, cases, strict=True):
            if is_finite:
                yield Rule((head,), tuple(Atom(EQUAL, (X, Name(Sort.LITERAL, literal))) for literal in literals))
            for (tree, inside, outside), judged, is_in in zip(table, ranges, cell, strict=True):
                if is_in is not None:
                    places = [outside] if not is_in else [inside] if judged == tree else [inside, outside]
                    yield Rule((head,), unary(places))
