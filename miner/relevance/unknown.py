"""Literals of unknown value, along which a clash can travel as it does along an individual.

    :x :length "5"^^:metre .    :y :name "5"^^:metre .

Whatever that value is, it is the same in both links, so it must suit the ranges of both properties.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import networkx as nx

from miner.rdf.terms import Term
from miner.reasoning.program import Program
from miner.reasoning.rules import DATA_WITNESS, LITERAL, Meaning, Predicate
from miner.reasoning.value_cases import cases_of
from miner.relevance.carriers import Carriers
from miner.relevance.influence import Influence, step_of
from miner.sources.protocol import Kind, Side


@dataclass(frozen=True)
class UnknownValues:
    program: Program
    asked: Mapping[Term, frozenset[Predicate]]
    """For each property on which such a literal can matter, what the rules may ask of its value."""
    compared: Collection[Term]
    """The properties whose values the rules may compare with others."""

    @property
    def kinds(self) -> set[Kind]:
        return {Kind(Side.VALUE, prop) for prop in self.asked}

    def forced(self, properties: Iterable[Term]) -> list[Term] | None:
        """The single values that ranges may force on a literal of these properties; None if plenty are harmless."""
        asked = frozenset[Predicate]().union(*(self.asked[prop] for prop in properties))
        table = [row for row in self.program.ranges if not asked.isdisjoint(row[1:])]
        if not table:
            return None
        cases, _ = cases_of([tree for tree, _, _ in table])
        for _, cell, is_finite in cases:
            places = (row[1 if is_inside else 2] for row, is_inside in zip(table, cell, strict=True))
            if not is_finite and asked.isdisjoint(places):
                return None
        return [literal for case in cases if case.is_finite for literal in case.literals]


def find_unknown_values(program: Program, kinds: Collection[Kind], carriers: Carriers) -> UnknownValues:
    steps = {kind.term: step_of(program, kind) for kind in kinds if kind.side == Side.VALUE}
    steps = {prop: step for prop, step in steps.items() if step in program.consumed}
    asked = _asked_of_objects(program) if steps else {}
    compared = {kind.term for kind in carriers.flowing.union(*carriers.compared) if kind.side == Side.VALUE}
    unknown = UnknownValues(program, {prop: frozenset(asked.get(step, ())) for prop, step in steps.items()}, compared)
    can_matter = compared or program.unknown_literals or unknown.forced(unknown.asked) is not None
    return unknown if can_matter else UnknownValues(program, {}, ())


def _asked_of_objects(program: Program) -> dict[Predicate | None, set[Predicate]]:
    """For the predicate of each link, the predicates of values that rules connect with its object."""
    of_data = program.predicates.of_data - {LITERAL, DATA_WITNESS, *program.predicates.having(Meaning.CASE)}
    connected: nx.Graph[Predicate] = nx.Graph()
    asking: list[tuple[Predicate, Predicate]] = []
    passing: list[tuple[Predicate, Predicate]] = []
    for rule in program.rules:
        links = [atom.predicate for atom in rule.body if len(atom.args) == 2]
        values = [atom.predicate for atom in (*rule.body, *rule.head) if atom.predicate in of_data]
        nx.add_path(connected, values)
        asking += [(link, value) for link in links for value in values]
        passing += [(link, atom.predicate) for link in links for atom in rule.head if len(atom.args) == 2]
    flow = Influence(passing)
    asked: dict[Predicate | None, set[Predicate]] = defaultdict(set)
    for link, value in asking:
        for step in flow.leading_to([link]):
            asked[step] |= nx.node_connected_component(connected, value)
    return asked
