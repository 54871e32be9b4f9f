"""Finding the occurrences of a shape in a region, factorised: variables at the rim stay sets of neighbours."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice, product
from math import prod
from typing import NamedTuple, TypeAlias

from miner.modules.partitions import distinct_picks
from miner.modules.plan import Hook, Plan
from miner.modules.region import Region, spellings
from miner.modules.shape import Shape
from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Sort
from miner.rdf.terms import Term, Triple, is_literal
from miner.reasoning.budget import Budget
from miner.reasoning.values import has_value, literal_key
from miner.sources.protocol import Kind, assertion

Block: TypeAlias = tuple[tuple[Hook, ...], ...]
"""The hooks of some rim variables that are given the same term."""
Binding: TypeAlias = dict[Term, Term]

_NOWHERE: frozenset[Term] = frozenset()


class Match(NamedTuple):
    """A binding of the inner variables. Each rim variable may be any other term that all its hooks lead to."""

    assertions: list[Triple]
    individuals: list[Term]
    taken: set[Term]
    rim: list[tuple[Hook, ...]]


@dataclass
class Blame:
    """Justifications per assertion and per individual. The weights of blocks are spread over their links only once."""

    assertions: dict[Triple, float] = field(default_factory=lambda: defaultdict(float))
    individuals: dict[Term, float] = field(default_factory=lambda: defaultdict(float))
    blocks: dict[Block, float] = field(default_factory=lambda: defaultdict(float))


class Matcher:
    def __init__(self, region: Region, guarded: Collection[Term]) -> None:
        self.region, self.guarded = region, guarded
        self._ends: dict[tuple[Hook, ...], frozenset[Term] | set[Term]] = {}
        self._sorted_ends: dict[tuple[Hook, ...], list[Term]] = {}
        self._by_value: dict[Kind, dict[Hashable, set[Term]]] = {}

    def ends(self, hooks: tuple[Hook, ...]) -> frozenset[Term] | set[Term]:
        """The terms that all the hooks lead to."""
        if hooks not in self._ends:
            first, *rest = sorted((self.region.neighbours[kind].get(x, _NOWHERE) for x, kind in hooks), key=len)
            if not rest:
                return first
            self._ends[hooks] = first.intersection(*rest)
        return self._ends[hooks]

    def first_ends(self, hooks: tuple[Hook, ...], count: int, excluded: Collection[Term]) -> list[Term]:
        if hooks not in self._sorted_ends:
            self._sorted_ends[hooks] = sorted(self.ends(hooks))
        return list(islice((term for term in self._sorted_ends[hooks] if term not in excluded), count))

    def matches(self, shape: Shape, budget: Budget) -> Iterator[Match]:
        """Each occurrence is met once for every symmetry of the shape."""
        plan = Plan(shape)
        excluded = {name.term for name in shape.excluded}
        for binding in self._bindings(plan, excluded, budget):
            inner = [(binding.get(s, s), p, binding.get(o, o)) for s, p, o in plan.inner]
            individuals = [term for term in binding.values() if not is_literal(term)]
            rim = [tuple((binding[x], kind) for x, kind in hooks) for hooks in plan.rim]
            yield Match(inner, individuals, excluded.union(binding.values()) if rim else set(), rim)

    def _bindings(self, plan: Plan, excluded: Collection[Term], budget: Budget) -> Iterator[Binding]:
        order = plan.order(self.region)
        binding: Binding = {}
        taken: set[Term] = set()
        trail = [iter(self._candidates(plan, order[0], binding, budget))] if order else []
        if not order:
            yield binding
        while trail and not budget.spent:
            variable = order[len(trail) - 1]
            taken.discard(binding.pop(variable, ""))
            term = next(trail[-1], None)
            if term is None:
                trail.pop()
            elif term not in taken and (term == variable or term not in excluded):
                binding[variable] = term
                taken.add(term)
                if plan.is_literal(variable) and not self._meets_conditions(plan, variable, binding):
                    continue
                if len(trail) == len(order):
                    yield binding
                else:
                    trail.append(iter(self._candidates(plan, order[len(trail)], binding, budget)))

    def _candidates(self, plan: Plan, variable: Term, binding: Binding, budget: Budget) -> list[Term]:
        neighbours = self.region.neighbours
        sets: list[Collection[Term]] = [neighbours[kind].keys() for kind in plan.kinds[variable]]
        sets += [neighbours[kind].get(binding[x], _NOWHERE) for x, kind in plan.hooks[variable] if x in binding]
        sets += [self._holders(kind)[literal_key(binding[v])] for v, kind in plan.values[variable] if v in binding]
        if variable[0] != "?":
            sets.append((variable,))
        first, *rest = sorted(sets, key=len)
        budget.spend(1 + len(first) // 16)
        for other in rest:
            first = [term for term in first if term in other]
        for literal, kind in plan.values[variable]:  # Having the value is not yet having that very literal.
            if literal in binding and (variable, kind) in plan.hooks[literal]:
                first = [term for term in first if binding[literal] in neighbours[kind][term]]
        return sorted(first)

    def _holders(self, kind: Kind) -> dict[Hashable, set[Term]]:
        """For each value, the individuals that have it by this kind of link."""
        if kind not in self._by_value:
            self._by_value[kind] = defaultdict(set)
            for individual, literals in self.region.neighbours[kind].items():
                for literal in literals:
                    self._by_value[kind][literal_key(literal)].add(individual)
        return self._by_value[kind]

    def _meets_conditions(self, plan: Plan, variable: Term, binding: Binding) -> bool:
        literal = binding[variable]
        is_guarded = any(kind.term in self.guarded for _, kind in plan.hooks[variable])
        is_ill_typed = is_guarded and datatypes.value_of(literal) is datatypes.ILL_TYPED
        if is_ill_typed != any(condition.op == Op.ILL_TYPED for condition in plan.conditions[variable]):
            return False
        return all(condition_holds(condition, binding) for condition in plan.conditions[variable])

    def count(self, match: Match, blame: Blame, weight: float) -> int:
        """The number of ways to complete a match. Each adds `weight` to the blame of what it contains."""
        total = 0
        for coefficient, blocks in distinct_picks(match.rim, lambda block: bool(self.ends(sum(block, ())))):
            rim = [sum(block, ()) for block in blocks]
            barred = [match.taken & self.ends(hooks) for hooks in rim]
            sizes = [len(self.ends(hooks)) - len(terms) for hooks, terms in zip(rim, barred, strict=True)]
            if not (picks := coefficient * prod(sizes)):
                continue
            total += picks
            for block, terms, size in zip(blocks, barred, sizes, strict=True):
                blame.blocks[block] += weight * picks / size
                self._spread(blame, block, terms, -weight * picks / size)
        for triple in match.assertions:
            blame.assertions[self.stated(triple)[0]] += weight * total
        for individual in match.individuals:
            blame.individuals[individual] += weight * total
        return total

    def settle(self, blame: Blame) -> None:
        """Spread the weights of blocks over their links."""
        while blame.blocks:
            block, weight = blame.blocks.popitem()
            self._spread(blame, block, self.ends(sum(block, ())), weight)

    def _spread(self, blame: Blame, block: Block, terms: Collection[Term], weight: float) -> None:
        for term, hooks in product(terms, block):
            blame.individuals[term] += weight
            for individual, kind in hooks:
                blame.assertions[self.stated(assertion(individual, kind, term))[0]] += weight

    def stated(self, triple: Triple) -> list[Triple]:
        """The triples by which the graph states an assertion: two, if it has both mirrors."""
        return sorted(spelling for spelling in spellings(triple) if spelling in self.region.assertions)

    def occurrences(self, shape: Shape, budget: Budget) -> Iterator[tuple[Triple, ...]]:
        """List the conflicts, each once."""
        seen: set[tuple[Triple, ...]] = set()
        for match in self.matches(shape, budget):
            for picks in product(*(sorted(self.ends(hooks) - match.taken) for hooks in match.rim)):
                if not budget.spend():
                    return
                if len(set(picks)) == len(picks):
                    rim = [
                        assertion(*hook, pick) for hooks, pick in zip(match.rim, picks, strict=True) for hook in hooks
                    ]
                    conflict = tuple(sorted(self.stated(triple)[0] for triple in match.assertions + rim))
                    if conflict not in seen:
                        seen.update([conflict] if shape.symmetries > 1 else [])
                        yield conflict


def condition_holds(condition: Form, binding: Mapping[Term, Term]) -> bool:
    """Whether a condition holds, or cannot be judged yet."""
    literals = [
        binding.get(name.term, name.term)
        for name in condition.args
        if isinstance(name, Name) and name.sort == Sort.LITERAL
    ]
    if condition.op == Op.ILL_TYPED or not all(map(is_literal, literals)):
        return True
    if condition.op == Op.OPAQUE or not all(map(has_value, literals)):
        return condition.op == Op.OPAQUE and not has_value(literals[0])
    if condition.op in (Op.WITHIN, Op.OUTSIDE):
        return datatypes.contains(condition.args[1], literals[0]) == (condition.op == Op.WITHIN)
    return (literal_key(literals[0]) == literal_key(literals[1])) == (condition.op == Op.SAME_VALUE)
