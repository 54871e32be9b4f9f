"""Causes grouped for reading: those about the same assertions together, and longer variants under the shortest."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeAlias

from miner.catalogue.model import Cause
from miner.owl.forms import Form, Op, Tree
from miner.patterns.families.erased_steps import is_step

_Part: TypeAlias = Tree | Op


@dataclass(eq=False)
class CauseGroup:
    routes: list[Cause]
    """Causes with the same assertions and conditions but different axioms, by falling support."""
    detours: list["CauseGroup"] = field(default_factory=list)
    """Groups that reach the same clash over more assertions, the shortest first."""

    @property
    def first(self) -> Cause:
        return self.routes[0]

    @property
    def support(self) -> int:
        return sum(route.support for route in self.routes)

    @property
    def total(self) -> int:
        """The support with that of its detours."""
        return self.support + sum(detour.support for detour in self.detours)

    def turns(self, route: Cause) -> list[Form]:
        """The axioms of a route that the first one does without."""
        return [axiom for axiom in route.axioms if axiom not in self.first.axioms]


def grouped(causes: Iterable[Cause]) -> list[CauseGroup]:
    """The groups that are no detours, the greatest first, counting their detours. Ties keep the given order.

    A detour has more assertions than another group, among them all of that one's properties (or classes, if it has no
    links). It has that one's kinds of condition too, and all its axioms but for the steps through the hierarchy.
    """
    alike: dict[tuple[frozenset[Form], frozenset[Form]], list[Cause]] = defaultdict(list)
    for cause in causes:
        alike[frozenset(cause.assertions), frozenset(cause.conditions)].append(cause)
    groups = [CauseGroup(sorted(routes, key=lambda route: -route.support)) for routes in alike.values()]
    shortest_first = sorted(groups, key=lambda group: (len(group.first.assertions), -group.support))
    shorter: dict[frozenset[_Part], list[int]] = defaultdict(list)  # the places of the groups with these parts
    detours = set()
    for _, same_size in groupby(enumerate(shortest_first), key=lambda entry: len(entry[1].first.assertions)):
        direct = []
        for place, group in same_size:
            properties, classes, others = _parts(group.first)
            used = properties | classes | others
            ways = [shortest_first[at] for at in sorted(at for key in shorter if key <= used for at in shorter[key])]
            if way := next((other for other in ways if _needs_axioms(group, other)), None):
                way.detours.append(group)
                detours.add(group)
            elif used:
                direct.append((frozenset((properties or classes) | others), place))
        for key, place in direct:
            shorter[key].append(place)
    return sorted((g for g in groups if g not in detours), key=lambda group: -group.total)


def _needs_axioms(group: CauseGroup, of: CauseGroup) -> bool:
    return any(
        all(axiom in route.axioms or is_step(axiom) for axiom in other.axioms)
        for other in of.routes
        for route in group.routes
    )


def _parts(cause: Cause) -> tuple[set[_Part], set[_Part], set[_Part]]:
    """The properties and the classes of its assertions, and the operators of its other assertions and conditions."""
    statements = (*cause.assertions, *cause.conditions)
    return (
        {statement.args[1] for statement in statements if statement.op == Op.LINK},
        {statement.args[1] for statement in statements if statement.op == Op.TYPE},
        {statement.op for statement in statements if statement.op not in (Op.LINK, Op.TYPE)},
    )
