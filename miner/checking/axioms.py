"""Matching the schema half of a pattern: each axiom is a relation over its variables, and the relations are joined."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from miner.owl.forms import NARY_OPS, SYMMETRIC_OPS, Form, Name, Op, Sort, Tree, names, renamed
from miner.patterns.isomorphism import is_generalised
from miner.patterns.members import hangs_outside, live_members, signature_of, spare_names
from miner.patterns.pattern import Pattern, instance_of
from miner.reasoning.budget import Budget

Binding: TypeAlias = dict[Name, Name]

_ROWS_PER_STEP = 30


class Spent(Exception):
    """The budget ended before the matches did."""


class _Relation(NamedTuple):
    variables: tuple[Name, ...]
    rows: Sequence[tuple[Tree, ...]]
    """The name of each variable, and then the axiom."""


def pay(budget: Budget, steps: int = 1) -> None:
    if not budget.spend(steps):
        raise Spent


class AxiomMatcher:
    def __init__(self, axioms: Iterable[Form]) -> None:
        self._axioms: dict[Op, list[Form]] = defaultdict(list)
        for axiom in axioms:
            self._axioms[axiom.op].append(axiom)
        self._rows: dict[Form, list[tuple[Tree, ...]]] = {}

    def matches(
        self,
        statements: Sequence[Form],
        domains: Mapping[Name, Collection[Name]],
        budget: Budget,
        pattern: Pattern | None = None,
    ) -> Iterator[tuple[Binding, list[Form]]]:
        """Each way to give the variables different names, within their `domains`, with the axiom of each statement.

        The `pattern` of the statements tells which members are live, and which are spare and so give no further
        matches. Without it all variables make members live. Both parts of a match are overwritten by the next.
        """
        if not all(self._axioms[statement.op] for statement in statements):
            return
        relations = _reduced([self._relation(statement, budget) for statement in statements], domains, budget)
        if not all(relation.rows for relation in relations):
            return
        axioms = list(statements)
        found = ((binding, axioms) for binding in _joined(_plan(relations), {}, set(), axioms, budget))
        has_members = any(statement.op in NARY_OPS for statement in statements)
        yield from _with_own_members(found, statements, pattern) if has_members else found

    def _relation(self, statement: Form, budget: Budget) -> _Relation:
        """Statements that differ only in their variables share their rows."""
        variables = tuple(dict.fromkeys(name for name in names([statement]) if name.is_variable))
        key = renamed(statement, lambda n: Name(n.sort, f"?{variables.index(n)}") if n.is_variable else n)
        if key not in self._rows:
            self._rows[key] = list(
                dict.fromkeys(
                    (*(binding[variable] for variable in variables), axiom)
                    for axiom in self._axioms[statement.op]
                    for binding in _unified(statement, axiom, budget)
                )
            )
        return _Relation(variables, self._rows[key])


def _unified(statement: Form, axiom: Form, budget: Budget) -> Iterator[Binding]:
    if statement.op in NARY_OPS:
        if (binding := _extended({}, statement.args[:1], axiom.args[:1])) is not None:
            yield from _with_members(binding, statement.args[1:], axiom.args[1:], budget)
        return
    for args in (axiom.args, axiom.args[::-1]) if statement.op in SYMMETRIC_OPS else (axiom.args,):
        if (binding := _extended({}, statement.args, args)) is not None:
            yield binding


def _with_members(
    binding: Binding, wanted: Sequence[Tree], members: Sequence[Tree], budget: Budget
) -> Iterator[Binding]:
    if not wanted:
        yield binding
        return
    pay(budget, len(members))
    for member in members:
        if (longer := _extended(dict(binding), wanted[:1], [member])) is not None:
            yield from _with_members(longer, wanted[1:], [m for m in members if m is not member], budget)


def _extended(binding: Binding, patterns: Sequence[Tree], trees: Sequence[Tree]) -> Binding | None:
    if len(patterns) != len(trees):
        return None
    for pattern, tree in zip(patterns, trees, strict=True):
        if pattern[0] != tree[0]:  # the operator of a form, or the sort of a name
            return None
        if isinstance(pattern, Form) and isinstance(tree, Form):
            fits = _extended(binding, pattern.args, tree.args) is not None
        elif isinstance(pattern, Name) and isinstance(tree, Name) and pattern.is_variable and pattern not in binding:
            fits = is_generalised(tree) and tree not in binding.values()
            binding[pattern] = tree
        else:
            fits = tree == (binding.get(pattern, pattern) if isinstance(pattern, Name) else pattern)
        if not fits:
            return None
    return binding


def _reduced(relations: list[_Relation], domains: Mapping[Name, Collection[Name]], budget: Budget) -> list[_Relation]:
    """Drop each row that has a name which another relation cannot give that variable, until none is left to drop."""
    allowed: dict[Name, Collection[Tree]] = dict(domains)
    stale = set(range(len(relations)))
    while stale:
        stale.remove(at := min(stale, key=lambda at: (len(relations[at].rows), at)))
        variables, rows = relations[at]
        for column, variable in enumerate(variables):
            if (possible := allowed.get(variable)) is not None:
                pay(budget, 1 + len(rows) // _ROWS_PER_STEP)
                rows = [row for row in rows if row[column] in possible]
        relations[at] = _Relation(variables, rows)
        if not rows:
            break
        for column, variable in enumerate(variables):
            left = set(map(itemgetter(column), rows))
            if variable not in allowed or len(left) < len(allowed[variable]):
                allowed[variable] = left
                stale |= {other for other, r in enumerate(relations) if other != at and variable in r.variables}
    return relations


class _Step(NamedTuple):
    position: int
    rows_for: Callable[[Binding], Sequence[tuple[Tree, ...]]]
    fresh: list[tuple[int, Name]]
    """The variables that this step binds, with their columns."""


def _plan(relations: Sequence[_Relation]) -> list[_Step]:
    """Start at the smallest relation, and go on along shared variables."""
    bound: set[Name] = set()
    left, steps = dict(enumerate(relations)), []
    while left:
        position = min(left, key=lambda at: (bound.isdisjoint(left[at].variables), len(left[at].rows)))
        relation = left.pop(position)
        fresh = [(column, variable) for column, variable in enumerate(relation.variables) if variable not in bound]
        steps.append(_Step(position, _index(relation, bound), fresh))
        bound.update(relation.variables)
    return steps


def _index(relation: _Relation, bound: Collection[Name]) -> Callable[[Binding], Sequence[tuple[Tree, ...]]]:
    keys = [(column, variable) for column, variable in enumerate(relation.variables) if variable in bound]
    index: dict[tuple[Tree, ...], list[tuple[Tree, ...]]] = defaultdict(list)
    for row in relation.rows:
        index[tuple(row[column] for column, _ in keys)].append(row)
    return lambda binding: index.get(tuple([binding[variable] for _, variable in keys]), ())


def _joined(
    steps: Sequence[_Step], binding: Binding, taken: set[Tree], axioms: list[Form], budget: Budget
) -> Iterator[Binding]:
    if not steps:
        yield binding
        return
    (position, rows_for, fresh), *rest = steps
    rows = rows_for(binding)
    pay(budget, len(rows))
    for row in rows:
        new = [row[column] for column, _ in fresh]
        if taken.isdisjoint(new):
            binding.update((v, name) for (_, v), name in zip(fresh, new, strict=True) if isinstance(name, Name))
            assert isinstance(row[-1], Form)
            axioms[position] = row[-1]
            taken.update(new)
            yield from _joined(rest, binding, taken, axioms, budget)
            taken.difference_update(new)


def _with_own_members(
    matches: Iterable[tuple[Binding, list[Form]]], statements: Sequence[Form], pattern: Pattern | None
) -> Iterator[tuple[Binding, list[Form]]]:
    """The matches in which the statements list all live members of their n-ary axioms."""
    whole = [*pattern.statements, *instance_of(pattern.unsatisfiable)] if pattern else statements
    signature, spare = (signature_of(whole), spare_names(whole)) if pattern else (set(names(whole)), set())
    met = set()
    for binding, axioms in matches:
        known = {name for variable, name in binding.items() if variable in signature}
        bound = (substituted(statement, binding) for statement in statements)
        pairs = [(axiom, set(statement.args)) for axiom, statement in zip(axioms, bound, strict=True)]
        if any(a.op in NARY_OPS and not listed.issuperset(live_members(a, known)) for a, listed in pairs):
            continue
        if spare:
            if (key := frozenset(item for item in binding.items() if item[0] not in spare)) in met:
                continue
            met.add(key)
        yield binding, [_without_idle_values(axiom, listed, known) for axiom, listed in pairs]


def substituted(statement: Form, binding: Binding) -> Form:
    return renamed(statement, lambda name: binding.get(name, name))


def _without_idle_values(axiom: Form, listed: Collection[Tree], known: Collection[Name]) -> Form:
    """Drop the members `p value v` that the match does not use.

    No variable of the assertions may take a name that the axioms have, and this leaves them free to take that v.
    """

    def is_idle(member: Tree) -> bool:
        has_value = any(name.sort in (Sort.INDIVIDUAL, Sort.LITERAL) for name in names([member]))
        return isinstance(member, Form) and has_value and member not in listed and hangs_outside(member, known)

    return Form(axiom.op, tuple(filterfalse(is_idle, axiom.args))) if axiom.op == Op.ALL_DISJOINT_CLASSES else axiom
