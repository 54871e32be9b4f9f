"""Literals of unknown value, along which a clash can travel as it does along an individual.

    :x :length "5"^^:metre .    :y :name "5"^^:metre .

Whatever that value is, it is the same in both links, so it must suit the ranges of both properties.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable
from functools import cache, lru_cache

import networkx as nx

from miner.modules.influence import Influence, step_of
from miner.modules.relevance import Relevance
from miner.rdf.terms import Term, Triple, is_literal
from miner.reasoning.program import Program
from miner.reasoning.rules import DATA_WITNESS, LITERAL, Predicate, Role
from miner.reasoning.values import cases_of, has_value, literal_key
from miner.sources.protocol import Side, Source, scan_triples


class UnknownValues:
    def __init__(self, source: Source, relevance: Relevance) -> None:
        program, carriers = relevance.program, relevance.carriers
        steps = {kind: step_of(program, kind) for kind in relevance.kinds if kind.side == Side.VALUE}
        steps = {kind: step for kind, step in steps.items() if step in program.consumed}
        self._program = program
        self._keyed = {kind.term for kind in carriers.keyed_values}
        self._compared = {k.term for k in carriers.flowing.union(*carriers.compared) if k.side == Side.VALUE}
        asked = _asked_of_objects(program) if steps else {}
        self._asked = {kind.term: frozenset(asked.get(step, ())) for kind, step in steps.items()}
        self._forced = cache(self._forced_values)
        self._links: dict[Term, set[Triple]] = defaultdict(set)
        if self._compared or program.unknown_literals or self._forced(frozenset(self._asked)) is not None:
            is_known = lru_cache(maxsize=1 << 16)(has_value)
            for triple in scan_triples(source, steps):
                if not is_known(triple[2]):
                    self._links[triple[2]].add(triple)

    def joining(self, carried: Collection[Triple], bridges: Collection[Triple]) -> tuple[set[Triple], set[Triple]]:
        """The links that share a literal whose value the axioms narrow down, and those that a key may then join."""
        if not self._links:
            return set(), set()
        compared = {obj for _, prop, obj in bridges if prop in self._compared and is_literal(obj)}
        compared |= self._program.unknown_literals
        shared: set[Triple] = set()
        tied: set[Triple] = set()
        values = {*map(literal_key, compared), *self._program.literal_keys}
        for literal, links in self._links.items():
            forced = self._forced(frozenset(prop for _, prop, _ in links))
            if forced is not None or literal in compared:
                shared |= links if len(links) > 1 else set()
            if forced or literal in compared:
                tied |= {t for t in links if t[1] in self._keyed or literal in self._program.unknown_literals}
                values |= forced or set()
        if tied:
            tied |= {t for t in carried if t[1] in self._keyed and is_literal(t[2]) and literal_key(t[2]) in values}
        return shared, tied

    def _forced_values(self, properties: frozenset[Term]) -> set[Hashable] | None:
        """The single values that ranges may force on a literal of these properties; None if plenty are harmless."""
        asked = frozenset[Predicate]().union(*(self._asked[prop] for prop in properties))
        table = [row for row in self._program.ranges if not asked.isdisjoint(row[1:])]
        if not table:
            return None
        cases, _ = cases_of([tree for tree, _, _ in table])
        for _, cell, is_single in cases:
            if not is_single and asked.isdisjoint(
                row[1 if is_in else 2] for row, is_in in zip(table, cell, strict=True)
            ):
                return None
        return {literal_key(case.literal) for case in cases if case.is_single}


def _asked_of_objects(program: Program) -> dict[Predicate | None, set[Predicate]]:
    """For the predicate of each link, the predicates of values that rules connect with its object."""
    of_data = program.predicates.of_data - {LITERAL, DATA_WITNESS, *program.predicates.having(Role.CASE)}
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
