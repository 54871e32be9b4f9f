"""The kinds of assertion along which the schema lets a clash travel from one individual to another."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise
from typing import TypeAlias

from miner.owl.forms import Name, Sort
from miner.rdf.vocabulary import OWL
from miner.reasoning.program import Program
from miner.reasoning.rules import EQUAL, LITERAL, Argument, Atom, Predicate, Rule, Witness, X, Y
from miner.relevance.influence import Influence, influence, is_about_a_pair, link_influence, predicates_of, step_of
from miner.relevance.screen import free_predicates
from miner.sources.protocol import Kind, Side

Key: TypeAlias = tuple[frozenset[Kind], ...]
"""For each property of a key, the kinds of link that state it."""


@dataclass
class Carriers:
    flowing: set[Kind] = field(default_factory=set)
    """Every such link may carry something."""
    keys: set[Key] = field(default_factory=set)
    """Individuals that agree in one of these may be one. A functional property is a key of its inverse."""
    keyed_values: set[Kind] = field(default_factory=set)
    """These join the individuals that have the same value by them."""
    compared: set[frozenset[Kind]] = field(default_factory=set)
    """Two literals that an individual has by one of these sets may clash."""
    pairing: set[Kind] = field(default_factory=set)
    """These carry nothing, but can clash with another link between the same two ends."""
    particular: set[Kind] = field(default_factory=set)
    """These can set off an axiom that names an individual or a literal."""
    tying_to_nominals: set[Kind] = field(default_factory=set)
    """These can tie their individual to a named one, without any link."""
    ties_nominals: bool = False
    hides_equality: bool = False
    """Individuals may turn out equal in ways that the stated links do not show."""

    @property
    def meeting(self) -> set[Kind]:
        """These carry something only where two of them meet."""
        return set[Kind]().union(*self.compared, *(part for key in self.keys for part in key))

    @property
    def links(self) -> set[Kind]:
        return self.flowing | self.meeting


def find_carriers(program: Program, kinds: Collection[Kind]) -> Carriers:
    carriers, links = Carriers(), _Links(program, kinds)
    for rule in program.rules:
        atoms = [atom for atom in rule.body if len(atom.args) == 2]
        if rule.axiom in program.swrl_rules:
            _add_swrl_rule(carriers, links, rule, atoms)
            continue
        if not atoms or (rule.head and is_about_a_pair(rule)):
            continue
        if rule.head and rule.head[0].predicate == EQUAL:
            _add_equating(carriers, links, rule, atoms)
        elif all(atom.args == (X, X) for atom in atoms) or is_about_a_pair(rule):
            carriers.pairing |= links.kinds(atoms, Side.OUT, Side.IN)
            if len(atoms) == 2 and (values := links.kinds(atoms, Side.VALUE)):
                carriers.compared.add(frozenset(values))
                carriers.pairing |= values
                if any(links.can_be_inferred(atom, to_a_value=True) for atom in atoms):
                    carriers.flowing |= values
        elif program.predicates.of_data.isdisjoint(a.predicate for a in (*rule.body, *rule.head) if a.args == (Y,)):
            carriers.flowing |= links.kinds(atoms, Side.OUT, Side.IN)
            if len(atoms) > 1:  # a chain may end in a literal
                carriers.flowing |= links.kinds(atoms, Side.VALUE)
                turning = [a for pair in pairwise(atoms) if pair[0].args[1] == pair[1].args[1] for a in pair]
                carriers.keyed_values |= links.kinds(turning, Side.VALUE)  # or turn at one, as p ∘ q⁻ does
    carriers.flowing |= {kind for kind in kinds if kind.term == OWL.sameAs and kind.side in (Side.OUT, Side.IN)}

    tying = [rule for rule in program.rules if _names_an_individual(rule)]
    carriers.ties_nominals = bool(tying)
    carriers.hides_equality |= any(rule.head[0].predicate == EQUAL for rule in tying)
    carriers.tying_to_nominals |= leading_kinds(program, kinds, tying)
    carriers.particular = leading_kinds(
        program, kinds, [r for r in program.rules if r.axiom in program.particular_axioms]
    )
    is_harmless = all(rule.head for rule in program.rules) and not program.particular_axioms
    return Carriers() if is_harmless and all(kind.side != Side.VALUE for kind in carriers.links) else carriers


def _add_equating(carriers: Carriers, links: "_Links", rule: Rule, atoms: list[Atom]) -> None:
    equated = {arg for atom in rule.head for arg in atom.args}
    key = []
    for atom in atoms[:1] if rule.ascending else (atom for atom in atoms if X in atom.args):
        holds_the_link, values = atom.args[0] in equated, links.kinds([atom], Side.VALUE)
        carriers.keyed_values |= values if holds_the_link else set()
        if equated.issuperset(atom.args) or links.can_be_inferred(atom):
            carriers.flowing |= links.kinds([atom], Side.OUT, Side.IN, Side.VALUE)
            carriers.hides_equality = True
            carriers.keyed_values |= links.feeding(atom) if holds_the_link else set()
            if holds_the_link and links.can_be_inferred(atom, to_a_value=True):  # which no link then shows
                carriers.tying_to_nominals |= leading_kinds(links.program, links.in_use, [rule])
            continue
        seen = links.seen_from(atom, its_object=not holds_the_link) | links.kinds([atom], Side.SELF)
        key.append(frozenset(seen | values if holds_the_link else seen))
        if values and not holds_the_link:
            carriers.compared.add(frozenset(values))
    if key and all(key):
        carriers.keys.add(tuple(key))


def _add_swrl_rule(carriers: Carriers, links: "_Links", rule: Rule, atoms: list[Atom]) -> None:
    """Every link of the body may carry something, and a value joins the individuals by which it is compared."""
    values = {atom.args[0] for atom in rule.body if atom.predicate == LITERAL}
    for atom in atoms:
        carriers.flowing |= links.kinds([atom], *([Side.VALUE] if atom.args[1] in values else [Side.OUT, Side.IN]))
    equated = [atom.args for atom in rule.head if atom.predicate == EQUAL]
    carriers.hides_equality |= any(values.isdisjoint(pair) for pair in equated)
    for one, other in combinations([atom for atom in atoms if atom.args[1] in values], 2):
        if one.args[0] != other.args[0] and one.args[1] == other.args[1]:
            carriers.keyed_values |= links.feeding(one) | links.feeding(other)
            if any(links.can_be_inferred(atom, to_a_value=True) for atom in (one, other)):  # which no link then shows
                carriers.tying_to_nominals |= leading_kinds(links.program, links.in_use, [rule])


def leading_kinds(program: Program, kinds: Collection[Kind], rules: Collection[Rule]) -> set[Kind]:
    """The kinds that can contribute to a premise of one of the rules."""
    if not rules:
        return set()
    free = free_predicates(program)
    if any(free.issuperset(atom.predicate for atom in rule.body) for rule in rules):
        leading = set(program.consumed)
    else:
        leading = influence(program.rules).leading_to(atom.predicate for rule in rules for atom in rule.body)
    return {kind for kind in kinds if not leading.isdisjoint(predicates_of(program, kind, bridging=True))}


def _names_an_individual(rule: Rule) -> bool:
    return any(isinstance(arg, Name) and arg.sort == Sort.INDIVIDUAL for atom in rule.head for arg in atom.args)


class _Links:
    """Which stated links can match an atom."""

    def __init__(self, program: Program, kinds: Collection[Kind]) -> None:
        self.program, self.in_use = program, kinds
        self._graph = link_influence(program.rules)
        self._kinds: dict[Predicate | None, list[Kind]] = {}
        for kind in kinds:
            self._kinds.setdefault(step_of(program, kind), []).append(kind)
        inferred = [atom for rule in program.rules for atom in rule.head if not is_about_a_pair(rule)]
        self._inferred = {atom.predicate for atom in inferred}
        self._inferred_values = {atom.predicate for atom in inferred if _is_value(atom.args[-1])}

    def _below(self, atom: Atom) -> set[tuple[Predicate, bool]]:
        return self._graph.leading_to([(atom.predicate, False)])

    def kinds(self, atoms: Iterable[Atom], *sides: Side) -> set[Kind]:
        steps = {step for atom in atoms for step, _ in self._below(atom)}
        return {kind for step in steps for kind in self._kinds.get(step, ()) if kind.side in sides}

    def feeding(self, atom: Atom) -> set[Kind]:
        """The kinds whose literals can become the atom's object, through chains and SWRL rules as well."""
        steps = self._objects.leading_to([atom.predicate])
        return {kind for step in steps for kind in self._kinds.get(step, ()) if kind.side == Side.VALUE}

    @cached_property
    def _objects(self) -> Influence[Predicate]:
        """How the object of one link becomes that of another."""
        heads = ((rule, head) for rule in self.program.rules for head in rule.head if len(head.args) == 2)
        return Influence((a[0], head[0]) for rule, head in heads for a in rule.body if a.args[1:] == head.args[1:])

    def seen_from(self, atom: Atom, its_object: bool) -> set[Kind]:
        """The kinds of the links between individuals that match, as one end of the atom sees them."""
        return {
            kind
            for step, turned in self._below(atom)
            for kind in self._kinds.get(step, ())
            if kind.side == (Side.IN if turned ^ its_object else Side.OUT)
        }

    def can_be_inferred(self, atom: Atom, *, to_a_value: bool = False) -> bool:
        steps = {step for step, _ in self._below(atom)}
        if to_a_value:
            return not self._inferred_values.isdisjoint(self._objects.leading_to(steps))
        return not self._inferred.isdisjoint(steps)


def _is_value(argument: Argument) -> bool:
    if isinstance(argument, Witness):
        return argument.is_data
    return isinstance(argument, Name) and argument.sort == Sort.LITERAL
