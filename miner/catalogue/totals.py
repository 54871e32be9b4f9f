"""The families of a catalogue, with their members and supports."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from miner.catalogue.model import AntiPattern, Catalogue, Graph
from miner.patterns.families import Family, family_of
from miner.patterns.families.titles import told_apart


class FamilyTotal(NamedTuple):
    family: Family
    members: Sequence[AntiPattern]
    support: Mapping[str, int | None]

    @property
    def kind(self) -> str:
        return self.members[0].kind


def family_totals(catalogue: Catalogue) -> list[FamilyTotal]:
    """Contradictions before unsatisfiable classes and properties, and the greatest support first."""
    groups: dict[str, list[AntiPattern]] = defaultdict(list)
    families: dict[str, Family] = {}
    for anti_pattern in catalogue.anti_patterns:
        family = family_of(anti_pattern.pattern)
        groups[families.setdefault(family.id, family).id].append(anti_pattern)
    families = told_apart(families.values())
    totals = (
        FamilyTotal(families[id], members, {graph.name: _support(members, graph) for graph in catalogue.graphs})
        for id, members in groups.items()
    )
    return sorted(totals, key=lambda total: (total.kind, -sum(filter(None, total.support.values())), total.family.id))


def narrowed(totals: Sequence[FamilyTotal], ids: Container[str]) -> list[FamilyTotal]:
    """The families that have some of these anti-patterns, with those alone. Titles and supports stay."""
    cut = (total._replace(members=[member for member in total.members if member.id in ids]) for total in totals)
    return [total for total in cut if total.members]


def _support(members: Sequence[AntiPattern], graph: Graph) -> int | None:
    """A mined graph's counts are lower bounds where it has gaps. Those of a checked graph are exact or unknown."""
    known = [support for member in members if (support := member.support.get(graph.name)) is not None]
    return sum(known) if len(known) == len(members) or (known and graph.check is None) else None
