"""The triples of class expressions and data ranges, most of which owlready2's OWL/XML parser writes.

That parser rewrites literals and some IRIs, and splits anonymous individuals, so it is given placeholders for all
terms. It also mixes up cardinalities and takes some data ranges for classes, so those are spelled out here.
"""

from collections.abc import Callable, Iterator, Sequence
from io import BytesIO
from itertools import count

from miner.rdf.terms import Term, Triple, iri, literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD

_HELD = "held://"
_NAMES = f"{_HELD}names"
_CARDINALITIES = {
    f"{sort}{bound}Cardinality": predicates
    for sort in ("Object", "Data")
    for bound, predicates in {
        "Min": (OWL.minCardinality, OWL.minQualifiedCardinality),
        "Max": (OWL.maxCardinality, OWL.maxQualifiedCardinality),
        "Exact": (OWL.cardinality, OWL.qualifiedCardinality),
    }.items()
}


class Graph:
    """Triples, to which nodes, lists and expressions can be added."""

    def __init__(self) -> None:
        self._triples: dict[Triple, None] = {}
        self._numbers = count()
        self._held: list[Term] = []
        self._for_owlready: list[str] = []

    def new_blank(self) -> Term:
        return f"_:b{next(self._numbers)}"

    def add(self, subject: Term, predicate: Term, obj: Term) -> Triple:
        self._triples[subject, predicate, obj] = None
        return subject, predicate, obj

    def node(self, of_type: Term | None, parts: dict[Term, Term]) -> Term:
        node = self.new_blank()
        for predicate, obj in ({RDF.type: of_type} | parts if of_type else parts).items():
            self.add(node, predicate, obj)
        return node

    def sequence(self, members: Sequence[Term], of_type: Term | None = None) -> Term:
        rest = RDF.nil
        for member in reversed(members):
            rest = self.node(of_type, {RDF.first: member, RDF.rest: rest})
        return rest

    def expression(self, name: str, operands: Sequence[Term]) -> Term:
        """The node of a new expression."""
        match name, operands:
            case "FacetRestriction", [facet, value]:
                return self.node(None, {facet: value})
            case "DataComplementOf", [operand]:
                return self.node(RDFS.Datatype, {OWL.datatypeComplementOf: operand})
            case "DataIntersectionOf" | "DataUnionOf", _:
                operator = OWL.unionOf if name == "DataUnionOf" else OWL.intersectionOf
                return self.node(RDFS.Datatype, {operator: self.sequence(operands)})
            case "DataSomeValuesFrom" | "DataAllValuesFrom", [*properties, filler] if len(properties) > 1:
                quantifier = OWL.someValuesFrom if "Some" in name else OWL.allValuesFrom
                return self.node(OWL.Restriction, {OWL.onProperties: self.sequence(properties), quantifier: filler})
            case _, [digits, prop, *fillers] if name in _CARDINALITIES:
                number = literal(digits, XSD.nonNegativeInteger)
                unqualified, qualified = _CARDINALITIES[name]
                if not fillers or fillers[0] in (OWL.Thing, RDFS.Literal):
                    return self.node(OWL.Restriction, {OWL.onProperty: prop, unqualified: number})
                on = OWL.onDataRange if name.startswith("Data") else OWL.onClass
                return self.node(OWL.Restriction, {OWL.onProperty: prop, qualified: number, on: fillers[0]})
        # To owlready2 a property assertion is any triple. This one tells which node it makes for the expression.
        node = self.new_blank()
        self._for_owlready.append(
            f'<ObjectPropertyAssertion><Class IRI="{_NAMES}"/>{self._placeholder(node)}'
            f"<{name}>{''.join(map(self._placeholder, operands))}</{name}></ObjectPropertyAssertion>"
        )
        return node

    def triples(self) -> Iterator[Triple]:
        yield from self._triples
        if self._for_owlready:
            xml = f'<Axioms xmlns="{OWL.base}">{"".join(self._for_owlready)}</Axioms>'
            written = _parse_with_owlready(xml, self._held, self.new_blank)
            ours = {theirs: node for node, predicate, theirs in written if predicate == iri(_NAMES)}
            yield from ((ours.get(s, s), p, o) for s, p, o in written if p != iri(_NAMES))

    def _placeholder(self, term: Term) -> str:
        self._held.append(term)
        return f'<Class IRI="{_HELD}{len(self._held) - 1}"/>'


def _parse_with_owlready(xml: str, held: Sequence[Term], new_blank: Callable[[], Term]) -> list[Triple]:
    from owlready2 import owlxml_2_ntriples

    def term(value: str) -> Term:
        if value.startswith(_HELD) and value != _NAMES:
            return held[int(value.removeprefix(_HELD))]
        return value if value.startswith("_") else iri(value)

    triples: list[Triple] = []
    owlxml_2_ntriples.parse(
        BytesIO(xml.encode()),
        lambda s, p, o: triples.append((term(s), term(p), term(o))),
        lambda s, p, text, datatype: triples.append((term(s), term(p), literal(text, iri(datatype)))),
        new_blank,
    )
    return triples
