"""The kinds of assertion along which the schema lets a clash travel from one individual to another."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from miner.modules.influence import influence, is_about_a_pair, link_influence, predicates_of, step_of
from miner.modules.screen import free_predicates
from miner.owl.forms import Name, Sort
from miner.rdf.vocabulary import OWL
from miner.reasoning.program import Program
from miner.reasoning.rules import EQUAL, Atom, Predicate, Rule, X, Y
from miner.sources.protocol import Kind, Side


@dataclass
class Carriers:
    flowing: set[Kind] = field(default_factory=set)
    """Every such link may carry something."""
    meeting: set[frozenset[Kind]] = field(default_factory=set)
    """Where two links of one of these sets meet in an individual, their other ends may be one."""
    keying: set[frozenset[Kind]] = field(default_factory=set)
    """The same where they meet in a literal."""
    pairing: set[Kind] = field(default_factory=set)
    """These carry nothing, but can clash with another link between the same two ends."""
    particular: set[Kind] = field(default_factory=set)
    """These can set off an axiom that names an individual or a literal."""
    summoning: set[Kind] = field(default_factory=set)
    """These can tie their individual to a named one, without any link."""
    ties_nominals: bool = False
    hides_equality: bool = False
    """Individuals may turn out equal in ways that the stated links do not show."""

    @property
    def links(self) -> set[Kind]:
        return self.flowing.union(*self.meeting, *self.keying)


def find_carriers(program: Program, kinds: Collection[Kind]) -> Carriers:
    carriers, links = Carriers(), _Links(program, kinds)
    for rule in program.rules:
        atoms = [atom for atom in rule.body if len(atom.args) == 2]
        if not atoms or (rule.head and is_about_a_pair(rule)):
            continue
        if rule.head and rule.head[0].predicate == EQUAL:
            _add_equating(carriers, links, rule, atoms)
        elif all(atom.args == (X, X) for atom in atoms) or is_about_a_pair(rule):
            carriers.pairing |= links.kinds(atoms, Side.OUT, Side.IN)
            if len(atoms) == 2 and (values := links.kinds(atoms, Side.VALUE)):
                carriers.meeting.add(frozenset(values))
                carriers.pairing |= values
        elif program.predicates.of_data.isdisjoint(a.predicate for a in (*rule.body, *rule.head) if a.args == (Y,)):
            carriers.flowing |= links.kinds(atoms, Side.OUT, Side.IN)
            if len(atoms) > 1:  # a chain may end in a literal
                carriers.flowing |= links.kinds(atoms, Side.VALUE)
    carriers.flowing |= {kind for kind in kinds if kind.term == OWL.sameAs and kind.side in (Side.OUT, Side.IN)}

    tying = [rule for rule in program.rules if _names_an_individual(rule)]
    carriers.ties_nominals = bool(tying)
    carriers.hides_equality |= any(rule.head[0].predicate == EQUAL for rule in tying)
    carriers.summoning |= leading_kinds(program, kinds, tying)
    carriers.particular = leading_kinds(
        program, kinds, [r for r in program.rules if r.axiom in program.particular_axioms]
    )
    is_harmless = all(rule.head for rule in program.rules) and not program.particular_axioms
    return Carriers() if is_harmless and all(kind.side != Side.VALUE for kind in carriers.links) else carriers


def _add_equating(carriers: Carriers, links: "_Links", rule: Rule, atoms: list[Atom]) -> None:
    equated = {arg for atom in rule.head for arg in atom.args}
    for atom in atoms:
        if equated.issuperset(atom.args) or links.can_be_inferred(atom):
            carriers.flowing |= links.kinds([atom], Side.OUT, Side.IN, Side.VALUE)
            carriers.hides_equality = True
        is_turned = atom.args[0] in equated
        # Where an individual meets itself, a self-link is one of the two links.
        if seen := links.seen_from(atom, is_turned) | links.kinds([atom], Side.SELF):
            carriers.meeting.add(frozenset(seen))
        if values := links.kinds([atom], Side.VALUE):
            (carriers.keying if is_turned else carriers.meeting).add(frozenset(values))
        if not rule.ascending and links.can_be_inferred(atom):  # an inferred key value shows in no link
            carriers.summoning |= leading_kinds(links.program, links.in_use, [rule])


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
        self._inferred = {atom.predicate for rule in program.rules for atom in rule.head if not is_about_a_pair(rule)}

    def _below(self, atom: Atom) -> set[tuple[Predicate, bool]]:
        return self._graph.leading_to([(atom.predicate, False)])

    def kinds(self, atoms: Iterable[Atom], *sides: Side) -> set[Kind]:
        steps = {step for atom in atoms for step, _ in self._below(atom)}
        return {kind for step in steps for kind in self._kinds.get(step, ()) if kind.side in sides}

    def seen_from(self, atom: Atom, its_object: bool) -> set[Kind]:
        """The kinds of the links between individuals that match, as one end of the atom sees them."""
        return {
            kind
            for step, turned in self._below(atom)
            for kind in self._kinds.get(step, ())
            if kind.side == (Side.IN if turned ^ its_object else Side.OUT)
        }

    def can_be_inferred(self, atom: Atom) -> bool:
        return any(step in self._inferred for step, _ in self._below(atom))
