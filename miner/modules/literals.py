"""Looking through the literals for those that may clash."""

from collections import defaultdict
from functools import lru_cache

from miner.modules.influence import influence, step_of
from miner.modules.relevance import Relevance
from miner.modules.screen import free_predicates
from miner.owl import datatypes
from miner.owl.forms import Tree
from miner.rdf.terms import Term
from miner.reasoning.values import is_inside
from miner.sources.protocol import Side, Source


def holders_of_odd_literals(source: Source, relevance: Relevance) -> set[Term]:
    """The individuals with a literal that is ill-typed, or that a data range may reject. No screen shows those."""
    guarded, risks = relevance.program.declarations.guarded_properties, _risks(relevance)
    kinds = [
        kind for kind in relevance.screen if kind.side == Side.VALUE and (kind.term in guarded or risks[kind.term])
    ]

    @lru_cache(maxsize=1 << 16)
    def is_odd(prop: Term, literal: Term) -> bool:
        value = datatypes.value_of(literal)
        if value is datatypes.ILL_TYPED or value is datatypes.OPAQUE:
            return bool(risks[prop]) or (value is datatypes.ILL_TYPED and prop in guarded)
        return any(is_inside(tree, literal, value) == inside for tree, inside in risks[prop])

    holders: set[Term] = set()
    for rows in source.scan(kinds) if kinds else ():
        odd = list(map(is_odd, rows["predicate"].to_pylist(), rows["object"].to_pylist()))
        holders.update(rows["subject"].filter(odd).to_pylist() if odd else ())
    return holders


def _risks(relevance: Relevance) -> dict[Term, list[tuple[Tree, bool]]]:
    """For each property, the ranges that its literals take a risk by being inside (True) or outside (False)."""
    program = relevance.local
    risks: dict[Term, list[tuple[Tree, bool]]] = defaultdict(list)
    steps = {kind.term: step_of(program, kind) for kind in relevance.screen if kind.side == Side.VALUE}
    if not steps:
        return risks
    graph, free = influence(program.rules), free_predicates(program)
    places = {p: (tree, p == inside) for tree, inside, outside in program.ranges for p in (inside, outside)}
    for rule in program.rules:
        premises = [atom.predicate for atom in rule.body]
        if not rule.head and program.predicates.of_data.issuperset(premises):
            leading = graph.leading_to(premises)
            demanding = graph.leading_to(p for p in premises if p not in places)
            for prop, step in steps.items():
                if step in demanding or not free.isdisjoint(premises):
                    risks[prop] += [places[p] for p in leading & places.keys()]
    return risks
