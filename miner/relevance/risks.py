"""The data ranges by which a single literal can lead to a clash.

With `:age rdfs:range xsd:integer`, a literal of `:age` is at risk if it is outside `xsd:integer`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from miner.owl import datatypes
from miner.owl.datatypes.built_in import DATATYPES
from miner.owl.forms import Name, Tree
from miner.rdf.terms import Term
from miner.reasoning.program import Program
from miner.reasoning.value_cases import is_inside
from miner.relevance.influence import influence, step_of
from miner.relevance.screen import free_predicates
from miner.sources.protocol import Kind, Side


class Risk(NamedTuple):
    range: Tree
    is_inside: bool
    """Whether the risk lies in being inside the range, or outside it."""


def find_risks(local: Program, kinds: Iterable[Kind]) -> dict[Term, set[Risk]]:
    """The risks of each property that has any."""
    risks: dict[Term, set[Risk]] = defaultdict(set)
    steps = {kind.term: step_of(local, kind) for kind in kinds if kind.side == Side.VALUE}
    if not steps:
        return {}
    graph, free = influence(local.rules), free_predicates(local)
    places = {p: Risk(tree, p == inside) for tree, inside, outside in local.ranges for p in (inside, outside)}
    for rule in local.rules:
        premises = [atom.predicate for atom in rule.body]
        if not rule.head and local.predicates.of_data.issuperset(premises):
            leading = graph.leading_to(premises)
            demanding = graph.leading_to(p for p in premises if p not in places)
            for prop, step in steps.items():
                if step in demanding or not free.isdisjoint(premises):
                    risks[prop].update(places[p] for p in leading & places.keys())
    return {prop: some for prop, some in risks.items() if some}


def is_at_risk(literal: Term, risks: Collection[Risk]) -> bool:
    value = datatypes.value_of(literal)
    if value is datatypes.ILL_TYPED or value is datatypes.OPAQUE:
        return bool(risks)
    return any(is_inside(risk.range, literal, value) == risk.is_inside for risk in risks)


def harmless_datatypes(risks: Collection[Risk]) -> list[Term]:
    """Some datatypes of which no well-formed literal is at risk."""
    match list(risks):
        case []:
            return sorted(DATATYPES)
        case [Risk(Name(_, datatype), False)]:
            return [datatype]
    return []
