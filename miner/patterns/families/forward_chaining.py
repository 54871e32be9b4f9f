"""Finding the derivation of a pattern, by applying all rules in rounds until one clashes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations, product
from typing import TypeAlias

from miner.owl.datatypes.built_in import DATATYPES
from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, Tree, is_literal_name, names
from miner.patterns.families.derivation import Derivation, RuleName, mirrored
from miner.patterns.families.erased_steps import Directed, directed, hierarchy, is_step, reached
from miner.patterns.pattern import Pattern
from miner.rdf.vocabulary import OWL

_SAME_AS, _DIFFERENT_FROM = Name(Sort.PROPERTY, OWL.sameAs), Name(Sort.PROPERTY, OWL.differentFrom)
_SOMEONE = Name(Sort.INDIVIDUAL, "?someone")


Pairs: TypeAlias = dict[tuple[Tree, Tree], Derivation]

# Beyond these, as in a transitive cycle of dozens of links, no store could answer the query of the family.
_MAX_SIZE, _MAX_LINKS = 200, 600
_CLASS_CLASHES = {Op.DISJOINT: RuleName.DISJOINT, Op.ALL_DISJOINT_CLASSES: RuleName.ALL_DISJOINT}
_PROPERTY_CLASHES = {
    Op.DISJOINT_PROPERTY: RuleName.DISJOINT_PROPERTIES,
    Op.ALL_DISJOINT_PROPERTIES: RuleName.ALL_DISJOINT_PROPERTIES,
}


def derivation_of(pattern: Pattern) -> Derivation | None:
    """The shallowest derivation, and of those the least. None if the rules here do not reach the clash."""
    kept = [statement for statement in pattern.statements if not is_step(statement)]
    if any(isinstance(arg, Form) and arg.op != Op.INVERSE for statement in kept for arg in statement.args):
        return None
    facts = _Facts(pattern, kept)
    while (clash := min(facts.clashes(), default=None)) is None:
        if not facts.grow():
            return None
    return clash if clash.size <= _MAX_SIZE else None


def _by(rule: RuleName, *arms: Derivation, datatype: str = "") -> Derivation:
    return Derivation(1 + sum(arm.size for arm in arms), rule, arms, datatype)


def _by_both(rule: RuleName, one: Derivation, other: Derivation) -> Derivation:
    return _by(rule, *sorted((one, other)))


class _Facts:
    """What follows from a pattern. Each fact keeps its first derivation, and is closed under steps as it is added."""

    def __init__(self, pattern: Pattern, kept: list[Form]) -> None:
        self._statements = [*kept, *pattern.conditions]
        self._above = hierarchy(filter(is_step, pattern.statements))
        self._members: dict[Tree, dict[Tree, Derivation]] = {}
        self._links: dict[Tree, Pairs] = {}
        self._same: Pairs = {}
        everyone = [_SOMEONE, *(name for name in names(kept) if name.sort == Sort.INDIVIDUAL)]
        if THING in self._above or any(THING in statement.args for statement in kept):
            for x in everyone:
                self._add_member(_by(RuleName.THING), THING, x)
        if pattern.unsatisfiable:
            self._add_member(_by(RuleName.INSTANCE), pattern.unsatisfiable, _SOMEONE)
        for op, args in self._statements:
            if op == Op.TYPE:
                self._add_member(_by(RuleName.CLASS), args[1], args[0])
            elif op == Op.LINK:
                self._add_link(_by(RuleName.LINK), args[1], args[0], args[2])
            elif op in (Op.SAME, Op.SAME_VALUE):
                self._add_same(_by(RuleName.SAME_AS if op == Op.SAME else RuleName.SAME_VALUE), *args)
            elif op == Op.REFLEXIVE:
                for x in everyone:
                    self._add_link(_by(RuleName.REFLEXIVE), args[0], x, x)

    def grow(self) -> bool:
        """Apply each rule once, and tell whether anything was new."""
        if any(len(pairs) > _MAX_LINKS for pairs in self._links.values()):
            return False
        before = self._count()
        members, links, same = sorted(self._new_members()), list(self._new_links()), list(self._new_same())
        if self._same:
            self._replace_equals()
        for member in members:
            self._add_member(*member)
        for link in sorted(links, key=lambda found: found[0]):
            self._add_link(*link)
        for pair in sorted(same):
            self._add_same(*pair)
        return self._count() > before

    def clashes(self) -> Iterator[Derivation]:
        yield from (_by(RuleName.NOTHING, why) for why in self._members.get(NOTHING, {}).values())
        yield from (_by(RuleName.IMPLIED_DIFFERENT, why) for why in self._loops(_DIFFERENT_FROM))
        for op, args in self._statements:
            if op in _CLASS_CLASHES and len(args) == 2 + (op != Op.DISJOINT):
                ones, others = self._members.get(args[-2], {}), self._members.get(args[-1], {})
                yield from (_by_both(_CLASS_CLASHES[op], why, others[x]) for x, why in ones.items() if x in others)
            elif op in _PROPERTY_CLASHES and len(args) == 2 + (op != Op.DISJOINT_PROPERTY):
                first, second = self._pairs(args[-2]), self._pairs(args[-1])
                yield from (_by_both(_PROPERTY_CLASHES[op], first[at], second[at]) for at in first if at in second)
            elif op == Op.ASYMMETRIC:
                pairs = self._pairs(args[0])
                yield from (
                    _by_both(RuleName.ASYMMETRIC, pairs[x, y], pairs[y, x]) for x, y in pairs if (y, x) in pairs
                )
            elif op == Op.IRREFLEXIVE:
                yield from (_by(RuleName.IRREFLEXIVE, why) for why in self._loops(args[0]))
            elif op == Op.NEGATIVE_LINK and (link := self._pairs(args[1]).get((args[0], args[2]))):
                yield _by(RuleName.NEGATIVE, link)
            elif op == Op.DIFFERENT and args[0] == args[1]:
                yield _by(RuleName.DIFFERENT)
            elif op in (Op.DIFFERENT, Op.ALL_DIFFERENT) and args[-2:] in self._same:
                rule = RuleName.DIFFERENT if op == Op.DIFFERENT else RuleName.ALL_DIFFERENT
                yield _by(rule, self._same[args[-2], args[-1]])
            elif op == Op.FUNCTIONAL:
                for one, other, v, w in _forks(self._pairs(args[0])):
                    if Form(Op.OTHER_VALUE, (v, w)) in self._statements:
                        yield _by_both(RuleName.TWO_VALUES, one, other)
            elif op == Op.RANGE and isinstance(datatype := args[1], Name) and datatype.term in DATATYPES:
                for (_, v), why in self._pairs(args[0]).items():
                    if Form(Op.OUTSIDE, (v, datatype)) in self._statements:
                        yield _by(RuleName.OUTSIDE, why, datatype=datatype.term)
            elif op == Op.ILL_TYPED:
                yield _by(RuleName.ILL_TYPED)

    def _count(self) -> int:
        return len(self._same) + sum(map(len, self._members.values())) + sum(map(len, self._links.values()))

    def _new_members(self) -> Iterator[tuple[Derivation, Tree, Tree]]:
        """prp-dom and prp-rng of OWL 2 RL."""
        for op, args in self._statements:
            if op in (Op.DOMAIN, Op.RANGE):
                for (x, y), why in self._pairs(args[0]).items():
                    rule, member = (RuleName.DOMAIN, x) if op == Op.DOMAIN else (RuleName.RANGE, y)
                    if not is_literal_name(member):
                        yield _by(rule, why), args[1], member

    def _new_links(self) -> Iterator[tuple[Derivation, Tree, Tree, Tree]]:
        """prp-trp and prp-spo2."""
        for op, args in self._statements:
            if op in (Op.TRANSITIVE, Op.CHAIN):
                first, *rest = args * 2 if op == Op.TRANSITIVE else args[1:]
                walks: dict[tuple[Tree, Tree], tuple[Derivation, ...]]
                walks = {ends: (why,) for ends, why in self._pairs(first).items()}
                for prop in rest:
                    onward = _by_start(self._pairs(prop))
                    found = [((*arms, why), (x, z)) for (x, y), arms in walks.items() for z, why in onward[y]]
                    walks = {ends: arms for arms, ends in sorted(found, reverse=True)}
                rule = RuleName.TRANSITIVE if op == Op.TRANSITIVE else RuleName.CHAIN
                yield from ((_by(rule, *arms), args[0], x, y) for (x, y), arms in walks.items())

    def _new_same(self) -> Iterator[tuple[Derivation, Tree, Tree]]:
        """prp-fp, prp-ifp and prp-key, and links by a subproperty of owl:sameAs."""
        yield from ((_by(RuleName.IMPLIED_SAME, why), x, y) for (x, y), why in self._pairs(_SAME_AS).items())
        for op, args in self._statements:
            if op in (Op.FUNCTIONAL, Op.INVERSE_FUNCTIONAL):
                rule = RuleName.FUNCTIONAL if op == Op.FUNCTIONAL else RuleName.INVERSE_FUNCTIONAL
                for one, other, x, y in _forks(self._pairs(args[0], backwards=op != Op.FUNCTIONAL)):
                    if not is_literal_name(x) and not is_literal_name(y):
                        yield _by_both(rule, one, other), x, y
            elif op == Op.KEY:
                members = self._members.get(args[0], {})
                forks = [list(_forks(self._pairs(prop, backwards=True))) for prop in args[1:]]
                for x, y in product(members, repeat=2):
                    shared = [min((fork[:2] for fork in of if fork[2:] == (x, y)), default=()) for of in forks]
                    if all(shared):
                        arms = (arm for pair in shared for arm in pair)
                        yield _by(RuleName.KEY, members[x], members[y], *arms), x, y

    def _replace_equals(self) -> None:
        """eq-rep-s and eq-rep-o of OWL 2 RL. The new facts are closed under steps, since their premises are."""
        for (x, y), same in sorted(self._same.items(), key=lambda item: item[1]):
            for members in self._members.values():
                if x in members and y not in members:
                    members[y] = _by(RuleName.SAME_MEMBER, same, members[x])
            for pairs in self._links.values():
                for (a, b), why in list(pairs.items()):
                    for rule, old, new in ((RuleName.SAME_SUBJECT, a, (y, b)), (RuleName.SAME_OBJECT, b, (a, y))):
                        if old == x and new not in pairs:
                            pairs[new] = _by(rule, same, why)
        for members in self._members.values():
            members.update({x: _shortened(why) for x, why in members.items()})
        for pairs in self._links.values():
            pairs.update({ends: _shortened(why) for ends, why in pairs.items()})

    def _add_member(self, why: Derivation, cls: Tree, x: Tree) -> None:
        for name, _ in reached(Directed(cls), self._above):
            self._members.setdefault(name, {}).setdefault(x, why)

    def _add_link(self, why: Derivation, prop: Tree, x: Tree, y: Tree) -> None:
        for name, flipped in reached(directed(prop), self._above):
            self._links.setdefault(name, {}).setdefault((y, x) if flipped else (x, y), why)

    def _add_same(self, why: Derivation, x: Tree, y: Tree) -> None:
        if x == y or (x, y) in self._same:
            return
        lefts = [(x, why), *((a, _joined(first, why)) for (a, b), first in self._same.items() if b == x)]
        rights = [(b, last) for (a, b), last in self._same.items() if a == y]
        for a, first in lefts:
            for b, whole in [(y, first), *((b, _joined(first, last)) for b, last in rights)]:
                self._same[a, b] = self._same[b, a] = whole

    def _pairs(self, prop: Tree, backwards: bool = False) -> Pairs:
        name, flipped = directed(prop)
        pairs = self._links.get(name, {})
        if flipped == backwards:
            return pairs
        return {(y, x): mirrored(why) for (x, y), why in pairs.items()}

    def _loops(self, prop: Tree) -> Iterable[Derivation]:
        return [why for (x, y), why in self._pairs(prop).items() if x == y]


def _by_start(pairs: Pairs) -> dict[Tree, list[tuple[Tree, Derivation]]]:
    ends = defaultdict(list)
    for (x, y), why in pairs.items():
        ends[x].append((y, why))
    return ends


def _forks(pairs: Pairs) -> Iterator[tuple[Derivation, Derivation, Tree, Tree]]:
    """Two links from one start, with their different ends."""
    for ends in _by_start(pairs).values():
        yield from ((one, other, x, y) for (x, one), (y, other) in permutations(ends, 2))


def _joined(one: Derivation, other: Derivation) -> Derivation:
    """Two equalities in a row. An equality has no direction, so they have no order."""
    return one if one == other and not one.arms else _by_both(RuleName.SAME_SAME, one, other)


def _shortened(why: Derivation) -> Derivation:
    """Two replacements in a row at one place are one replacement."""
    if why.rule in (RuleName.SAME_MEMBER, RuleName.SAME_SUBJECT, RuleName.SAME_OBJECT) and why.arms[1].rule == why.rule:
        same, inner = why.arms
        return _shortened(_by(why.rule, _joined(same, inner.arms[0]), inner.arms[1]))
    return why
