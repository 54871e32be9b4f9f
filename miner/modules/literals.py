"""Looking through the literals: for those that may clash, and for what deserves a warning."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from functools import lru_cache

from miner.modules.influence import influence, step_of
from miner.modules.relevance import Relevance
from miner.modules.screen import free_predicates
from miner.owl import datatypes
from miner.owl.forms import Form, Name, Op, Tree
from miner.owl.schema import Schema
from miner.problems import Notes
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDFS
from miner.reasoning.expressions import is_data
from miner.reasoning.values import cell_of, is_inside
from miner.sources.protocol import Kind, Side, Source, scan_triples

_ANYTHING = (OWL.Thing, RDFS.Resource)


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


def warn_of_mismatches(
    source: Source, schema: Schema, in_use: Collection[Kind], notes: Notes, spell: Callable[[Term], str]
) -> None:
    """Warn of the values that do not suit a range, but are no contradiction."""
    wrong: dict[str, set[Term]] = defaultdict(set)
    annotation_ranges: dict[Term, list[Tree]] = defaultdict(list)
    for axiom in schema.axioms:
        match axiom:
            case Form(Op.RANGE, (Name(_, prop), values)):
                if is_data(values) and Kind(Side.OUT, prop) in in_use:
                    wrong["IRIs where a datatype is expected"].add(prop)
                if Kind(Side.VALUE, prop) in in_use and not is_data(values) and values[1] not in _ANYTHING:
                    wrong["Literals where a class is expected"].add(prop)
                if prop in schema.declarations.annotation_properties and datatypes.is_atomic(values):
                    annotation_ranges[prop].append(values)
    for what, properties in wrong.items():
        listed = ", ".join(map(spell, sorted(properties)[:5]))
        more = f" and {len(properties) - 5:,} more properties" if len(properties) > 5 else ""
        notes.warn(f"{what} are no contradiction, and were passed over: in {listed}{more}.")

    kinds = [kind for prop in annotation_ranges if (kind := Kind(Side.VALUE, prop)) in in_use]
    outside = {(s, p, o) for s, p, o in scan_triples(source, kinds) if False in cell_of(o, annotation_ranges[p])}
    for prop, count in Counter(prop for _, prop, _ in outside).items():
        notes.warn(f"{count:,} literals are outside the range of the annotation property {spell(prop)}.")
