"""From axioms to rules.

Each is drawn as premises ⟹ conclusion, with ⊥ for a clash. In brackets is its name in OWL 2 RL, where it has one:
https://www.w3.org/TR/owl2-profiles/#Reasoning_in_OWL_2_RL_and_RDF_Graphs_using_Rules
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import isqrt

import networkx as nx

from miner.owl import forms
from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.owl.mapping import has_data_range
from miner.owl.reserved import without_top_property
from miner.owl.schema import Declarations
from miner.owl.swrl import PlainRule, plain_rule
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL
from miner.reasoning.cardinalities import add_large_minima
from miner.reasoning.expression_rules import ExpressionRules, inverse, is_named_class, oriented
from miner.reasoning.program import Program
from miner.reasoning.rules import (
    DATA_WITNESS,
    DIFFERENT,
    EQUAL,
    LITERAL,
    NAMED,
    THING,
    Argument,
    Atom,
    Meaning,
    Predicate,
    Rule,
    X,
    Y,
    Z,
    of_x,
    unary,
)
from miner.reasoning.value_cases import case_analysis

_MAX_PAIRWISE = 12
_UNSUPPORTED = frozenset(
    Name(Sort.PROPERTY, term) for term in OWL.terms("topObjectProperty topDataProperty sameAs differentFrom")
)
_EMPTY_PROPERTIES = (OWL.bottomObjectProperty, OWL.bottomDataProperty)


def translate(axioms: Iterable[Form], declarations: Declarations) -> Program:
    """The rules of these axioms that can lead to a clash."""
    axioms = tuple(axioms)
    translator = _Translator(declarations, _composite_properties(axioms))
    left_out = []
    for number, axiom in enumerate(axioms):
        op, args = axiom
        if op == Op.SUBCLASS and is_named_class(args[0]) and is_named_class(args[1]):
            translator.add_subclass(args[0], args[1], number)
        elif _is_supported(axiom):
            translator.add(axiom, number)
        elif all(map(_is_supported, meaning := without_top_property(axiom, declarations.data_properties))):
            for part in meaning:
                translator.add(part, number)
        else:
            left_out.append(axiom)
    translator.finish(axioms)
    return Program(axioms, declarations, translator.predicates, translator.rules, tuple(left_out)).relevant()


def _is_supported(axiom: Form) -> bool:
    """All is, but what relates every individual to every other, and what takes equality for an ordinary property."""
    match axiom:
        case Form(Op.KEY, (_,)):
            return False
        case Form(Op.RULE, _) if not isinstance(plain_rule(axiom), PlainRule):
            return False
        case Form(Op.SUBPROPERTY, (prop, _)):
            return _UNSUPPORTED.isdisjoint(names([prop]))
    return _UNSUPPORTED.isdisjoint(names([axiom]))


def _composite_properties(axioms: Sequence[Form]) -> set[Term]:
    """The properties that include a transitive one."""
    transitive = [oriented(axiom.args[0])[0] for axiom in axioms if axiom.op == Op.TRANSITIVE]
    if not transitive:
        return set()
    hierarchy: nx.DiGraph[Term] = nx.DiGraph()
    hierarchy.add_nodes_from(transitive)
    for op, args in axioms:
        if op in (Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF):
            sub, sup = (oriented(prop)[0] for prop in args)
            hierarchy.add_edges_from([(sub, sup)] if op == Op.SUBPROPERTY else [(sub, sup), (sup, sub)])
    return {prop for layer in nx.bfs_layers(hierarchy, transitive) for prop in layer}


class _Translator(ExpressionRules):
    def add_subclass(self, sub: Tree, sup: Tree, number: int) -> None:
        """Between two named classes, which is most of a large schema:  x a C  ⟹  x a D  (cax-sco)"""
        make, name = self.predicates.make, Meaning.NAME
        self.rules.append(Rule((of_x(make(name, sub)),), (of_x(make(name, sup)),), number))

    def add(self, axiom: Form, number: int) -> None:
        match axiom:
            # x a C, x a D  ⟹  ⊥  (cax-dw, cax-adc)
            case Form(Op.DISJOINT, members) | Form(Op.ALL_DISJOINT_CLASSES, (_, *members)):
                self._disjoint(members, number)
            case Form(Op.SUBCLASS, (sub, sup)):
                self.include(sub, sup, number)
            # x a C  ⟺  x a D  (cax-eqc)
            case Form(Op.EQUIVALENT_CLASS | Op.DEFINITION, (one, other)):
                self._equivalent(one, other, number)
            case Form(Op.DISJOINT_UNION, (whole, *parts)):
                self._equivalent(whole, Form(Op.OR, tuple(parts)), number)
                self._disjoint(parts, number)
            case Form(Op.TYPE, (individual, expression)):
                self.include(Form(Op.ONE_OF, (individual,)), expression, number)
            # a = b  ⟹  ⊥  (eq-diff2)
            case Form(Op.ALL_DIFFERENT, (_, *individuals)):
                self._disjoint([Form(Op.ONE_OF, (individual,)) for individual in individuals], number)
            # a p b  ⟹  ⊥  (prp-npa1, prp-npa2)
            case Form(Op.NEGATIVE_LINK, (individual, prop, value)):
                self._disjoint([Form(Op.ONE_OF, (individual,)), Form(Op.HAS_VALUE, (prop, value))], number)
            # x p y  ⟹  x a C  (prp-dom)
            case Form(Op.DOMAIN, (prop, domain)):
                self.include(Form(Op.SOME, (prop, forms.THING)), domain, number)
            # x p y  ⟹  y a C  (prp-rng)
            case Form(Op.RANGE, (prop, values)) if has_data_range(values):
                if oriented(prop)[0] not in self._declarations.annotation_properties:
                    self.rules.append(Rule((self.path(prop, X, Y),), unary([self.asserted(values)], Y), number))
            case Form(Op.RANGE, (prop, values)):
                self.include(Form(Op.SOME, (inverse(prop), forms.THING)), values, number)
            case Form(Op.KEY, (cls, *props)):
                self._key(cls, props, number)
            case Form(Op.RULE, _) if isinstance(plain := plain_rule(axiom), PlainRule):
                self._swrl_rule(plain, number)
            case _:
                self._add_property_axiom(axiom, number)

    def _add_property_axiom(self, axiom: Form, number: int) -> None:
        match axiom:
            # x p y  ⟹  x q y  (prp-spo1)
            case Form(Op.SUBPROPERTY, (sub, sup)):
                self.rules += self._subproperty(sub, sup, number)
            # x p y  ⟹  y p x  (prp-symp)
            case Form(Op.SYMMETRIC, (prop,)):
                self.rules += self._subproperty(prop, inverse(prop), number)
            # x p y  ⟺  x q y, or y q x for an inverse  (prp-eqp, prp-inv)
            case Form(Op.EQUIVALENT_PROPERTY | Op.INVERSE_OF as op, (one, other)):
                other = inverse(other) if op == Op.INVERSE_OF else other
                for rule in self._subproperty(one, other, number) + self._subproperty(other, one, number):
                    self.rules.append(rule._replace(equates=(rule.body[0].predicate, rule.head[0].predicate)))
            # x p y, x q y  ⟹  ⊥  (prp-pdw, prp-adp)
            case Form(Op.DISJOINT_PROPERTY, props) | Form(Op.ALL_DISJOINT_PROPERTIES, (_, *props)):
                self._exclude([self.path(prop, X, Y) for prop in props], number)
            # x q y, y r z  ⟹  x p z  (prp-spo2)
            case Form(Op.CHAIN, (prop, *chain)):
                body = tuple(self.path(step, at, at + 1) for at, step in enumerate(chain))
                self.link(body or unary([THING]), prop, X, len(chain), number)
            # x p y, y p z  ⟹  x p z  (prp-trp)
            case Form(Op.TRANSITIVE, (prop,)):
                body = (self.path(prop, X, Y), self.step(prop, Y, Z))
                self.rules.append(Rule(body, (self.path(prop, X, Z),), number))
            # x p y, x p z  ⟹  y = z  (prp-fp)
            case Form(Op.FUNCTIONAL, (prop,)):
                self.at_most((), 1, prop, forms.THING, number)
            # y p x, z p x  ⟹  y = z  (prp-ifp)
            case Form(Op.INVERSE_FUNCTIONAL, (prop,)):
                self.at_most((), 1, inverse(prop), forms.THING, number)
            case Form(Op.REFLEXIVE, (prop,)):
                self.link(unary([THING]), prop, X, X, number)
            # x p x  ⟹  ⊥  (prp-irp)
            case Form(Op.IRREFLEXIVE, (prop,)):
                self.rules.append(Rule((self.path(prop, X, X),), (), number))
            # x p y, y p x  ⟹  ⊥  (prp-asyp)
            case Form(Op.ASYMMETRIC, (prop,)):
                self.rules.append(Rule((self.path(prop, X, Y), self.path(prop, Y, X)), (), number))
            case _:
                raise ValueError(f"not an axiom: {axiom}")

    def _equivalent(self, one: Tree, other: Tree, number: int) -> None:
        sides = tuple(
            self.asserted(side)
            for side, rest in ((one, other), (other, one))
            if isinstance(side, Name) and side.sort == Sort.CLASS and side not in names([rest])
        )
        self.include(one, other, number, sides)
        self.include(other, one, number, sides)

    def _disjoint(self, members: Sequence[Tree], number: int) -> None:
        self._exclude(unary(map(self.recognised, members)), number)

    def _exclude(self, atoms: Sequence[Atom], number: int, place: str = "") -> None:
        """At most one of the atoms holds.

        Few clash in pairs. Many are laid out in a square, and two then differ in their row or in their column. That
        takes about two rules for each (Chen's product encoding, 2010).
        """
        if len(atoms) <= _MAX_PAIRWISE:
            self.rules += [Rule(pair, (), number) for pair in combinations(atoms, 2)]
            return
        side = isqrt(len(atoms) - 1) + 1
        # The members of AllDisjointProperties may point either way, so only their arity is taken over.
        args = (X, Y)[: len(atoms[0].args)]
        rows, columns = (
            [Atom(self.predicates.make(Meaning.CASE, (number, place + axis, at)), args) for at in range(side)]
            for axis in "rc"
        )
        self.rules += [Rule((atom,), (rows[at // side],)) for at, atom in enumerate(atoms)]
        self.rules += [Rule((atom,), (columns[at % side],)) for at, atom in enumerate(atoms)]
        self._exclude(rows, number, place + "r")
        self._exclude(columns, number, place + "c")

    def _subproperty(self, sub: Tree, sup: Tree, number: int) -> list[Rule]:
        """p ⊑ q holds of links, and also of having one: so a link need not be followed to apply a domain."""
        self.inclusions.append((oriented(sub), oriented(sup), number))
        pairs = [
            (self.step(sub, X, Y), self.step(sup, X, Y)),
            unary([self.has(sub), self.has(sup)]),
            unary([self.has(inverse(sub)), self.has(inverse(sup))]),
        ]
        if oriented(sub)[0] in self._composite:
            pairs.append((self.path(sub, X, Y), self.path(sup, X, Y)))
        return [Rule((premise,), (conclusion,), number) for premise, conclusion in pairs]

    def _key(self, cls: Tree, props: Sequence[Tree], number: int) -> None:
        """x a C    y a C    x pᵢ zᵢ    y pᵢ zᵢ    all named
        ──────────────────────────────────────────────────  (prp-key)
                             x = y
        """
        members: list[Predicate] = [self.recognised(cls), NAMED]
        body = unary(members, X) + unary(members, Y)
        for z, prop in enumerate(props, Z):
            body += (self.path(prop, X, z), self.path(prop, Y, z), Atom(NAMED, (z,)))
        self.rules.append(Rule(body, (Atom(EQUAL, (X, Y)),), number))

    def _swrl_rule(self, rule: PlainRule, number: int) -> None:
        """One rule for each atom of the head. Its variables for individuals take only named ones."""
        variables = {variable: at for at, variable in enumerate((*rule.individuals, *rule.values))}

        def arguments(trees: Iterable[Tree]) -> tuple[Argument, ...]:
            return tuple(tree if isinstance(tree, Name) else variables[tree] for tree in trees)

        body = [
            self.path(what, *arguments(ends)) if len(ends) == 2 else Atom(self.recognised(what), arguments(ends))
            for _, (what, *ends) in rule.body
        ]
        body += (atom for x in arguments(rule.individuals) for atom in unary([NAMED, THING], x))
        body += (Atom(LITERAL, (v,)) for v in arguments(rule.values))
        head: list[Atom] = []
        for op, args in rule.head:
            if op in (Op.SAME_ATOM, Op.DIFFERENT_ATOM):
                head.append(Atom(EQUAL if op == Op.SAME_ATOM else DIFFERENT, arguments(args)))
            elif op in (Op.LINK_ATOM, Op.VALUE_ATOM):
                head += self.new_link(args[0], *arguments(args[1:]))
            else:
                head.append(Atom(self.asserted(args[0]), arguments(args[1:])))
        premises, unless = tuple(dict.fromkeys(body)), tuple(Atom(EQUAL, arguments(pair)) for pair in rule.unless)
        self.rules += [Rule(premises, (atom, *unless), number) for atom in head] or [Rule(premises, unless, number)]

    def finish(self, axioms: Sequence[Form]) -> None:
        """Add the rules that need no axiom (cls-nothing2, eq-diff1), and those that depend on all others."""
        add_large_minima(self, axioms, self._composite)
        empty = [self.has(Name(Sort.PROPERTY, term)) for term in _EMPTY_PROPERTIES]
        self.rules += [
            Rule(unary([never]), ()) for never in (self.predicates.make(Meaning.NAME, forms.NOTHING), *empty)
        ]
        self.rules.append(Rule((Atom(DIFFERENT, (X, X)),), ()))
        if any(atom.predicate == DATA_WITNESS for rule in self.rules for atom in rule.head):
            self.rules += case_analysis(self.predicates, self.predicates.ranges())
