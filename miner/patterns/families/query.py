"""One query for a whole family: its derivation, with a property path wherever steps were erased.

Each assertion is found by a subquery of its own, which first narrows the schema down to the classes or properties
that can reach the clash. The store then joins a few short tables, and never pairs up the links of a hub in vain.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from miner.owl.forms import Form, Name, Op, Sort
from miner.patterns.families.derivation import Derivation, RuleName, mirrored
from miner.patterns.families.family import Family
from miner.patterns.sparql.conditions import literal_filters
from miner.patterns.sparql.queries import with_head
from miner.rdf.query_templates import render

_NOT_FOR_VIRTUOSO = "Virtuoso loses rows on joined paths without saying so. There, use {} instead."
_VARIANT = "its variant in queries/families/virtuoso"
_STATED = {(RuleName.CLASS,), (RuleName.DOMAIN, RuleName.LINK), (RuleName.RANGE, RuleName.LINK)}
"""The arms that rest on one assertion, as their rules."""
_CHARACTERISTICS = {
    RuleName.ASYMMETRIC: "Asymmetric",
    RuleName.IRREFLEXIVE: "Irreflexive",
    RuleName.TWO_VALUES: "Functional",
    RuleName.FUNCTIONAL: "Functional",
    RuleName.INVERSE_FUNCTIONAL: "InverseFunctional",
    RuleName.TRANSITIVE: "Transitive",
}


class Goal(NamedTuple):
    """The class or property that an arm must reach, the axioms that bind it, and the variables that arms agree on."""

    target: str
    axioms: tuple[str, ...]
    shared: tuple[str, ...]


@lru_cache(maxsize=1024)
def family_query(family: Family) -> str | None:
    """A SELECT that finds the family's members at any chain length; None for a family without a derivation.

    A row holds assertions `?s1 ?p1 ?o1`, `?s2 ?p2 ?o2`… that contradict the schema, or an unsatisfiable `?class`.
    A run of owl:sameAs is given by its ends. The rows are not all minimal, so their number is no support.
    """
    if family.derivation is None:
        return None
    query = _Query()
    query.clash(family.derivation)
    body = render("family/select", columns=query.columns, parts=query.parts, filters=query.filters)
    if not family.derivation.arms:  # It has no path.
        return with_head([], body)
    return with_head([_NOT_FOR_VIRTUOSO.format(_VARIANT if _has_variant(family.derivation) else "`miner check`")], body)


@lru_cache(maxsize=1024)
def virtuoso_query(family: Family) -> str | None:
    """The variant for Virtuoso, if two disjoint classes are each reached from one assertion, or from one class.

    It has a row for each individual `?x1`, or unsatisfiable `?class`, and two disjoint classes that it falls into.
    `?assertion1` and `?assertion2` spell one of its conflicts.
    """
    if family.derivation is None or not _has_variant(family.derivation):
        return None
    body = _Query(for_virtuoso=True).grouped(family.derivation)
    comment = "For Virtuoso alone. A row shows what falls into two disjoint classes, and not each of its conflicts."
    return with_head([comment], body, pragma='sql:select-option "order"')


def _has_variant(derivation: Derivation) -> bool:
    arms = {tuple(arm.rules()) for arm in derivation.arms}
    return derivation.rule in (RuleName.DISJOINT, RuleName.ALL_DISJOINT) and (
        arms <= _STATED or arms == {(RuleName.INSTANCE,)}
    )


def _axiom(kind: str, *terms: str) -> str:
    return render("family/axiom", kind=kind, terms=terms).strip()


class _Query:
    """Collects the parts of the WHERE clause. Each method adds those that derive one fact about given variables."""

    def __init__(self, for_virtuoso: bool = False) -> None:
        self._for_virtuoso = for_virtuoso
        self.columns: list[str] = []
        self.parts: list[str] = []
        self.filters: list[str] = []
        self._counts: Counter[str] = Counter()

    def clash(self, derivation: Derivation) -> None:
        rule, arms = derivation.rule, derivation.arms
        x, y = self._fresh("x"), self._fresh("x")
        match rule:
            case RuleName.DISJOINT | RuleName.ALL_DISJOINT | RuleName.NOTHING:
                unbound = [arm.rule for arm in arms if arm.rule in (RuleName.INSTANCE, RuleName.THING)]
                is_join = len(arms) == 2 and unbound in ([], [RuleName.INSTANCE] * 2)
                x = "?class" if is_join and unbound else x
                for arm, goal in zip(arms, self._goals(rule, "C", len(arms)), strict=True):
                    (self._keyed_member if is_join else self._member)(arm, x, goal)
            case RuleName.DISJOINT_PROPERTIES | RuleName.ALL_DISJOINT_PROPERTIES:
                for arm, goal in zip(arms, self._goals(rule, "q", 2), strict=True):
                    self._link(arm, x, y, goal)
            case RuleName.ASYMMETRIC:
                goal = self._characteristic(rule)
                self._link(arms[0], x, y, goal)
                self._link(arms[1], y, x, goal)
                self._individuals(x, y)
            case RuleName.IRREFLEXIVE | RuleName.IMPLIED_DIFFERENT:
                goal = self._characteristic(rule) if rule == RuleName.IRREFLEXIVE else self._goals(rule, "q", 1)[0]
                self._link(arms[0], x, y, goal)
                self.filters.append(_axiom("identical", x, y))
            case RuleName.NEGATIVE:
                q = self._fresh("q")
                self._add("denial", x=x, y=y, q=q)
                self._link(arms[0], x, y, Goal(q, (_axiom(rule, q),), (q,)))
                self.columns += [x, q, y]
            case RuleName.DIFFERENT:
                self._add("different", x=x, y=y if arms else x, triple=self._triple(), mirrored=bool(arms))
                for arm in arms:
                    self._same(arm, x, y)
            case RuleName.ALL_DIFFERENT:
                self.parts.append(_axiom(rule, x, y))
                self._same(arms[0], x, y)
            case RuleName.TWO_VALUES:
                goal, v, w = self._characteristic(rule), self._fresh("v"), self._fresh("v")
                self._link(arms[0], x, v, goal)
                self._link(arms[1], x, w, goal)
                self._condition(Op.OTHER_VALUE, v, w)
            case RuleName.OUTSIDE:
                q, v = self._fresh("q"), self._fresh("v")
                self._link(arms[0], x, v, Goal(q, (_axiom(rule, q, derivation.datatype),), ()))
                self._condition(Op.OUTSIDE, v, datatype=derivation.datatype)
            case _:
                triple = self._triple()
                self._add("guarded", triple=triple)
                self._condition(Op.ILL_TYPED, triple[2])

    def grouped(self, derivation: Derivation) -> str:
        """The whole query for two disjoint classes, as a union of its arms that is grouped."""
        is_of_class = derivation.arms[0].rule == RuleName.INSTANCE
        x, goals, arms = "?class" if is_of_class else self._fresh("x"), self._goals(derivation.rule, "C", 2), []
        for arm, goal in zip(derivation.arms, goals, strict=True):
            self.parts, self.filters, self.columns = [], [], []
            self._member(arm, x, goal)
            arms.append({"parts": self.parts + self.filters, "triple": [] if is_of_class else self.columns})
        return render("family/virtuoso", x=x, classes=goals[0].shared, arms=arms)

    def _keyed_member(self, derivation: Derivation, x: str, goal: Goal) -> None:
        """An arm as one table, for the join that most conflicts of most graphs go through."""
        parts, filters, columns = self.parts, self.filters, len(self.columns)
        self.parts, self.filters = [], []
        self._member(derivation, x, goal)
        inner, self.parts, self.filters = self.parts + self.filters, parts, filters
        self._add("arm", x=x, goal=goal, parts=inner, columns=self.columns[columns:])

    def _member(self, derivation: Derivation, x: str, goal: Goal) -> None:
        match rule := derivation.rule:
            case RuleName.CLASS:
                self._add("class", x=x, goal=goal, triple=self._triple())
            case RuleName.INSTANCE:
                self._add("instance", goal=goal)
                self.columns += ["?class"] * ("?class" not in self.columns)
            case RuleName.THING:
                self._add("thing", goal=goal)
            case RuleName.SAME_MEMBER:
                y = self._fresh("x")
                self._member(derivation.arms[1], y, goal)
                self._same(derivation.arms[0], x, y)
            case _:
                q, y, cls = self._fresh("q"), self._fresh("x"), self._fresh("C")
                below = Goal(q, (*goal.axioms, _axiom("below", goal.target, cls), _axiom(rule, q, cls)), goal.shared)
                self._link(derivation.arms[0], *((x, y) if rule == RuleName.DOMAIN else (y, x)), below)
                self._individuals(x)

    def _link(self, derivation: Derivation, x: str, y: str, goal: Goal) -> None:
        rule, arms = derivation.rule, derivation.arms
        match rule:
            case RuleName.LINK:
                self._add("link", x=x, y=y, goal=goal, triple=self._triple())
            case RuleName.REFLEXIVE:
                self._add("reflexive", x=x, y=y, goal=goal)
            case RuleName.SAME_SUBJECT | RuleName.SAME_OBJECT:
                z = self._fresh("x")
                self._link(arms[1], *((z, y) if rule == RuleName.SAME_SUBJECT else (x, z)), goal)
                self._same(arms[0], x if rule == RuleName.SAME_SUBJECT else y, z)
            case _:
                if rule == RuleName.TRANSITIVE:
                    whole, *goals = [self._characteristic(rule)] * 3
                else:
                    whole, *goals = self._goals(rule, "q", len(arms) + 1)
                stops = [self._fresh("x") for _ in range(len(arms) + 1)]
                with self._either_way(x, y, stops[0], stops[-1], goal, whole):
                    for at, arm in enumerate(arms):
                        self._link(arm, stops[at], stops[at + 1], goals[at])
                self._individuals(*stops)

    def _same(self, derivation: Derivation, x: str, y: str) -> None:
        rule, arms = derivation.rule, derivation.arms
        if rule == RuleName.SAME_VALUE:
            self._condition(Op.SAME_VALUE, x, y)
            return
        self._individuals(x, y)
        if rule == RuleName.SAME_AS:
            self._add("same", x=x, y=y, triple=self._triple())
            return
        a, b = self._fresh("x"), self._fresh("x")
        with self._either_way(x, y, a, b):
            if rule == RuleName.SAME_SAME:
                between = self._fresh("x")
                self._same(arms[0], a, between)
                self._same(arms[1], between, b)
            elif rule == RuleName.IMPLIED_SAME:
                self._link(arms[0], a, b, self._goals(rule, "q", 1)[0])
            elif rule == RuleName.KEY:
                cls, *properties = self._goals(rule, "k", len(arms) // 2)
                for at, goal in enumerate(properties, 1):
                    self._fork(arms[2 * at : 2 * at + 2], a, b, goal, named=True)
                self._member(arms[0], a, cls)
                self._member(arms[1], b, cls)
            else:
                self._fork(arms, a, b, self._characteristic(rule), forwards=rule == RuleName.FUNCTIONAL)

    def _fork(
        self, arms: tuple[Derivation, ...], a: str, b: str, goal: Goal, forwards: bool = False, named: bool = False
    ) -> None:
        """Two links that meet. Unless they go `forwards` from there, their derivations are of links read backwards."""
        start = self._fresh("x")
        for arm, end in zip(arms, (a, b), strict=True):
            self._link(*((arm, start, end) if forwards else (mirrored(arm), end, start)), goal)
        self.filters.append(_axiom("apart", a, b))
        if named:
            self.filters.append(_axiom("named", a, b, start))

    @contextmanager
    def _either_way(
        self, x: str, y: str, a: str, b: str, goal: Goal | None = None, source: Goal | None = None
    ) -> Iterator[None]:
        """What is added meanwhile derives a fact about `a` and `b`, which are `x` and `y` in some order."""
        outer, self.parts = self.parts, []
        yield
        inner, self.parts = self.parts, outer
        self._add("either-way", x=x, y=y, a=a, b=b, goal=goal, source=source, parts=inner, flip=self._fresh("flip"))

    def _goals(self, rule: RuleName, stem: str, count: int) -> list[Goal]:
        terms = tuple(self._fresh(stem) for _ in range(count))
        return [Goal(term, (_axiom(rule, *terms),), terms) for term in terms]

    def _characteristic(self, rule: RuleName) -> Goal:
        q = self._fresh("q")
        return Goal(q, (_axiom("characteristic", q, _CHARACTERISTICS[rule]),), (q,))

    def _condition(self, op: Op, *variables: str, datatype: str = "") -> None:
        literals = [Name(Sort.LITERAL, variable) for variable in variables]
        condition = Form(op, (*literals, *([Name(Sort.DATATYPE, datatype)] if datatype else [])))
        self.filters += [_axiom("literal", variable) for variable in variables]
        self.filters += literal_filters(literals, [condition], {})

    def _individuals(self, *variables: str) -> None:
        tests = (_axiom("individual", variable) for variable in variables)
        self.filters += [test for test in tests if test not in self.filters]

    def _triple(self) -> list[str]:
        triple = [self._fresh(stem) for stem in "spo"]
        self.columns += triple
        return triple

    def _add(self, template: str, **values: object) -> None:
        self.parts.append(render(f"family/{template}", for_virtuoso=self._for_virtuoso, **values).strip())

    def _fresh(self, stem: str) -> str:
        self._counts[stem] += 1
        return f"?{stem}{self._counts[stem]}"
