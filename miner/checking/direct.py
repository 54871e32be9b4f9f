"""Counting a pattern as its SELECT query would, without reasoning: the schema half first, then the assertions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice, product

from miner.checking.axioms import AxiomMatcher, Binding, Spent, pay
from miner.mining.classes import ClassJustification
from miner.modules.matching import Blame, Matcher
from miner.modules.region import Region
from miner.modules.shape import Shape
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, assertion_triple, form, is_assertion, names, renamed
from miner.owl.mapping import is_data_range
from miner.owl.schema import Schema
from miner.patterns.causes import conditions_of, traits_of
from miner.patterns.isomorphism import is_generalised
from miner.patterns.pattern import Pattern
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.sources.protocol import Kind, Side, Source, ends, scan_triples

EXAMPLES = 3
_STEPS_PER_ASSERTION = 3
_STEPS_PER_SHAPE = 30
_GREED = 4
_MIRRORED = {Side.IN: Side.OUT}


@dataclass
class Count:
    support: int | None = None
    """None if the budget ended first."""
    found: dict[tuple[Name | None, ClassJustification], None] = field(default_factory=dict)
    """A few justifications of a contradiction; or all of the classes that the pattern makes unsatisfiable."""


def count_directly(
    patterns: Sequence[Pattern], source: Source, schema: Schema, in_use: Collection[Kind] | None, steps: int
) -> Iterator[tuple[Pattern, Count]]:
    """Every pattern gets a small share of the steps before any gets a large one."""
    counter, budget = _Counter(source, schema, in_use, steps // _STEPS_PER_ASSERTION), Budget(steps)
    hard = []
    for pattern in patterns:
        count = counter.count(pattern, budget.share(steps // (2 * len(patterns))))
        if count.support is None:
            hard.append(pattern)
        else:
            yield pattern, count
    for done, pattern in enumerate(sorted(hard, key=lambda pattern: len(pattern.statements))):
        # A few times the fair share, since a count that is cut is worth nothing.
        yield pattern, counter.count(pattern, budget.share(_GREED * budget.steps // (len(hard) - done + _GREED - 1)))


class _Counter:
    """Fetches the assertions of a kind when a match of a schema half first needs them, and keeps up to `limit`."""

    def __init__(self, source: Source, schema: Schema, in_use: Collection[Kind] | None, limit: int) -> None:
        self._source, self._declarations, self._limit = source, schema.declarations, limit
        self._axioms = AxiomMatcher(axiom for axiom in schema.axioms if not self._is_advice(axiom))
        self._matcher = Matcher(Region(), schema.declarations.guarded_properties)
        self._fetched: dict[Kind, bool] = {}
        self._meeting: dict[tuple[Kind, Kind], bool] = {}
        # It stays empty if the source cannot tell which kinds are in use.
        self._used = {} if in_use is None else {s: {_name(k) for k in in_use if k.side == s} for s in Side}

    def _is_advice(self, axiom: Form) -> bool:
        is_range = axiom.op == Op.RANGE and is_data_range(axiom.args[1])
        return is_range and axiom.args[0][1] in self._declarations.annotation_properties

    def count(self, pattern: Pattern, budget: Budget) -> Count:
        count, matches = Count(), 0
        try:
            for binding, axioms in self._schema_matches(pattern, budget):
                pay(budget, _STEPS_PER_SHAPE)
                if shape := self._shape(pattern, binding, axioms):
                    cls = pattern.unsatisfiable and binding[pattern.unsatisfiable]
                    ways = sum(self._matcher.count(m, Blame(), 0) for m in self._matcher.matches(shape, budget))
                    if ways and (cls or len(count.found) < EXAMPLES):
                        for conflict in islice(self._matcher.occurrences(shape, budget), None if cls else 1):
                            assertions = tuple(map(assertion_form, conflict))
                            count.found[cls, ClassJustification(frozenset(axioms), assertions, pattern)] = None
                    pay(budget, 0)
                    matches += ways
        except Spent:
            return count
        count.support = matches // pattern.symmetries
        return count

    def _schema_matches(self, pattern: Pattern, budget: Budget) -> Iterator[tuple[Binding, list[Form]]]:
        """Those whose classes and properties meet on individuals as the assertions need them to."""
        axioms = [statement for statement in pattern.statements if not is_assertion(statement)]
        places = list(_places(pattern))
        domains: dict[Name, Collection[Name]] = {}
        for _, side, name in places:
            if name.is_variable and self._used:
                domains[name] = self._used[side].intersection(domains.get(name, self._used[side]))
        free = sorted({name for _, _, name in places if name.is_variable} - set(names(axioms)))
        pairs = [(a[1:], b[1:]) for a, b in combinations(places, 2) if a[0] == b[0]]
        for binding, matched in self._axioms.matches(axioms, domains, budget):
            for full in self._completed(binding, free, domains) if free else [binding]:
                pay(budget)
                if all(
                    self._meet(Kind(s, full.get(a, a).term), Kind(t, full.get(b, b).term)) for (s, a), (t, b) in pairs
                ):
                    for _, side, name in places:
                        self._holders(Kind(side, full.get(name, name).term))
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

    def _shape(self, pattern: Pattern, binding: Binding, axioms: Sequence[Form]) -> Shape | None:
        """What is left to match; None if the literals of the axioms already fail the conditions."""

        def bound(statement: Form) -> Form:
            return renamed(statement, lambda name: binding.get(name, name))

        assertions = tuple(bound(statement) for statement in pattern.statements if is_assertion(statement))
        conditions, traits = tuple(map(bound, pattern.conditions)), traits_of(axioms)
        asserted = set(names(assertions))
        settled = {form(c.op, *c.args) for c in conditions if asserted.isdisjoint(names([c]))}
        if settled and not settled.issubset(conditions_of((), traits, self._declarations)):
            return None
        return Shape(assertions, conditions, traits.constants)

    def _meet(self, one: Kind, other: Kind) -> bool:
        if (one, other) not in self._meeting:
            self._meeting[one, other] = not self._holders(one).keys().isdisjoint(self._holders(other).keys())
        return self._meeting[one, other]

    def _holders(self, kind: Kind) -> Mapping[Term, object]:
        region, stated = self._matcher.region, Kind(_MIRRORED.get(kind.side, kind.side), kind.term)
        if stated not in self._fetched:
            room = self._limit - len(region.assertions)
            triples = list(islice(scan_triples(self._source, [stated]), room + 1))
            self._fetched[stated] = len(triples) <= room
            region.add(triples if self._fetched[stated] else ())
        if not self._fetched[stated]:
            raise Spent
        return region.neighbours[kind]


def _places(pattern: Pattern) -> Iterator[tuple[Term, Side, Name]]:
    """Each individual of the assertions, with the side and the class or property of each assertion about it."""
    for statement in filter(is_assertion, pattern.statements):
        subject, predicate, obj = assertion_triple(statement)
        if statement.args[-1][0] == Sort.LITERAL:
            yield subject, Side.VALUE, Name(Sort.PROPERTY, predicate)
        else:
            for individual, kind, _ in ends((subject, predicate, obj)):
                yield individual, kind.side, _name(kind)


def _name(kind: Kind) -> Name:
    return Name(Sort.CLASS if kind.side == Side.CLASS else Sort.PROPERTY, kind.term)
