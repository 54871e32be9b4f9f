"""The rules of a schema, cut down to those that matter and indexed for saturation."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.owl.schema import Declarations
from miner.rdf.terms import Term
from miner.reasoning.proof import closure
from miner.reasoning.rules import (
    DATA_WITNESS,
    DIFFERENT,
    EQUAL,
    LITERAL,
    NAMED,
    NO_AXIOM,
    THING,
    Atom,
    Meaning,
    Predicate,
    Predicates,
    Rule,
    Witness,
    X,
)
from miner.reasoning.value_cases import case_analysis, cell_of, has_value, literal_key

_ANY_AXIOM = -2


class Trigger(NamedTuple):
    """A rule to try when a fact matches `atom`, with its other atoms in an order that joins them."""

    rule: Rule
    atom: Atom
    rest: tuple[Atom, ...]


class RuleIndex(NamedTuple):
    single: dict[Predicate, list[Rule]]
    """Rules with one unary premise."""
    paired: dict[Predicate, dict[Predicate, list[Rule]]]
    """Rules with several premises, all unary, under each of them and one other."""
    joined: dict[Predicate, list[Trigger]]
    """Rules with binary premises, under each premise."""
    tested: dict[Predicate, dict[int, dict[Predicate, list[Trigger]]]]
    """In their place, those that go on to ask something of one end of a link: under its position, and what they ask."""


@dataclass(frozen=True)
class Program:
    axioms: Sequence[Form]
    declarations: Declarations
    predicates: Predicates
    rules: Sequence[Rule]
    left_out: tuple[Form, ...] = ()
    """The axioms that have no rules."""

    def __getstate__(self) -> dict[str, object]:
        """A worker is sent the rules without their indexes."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def relevant(self) -> "Program":
        """Keep the rules whose conclusions can all lead to a clash.

        One half of an equivalence is not kept for the sake of the other half alone: a class that nothing else asks
        about can always be taken to include its definition.
        """
        concluding: dict[Predicate, list[int]] = defaultdict(list)
        missing = [0] * len(self.rules)
        for number, rule in enumerate(self.rules):
            for predicate, _ in rule.head:
                if predicate != EQUAL:
                    concluding[predicate].append(number)
                    missing[number] += 1
        kept = [number for number, count in enumerate(missing) if not count]
        for number in kept:
            rule = self.rules[number]
            for predicate, _ in rule.body:
                if predicate not in concluding:
                    continue
                converse = rule.axiom if predicate in rule.equates else _ANY_AXIOM
                for other in concluding.pop(predicate):
                    if self.rules[other].axiom == converse and predicate in self.rules[other].equates:
                        concluding[predicate].append(other)
                        continue
                    missing[other] -= 1
                    if not missing[other]:
                        kept.append(other)
        if len(kept) == len(self.rules):
            return self
        return replace(self, rules=[self.rules[number] for number in sorted(kept)])

    def firing(self, given: Iterable[Predicate]) -> list[Rule]:
        """The rules that can fire if facts of these predicates are all there is to start from."""
        gives = [*self._heads, [THING, LITERAL, NAMED, *given]]
        return [self.rules[number] for number in closure([*self.bodies, []], gives)[:-1]]

    def applicable(self, given: Iterable[Predicate]) -> "Program":
        """Keep the rules that matter if the assertions use only these predicates."""
        inherent = [
            p for meaning in (Meaning.IS, Meaning.INSIDE, Meaning.OUTSIDE) for p in self.predicates.having(meaning)
        ]
        return replace(self, rules=self.firing([*given, *inherent])).relevant()

    def reached_from(self, assertions: Iterable[Tree]) -> "Program":
        """Keep the rules that matter if the assertions use only the classes and properties of these."""
        mentioned, find = set(names(assertions)), self.predicates.find
        given = [find(Meaning.NAME, name) for name in mentioned]
        for prop in (name.term for name in mentioned if name.sort == Sort.PROPERTY):
            given += [find(Meaning.STEP, prop), find(Meaning.HAS, (prop, False)), find(Meaning.HAS, (prop, True))]
        return self.applicable(p for p in (*given, EQUAL, DIFFERENT) if p is not None)

    def where(self, keep: Callable[[Rule], bool]) -> "Program":
        rules = list(filter(keep, self.rules))
        return self if len(rules) == len(self.rules) else replace(self, rules=rules).relevant()

    @cached_property
    def plain(self) -> "Program":
        """The rules that need neither cases nor witnesses: cheap, and behind most justifications of real data."""
        return self.where(is_plain)

    @cached_property
    def easy(self) -> "Program":
        """The rules that need neither cases nor equality, and so are not hard."""
        return self.where(lambda rule: len(rule.head) < 2 and not rule.guess and EQUAL not in dict(rule.head))

    @cached_property
    def with_cases(self) -> "Program":
        """The program with the rules for literals of unknown value, which most graphs can do without."""
        if DATA_WITNESS in self.consumed or not self.ranges:
            return self
        return replace(self, rules=[*self.rules, *case_analysis(self.predicates, self.ranges)])

    @cached_property
    def bodies(self) -> list[list[Predicate]]:
        """The predicates that each rule asks for."""
        return [[atom[0] for atom in rule.body] for rule in self.rules]

    @cached_property
    def _heads(self) -> list[list[Predicate]]:
        return [[atom[0] for atom in rule.head] for rule in self.rules]

    @cached_property
    def consumed(self) -> frozenset[Predicate]:
        """The predicates whose facts matter."""
        return frozenset(chain([EQUAL], *self.bodies))

    @cached_property
    def is_hard(self) -> bool:
        """Whether it has disjunctions, or witnesses that can be merged: what the OWL 2 profiles all avoid."""
        equates = EQUAL in chain.from_iterable(self._heads)
        merges = equates and any(map(_has_witness, self.rules))
        return merges or any(len(rule.head) > 1 or rule.guess for rule in self.rules)

    @cached_property
    def used_axioms(self) -> list[int]:
        return sorted({rule.axiom for rule in self.rules} - {NO_AXIOM})

    @cached_property
    def swrl_rules(self) -> frozenset[int]:
        """The used axioms that are SWRL rules."""
        return frozenset(number for number in self.used_axioms if self.axioms[number].op == Op.RULE)

    @cached_property
    def particular_axioms(self) -> dict[int, frozenset[Name]]:
        """The used axioms that name individuals or literals, with those names."""
        found = {}
        for number in self.used_axioms:
            axiom = self.axioms[number]
            if axiom.args[0][0] is Sort.CLASS and axiom.args[-1][0] is Sort.CLASS and len(axiom.args) == 2:
                continue  # by far the most common case
            if named := frozenset(n for n in names([axiom]) if n.sort in (Sort.INDIVIDUAL, Sort.LITERAL)):
                found[number] = named
        return found

    @cached_property
    def nominals(self) -> list[Name]:
        """The individuals that the used axioms name."""
        return sorted({n for named in self.particular_axioms.values() for n in named if n.sort == Sort.INDIVIDUAL})

    @cached_property
    def nominal_set(self) -> frozenset[Name]:
        return frozenset(self.nominals)

    @cached_property
    def bystanders(self) -> frozenset[Name]:
        """The individuals that are only listed as different, if they cannot matter until an assertion names them.

        They can if the rules equate or link to something named whatever there is, as `Thing subClassOf {a, b}` does.
        """
        listed: set[Name] = set()
        used: set[Name] = set()
        for number, named in self.particular_axioms.items():
            (listed if self.axioms[number].op == Op.ALL_DIFFERENT else used).update(named)
        heads = (atom for rule in self.firing(()) for atom in rule.head) if listed else ()
        if any(atom.predicate == EQUAL or any(isinstance(arg, Name) for arg in atom.args) for atom in heads):
            return frozenset()
        return frozenset(listed - used)

    @cached_property
    def literal_keys(self) -> frozenset[Hashable]:
        """The values that the used axioms name."""
        named = self.particular_axioms.values()
        return frozenset(literal_key(name.term) for some in named for name in some if name.sort == Sort.LITERAL)

    @cached_property
    def unknown_literals(self) -> frozenset[Term]:
        """The literals of unknown value that the used axioms name."""
        return frozenset(key for key in self.literal_keys if isinstance(key, str))

    @cached_property
    def ranges(self) -> list[tuple[Tree, Predicate, Predicate]]:
        """The atomic data ranges that matter, with the predicates of being inside and outside them."""
        return [row for row in self.predicates.ranges() if not self.consumed.isdisjoint(row[1:])]

    def true_of(self, literal: Term) -> list[Predicate]:
        """The predicates that hold of a literal by itself."""
        cell = cell_of(literal, tuple(tree for tree, _, _ in self.ranges))
        places = [
            row[1] if is_in else row[2] for row, is_in in zip(self.ranges, cell, strict=True) if is_in is not None
        ]
        return [LITERAL, NAMED, *([] if has_value(literal) else [DATA_WITNESS]), *places]

    @cached_property
    def index(self) -> RuleIndex:
        index = RuleIndex(defaultdict(list), defaultdict(lambda: defaultdict(list)), defaultdict(list), {})
        for rule in self.rules:
            body = rule.body
            if len(body) == 1 and body[0].args == (X,):
                index.single[body[0].predicate].append(rule)
            elif any(atom.args != (X,) for atom in body):
                for at, atom in enumerate(body):
                    trigger = Trigger(rule, atom, rest := _joinable(atom, body[:at] + body[at + 1 :]))
                    if len(atom.args) == 2 and rest and len(rest[0].args) == 1:
                        ends = index.tested.setdefault(atom.predicate, {})
                        tests = ends.setdefault(1 + atom.args.index(rest[0].args[0]), defaultdict(list))
                        tests[rest[0].predicate].append(trigger)
                    else:
                        index.joined[atom.predicate].append(trigger)
            elif len(predicates := list({atom.predicate: None for atom in body})) == 1:
                index.single[predicates[0]].append(rule)
            else:
                for at, predicate in enumerate(predicates):
                    index.paired[predicate][predicates[at - 1]].append(rule)
        return index


def is_plain(rule: Rule) -> bool:
    return len(rule.head) < 2 and not rule.guess and not _has_witness(rule)


def _has_witness(rule: Rule) -> bool:
    return Witness in [type(arg) for atom in rule.head for arg in atom.args]


def _joinable(first: Atom, others: Sequence[Atom]) -> tuple[Atom, ...]:
    """Order atoms so that each shares a variable with an earlier one, and those that only test come early."""
    bound, left, ordered = set(first.args), list(others), []
    while left:
        atom = min((a for a in left if not bound.isdisjoint(a.args)), key=lambda a: len(set(a.args) - bound))
        left.remove(atom)
        bound.update(atom.args)
        ordered.append(atom)
    return tuple(ordered)
