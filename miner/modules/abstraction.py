"""Explaining all local types at once, on one abstract individual that has every feature.

Features that no real individual has together are never combined, so the work follows the clashes that do occur.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple, TypeAlias

from miner.modules.influence import pair_step
from miner.modules.local_types import Census, FeatureSets
from miner.modules.partitions import partitions
from miner.modules.relevance import Relevance
from miner.modules.stars import Feature
from miner.owl.forms import Form, assertion_form
from miner.rdf.terms import Term, Triple
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation
from miner.reasoning.module import Module, Part, View
from miner.reasoning.reasoner import Reasoner
from miner.sources.protocol import Kind, Side, assertion, ends

Arm: TypeAlias = tuple[Feature, ...]
"""A class of the root, a self-link, or all the links to one neighbour."""
Star: TypeAlias = tuple[Arm, ...]
"""A conflict as seen from its root, sorted. Different arms end in different neighbours."""

_VIEWS = {Side.OUT: View.SUBJECT, Side.VALUE: View.SUBJECT, Side.IN: View.OBJECT}
_OPPOSITE = {Side.OUT: Side.IN, Side.IN: Side.OUT}
_TYPES_AT_ONCE = 1 << 16


class LocalClashes(NamedTuple):
    axioms: dict[Star, set[frozenset[Form]]]
    """For each star, the sets of axioms that it contradicts, however its arms end."""
    unfinished: list[Explanation]


def explain_local_types(census: Census, relevance: Relevance, reasoner: Reasoner, budget: Budget) -> LocalClashes:
    parts = [pendant(f.kind, form) for f in census.features for form in example(((f,),), census) or ()]
    clashes: dict[Star, set[frozenset[Form]]] = {}

    def module_of(numbers: Sequence[int], worlds: Iterable[int] = ()) -> Module:
        return Module(relevance.local, [parts[n] for n in numbers], worlds=dict(enumerate(worlds)) or None)

    def record(explanation: Explanation, numbers: Sequence[int], *, is_one_arm: bool = False) -> None:
        for positions, axioms in explanation.supports():
            features = tuple([census.features[numbers[position]] for position in positions])
            if features:
                star = (features,) if is_one_arm else tuple([(feature,) for feature in features])
                clashes.setdefault(star, set()).add(axioms)

    # The union of all features can be much harder than any of its parts. Those are then explained one by one.
    apart: list[list[int]] = []
    unions: list[Explanation] = []
    for chunk in census.local_types.chunks(_TYPES_AT_ONCE):
        holders = chunk.holders()
        [together] = reasoner.explain([module_of(list(holders), holders.values())], budget.share(budget.steps * 7 // 8))
        record(together, list(holders))
        if not together.is_complete and not together.is_crowded:
            apart += _largest(chunk, holders)
        else:
            unions.append(together)
    explanations = reasoner.explain(map(module_of, apart), budget)
    reasoner.finish(explanations)
    for explanation, numbers in zip(explanations, apart, strict=True):
        record(explanation, numbers)

    bundled = census.bundles.holders()
    links = [
        number for number, feature in enumerate(census.features) if pair_step(relevance.pairs, feature.kind) is not None
    ]
    worlds = {at: bundled.get(number, 0) | 1 << len(census.bundles) + at for at, number in enumerate(links)}
    pair = Module(relevance.pairs, [Part(parts[number].assertion) for number in links], worlds=worlds)
    [paired] = reasoner.explain([pair], Budget(budget.steps + 100 * len(links) + 100_000))
    record(paired, links, is_one_arm=True)
    return LocalClashes(clashes, [e for e in (*unions, *explanations, paired) if not e.is_complete])


def pendant(kind: Kind, statement: Form) -> Part:
    """An assertion as far as it concerns the individual that has it as this kind."""
    return Part(statement, _VIEWS.get(kind.side, View.WHOLE))


def _largest(local_types: FeatureSets, holders: Mapping[int, int]) -> list[list[int]]:
    """The local types that lie within no other."""
    return [numbers for numbers in local_types if reduce(and_, map(holders.__getitem__, numbers)).bit_count() == 1]


class Bundles:
    """Which links may share a neighbour."""

    def __init__(self, census: Census) -> None:
        self._holders = {census.features[number]: mask for number, mask in census.bundles.holders().items()}

    def can_share(self, arms: Iterable[Arm]) -> bool:
        return bool(reduce(and_, (self._holders.get(feature, 0) for arm in arms for feature in arm)))

    def foldings(self, star: Star) -> Iterator[Star]:
        """The star, and those that it becomes where some of its arms end in the same neighbour."""
        return map(folded, partitions(star, self.can_share))


def folded(blocks: Iterable[Iterable[Arm]]) -> Star:
    return tuple(sorted([tuple(sorted([feature for arm in block for feature in arm])) for block in blocks]))


def mirrored(star: Star) -> Star | None:
    """The same conflict as its one neighbour sees it, if that neighbour sees all of it."""
    if len(star) > 1 or star[0][0].side not in _OPPOSITE:
        return None
    return (tuple(sorted(feature._replace(side=_OPPOSITE[feature.side]) for feature in star[0])),)


def stars_of(conflict: Sequence[Triple], relevance: Relevance) -> Iterator[Star]:
    """The conflict as seen from each individual that has all of it in its module."""
    seen: dict[Term, dict[Hashable, list[Feature]]] = defaultdict(lambda: defaultdict(list))
    for individual, (side, term), other in (end for triple in conflict for end in ends(triple)):
        cell = relevance.cells.of(term, other) if side == Side.VALUE else ""
        seen[individual][other or (side, term)].append(Feature(side, term, cell))
    for arms in seen.values():
        if sum(map(len, arms.values())) == len(conflict):
            yield folded([[tuple(arm)] for arm in arms.values()])


def example(star: Star, census: Census) -> list[Form] | None:
    """Assertions that form the star; None if there are too few different literals for it."""
    unused = {cell: iter(census.literals[cell]) for arm in star if (cell := arm[0].cell)}
    assertions = []
    for number, arm in enumerate(star):
        other = next(unused[arm[0].cell], None) if arm[0].cell else f"_:neighbour{number}" * arm[0].has_neighbour
        if other is None:
            return None
        assertions += [assertion_form(assertion("_:root", feature.kind, other)) for feature in arm]
    return assertions
