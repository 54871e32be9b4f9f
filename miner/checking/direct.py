"""Counting a pattern as its SELECT query would, without reasoning: the schema half first, then the assertions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.assertions.stars import Stars
from miner.assertions.table import Table
from miner.checking.axioms import AxiomMatcher, Binding, Spent, pay, substituted
from miner.checking.body_counting import BodyCounter
from miner.indexing import NONE, end_to_end, positions, unique
from miner.mining.budget_policy import Budgets
from miner.mining.unsatisfiable import Justification
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, assertion_triple, form, is_assertion, names
from miner.owl.mapping import is_data_range
from miner.owl.schema import Schema
from miner.patterns.causes import Body, conditions_of, traits_of
from miner.patterns.isomorphism import is_generalised
from miner.patterns.pattern import Pattern
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.relevance.influence import name_of
from miner.sources.files.arrays import Hashes, hashes
from miner.sources.protocol import SYMMETRIC, Kind, Side, Source, ends

EXAMPLES = 3
_STEPS_PER_BODY = 30
_GREED = 4


@dataclass
class Count:
    support: int | None = None
    """None if the budget ended first."""
    found: dict[tuple[Name | None, Justification], None] = field(default_factory=dict)
    """A few justifications of a contradiction; or all of the classes that the pattern makes unsatisfiable."""


class _Half(NamedTuple):
    """A match of a pattern's axioms, and what is left to match."""

    axioms: frozenset[Form]
    unsatisfiable: Name | None
    body: Body


def count_directly(
    patterns: Sequence[Pattern], source: Source, schema: Schema, in_use: Collection[Kind] | None, budgets: Budgets
) -> Iterator[tuple[Pattern, Count]]:
    """Every pattern gets a small share of the steps before any gets a large one."""
    matcher, budget = _SchemaHalves(source, schema, in_use, budgets.assertions_held), budgets.reasoning()
    halves = [matcher.find(pattern, budget.share(budgets.steps // (2 * len(patterns)))) for pattern in patterns]
    hard = sorted(
        (at for at, (_, is_all) in enumerate(halves) if not is_all), key=lambda at: len(patterns[at].statements)
    )
    for done, at in enumerate(hard):
        # A few times the fair share, since a count that is cut is worth nothing.
        halves[at] = matcher.find(patterns[at], budget.share(_GREED * budget.steps // (len(hard) - done + _GREED - 1)))

    traits = traits_of({axiom for some, _ in halves for half in some for axiom in half.axioms})
    cells = traits.cells(schema.declarations)
    counter = BodyCounter(Table.of(matcher.stars(), cells), [half.body for some, _ in halves for half in some])
    for pattern, (some, is_all) in zip(patterns, halves, strict=True):
        count, effort, matches = Count(), budgets.joining(), 0
        occurrences = counter.count([half.body for half in some], effort, listing=bool(pattern.unsatisfiable))
        for (axioms, cls, _), (ways, conflicts) in zip(some, occurrences, strict=True):
            matches += ways
            for conflict in conflicts if cls else conflicts[: max(EXAMPLES - len(count.found), 0)]:
                count.found[cls, Justification(axioms, tuple(map(assertion_form, conflict)), pattern)] = None
        count.support = matches // pattern.symmetries if is_all and not effort.is_spent else None
        yield pattern, count


class _SchemaHalves:
    """Fetches the assertions of a kind when a match of a schema half first needs them, and keeps up to `limit`."""

    def __init__(self, source: Source, schema: Schema, in_use: Collection[Kind] | None, limit: int) -> None:
        self._source, self._declarations, self._room = source, schema.declarations, limit
        self._axioms = AxiomMatcher(axiom for axiom in schema.axioms if not self._is_advice(axiom))
        self._fetched: dict[Kind, list[pa.RecordBatch] | None] = {}
        self._held: dict[Kind, Hashes] = {}
        self._meeting: dict[tuple[Kind, Kind], bool] = {}
        # It stays empty if the source cannot tell which kinds are in use.
        self._used = {} if in_use is None else {s: {name_of(k) for k in in_use if k.side == s} for s in Side}

    def stars(self) -> Stars:
        return Stars.of_triples(triples for batches in self._fetched.values() for triples in batches or ())

    def _is_advice(self, axiom: Form) -> bool:
        """A literal outside the data range of an annotation property is no contradiction."""
        is_range = axiom.op == Op.RANGE and is_data_range(axiom.args[1])
        return is_range and axiom.args[0][1] in self._declarations.annotation_properties

    def find(self, pattern: Pattern, budget: Budget) -> tuple[list[_Half], bool]:
        """The matches that the budget allows, and whether these are all."""
        halves = []
        try:
            for binding, axioms in self._schema_matches(pattern, budget):
                pay(budget, _STEPS_PER_BODY)
                if body := self._body(pattern, binding, axioms):
                    unsatisfiable = pattern.unsatisfiable and binding[pattern.unsatisfiable]
                    halves.append(_Half(frozenset(axioms), unsatisfiable, body))
        except Spent:
            return halves, False
        return halves, True

    def _schema_matches(self, pattern: Pattern, budget: Budget) -> Iterator[tuple[Binding, list[Form]]]:
        """Those whose classes and properties meet on individuals as the assertions need them to."""
        axioms = [statement for statement in pattern.statements if not is_assertion(statement)]
        places = list(_places(pattern))
        domains: dict[Name, Collection[Name]] = {}
        for _, side, name in places:
            if name.is_variable and self._used:
                domains[name] = self._used[side].intersection(domains.get(name, self._used[side]))
        free = sorted({name for _, _, name in places if name.is_variable} - set(names(axioms)))
        pairs = [(a, b) for a, b in combinations(range(len(places)), 2) if places[a][0] == places[b][0]]
        for binding, matched in self._axioms.matches(axioms, domains, budget, pattern):
            for full in self._completed(binding, free, domains) if free else [binding]:
                pay(budget)
                kinds = [Kind(side, full.get(name, name).term) for _, side, name in places]
                if all(self._meet(kinds[a], kinds[b]) for a, b in pairs):
                    for kind in kinds:
                        self._holders(kind)  # fetches the assertions, for `stars`
                    yield full, matched

    def _completed(
        self, binding: Binding, free: Sequence[Name], domains: Mapping[Name, Collection[Name]]
    ) -> Iterator[Binding]:
        """A property that no axiom mentions can be part of a contradiction only by carrying an ill-typed literal."""
        guarded = [Name(Sort.PROPERTY, term) for term in sorted(self._declarations.guarded_properties)]
        choices = [[p for p in guarded if is_generalised(p) and p in domains.get(name, [p])] for name in free]
        for chosen in product(*choices):
            if len(full := binding | dict(zip(free, chosen, strict=True))) == len(set(full.values())):
                yield full

    def _body(self, pattern: Pattern, binding: Binding, axioms: Sequence[Form]) -> Body | None:
        """What is left to match; None if the literals of the axioms already fail the conditions."""
        assertions = tuple(substituted(one, binding) for one in pattern.statements if is_assertion(one))
        conditions = tuple(substituted(one, binding) for one in pattern.conditions)
        traits, asserted = traits_of(axioms), set(names(assertions))
        settled = {form(c.op, *c.args) for c in conditions if asserted.isdisjoint(names([c]))}
        if settled and not settled.issubset(conditions_of((), traits, self._declarations)):
            return None
        return Body(assertions, conditions, traits.constants)

    def _meet(self, one: Kind, other: Kind) -> bool:
        """Whether some individual may have both kinds."""
        if (one, other) not in self._meeting:
            few, many = sorted((self._holders(one), self._holders(other)), key=len)
            self._meeting[one, other] = bool((positions(many, few) != NONE).any())
        return self._meeting[one, other]

    def _holders(self, kind: Kind) -> Hashes:
        if kind not in self._held:
            batches = self._assertions(Kind(Side.OUT, kind.term) if kind.side == Side.IN else kind)
            is_either = kind.term in SYMMETRIC and kind.side in (Side.OUT, Side.IN)
            columns = ["subject", "object"] if is_either else ["object" if kind.side == Side.IN else "subject"]
            found = (hashes(triples[column]) for triples in batches for column in columns)
            self._held[kind] = unique(end_to_end(found, np.uint64))
        return self._held[kind]

    def _assertions(self, kind: Kind) -> list[pa.RecordBatch]:
        if kind not in self._fetched:
            self._fetched[kind], batches, room = None, [], self._room
            for triples in self._source.scan([kind]):
                batches.append(triples)
                if (room := room - len(triples)) < 0:
                    raise Spent
            self._fetched[kind], self._room = batches, room
        if (fetched := self._fetched[kind]) is None:
            raise Spent
        return fetched


def _places(pattern: Pattern) -> Iterator[tuple[Term, Side, Name]]:
    """Each individual of the assertions, with the side and the class or property of each assertion about it."""
    for statement in filter(is_assertion, pattern.statements):
        subject, predicate, obj = assertion_triple(statement)
        if statement.args[-1][0] == Sort.LITERAL:
            yield subject, Side.VALUE, Name(Sort.PROPERTY, predicate)
        else:
            for individual, kind, _ in ends((subject, predicate, obj)):
                yield individual, kind.side, name_of(kind)
