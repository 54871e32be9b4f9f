"""Minimum cardinalities that are too large to be given all their witnesses.

One witness stands for all. A model with that one gives a model with n, by copying it with all that hangs on it, unless
it is *scarce*: a maximum counts it, it must be a named individual, or too few values are like it. Only then does the
minimum get some more witnesses, and a guessed clash. `p exactly 60` needs neither, since its maximum allows the copies.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, combinations

import networkx as nx

from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.owl.mapping import has_data_range
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL
from miner.reasoning.expression_rules import (
    MAX_CARDINALITY,
    TOPS,
    Cardinality,
    ExpressionRules,
    OrientedProperty,
    oriented,
)
from miner.reasoning.rules import DIFFERENT, EQUAL, NAMED, Atom, Meaning, Predicate, Rule, Witness, X, Y, unary
from miner.reasoning.value_cases import Cell, case_predicate, cases_of, sizes_of

_MOST_VALUES = 1_000
"""The values of a cell are counted up to this number."""
_COMPARING = {Op.KEY, Op.DISJOINT_PROPERTY, Op.ALL_DISJOINT_PROPERTIES, Op.RULE, Op.CHAIN}


def add_large_minima(expressions: ExpressionRules, axioms: Sequence[Form], transitive: Collection[Term]) -> None:
    """Add what is needed beyond the first witness of each. `transitive` has the properties that include such a one."""
    if expressions.large_minima:
        _LargeMinima(expressions, axioms, transitive).add()


def _turned(direction: OrientedProperty) -> OrientedProperty:
    return direction[0], not direction[1]


class _LargeMinima:
    def __init__(self, expressions: ExpressionRules, axioms: Sequence[Form], transitive: Collection[Term]) -> None:
        self._expressions, self._axioms, self._transitive = expressions, axioms, transitive
        self._minima, self._maxima, self._rules = expressions.large_minima, expressions.maxima, expressions.rules
        self._naming = [rule for rule in self._rules if _equates_with_a_name(rule)]
        self._enumerated = sum(len(rule.head) for rule in self._naming)
        self._hierarchy: nx.MultiDiGraph[OrientedProperty] = nx.MultiDiGraph()
        self._hierarchy.add_nodes_from(direction for _, direction, _ in expressions.links)
        for sub, sup, axiom in expressions.inclusions:
            self._hierarchy.add_edge(sub, sup, axiom)
            self._hierarchy.add_edge(_turned(sub), _turned(sup), axiom)

    def add(self) -> None:
        is_out_of_sight = self._is_counted_from_afar()
        demanded = self._above(direction for _, direction, to in self._expressions.links if not isinstance(to, int))
        counting = [most for most in self._maxima if not demanded.isdisjoint(_both_ways(most.prop))]
        self._follow_copies(counting)
        for least in self._minima:
            self._compare(least)
            data = has_data_range(least.filler)
            stands, scarce = (self._marker(what, least, data=data) for what in ("stands for all", "scarce"))
            self._rules.append(Rule(least.body, unary([stands], _witness(least, 0))))
            bounds = [most for most in counting if not self._allows(most, least)]
            for most in bounds:
                self._rules.append(Rule((*self._counted(most), *unary([stands], Y)), unary([scarce], Y), most.axiom))
            few = unary(self._scarce_cases(least.number)) if data else ()
            kinds = [(case,) for case in few] if data else [rule.body for rule in self._naming]
            self._rules += [Rule((*kind, *unary([stands])), unary([scarce])) for kind in kinds]

            doubted = unary([self._marker("doubted", least)])
            if is_out_of_sight or (data and self._are_values_compared(least)):
                self._rules.append(Rule(least.body, doubted))
            elif bounds or kinds:
                link = self._expressions.path(least.prop, X, Y)
                self._rules.append(Rule((*least.body, link, *unary([scarce], Y)), doubted))
            else:
                continue
            self._rules.append(Rule(doubted, (), guess=True))
            self._add_witnesses(least, doubted)

    def _marker(self, *key: object, data: bool = False) -> Predicate:
        return self._expressions.predicates.make(Meaning.CASE, key, is_data=data)

    def _above(self, directions: Iterable[OrientedProperty]) -> set[OrientedProperty]:
        return {above for layer in nx.bfs_layers(self._hierarchy, list(set(directions))) for above in layer}

    def _compare(self, least: Cardinality) -> None:
        """x a ≥n p.C    p ⊑ q    x a ≤m q.C    m < n
        ─────────────────────────────────────────────
                           clash
        """
        start = oriented(least.prop)
        holds = {prop: unary([self._marker("at least", least, prop)]) for prop in sorted(self._above([start]))}
        self._rules.append(Rule(least.body, holds[start]))
        for sub, sup, axiom in self._hierarchy.out_edges(holds, keys=True):
            self._rules.append(Rule(holds[sub], holds[sup], axiom))
        for most in self._maxima:
            if most.number < least.number and most.filler in (*TOPS, least.filler) and oriented(most.prop) in holds:
                self._rules.append(Rule((*most.body, *holds[oriented(most.prop)]), (), most.axiom))

    def _counted(self, most: Cardinality) -> tuple[Atom, ...]:
        return (*most.body, *self._expressions.successor(most.prop, most.filler, Y))

    def _allows(self, most: Cardinality, least: Cardinality) -> bool:
        """Whether there is room for the copies, beside the few successors that the rule of the maximum lets pass."""
        if (oriented(most.prop), most.filler) == (oriented(least.prop), least.filler):
            return least.number <= most.number
        return MAX_CARDINALITY + sum(other.number for other in self._minima) <= most.number

    def _add_witnesses(self, least: Cardinality, doubted: tuple[Atom, ...]) -> None:
        """As many as the small maxima and the enumerations of individuals can tell apart.

        And of n values, one lies outside any cells that together have fewer.
        """
        told_apart = 1 + sum(most.number for most in self._maxima if most.number < MAX_CARDINALITY)
        count = min(told_apart + (0 if has_data_range(least.filler) else self._enumerated), MAX_CARDINALITY)
        avoided = self._too_few(least.number) if has_data_range(least.filler) else []
        witnesses = [_witness(least, number) for number in range(count + len(avoided))]
        for witness in witnesses[1:]:
            self._expressions.demand(doubted, least.prop, least.filler, witness)
        self._rules += [Rule(doubted, (Atom(DIFFERENT, pair),)) for pair in combinations(witnesses[:count], 2)]
        for witness, cells in zip(witnesses[count:], avoided, strict=True):
            avoids = self._marker("avoids", witness, data=True)
            self._rules.append(Rule(doubted, unary([avoids], witness)))
            self._rules += [Rule(unary([avoids, case]), ()) for case, cell in self._cases.items() if cell in cells]

    def _follow_copies(self, counting: Sequence[Cardinality]) -> None:
        """What hangs on a witness is copied with it, so no named individual may be there to count it."""
        copied, firsts = self._marker("copied"), {_witness(least, 0) for least in self._minima}
        guesses = []
        for most in counting:
            counted = (*self._counted(most), *unary([copied], Y))
            reasons = [rule.body for rule in self._naming]
            for body, direction, target in self._expressions.links:
                is_named = isinstance(target, Name) and target.sort == Sort.INDIVIDUAL
                if is_named and _turned(oriented(most.prop)) in self._above([direction]):
                    reasons.append((*unary([NAMED]), *unary((atom.predicate for atom in body), Y)))
            guesses += [Rule((*counted, *reason), (), most.axiom, guess=True) for reason in reasons]
        if not guesses or all(first.is_data for first in firsts):
            return
        self._rules += guesses
        for body, _, target in self._expressions.links:
            if isinstance(target, Witness) and not target.is_data:
                premises = body if target in firsts else (*body, *unary([copied]))
                self._rules.append(Rule(premises, unary([copied], target)))

    def _is_counted_from_afar(self) -> bool:
        """Whether a maximum reaches along chains or back from a value, or a link can be an equality."""
        links = self._expressions.links
        chained = self._above(direction for body, direction, _ in links if any(len(a.args) == 2 for a in body))
        to_values = self._above(
            direction
            for _, direction, to in links
            if (to.is_data if isinstance(to, Witness) else isinstance(to, Name) and to.sort == Sort.LITERAL)
        )
        composite = {*self._transitive, *(term for term, _ in chained)}
        counted = [oriented(most.prop) for most in self._maxima]
        return (
            any(term == OWL.sameAs for term, _ in self._hierarchy)
            or any(term in composite for term, _ in counted)
            or not to_values.isdisjoint(map(_turned, counted))
        )

    def _are_values_compared(self, least: Cardinality) -> bool:
        """Whether two values of one cell can differ in what follows from them."""
        comparing = {name.term for name in names(axiom for axiom in self._axioms if axiom.op in _COMPARING)}
        defined = {axiom.args[0] for axiom in self._axioms if axiom.op == Op.DEFINITION}
        predicates = self._expressions.predicates
        datatypes = {predicates.keys[p][1] for p in predicates.having(Meaning.NAME) if p in predicates.of_data}
        return bool(datatypes - defined) or any(term in comparing for term, _ in self._above([oriented(least.prop)]))

    @cached_property
    def _ranges(self) -> tuple[Tree, ...]:
        return tuple(tree for tree, _, _ in self._expressions.predicates.ranges())

    @cached_property
    def _cases(self) -> dict[Predicate, Cell]:
        predicates = self._expressions.predicates
        return {case_predicate(predicates, case, self._ranges): case.cell for case in cases_of(self._ranges)[0]}

    @cached_property
    def _sizes(self) -> tuple[Counter[Cell], dict[Cell, int]]:
        """How many values each cell has at least, and the numbers that are exact."""
        limit = min(max(least.number for least in self._minima if has_data_range(least.filler)), _MOST_VALUES)
        sizes, exhaustive = sizes_of(self._ranges, limit)
        return sizes, {cell: size for cell, size in sizes.items() if size < limit and exhaustive}

    def _scarce_cases(self, number: int) -> list[Predicate]:
        return [case for case, cell in self._cases.items() if self._sizes[0][cell] < number]

    def _too_few(self, number: int) -> list[set[Cell]]:
        """Sets of cells with fewer values: one cell, those of one range, or the smallest."""
        cells, exact = self._sizes
        ascending = sorted(exact, key=exact.__getitem__)
        totals = accumulate(map(exact.__getitem__, ascending))
        sets = [{cell for cell, total in zip(ascending, totals, strict=True) if total < number}]
        sets += [{cell} for cell in exact] + [{cell for cell in cells if cell[at]} for at in range(len(self._ranges))]
        few = [some for some in sets if some and sum(exact.get(cell, number) for cell in some) < number]
        return [some for at, some in enumerate(few) if some not in few[:at] and not any(some < more for more in few)]


def _equates_with_a_name(rule: Rule) -> bool:
    """Whether it can make an unnamed individual a named one."""
    equates = any(atom.predicate == EQUAL and isinstance(atom.args[1], Name) for atom in rule.head)
    return equates and all(atom.predicate != NAMED for atom in rule.body)


def _both_ways(prop: Tree) -> tuple[OrientedProperty, OrientedProperty]:
    return oriented(prop), _turned(oriented(prop))


def _witness(least: Cardinality, number: int) -> Witness:
    return Witness(least.body[0].predicate, number, has_data_range(least.filler))
