"""Rules for class expressions and data ranges.

An expression that an individual must satisfy is *asserted*, and taken apart by rules. One that it may turn out to
satisfy is *recognised*, and put together by rules. Negation swaps the two, so rules stay Horn wherever they can.
"""

from collections.abc import Callable, Collection, Iterable
from itertools import combinations
from typing import NamedTuple, TypeAlias

from miner.owl import datatypes, forms
from miner.owl.forms import ANY_LITERAL, Form, Name, Op, Sort, Tree
from miner.owl.mapping import has_data_range
from miner.owl.schema import Declarations
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL
from miner.reasoning.rules import (
    DATA_WITNESS,
    DIFFERENT,
    EQUAL,
    LITERAL,
    NO_AXIOM,
    THING,
    Argument,
    Atom,
    Meaning,
    Predicate,
    Predicates,
    Rule,
    Witness,
    X,
    Y,
    unary,
)

MAX_CARDINALITY = 6
"""Counting is by equality among that many successors at most. For minima from there on, see `cardinalities.py`."""

TOPS = (forms.THING, ANY_LITERAL)
_BOUNDS = frozenset({OWL.Thing, OWL.Nothing})
_REWRITTEN = frozenset({Op.DATA_NOT, Op.ONE_OF, Op.HAS_VALUE, Op.MIN, Op.MAX, Op.EXACTLY})
BUILTIN_LINKS = {OWL.sameAs: EQUAL, OWL.differentFrom: DIFFERENT}

OrientedProperty: TypeAlias = tuple[Term, bool]
"""A property, and whether it is inverted."""


class Cardinality(NamedTuple):
    """A minimum or a maximum that holds of X where the body does."""

    body: tuple[Atom, ...]
    number: int
    prop: Tree
    filler: Tree
    axiom: int = NO_AXIOM


class Clause(NamedTuple):
    """What one side of an inclusion adds to the body and to the head of its rule."""

    body: tuple[Predicate, ...] = ()
    head: tuple[Predicate, ...] = ()


def oriented(prop: Tree) -> OrientedProperty:
    """A property expression as its name, and whether it is inverted."""
    if isinstance(prop, Name):
        return prop.term, False
    term, inverted = oriented(prop.args[0])
    return term, not inverted


def inverse(prop: Tree) -> Form:
    return Form(Op.INVERSE, (prop,))


def is_named_class(tree: Tree) -> bool:
    """Other than owl:Thing and owl:Nothing. Most of a large schema is made of these, so they are told first."""
    return tree[0] == Sort.CLASS and tree[1] not in _BOUNDS


def _constant(n: int) -> Name:
    return Name(Sort.CONSTANT, str(n))


class ExpressionRules:
    """Collects the rules that define the predicates of expressions, each once."""

    def __init__(self, declarations: Declarations, composite: Collection[Term]) -> None:
        self.predicates = Predicates()
        self.rules: list[Rule] = []
        self.large_minima: list[Cardinality] = []
        """Each has one witness so far."""
        self.maxima: list[Cardinality] = []
        self.links: list[tuple[tuple[Atom, ...], OrientedProperty, Argument]] = []
        """The premises of each link that an expression or a chain concludes, its property, and its far end."""
        self.inclusions: list[tuple[OrientedProperty, OrientedProperty, int]] = []
        """Each sub-property with its super-property, and the axiom that says so."""
        self._declarations = declarations
        self._composite = composite

    def has(self, prop: Tree) -> Predicate:
        return self.predicates.make(Meaning.HAS, oriented(prop))

    def step(self, prop: Tree, x: Argument, y: Argument) -> Atom:
        """The atom that states a link."""
        term, inverted = oriented(prop)
        predicate = BUILTIN_LINKS.get(term) or self.predicates.make(Meaning.STEP, term)
        return Atom(predicate, (y, x) if inverted else (x, y))

    def path(self, prop: Tree, x: Argument, y: Argument) -> Atom:
        """The atom that asks for a link. Keeping the two apart makes a transitive closure quadratic, not cubic."""
        term, _ = oriented(prop)
        step = self.step(prop, x, y)
        if term not in self._composite or term in BUILTIN_LINKS:
            return step
        if self.predicates.find(Meaning.PATH, term) is None:
            self.rules.append(
                Rule((Atom(step.predicate, (X, Y)),), (Atom(self.predicates.make(Meaning.PATH, term), (X, Y)),))
            )
        return Atom(self.predicates.make(Meaning.PATH, term), step.args)

    def link(self, body: tuple[Atom, ...], prop: Tree, x: Argument, y: Argument, axiom: int = NO_AXIOM) -> None:
        self.links.append((body, oriented(prop), y))
        self.rules += [Rule(body, (atom,), axiom) for atom in self.new_link(prop, x, y)]

    def new_link(self, prop: Tree, x: Argument, y: Argument) -> tuple[Atom, ...]:
        """The atoms that conclude a link, and what it says of both ends."""
        return self.step(prop, x, y), Atom(self.has(prop), (x,)), Atom(self.has(inverse(prop)), (y,))

    def include(self, sub: Tree, sup: Tree, axiom: int, equates: tuple[Predicate, ...] = ()) -> None:
        """C ⊑ D"""
        if sup not in TOPS:
            self._clause(_joined((self.left(sub), self.right(sup))), has_data_range(sub), axiom, equates)

    def _clause(self, clause: Clause, data: bool, axiom: int = NO_AXIOM, equates: tuple[Predicate, ...] = ()) -> None:
        body = clause.body or (LITERAL if data else THING,)
        self.rules.append(Rule(unary(dict.fromkeys(body)), unary(clause.head), axiom, equates=equates))

    def left(self, tree: Tree) -> Clause:
        """An individual satisfies the expression if it has all of the body and none of the head."""
        if is_named_class(tree):
            return Clause((self.predicates.make(Meaning.NAME, tree),))
        match tree := self._simplified(tree):
            case Form(Op.AND, operands):
                return _joined(map(self.left, operands))
            case Form(Op.NOT, (operand,)):
                return self.right(operand)
            case Form(Op.ALL, (prop, filler)):
                return self.right(Form(Op.SOME, (prop, Form(Op.NOT, (filler,)))))
            case Form(Op.MAX, (Name(_, n), prop, filler)):
                return self.right(Form(Op.MIN, (_constant(int(n) + 1), prop, filler)))
            case Form(Op.MIN, (Name(_, n), prop, filler)):
                return Clause((self.has(prop),), (self.asserted(Form(Op.MAX, (_constant(int(n) - 1), prop, filler))),))
        return Clause() if tree in TOPS else Clause(body=(self.recognised(tree),))

    def right(self, tree: Tree) -> Clause:
        """An individual that satisfies the expression, and has all of the body, has some of the head."""
        if is_named_class(tree):
            return Clause((), (self.predicates.make(Meaning.NAME, tree),))
        match tree := self._simplified(tree):
            case Form(Op.OR, operands):
                return _joined(map(self.right, operands))
            case Form(Op.NOT, (operand,)):
                return self.left(operand)
        return Clause() if tree == forms.NOTHING else Clause(head=(self.asserted(tree),))

    def asserted(self, tree: Tree) -> Predicate:
        if is_named_class(tree):
            return self.predicates.make(Meaning.NAME, tree)
        return self._predicate(Meaning.ASSERTED, self._simplified(tree), self._take_apart)

    def recognised(self, tree: Tree) -> Predicate:
        match tree := self._simplified(tree):
            case Form(Op.SOME, (prop, filler)) if filler in TOPS:
                return self.has(prop)
            case Form(Op.ONE_OF, (Name(Sort.INDIVIDUAL, _) as individual,)):
                return self.predicates.make(Meaning.IS, individual)
        return (
            self._range(tree)[0] if _is_atomic(tree) else self._predicate(Meaning.RECOGNISED, tree, self._put_together)
        )

    def _predicate(self, meaning: Meaning, tree: Tree, define: Callable[[Predicate, Tree], None]) -> Predicate:
        if (known := self.predicates.find(meaning, tree)) is not None:
            return known
        if tree in TOPS:
            return LITERAL if has_data_range(tree) else THING
        if isinstance(tree, Name) and not _is_atomic(tree):
            return self.predicates.make(Meaning.NAME, tree, is_data=has_data_range(tree))
        predicate = self.predicates.make(meaning, tree, is_data=has_data_range(tree))
        define(predicate, tree)
        return predicate

    def _range(self, tree: Tree) -> tuple[Predicate, Predicate]:
        make = self.predicates.make
        return make(Meaning.INSIDE, tree, is_data=True), make(Meaning.OUTSIDE, tree, is_data=True)

    def _take_apart(self, this: Predicate, tree: Tree) -> None:
        body = unary([this])
        match tree:
            # v a D, v is outside D  ⟹  ⊥  (dt-not-type)
            case _ if _is_atomic(tree):
                self.rules.append(Rule(unary([this, self._range(tree)[1]]), ()))
            # x a C ⊓ D  ⟹  x a C, x a D  (cls-int2)
            case Form(Op.AND, operands):
                for operand in operands:
                    self._clause(_joined((Clause((this,)), self.right(operand))), has_data_range(tree))
            case Form(Op.OR | Op.NOT, _):
                self._clause(_joined((Clause((this,)), self.right(tree))), has_data_range(tree))
            case Form(Op.ONE_OF, individuals):
                self.rules.append(Rule(body, tuple(Atom(EQUAL, (X, name)) for name in forms.names(individuals))))
            case Form(Op.HAS_SELF, (prop,)):
                self.link(body, prop, X, X)
            # x a ∃p.{b}  ⟹  x p b  (cls-hv1)
            case Form(Op.SOME, (prop, Form(Op.ONE_OF, (Name() as value,)))):
                self.link(body, prop, X, value)
            case Form(Op.SOME, (prop, filler)):
                self._at_least(this, 1, prop, filler)
            case Form(Op.MIN, (Name(_, n), prop, filler)):
                self._at_least(this, int(n), prop, filler)
            case Form(Op.MAX, (Name(_, n), prop, filler)):
                self.at_most(body, int(n), prop, filler)
            # x a ∀p.C, x p y  ⟹  y a C  (cls-avf)
            case Form(Op.ALL, (prop, filler)):
                self.rules.append(Rule((*body, self.path(prop, X, Y)), unary([self.asserted(filler)], Y)))
            case Form(Op.RESTRICTED, (datatype, *_)):  # with facets that we cannot decide
                self.rules += [Rule(body, unary([self.asserted(datatype)])), Rule(body, (), guess=True)]

    def _put_together(self, this: Predicate, tree: Tree) -> None:
        head = unary([this])
        match tree:
            # x a C  ⟹  x a C ⊔ D  (cls-uni)
            case Form(Op.OR, operands):
                for operand in operands:
                    self._clause(_joined((self.left(operand), Clause(head=(this,)))), has_data_range(tree))
            case Form(Op.ONE_OF, individuals):
                self.rules += [Rule(unary([self.predicates.make(Meaning.IS, name)]), head) for name in individuals]
            case Form(Op.HAS_SELF, (prop,)):
                self.rules.append(Rule((self.path(prop, X, X),), head))
            # x p y, y a C  ⟹  x a ∃p.C  (cls-svf1)
            case Form(Op.SOME, (prop, filler)):
                self.rules.append(Rule((self.path(prop, X, Y), *unary([self.recognised(filler)], Y)), head))
            case Form(Op.RESTRICTED, _):
                self.rules.append(Rule(unary([LITERAL]), head, guess=True))
            case _:
                self._clause(_joined((self.left(tree), Clause(head=(this,)))), has_data_range(tree))

    def _at_least(self, this: Predicate, n: int, prop: Tree, filler: Tree) -> None:
        """x a ≥n p.C
        ─────────────────────────────
        x p wᵢ    wᵢ a C    wᵢ ≠ wⱼ
        """
        body = unary([this])
        witnesses = [Witness(this, number, has_data_range(filler)) for number in range(n if n < MAX_CARDINALITY else 1)]
        for witness in witnesses:
            self.demand(body, prop, filler, witness)
        self.rules += [Rule(body, (Atom(DIFFERENT, pair),)) for pair in combinations(witnesses, 2)]
        if n >= MAX_CARDINALITY:
            self.large_minima.append(Cardinality(body, n, prop, filler))

    def demand(self, body: tuple[Atom, ...], prop: Tree, filler: Tree, witness: Witness) -> None:
        self.link(body, prop, X, witness)
        if filler not in TOPS:
            self.rules.append(Rule(body, unary([self.asserted(filler)], witness)))
        if witness.is_data:
            self.rules.append(Rule(body, unary([DATA_WITNESS], witness)))

    def successor(self, prop: Tree, filler: Tree, y: Argument) -> tuple[Atom, ...]:
        """The atoms by which a maximum at X counts `y`."""
        return (self.path(prop, X, y), *unary([] if filler in TOPS else [self.recognised(filler)], y))

    def at_most(self, body: tuple[Atom, ...], n: int, prop: Tree, filler: Tree, axiom: int = NO_AXIOM) -> None:
        """x a ≤n p.C    x p y₀ … x p yₙ    y₀ a C … yₙ a C
        ──────────────────────────────────────────────────  (cls-maxc, cls-maxqc)
                       some yᵢ = yⱼ
        """
        successors = range(Y, Y + min(n + 1, MAX_CARDINALITY))
        self.maxima.append(Cardinality(body, n, prop, filler, axiom))
        body += tuple(atom for y in successors for atom in self.successor(prop, filler, y))
        head = tuple(Atom(EQUAL, pair) for pair in combinations(successors, 2))
        self.rules.append(Rule(body, head, axiom, guess=n >= MAX_CARDINALITY, ascending=True))

    def _simplified(self, tree: Tree) -> Tree:
        """Rewrite the outermost constructor, where others can say the same."""
        if tree[0] not in _REWRITTEN:
            return tree
        match tree:
            case Form(Op.DATA_NOT, args):
                return Form(Op.NOT, args)
            case Form(Op.ONE_OF, ()):
                return forms.NOTHING
            case Form(Op.HAS_VALUE, (prop, value)):
                return Form(Op.SOME, (prop, Form(Op.ONE_OF, (value,))))
            case Form(Op.MIN | Op.MAX | Op.EXACTLY as op, (n, prop)):
                data = oriented(prop)[0] in self._declarations.data_properties
                return self._simplified(Form(op, (n, prop, ANY_LITERAL if data else forms.THING)))
            case Form(Op.EXACTLY, args):
                return Form(Op.AND, (Form(Op.MIN, args), Form(Op.MAX, args)))
            case Form(Op.MIN, (Name(_, "0"), _, _)):
                return forms.THING
            case Form(Op.MIN, (Name(_, "1"), prop, filler)):
                return Form(Op.SOME, (prop, filler))
            case Form(Op.MAX, (Name(_, "0"), prop, filler)):
                return Form(Op.NOT, (Form(Op.SOME, (prop, filler)),))
        return tree


def _is_atomic(tree: Tree) -> bool:
    """Whether it is a data range whose members are told by looking at them."""
    if tree == ANY_LITERAL or not has_data_range(tree):
        return False
    return (isinstance(tree, Form) and tree.op == Op.ONE_OF) or datatypes.is_atomic(tree)


def _joined(clauses: Iterable[Clause]) -> Clause:
    bodies: list[Predicate] = []
    heads: list[Predicate] = []
    for body, head in clauses:
        bodies += body
        heads += head
    return Clause(tuple(bodies), tuple(heads))
