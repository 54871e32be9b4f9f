"""Applying a program to a module, and recording every inference.

Each conclusion of a disjunction is followed as if it held, so the record covers all cases. Witnesses of existential
restrictions are made down to a given depth. Below it they are reused, which ends the process but may join what is
apart, so those inferences are guesses.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Sort
from miner.reasoning.budget import Budget
from miner.reasoning.module import ANYONE, SOMEONE, UNNAMED, Module, Part, View
from miner.reasoning.program import Program, Trigger, is_plain
from miner.reasoning.proof import NO_LEAF, Fact, Inference, Leaf
from miner.reasoning.rules import (
    DATA_WITNESS,
    DIFFERENT,
    EQUAL,
    LITERAL,
    NAMED,
    NO_AXIOM,
    THING,
    Argument,
    Atom,
    Meaning,
    Predicate,
    Rule,
    Witness,
    X,
)
from miner.reasoning.value_cases import has_value, literal_key

Ground: TypeAlias = tuple[int, ...]
"""A predicate and its one or two nodes."""
Binding: TypeAlias = dict[Argument, int]

_ANYWHERE = range(1 << 30)


@dataclass(slots=True)
class _Node:
    is_data: bool
    is_value: bool = False
    """A literal whose value is known, and so differs from every other such node."""
    is_representative: bool = False
    """A literal that stands for all of its cell, so that nothing can follow from its equality."""
    depth: int = 0
    anchor: int = 0
    """The ancestor among whose descendants witnesses are reused."""
    types: dict[Predicate, Fact] = field(default_factory=dict)
    links: list[Fact] = field(default_factory=list)
    equals: dict[int, Fact] = field(default_factory=dict)


def saturate(module: Module, depth: int, budget: Budget) -> list[Inference]:
    """All inferences from a module; only the earliest if the budget is spent."""
    program = module.program.with_cases if module.has_unknown_value else module.program
    return _saturated(module, program, depth, budget).proof


def plainly_true(module: Module, budget: Budget) -> set[Predicate]:
    """Predicates that hold of something in every model of the module: those that need neither cases nor witnesses."""
    program = replace(module.program, rules=list(filter(is_plain, module.program.rules)))
    return {ground[0] for ground in _saturated(module, program, 1, budget).facts}


def _saturated(module: Module, program: Program, depth: int, budget: Budget) -> "_Saturation":
    saturation = _Saturation(program, len(module.parts), depth, budget)
    for individual in module.individuals:
        if individual not in program.bystanders:
            saturation.named(individual)
    if SOMEONE in module.individuals and program.swrl_rules:
        saturation.named(ANYONE)
    for leaf, part in enumerate(module.parts):
        saturation.state(part, leaf)
    saturation.run()
    return saturation


class _Saturation:
    def __init__(self, program: Program, first_axiom: Leaf, depth: int, budget: Budget) -> None:
        self.program, self.first_axiom, self.depth, self.budget = program, first_axiom, depth, budget
        self.proof: list[Inference] = []
        self.nodes: list[_Node] = []
        self.node_numbers: dict[Hashable, int] = {}
        self.facts: list[Ground] = []
        self.fact_numbers: dict[Ground, Fact] = {}
        self.outgoing: dict[tuple[Predicate, int], dict[int, Fact]] = defaultdict(dict)
        self.incoming: dict[tuple[Predicate, int], dict[int, Fact]] = defaultdict(dict)

    def state(self, part: Part, leaf: Leaf) -> None:
        find = self.program.predicates.find
        match part.assertion:
            case Form(Op.TYPE, (Name() as x, cls)):
                self._give(leaf, find(Meaning.NAME, cls), self.named(x))
            case Form(Op.SAME | Op.DIFFERENT as op, (Name() as x, Name() as y)):
                self._give(leaf, EQUAL if op == Op.SAME else DIFFERENT, self.named(x), self.named(y))
            case Form(Op.LINK, (Name() as x, Name(_, prop), Name() as y)):
                is_literal = y.sort == Sort.LITERAL
                guarded = is_literal and prop in self.program.declarations.guarded_properties
                if guarded and datatypes.value_of(y.term) is datatypes.ILL_TYPED:
                    self._infer((), (), leaf)
                    return
                if part.view in (View.WHOLE, View.SUBJECT):
                    self._give(leaf, find(Meaning.HAS, (prop, False)), self.named(x))
                if part.view in (View.WHOLE, View.OBJECT) and not is_literal:
                    self._give(leaf, find(Meaning.HAS, (prop, True)), self.named(y))
                if (step := find(Meaning.STEP, prop)) in self.program.consumed:
                    if not part.is_open_ended:
                        self._give(leaf, step, self.named(x), self.named(y))
                    elif is_literal:
                        self._give(leaf, step, self.named(x), self._literal(part, y, is_representative=True))

    def _give(self, leaf: Leaf, predicate: Predicate | None, *nodes: int) -> None:
        if predicate is not None and predicate in self.program.consumed:
            self._infer((), [(predicate, *nodes)], leaf)

    def named(self, name: Name) -> int:
        if name.sort == Sort.LITERAL:
            return self._literal(literal_key(name.term), name, is_representative=False)
        if name in self.node_numbers:
            return self.node_numbers[name]
        node = _Node(is_data=False, anchor=len(self.nodes))
        return self._add(
            name, node, [THING, None if name in UNNAMED else NAMED, self.program.predicates.find(Meaning.IS, name)]
        )

    def _literal(self, key: Hashable, literal: Name, is_representative: bool) -> int:
        if key in self.node_numbers:
            return self.node_numbers[key]
        node = _Node(
            is_data=True,
            is_value=has_value(literal.term) and not is_representative,
            is_representative=is_representative,
        )
        return self._add(key, node, self.program.true_of(literal.term))

    def _witness(self, parent: int, witness: Witness) -> int:
        above = self.nodes[parent]
        depth, key = above.depth + 1, (parent, witness, 0)
        if depth > self.depth and not witness.is_data:
            # Three layers in turn keep a reused witness from being its own successor, or that of its successor.
            depth = self.depth + 1 + (above.depth - self.depth) % (3 if self.depth > 1 else 1)
            key = (above.anchor, witness, depth)
        if key in self.node_numbers:
            return self.node_numbers[key]
        node = _Node(witness.is_data, depth=depth, anchor=len(self.nodes) if depth < self.depth else above.anchor)
        return self._add(key, node, [LITERAL, NAMED] if witness.is_data else [THING])

    def _add(self, key: Hashable, node: _Node, predicates: Iterable[Predicate | None]) -> int:
        number = self.node_numbers[key] = len(self.nodes)
        self.nodes.append(node)
        for predicate in predicates:
            self._give(NO_LEAF, predicate, number)
        return number

    def run(self) -> None:
        charged = 0
        for fact, ground in enumerate(self.facts):
            if not self.budget.spend(len(self.proof) - charged):
                return
            charged = len(self.proof)
            if ground[0] == EQUAL:
                self._equate(fact, ground[1], ground[2])
                continue
            if len(ground) == 2:
                self._add_type(fact, *ground)
            else:
                self._add_link(fact, *ground)
            for trigger in self._triggers(ground):
                binding = dict(zip(trigger.atom.args, ground[1:], strict=True))
                if binding[trigger.atom.args[0]] == ground[1]:
                    self._join(trigger.rule, trigger.rest, binding, (fact,))
            for node in ground[1:]:
                for twin, equality in self.nodes[node].equals.items():
                    self._copy(fact, equality, node, twin)

    def _triggers(self, ground: Ground) -> Sequence[Trigger]:
        index = self.program.index
        triggers = index.joined.get(ground[0], [])
        for end, tests in index.tested[ground[0]].items() if ground[0] in index.tested else ():
            passed = sorted(tests.keys() & self.nodes[ground[end]].types.keys())
            triggers = [*triggers, *(trigger for predicate in passed for trigger in tests[predicate])]
        return triggers

    def _add_type(self, fact: Fact, predicate: Predicate, node: int) -> None:
        types, index = self.nodes[node].types, self.program.index
        types[predicate] = fact
        for rule in index.single.get(predicate, ()):
            self._fire(rule, {X: node}, (fact,))
        if partners := index.paired.get(predicate):
            for partner in sorted(partners.keys() & types.keys()):
                for rule in partners[partner]:
                    if all(atom.predicate in types for atom in rule.body):
                        self._fire(rule, {X: node}, tuple([types[atom.predicate] for atom in rule.body]))

    def _add_link(self, fact: Fact, predicate: Predicate, x: int, y: int) -> None:
        self.outgoing[predicate, x][y] = self.incoming[predicate, y][x] = fact
        for node in {x, y}:
            self.nodes[node].links.append(fact)

    def _equate(self, equality: Fact, x: int, y: int) -> None:
        """x = y, x a C  ⟹  y a C, and so for links (eq-rep). Facts go one equality at a time; values need eq-trans."""
        for node, twin in ((x, y), (y, x)):
            here = self.nodes[node]
            for fact in (*here.types.values(), *here.links):
                self._copy(fact, equality, node, twin)
            if here.is_data and not here.is_value:
                for third, other in here.equals.items():
                    self._infer((equality, other), [(EQUAL, twin, third)])
            here.equals[twin] = equality

    def _copy(self, fact: Fact, equality: Fact, node: int, twin: int) -> None:
        """All that is said of a known value meets at that value. So nothing leaves it, and it needs no cases."""
        ground = self.facts[fact]
        is_settled = ground[0] == DATA_WITNESS and self.nodes[twin].is_value and not self.program.unknown_literals
        if self.nodes[node].is_value or is_settled:
            return
        for at in range(1, len(ground)):
            if ground[at] == node:
                self._infer((fact, equality), [(*ground[:at], twin, *ground[at + 1 :])])

    def _join(self, rule: Rule, atoms: tuple[Atom, ...], binding: Binding, premises: tuple[Fact, ...]) -> None:
        if not atoms:
            self._fire(rule, binding, premises)
            return
        (predicate, args), rest = atoms[0], atoms[1:]
        if len(args) == 1:
            if (fact := self.nodes[binding[args[0]]].types.get(predicate)) is not None:
                self._join(rule, rest, binding, (*premises, fact))
            return
        (known, other), table = (args, self.outgoing) if args[0] in binding else (args[::-1], self.incoming)
        neighbours = table.get((predicate, binding[known]), {})
        if other in binding:
            if (fact := neighbours.get(binding[other])) is not None:
                self._join(rule, rest, binding, (*premises, fact))
        elif self.budget.spend(len(neighbours)):
            room = _room_for(other, binding) if rule.ascending else _ANYWHERE
            for node, fact in neighbours.items():
                if node in room:
                    self._join(rule, rest, {**binding, other: node}, (*premises, fact))

    def _fire(self, rule: Rule, binding: Binding, premises: tuple[Fact, ...]) -> None:
        guess, conclusions = rule.guess, []
        for predicate, args in rule.head:
            ground = [predicate]
            for arg in args:
                if isinstance(arg, int):
                    ground.append(binding[arg])
                elif isinstance(arg, Witness):
                    ground.append(self._witness(binding[X], arg))
                    guess |= not arg.is_data and self.nodes[ground[-1]].depth > self.depth
                else:
                    ground.append(self.named(arg))
            conclusions.append(tuple(ground))
        self._infer(premises, conclusions, NO_LEAF if rule.axiom == NO_AXIOM else self.first_axiom + rule.axiom, guess)

    def _infer(
        self, premises: tuple[Fact, ...], conclusions: Iterable[Ground], leaf: Leaf = NO_LEAF, guess: bool = False
    ) -> None:
        """Record an inference, unless a conclusion is trivial, or confuses literals and individuals."""
        grounds = []
        for ground in conclusions:
            predicate, first, last = ground[0], self.nodes[ground[1]], self.nodes[ground[-1]]
            if predicate == EQUAL:
                if first is last or first.is_data != last.is_data or first.is_representative or last.is_representative:
                    return
                if first.is_value and last.is_value:
                    continue
                ground = (EQUAL, *sorted(ground[1:]))
            elif predicate not in (NAMED, DIFFERENT) and first.is_data != (
                predicate in self.program.predicates.of_data
            ):
                return
            grounds.append(ground)
        facts = []
        for ground in grounds:
            fact = self.fact_numbers.setdefault(ground, len(self.facts))
            if fact == len(self.facts):
                self.facts.append(ground)
            elif fact in premises:
                return
            facts.append(fact)
        self.proof.append(Inference(premises, tuple(dict.fromkeys(facts)), leaf, guess))


def _room_for(variable: Argument, binding: Binding) -> range:
    """The nodes that a successor can take, if the successors are to be in the order of their variables."""
    assert isinstance(variable, int)
    start, stop = _ANYWHERE.start, _ANYWHERE.stop
    for other, node in binding.items() if variable != X else ():
        if isinstance(other, int) and other != X:
            start, stop = (max(start, node + 1), stop) if other < variable else (start, min(stop, node))
    return range(start, stop)
