"""owl:Axiom nodes, which annotate a triple. The OWL API reads that triple from the node, even where it is missing."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from itertools import product

from miner.owl.expression_reading import MAX_DEPTH
from miner.owl.forms import SYMMETRIC_OPS
from miner.owl.mapping import BINARY
from miner.rdf.terms import Term, Triple, is_blank, is_literal
from miner.rdf.vocabulary import OWL, RDF, is_schema
from miner.sources.protocol import Kind, Side, Source, ends, scan_triples

AXIOM_NODE = Kind(Side.CLASS, OWL.Axiom)

_PARTS = (OWL.annotatedSource, OWL.annotatedProperty, OWL.annotatedTarget)
_SYMMETRIC = {OWL.sameAs, OWL.differentFrom} | {BINARY[op][0] for op in SYMMETRIC_OPS & BINARY.keys()}
_NO_PART_OF_AN_EXPRESSION = {predicate for predicate, _, _ in BINARY.values()} - {OWL.inverseOf}


def unstated_triples(source: Source, schema: Collection[Triple]) -> set[Triple]:
    """The triples that an owl:Axiom node annotates, and that the source does not state, as they are or mirrored."""
    annotated = _annotated(source)
    assertions = {triple for triple in annotated if not is_schema(*triple[1:]) and not is_literal(triple[0])}
    kinds = {kind for triple in assertions for _, kind, _ in ends(triple)}
    stated = source.around({subject for subject, _, _ in assertions}, kinds) if assertions else set()
    if not (missing := annotated - stated - set(schema)):
        return missing
    keys, predicates = _CopyKeys(schema), {predicate for _, predicate, _ in missing}
    known = {keys.of_triple(triple) for triple in (*stated, *schema) if triple[1] in predicates}
    return {triple for triple in missing if keys.of_triple(triple) not in known}


def _annotated(source: Source) -> set[Triple]:
    nodes: set[Term] = set()
    parts: dict[tuple[Term, Term], set[Term]] = defaultdict(set)
    kinds = [AXIOM_NODE, *(Kind(Side.OUT, predicate) for predicate in _PARTS), Kind(Side.VALUE, OWL.annotatedTarget)]
    for node, predicate, obj in scan_triples(source, kinds):
        if predicate == RDF.type:
            nodes.add(node)
        else:
            parts[node, predicate].add(obj)
    return {(s, p, o) for node in nodes for s, p, o in product(*(parts[node, predicate] for predicate in _PARTS))}


class _CopyKeys:
    """Keys that are equal for copies of an expression or a list: many writers give an owl:Axiom node its own copy."""

    def __init__(self, schema: Iterable[Triple]) -> None:
        self._parts: dict[Term, dict[Term, Term]] = defaultdict(dict)
        for subject, predicate, obj in sorted(triple for triple in schema if is_blank(triple[0])):
            if predicate not in _NO_PART_OF_AN_EXPRESSION:
                self._parts[subject][predicate] = obj
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[Term, Hashable] = {}

    def of_triple(self, triple: Triple) -> Hashable:
        subject, predicate, obj = triple
        pair = self._of(subject, 0), self._of(obj, 0)
        return predicate, frozenset(pair) if predicate in _SYMMETRIC else pair

    def _of(self, term: Term, depth: int) -> Hashable:
        if term not in self._parts or depth > 2 * MAX_DEPTH:
            return term
        if term not in self._known:
            self._known[term] = term  # for an expression that contains itself
            cells, cell = {term: None}, term
            while (cell := self._parts[cell].get(RDF.rest, RDF.nil)) in self._parts and cell not in cells:
                cells[cell] = None
            parts = (part for cell in cells for part in self._parts[cell].items() if part[0] != RDF.rest)
            content = tuple((predicate, self._of(obj, depth + 1)) for predicate, obj in parts)
            self._known[term] = self._numbers.setdefault(content, len(self._numbers))
        return self._known[term]
