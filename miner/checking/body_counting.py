"""Counting bodies as they stand in a whole table, with the counter that `mine` uses.

A body becomes one template for each choice of cells that suits its literals. All matches of one folding are alike, so
its example tells whether they keep the body's variables apart and meet its conditions.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from networkx.utils import UnionFind

from miner.assertions.modules import Modules, graph_of, named
from miner.assertions.stars import is_literal as are_literals
from miner.assertions.table import Feature, Table
from miner.counting.aliases import Walks
from miner.counting.index import Index, index_of
from miner.counting.join import Effort
from miner.counting.listing import Conflict, conflicts_at, list_conflicts
from miner.counting.tally import tally
from miner.counting.templates import Fanout, Queries, Slot, Template, in_join_order
from miner.indexing import NONE, Numbers
from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, assertion_triple, names
from miner.patterns.causes import Body
from miner.rdf.terms import Term, is_literal
from miner.reasoning.value_cases import has_value, literal_key
from miner.relevance.cells import ILL_TYPED
from miner.sources.protocol import Kind, Side, ends

_COMPARING = (Op.SAME_VALUE, Op.OTHER_VALUE, Op.OPAQUE)
_NO_WALKS = Walks(0, 0)


class Occurrences(NamedTuple):
    ways: int
    """The number of bindings of the body's variables."""
    conflicts: list[Conflict]


class _Query(NamedTuple):
    body: Body
    template: Template
    literals: Sequence[Term | None]
    """For each slot, the literal of the body at which it ends."""


class BodyCounter:
    def __init__(self, table: Table, bodies: Iterable[Body]) -> None:
        self._table, none = table, np.zeros(len(table), np.bool_)
        graph = graph_of(table, ~are_literals(table.terms), np.zeros(len(table.terms), np.int64))
        self._modules, self._fanout = Modules(table, graph, none, none), Fanout.of(graph)
        self._cells: dict[Kind, dict[Feature, Term]] = defaultdict(dict)
        for feature in (feature for feature in table.features if feature.side == Side.VALUE):
            self._cells[feature.kind][feature] = table.triples(table.rows_with([feature])[:1])[0][2]

        self._asked: list[_Query] = []
        self._numbers: dict[Body, range] = {}
        for body in dict.fromkeys(bodies):
            first = len(self._asked)
            self._asked += self._queries_of(body) if body.assertions else ()
            self._numbers[body] = range(first, len(self._asked))
        individuals = {name.term for body in self._numbers for name in body.excluded if name.sort == Sort.INDIVIDUAL}
        templates = list(dict.fromkeys(query.template for query in self._asked))
        self._templates = {template: at for at, template in enumerate(templates)}
        self._queries = Queries.of(templates, individuals, spread=False)
        self._index = index_of(self._modules, self._queries, _NO_WALKS)

    def count(self, bodies: Sequence[Body], effort: Effort, *, listing: bool) -> list[Occurrences]:
        """With all their conflicts if `listing`, and else with a few."""
        asked: dict[int, list[_Query]] = defaultdict(list)
        for query in (self._asked[at] for body in dict.fromkeys(bodies) for at in self._numbers[body]):
            asked[self._templates[query.template]].append(query)
        ways = {body: int(not body.assertions) for body in bodies}
        conflicts: dict[Body, dict[Conflict, None]] = {b: {} if b.assertions else {(): None} for b in bodies}
        queries = self._queries.only(np.array(list(asked), np.int64))
        for steps, (foldings, matches, _, examples) in tally(self._index, queries, effort).items():
            for at, example in enumerate(conflicts_at(self._table, examples)):
                for query in (q for q in asked[foldings[0, at]] if self._fits(q, example, examples[:, at])):
                    ways[query.body] += matches[at]
                    chosen = {steps: (foldings[:, [at]], np.zeros(1, np.int64))}
                    listed = (
                        list_conflicts(self._table, self._whole, queries, chosen, effort) if listing else [(0, example)]
                    )
                    conflicts[query.body].update((conflict, None) for _, conflict in listed)
        return [Occurrences(ways[body], list(conflicts[body])) for body in bodies]

    @cached_property
    def _whole(self) -> Index:
        return index_of(self._modules, self._queries, _NO_WALKS, copies=None)

    def _queries_of(self, body: Body) -> Iterator[_Query]:
        """A literal is a variable if its value is compared, one for each value. Other links are open-ended."""
        value: UnionFind[Term] = UnionFind()
        for condition in (condition for condition in body.conditions if condition.op == Op.SAME_VALUE):
            value.union(*(name.term for name in names(condition.args)))
        compared = {name.term for c in body.conditions if c.op in _COMPARING for name in names(c.args)}
        numbers: dict[Term, int] = {}

        def variable(term: Term) -> int:
            return numbers.setdefault(term, len(numbers))

        choices: list[list[tuple[Slot, Term | None]]] = []
        for statement in body.assertions:
            subject, predicate, obj = triple = assertion_triple(statement)
            if statement.args[-1][0] == Sort.LITERAL:
                holder, other = variable(subject), variable(value[obj]) if obj in compared else NONE
                cells = self._cells[Kind(Side.VALUE, predicate)].items()
                choices.append([(Slot(holder, f, other), obj) for f, term in cells if _suits(body, obj, f.cell, term)])
            else:
                _, kind, other_end = next(ends(triple))
                holder, other = variable(subject), variable(other_end) if other_end else NONE
                choices.append([(Slot(holder, Feature(*kind), other), None)])
        individuals = dict.fromkeys(name for name in names(body.assertions) if name.sort == Sort.INDIVIDUAL)
        constants = [name.term for name in individuals if not name.is_variable]
        choices += [[(Slot(variable(term), named(term)), None)] for term in constants]
        anchors = list(map(variable, [*constants, *(name.term for name in individuals)]))
        for chosen in map(dict, product(*choices)):
            if len(chosen) == len(choices):
                ordered = in_join_order(chosen, anchors, self._fanout)
                literals = [chosen[slot] if isinstance(slot, Slot) else None for slot in ordered]
                yield _Query(body, tuple(ordered.values()), literals)

    def _fits(self, query: _Query, example: Conflict, rows: Numbers) -> bool:
        body, terms = query.body, self._table.terms
        ends = zip(query.literals, self._table.object[rows].tolist(), strict=True)
        pairs = {(literal, terms[end].as_py()) for literal, end in ends if literal}
        binding = dict(pairs)
        met = body.excluded.intersection(names(map(assertion_form, example)))
        return (
            len(pairs) == len(binding) == len(set(binding.values()))
            and met.issubset(names(body.assertions))
            and all(is_literal(literal) <= (literal == term) for literal, term in pairs)
            and all(condition_holds(condition, binding) for condition in body.conditions)
        )


def _suits(body: Body, literal: Term, cell: str, example: Term) -> bool:
    """Whether a literal of the body can be one of this cell."""
    is_ill_typed = Form(Op.ILL_TYPED, (Name(Sort.LITERAL, literal),)) in body.conditions
    if is_ill_typed != (cell == ILL_TYPED) or (is_literal(literal) and not is_ill_typed and literal != example):
        return False
    return all(condition_holds(condition, {literal: example}) for condition in body.conditions)


def condition_holds(condition: Form, binding: Mapping[Term, Term]) -> bool:
    """Whether a condition holds, or cannot be judged yet."""
    literals = [
        binding.get(name.term, name.term)
        for name in condition.args
        if isinstance(name, Name) and name.sort == Sort.LITERAL
    ]
    if condition.op == Op.ILL_TYPED or not all(map(is_literal, literals)):
        return True
    if condition.op == Op.OPAQUE or not all(map(has_value, literals)):
        return condition.op == Op.OPAQUE and not has_value(literals[0])
    if condition.op in (Op.WITHIN, Op.OUTSIDE):
        return datatypes.contains(condition.args[1], literals[0]) == (condition.op == Op.WITHIN)
    return (literal_key(literals[0]) == literal_key(literals[1])) == (condition.op == Op.SAME_VALUE)
