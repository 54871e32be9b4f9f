"""Which predicates can contribute to which, by the rules alone."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from miner.owl.forms import Name, Sort
from miner.reasoning.expression_rules import BUILTIN_LINKS
from miner.reasoning.program import Program
from miner.reasoning.rules import EQUAL, Meaning, Predicate, Rule, X, Y
from miner.sources.protocol import Kind, Side

N = TypeVar("N", bound=Hashable)


class Influence(Generic[N]):
    """A directed graph in which marks flow backwards, from effects to what may cause them."""

    def __init__(self, edges: Iterable[tuple[N, N]]) -> None:
        self._causes: dict[N, set[N]] = defaultdict(set)
        for cause, effect in edges:
            self._causes[effect].add(cause)

    def inherited(self, marks: Mapping[N, int]) -> dict[N, int]:
        """For each node, the bits of all marked nodes that it leads to."""
        bits, pending = dict(marks), list(marks)
        while pending:
            effect = pending.pop()
            for cause in self._causes.get(effect, ()):
                if bits[effect] & ~bits.setdefault(cause, 0):
                    bits[cause] |= bits[effect]
                    pending.append(cause)
        return bits

    def leading_to(self, effects: Iterable[N]) -> set[N]:
        return set(self.inherited(dict.fromkeys(effects, 1)))


def influence(rules: Iterable[Rule]) -> Influence[Predicate]:
    return Influence((cause[0], effect[0]) for rule in rules for effect in rule.head for cause in rule.body)


def link_influence(rules: Iterable[Rule]) -> Influence[tuple[Predicate, bool]]:
    """How links imply links between the same two individuals. A node says whether its link points the other way."""
    return Influence(
        ((rule.body[0].predicate, turned), (rule.head[0].predicate, turned ^ (rule.body[0].args != rule.head[0].args)))
        for rule in rules
        if rule.head and is_about_a_pair(rule)
        for turned in (False, True)
    )


def is_about_a_pair(rule: Rule) -> bool:
    """Whether a rule speaks only of the links between two individuals."""
    return all(atom.args in ((X, Y), (Y, X)) and atom.predicate != EQUAL for atom in (*rule.body, *rule.head))


def name_of(kind: Kind) -> Name:
    return Name(Sort.CLASS if kind.side == Side.CLASS else Sort.PROPERTY, kind.term)


def step_of(program: Program, kind: Kind) -> Predicate | None:
    """The predicate of the links of this kind."""
    if kind.side == Side.CLASS:
        return None
    if kind.term in BUILTIN_LINKS:
        return None if kind.side == Side.VALUE else BUILTIN_LINKS[kind.term]
    return program.predicates.find(Meaning.STEP, kind.term)


def pair_step(pairs: Program, kind: Kind) -> Predicate | None:
    """The predicate of the links of this kind, if they can clash with another link between the same two individuals."""
    step = step_of(pairs, kind) if kind.side in (Side.OUT, Side.IN) else None
    return step if step in pairs.consumed and step != EQUAL else None


def predicates_of(program: Program, kind: Kind, *, bridging: bool) -> list[Predicate]:
    """What an assertion of this kind says about its individual; if `bridging`, also that it links it to another."""
    find, side = program.predicates.find, kind.side
    found = [
        find(Meaning.NAME, Name(Sort.CLASS, kind.term)) if side == Side.CLASS else None,
        find(Meaning.HAS, (kind.term, False)) if side in (Side.SELF, Side.OUT, Side.VALUE) else None,
        find(Meaning.HAS, (kind.term, True)) if side in (Side.SELF, Side.IN) else None,
        step_of(program, kind) if bridging or side in (Side.SELF, Side.VALUE) else None,
    ]
    return [predicate for predicate in found if predicate is not None]


def all_kinds(program: Program) -> set[Kind]:
    """Every kind that the rules might care about, for a source that cannot tell which it has."""
    kinds, properties = set(), {*BUILTIN_LINKS, *program.declarations.guarded_properties}
    for meaning, subject in program.predicates.keys:
        if meaning == Meaning.NAME and isinstance(subject, Name):
            kinds.add(Kind(Side.CLASS, subject.term))
        elif meaning == Meaning.HAS and isinstance(subject, tuple):
            properties.add(subject[0])
        elif meaning == Meaning.STEP and isinstance(subject, str):
            properties.add(subject)
    return kinds | {Kind(side, prop) for prop in properties for side in Side if side != Side.CLASS}
