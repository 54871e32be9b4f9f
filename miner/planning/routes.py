"""Through which axioms, and in which direction, an assertion of some kind gets to a clash.

With `:city ≡ :in` and `:in domain :Place`, a link by `:city` goes through the equivalence from its side `:city`, and
then through the domain. Whatever has a `:city` or an `:in` *uses* that domain.
"""

from collections import defaultdict
from collections.abc import Collection, Container, Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.reasoning.program import Program
from miner.reasoning.rules import DATA_WITNESS, NO_AXIOM, Meaning, Predicate, Rule
from miner.relevance.influence import influence

T = TypeVar("T", bound=Hashable)

_SIDED = frozenset(
    {Op.EQUIVALENT_CLASS, Op.EQUIVALENT_PROPERTY, Op.DISJOINT, Op.ALL_DISJOINT_CLASSES, Op.DISJOINT_PROPERTY}
)


class Direction(NamedTuple):
    """An axiom, as it is used from one of its sides if it has several."""

    axiom: Form
    start: Tree | None = None


class Routes:
    def __init__(self, program: Program, axioms: Collection[Form]) -> None:
        """Only these axioms are asked about."""
        self._program = program
        self._numbers = {axiom: number for number in program.used_axioms if (axiom := program.axioms[number]) in axioms}
        self._rules: dict[Predicate, list[Rule]] = defaultdict(list)
        for rule in _leading_to(set(self._numbers.values()), program.rules):
            for predicate in dict(rule.body):
                self._rules[predicate] += [rule] * (predicate > DATA_WITNESS)
        self._entries: dict[Direction, set[Predicate]] = defaultdict(set)
        everything = {NO_AXIOM, *self._numbers.values()}
        self._within_reach = cache(lambda starts: frozenset(d.axiom for d in self._follow(starts, everything)))
        self._followed = cache(lambda starts, some: self._follow(starts, {NO_AXIOM, *map(self._numbers.get, some)}))

    def of(self, starts: tuple[Predicate, ...], axioms: frozenset[Form]) -> Sequence[Direction]:
        """The directions in which these predicates use the axioms, nearest first."""
        return self._followed(starts, axioms & self._within_reach(starts))

    def users(self, starts: Mapping[T, Iterable[Predicate]]) -> dict[Direction, list[T]]:
        """For each direction so far, those whose predicates imply its premise, each by itself."""
        directions, marks = list(self._entries), defaultdict[Predicate, int](int)
        for at, direction in enumerate(directions):
            for predicate in self._entries[direction]:
                marks[predicate] |= 1 << at
        bits = influence(rule for rule in self._program.rules if _passes_on(rule)).inherited(marks)
        users: dict[Direction, list[T]] = defaultdict(list)
        for user, predicates in starts.items():
            reached = 0
            for predicate in predicates:
                reached |= bits.get(predicate, 0)
            while reached:
                users[directions[(reached & -reached).bit_length() - 1]].append(user)
                reached &= reached - 1
        return users

    def _follow(self, starts: Sequence[Predicate], allowed: Container[int | None]) -> list[Direction]:
        """A rule counts as used once any of its premises is reached, since other assertions give the rest."""
        reached, queue, used = set(starts), list(starts), dict[int, Direction]()
        for predicate in queue:
            for rule in self._rules.get(predicate, ()):
                if rule.axiom not in allowed:
                    continue
                if rule.axiom != NO_AXIOM and rule.axiom not in used:
                    used[rule.axiom] = direction = self._direction(self._program.axioms[rule.axiom], predicate, queue)
                    self._entries[direction].add(predicate)
                fresh = [atom.predicate for atom in rule.head if atom.predicate not in reached]
                reached.update(fresh)
                queue += fresh
        return list(used.values())

    def _direction(self, axiom: Form, premise: Predicate, reached: Sequence[Predicate]) -> Direction:
        if axiom.op not in _SIDED:
            return Direction(axiom)
        # A long list of disjoint classes is entered through auxiliary predicates.
        for predicate in (premise, *reached) if axiom.op == Op.ALL_DISJOINT_CLASSES else (premise,):
            if (side := self._named_by(predicate)) in axiom.args:
                return Direction(axiom, side)
        expressions = [side for side in axiom.args if isinstance(side, Form)]
        return Direction(axiom, expressions[0] if len(expressions) == 1 else None)

    def _named_by(self, predicate: Predicate) -> Tree | None:
        match self._program.predicates.keys[predicate]:
            case (Meaning.NAME | Meaning.RECOGNISED, Name() | Form() as tree):
                return tree
            case (Meaning.HAS, (str(term), _)) | (Meaning.STEP | Meaning.PATH, str(term)):
                return Name(Sort.PROPERTY, term)
        return None


def _leading_to(axioms: Collection[int], rules: Sequence[Rule]) -> list[Rule]:
    """The rules of these axioms, and those of no axiom that can give them a premise."""
    giving: dict[Predicate, list[int]] = defaultdict(list)
    for at, rule in enumerate(rules):
        for predicate, _ in rule.head if rule.axiom == NO_AXIOM else ():
            giving[predicate].append(at)
    kept = [at for at, rule in enumerate(rules) if rule.axiom in axioms]
    for at in kept:
        kept += [earlier for predicate, _ in rules[at].body for earlier in giving.pop(predicate, ())]
    return [rules[at] for at in sorted(set(kept))]


def _passes_on(rule: Rule) -> bool:
    if not len(rule.body) == len(rule.head) == 1:
        return False
    asked, given = rule.body[0].args, rule.head[0].args
    return asked == given or {*asked} == {*given}
