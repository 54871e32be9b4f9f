"""Causes as a person should meet them: each kind of data once, and a small conflict before its detours."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from miner.catalogue.model import Cause
from miner.owl.forms import Form, Op, Tree
from miner.patterns.families.steps import is_step


@dataclass(eq=False)
class CauseGroup:
    routes: list[Cause]
    """They have the same assertions and conditions, and differ in their axioms. The greatest comes first."""
    detours: list["CauseGroup"] = field(default_factory=list)
    """They reach the same clash over more assertions. The shortest comes first."""

    @property
    def first(self) -> Cause:
        return self.routes[0]

    @property
    def support(self) -> int:
        return sum(route.support for route in self.routes)

    @property
    def support_of_detours(self) -> int:
        return sum(detour.support for detour in self.detours)

    def turns(self, route: Cause) -> list[Form]:
        """The axioms of a route that the first one does without."""
        return [axiom for axiom in route.axioms if axiom not in self.first.axioms]


def grouped(causes: Iterable[Cause]) -> list[CauseGroup]:
    """The groups that are no detours, the greatest first, counting their detours. Ties keep the given order.

    A detour has more assertions than another group, among them all of that one's properties (or classes, if it has no
    links), and needs all of that one's axioms but for the steps through the hierarchy.
    """
    alike: dict[tuple[frozenset[Form], frozenset[Form]], list[Cause]] = defaultdict(list)
    for cause in causes:
        alike[frozenset(cause.assertions), frozenset(cause.conditions)].append(cause)
    groups = [CauseGroup(sorted(routes, key=lambda route: -route.support)) for routes in alike.values()]
    direct: dict[CauseGroup, set[frozenset[Tree]]] = {}
    for group in sorted(groups, key=lambda group: (len(group.first.assertions), -group.support)):
        size = len(group.first.assertions)
        passed = [_essentials(route) | _classes(route) for route in group.routes]
        for other, needs in direct.items():
            if len(other.first.assertions) < size and any(need <= some for need in needs for some in passed):
                other.detours.append(group)
                break
        else:
            direct[group] = set(map(_essentials, group.routes))
    return sorted(filter(direct.__contains__, groups), key=lambda group: -group.support - group.support_of_detours)


def _essentials(cause: Cause) -> frozenset[Tree]:
    properties = {assertion.args[1] for assertion in cause.assertions if assertion.op == Op.LINK}
    return frozenset([*(properties or _classes(cause)), *(axiom for axiom in cause.axioms if not is_step(axiom))])


def _classes(cause: Cause) -> set[Tree]:
    return {assertion.args[1] for assertion in cause.assertions if assertion.op == Op.TYPE}
