"""From axioms to triples, after https://www.w3.org/TR/owl2-mapping-to-rdf/, section 2.

Rules are written in SWRL's vocabulary (https://www.w3.org/submissions/SWRL/, section 5), as the OWL API does.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from miner.rdf.terms import Term, Triple, is_blank
from miner.rdf.vocabulary import OWL, RDF, RDFS, SWRL, is_builtin
from miner.sources.files.owl.constructs import CHARACTERISTICS, ENTITIES, Construct, Operand, typed_entities
from miner.sources.files.owl.expression_triples import Graph

_DECLARED_AS = {kind: getattr(OWL, kind) for kind in ENTITIES} | {
    "Datatype": RDFS.Datatype,
    "DataProperty": OWL.DatatypeProperty,
}
_TYPES = {f"{name}ObjectProperty": getattr(OWL, f"{name}Property") for name in CHARACTERISTICS} | {
    "FunctionalDataProperty": OWL.FunctionalProperty
}
_PAIRWISE = {
    name: predicate
    for predicate, names in {
        RDFS.subClassOf: "SubClassOf",
        RDFS.subPropertyOf: "SubObjectPropertyOf SubDataPropertyOf SubAnnotationPropertyOf",
        RDFS.domain: "ObjectPropertyDomain DataPropertyDomain AnnotationPropertyDomain",
        RDFS.range: "ObjectPropertyRange DataPropertyRange AnnotationPropertyRange",
        OWL.inverseOf: "InverseObjectProperties",
        OWL.equivalentClass: "EquivalentClasses DatatypeDefinition",
        OWL.equivalentProperty: "EquivalentObjectProperties EquivalentDataProperties",
        OWL.sameAs: "SameIndividual",
        OWL.disjointWith: "DisjointClasses",
        OWL.propertyDisjointWith: "DisjointObjectProperties DisjointDataProperties",
        OWL.differentFrom: "DifferentIndividuals",
    }.items()
    for name in names.split()
}
_NARY = {
    "DisjointClasses": (OWL.AllDisjointClasses, OWL.members),
    "DisjointObjectProperties": (OWL.AllDisjointProperties, OWL.members),
    "DisjointDataProperties": (OWL.AllDisjointProperties, OWL.members),
    "DifferentIndividuals": (OWL.AllDifferent, OWL.distinctMembers),
}
_ARGUMENTS = (SWRL.argument1, SWRL.argument2)
_ATOMS = {
    "ClassAtom": (SWRL.ClassAtom, SWRL.classPredicate, SWRL.argument1),
    "DataRangeAtom": (SWRL.DataRangeAtom, SWRL.dataRange, SWRL.argument1),
    "ObjectPropertyAtom": (SWRL.IndividualPropertyAtom, SWRL.propertyPredicate, *_ARGUMENTS),
    "DataPropertyAtom": (SWRL.DatavaluedPropertyAtom, SWRL.propertyPredicate, *_ARGUMENTS),
    "SameIndividualAtom": (SWRL.SameIndividualAtom, *_ARGUMENTS),
    "DifferentIndividualsAtom": (SWRL.DifferentIndividualsAtom, *_ARGUMENTS),
}
"""The class of each atom, and the predicates of its operands."""


class Mapping:
    """The triples of the axioms that are added. An axiom that is added twice is written once."""

    def __init__(self) -> None:
        self._graph = Graph()
        self._anonymous: dict[Term, Term] = defaultdict(self._graph.new_blank)
        self._ontology: Term | None = None
        self._seen: set[Construct] = set()
        self._nodes: dict[tuple[str, frozenset[Operand]], Term] = {}

    def add(self, axiom: Construct) -> None:
        """Raises `Unreadable`, and adds nothing, if the axiom is malformed."""
        if axiom in self._seen and axiom.name not in ("Ontology", "Import", "Annotation"):
            return
        entities = typed_entities(axiom)
        self._seen.add(axiom)
        for kind, entity in sorted(entities):
            if _implies_declaration(axiom, kind) and not is_builtin(entity):
                self._graph.add(entity, RDF.type, _DECLARED_AS[kind])
        if axiom.name == "Ontology":
            self._begin_ontology(*map(self._term, axiom.operands))
        elif node := self._axiom_node(axiom):
            self._annotate(node, axiom.annotations)
        else:
            of_type = OWL.Annotation if axiom.name == "Annotation" else OWL.Axiom
            for triple in self._main_triples(axiom):
                self._state(triple, of_type, axiom.annotations)

    def triples(self) -> Iterator[Triple]:
        return self._graph.triples()

    def _begin_ontology(self, name: Term | None = None, version: Term | None = None) -> Term:
        self._ontology = name or self._graph.new_blank()
        self._graph.add(self._ontology, RDF.type, OWL.Ontology)
        if version:
            self._graph.add(self._ontology, OWL.versionIRI, version)
        return self._ontology

    def _axiom_node(self, axiom: Construct) -> Term | None:
        """The node of an axiom that has one of its own."""
        name, operands, _ = axiom
        if name in _NARY and len(operands) > 2:
            # Its node identifies it, so a copy with another order or other annotations would count as a second axiom.
            if (key := (name, frozenset(operands))) not in self._nodes:
                of_type, predicate = _NARY[name]
                self._nodes[key] = self._graph.node(of_type, {predicate: self._sequence(operands)})
            return self._nodes[key]
        if name.startswith("Negative"):
            prop, source, target = map(self._term, operands)
            predicate = OWL.targetValue if "Data" in name else OWL.targetIndividual
            parts = {OWL.sourceIndividual: source, OWL.assertionProperty: prop, predicate: target}
            return self._graph.node(OWL.NegativePropertyAssertion, parts)
        if name == "DLSafeRule":
            return self._graph.node(SWRL.Imp, {SWRL.body: self._term(operands[0]), SWRL.head: self._term(operands[1])})
        return None

    def _main_triples(self, axiom: Construct) -> Iterable[Triple]:
        name, term = axiom.name, self._term
        match name, axiom.operands:
            case "Import", [address]:
                return [(self._ontology or self._begin_ontology(), OWL.imports, term(address))]
            case "Annotation", [prop, value]:
                return [(self._ontology or self._begin_ontology(), term(prop), term(value))]
            case "Declaration", [Construct() as entity]:
                return [(term(entity), RDF.type, _DECLARED_AS[entity.name])]
            case "ClassAssertion", [of_class, individual]:
                return [(term(individual), RDF.type, term(of_class))]
            case "ObjectPropertyAssertion", [Construct("ObjectInverseOf", [prop]), subject, obj]:
                return self._main_triples(Construct(name, (prop, obj, subject)))
            case "ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion", [prop, subject, obj]:
                return [(term(subject), term(prop), term(obj))]
            case "SubObjectPropertyOf", [Construct("ObjectPropertyChain", chain), prop]:
                return [(term(prop), OWL.propertyChainAxiom, self._sequence(chain))]
            case "HasKey" | "DisjointUnion", [of_class, *members]:
                predicate = OWL.hasKey if name == "HasKey" else OWL.disjointUnionOf
                return [(term(of_class), predicate, self._sequence(members))]
            case _, [prop] if name in _TYPES:
                return [(term(prop), RDF.type, _TYPES[name])]
        # The OWL API keeps operands in a set, so it saves `EquivalentClasses(A A)` with one.
        operands = axiom.operands * 2 if len(axiom.operands) == 1 else axiom.operands
        return [(one, _PAIRWISE[name], other) for one, other in pairwise(map(term, operands))]

    def _state(self, triple: Triple, of_type: Term, annotations: Sequence[Construct]) -> None:
        source, predicate, target = self._graph.add(*triple)
        if annotations:
            parts = {OWL.annotatedSource: source, OWL.annotatedProperty: predicate, OWL.annotatedTarget: target}
            self._annotate(self._graph.node(of_type, parts), annotations)

    def _annotate(self, node: Term, annotations: Sequence[Construct]) -> None:
        for _, (prop, value), nested in annotations:
            self._state((node, self._term(prop), self._term(value)), OWL.Annotation, nested)

    def _sequence(self, members: Iterable[Operand]) -> Term:
        return self._graph.sequence([self._term(member) for member in members])

    def _term(self, operand: Operand) -> Term:
        if isinstance(operand, str):
            return self._anonymous[operand] if is_blank(operand) else operand
        graph, name, terms = self._graph, operand.name, [self._term(part) for part in operand.operands]
        if name in ENTITIES:
            return terms[0]
        if name == "Variable":
            return graph.add(terms[0], RDF.type, SWRL.Variable)[0]
        if name in ("Body", "Head"):
            return graph.sequence(terms, SWRL.AtomList)
        if name == "BuiltInAtom":
            return graph.node(SWRL.BuiltinAtom, {SWRL.builtin: terms[0], SWRL.arguments: graph.sequence(terms[1:])})
        if name in _ATOMS:
            return graph.node(_ATOMS[name][0], dict(zip(_ATOMS[name][1:], terms, strict=True)))
        return graph.expression(name, terms)


def _implies_declaration(axiom: Construct, kind: str) -> bool:
    """Whether triples alone would lose the kind, as they do for a property or a datatype.

    The OWL API takes any property that it does not know for an annotation property, so that use of one proves nothing.
    It drops an `owl:equivalentClass` between undeclared names, which could be datatypes.
    """
    if kind == "Class":
        return axiom.name == "EquivalentClasses"
    if kind == "AnnotationProperty":
        return "AnnotationProperty" in axiom.name
    return kind in ("ObjectProperty", "DataProperty", "Datatype")
