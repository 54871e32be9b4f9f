"""From frames to the triples of OWL, after section 5 of the specification."""

import re
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO

from miner.rdf.terms import Term, Triple, is_blank, literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD
from miner.sources.files.obo.frames import INSTANCE, TERM, TYPEDEF, Clause, Frame, read_frames
from miner.sources.files.obo.ids import OBO, Names, imported
from miner.sources.files.owl.constructs import Unreadable
from miner.sources.files.owl.expression_triples import Graph
from miner.sources.files.owl.functional import read_functional
from miner.sources.files.owl.ontology import Ontology

_BETWEEN_CLASSES = {"is_a": RDFS.subClassOf, "equivalent_to": OWL.equivalentClass, "disjoint_from": OWL.disjointWith}
_DEFINITIONS = {"intersection_of": OWL.intersectionOf, "union_of": OWL.unionOf}
_OF_ANY_PROPERTY = {"is_a": RDFS.subPropertyOf, "domain": RDFS.domain, "range": RDFS.range}
_OF_RELATIONS = _OF_ANY_PROPERTY | {
    "intersection_of": RDFS.subPropertyOf,
    "equivalent_to": OWL.equivalentProperty,
    "disjoint_from": OWL.propertyDisjointWith,
    "inverse_of": OWL.inverseOf,
}
_CHARACTERISTICS = {
    "is_transitive": OWL.TransitiveProperty,
    "is_reflexive": OWL.ReflexiveProperty,
    "is_symmetric": OWL.SymmetricProperty,
    "is_asymmetric": OWL.AsymmetricProperty,
    "is_functional": OWL.FunctionalProperty,
    "is_inverse_functional": OWL.InverseFunctionalProperty,
}
_BOUNDS = {"cardinality": "Exact", "minCardinality": "Min", "maxCardinality": "Max"}
_PREDECLARED = {
    "": OBO,
    "oboInOwl": "http://www.geneontology.org/formats/oboInOwl#",
    "dc": "http://purl.org/dc/elements/1.1/",
}


def obo_triples(ontology: Ontology) -> Iterator[Triple]:
    frames = read_frames(ontology)
    mapping = _Mapping(ontology, frames)
    mapping.add_header(frames[0])
    for frame in frames[1:]:
        mapping.add(frame)
    ontology.prefixes.update({"obo": OBO} | mapping.names.idspaces)
    yield from mapping.graph.triples()
    yield from _owl_axioms(ontology, "\n".join(frames[0].values("owl-axioms")))
    yield from ontology.triples()


def _owl_axioms(ontology: Ontology, text: str) -> Iterator[Triple]:
    """The header's axioms in functional syntax: bare in the specification, a whole document from the OWL API."""
    if not text:
        return
    if not re.match(r"\s*(?:Prefix|Ontology)\s*\(", text):
        text = f"Ontology({text}\n)"
    label = f"the owl-axioms of {ontology.document.label}"
    document = replace(ontology.document, label=label, open=lambda: BytesIO(text.encode()))
    read_functional(inner := Ontology(document, dict(_PREDECLARED), ontology.notes, ontology.strict))
    for triple in inner.triples():
        subject, predicate, obj = (f"_:owl{term[2:]}" if is_blank(term) else term for term in triple)
        if not (is_blank(subject) and obj == OWL.Ontology):
            yield subject, predicate, obj


class _Mapping:
    def __init__(self, ontology: Ontology, frames: list[Frame]) -> None:
        self.graph = Graph()
        self.names = Names(frames)
        self._ontology = ontology
        typedefs = [frame for frame in frames if frame.kind == TYPEDEF]
        self._declared = {frame.id for frame in typedefs}
        self._metadata = {self.names[frame.id] for frame in typedefs if "true" in frame.values("is_metadata_tag")}
        self._class_level = {self.names[frame.id] for frame in typedefs if "true" in frame.values("is_class_level")}
        # OBO 1.2 has datatype properties, which only their range gives away.
        self._valued = {
            self.names[frame.id] for frame in typedefs if any(r.startswith("xsd:") for r in frame.values("range"))
        }
        self._has_imports = bool(frames[0].values("import"))

    def add_header(self, header: Frame) -> None:
        node = self.names.ontology if header.values("ontology") else self.graph.new_blank()
        self.graph.add(node, RDF.type, OWL.Ontology)
        for version in header.values("data-version") if not is_blank(node) else ():
            self.graph.add(node, OWL.versionIRI, self.names.version(version))
        for reference in header.values("import"):
            self.graph.add(node, OWL.imports, imported(reference, self._ontology.document.base))

    def add(self, frame: Frame) -> None:
        subject = self.names[frame.id]
        self.graph.add(subject, RDF.type, self._declared_as(frame.kind, subject))
        add_clause = {TERM: self._of_term, TYPEDEF: self._of_typedef, INSTANCE: self._of_instance}[frame.kind]
        definitions: dict[str, list[Clause]] = {}
        for clause in frame.clauses:
            if clause.tag == "name":
                self.graph.add(subject, RDFS.label, literal(clause.values[0]))
            elif clause.tag == "is_obsolete":
                if clause.values[0] == "true":
                    self.graph.add(subject, OWL.deprecated, literal("true", XSD.boolean))
            elif frame.kind == TERM and clause.tag in _DEFINITIONS:
                definitions.setdefault(clause.tag, []).append(clause)
            else:
                try:
                    add_clause(subject, clause)
                except Unreadable as reason:
                    self._leave_out(clause, reason)
        for clauses in definitions.values():
            try:
                self._define(subject, clauses)
            except Unreadable as reason:
                self._leave_out(clauses[0], reason)

    def _declared_as(self, kind: str, subject: Term) -> Term:
        if kind != TYPEDEF:
            return OWL.Class if kind == TERM else OWL.NamedIndividual
        if subject in self._metadata:
            return OWL.AnnotationProperty
        return OWL.DatatypeProperty if subject in self._valued else OWL.ObjectProperty

    def _leave_out(self, clause: Clause, reason: Unreadable) -> None:
        self._ontology.leave_out(f"line {clause.line}", f"{clause.tag}: {' '.join(clause.values)}", reason)

    def _of_term(self, subject: Term, clause: Clause) -> None:
        if clause.tag == "relationship":
            relation = self._relation(clause.values[0])
            if relation in self._metadata or relation in self._class_level:
                return  # an annotation
        _check(clause)
        predicate = _BETWEEN_CLASSES.get(clause.tag, RDFS.subClassOf)
        self.graph.add(self._narrowed(subject, clause), predicate, self._expression(clause))

    def _define(self, subject: Term, clauses: list[Clause]) -> None:
        """All the intersection_of clauses of a term are one axiom, and so are all its union_of clauses."""
        different = {(clause.values, *sorted(clause.qualifiers.items())): clause for clause in clauses}
        if len(different) < 2:
            raise Unreadable(f"{clauses[0].tag} needs at least two clauses")
        for clause in clauses:
            _check(clause)
        members = list(dict.fromkeys(self._expression(clause) for clause in different.values()))
        definition = self._boolean(_DEFINITIONS[clauses[0].tag], members)
        general = next((clause for clause in clauses if "gci_relation" in clause.qualifiers), clauses[0])
        self.graph.add(self._narrowed(subject, general), OWL.equivalentClass, definition)

    def _narrowed(self, subject: Term, clause: Clause) -> Term:
        """With {gci_relation="r", gci_filler="C"}, a clause is about the term's instances that have some r in C."""
        if "gci_relation" not in clause.qualifiers:
            return subject
        relation, filler = self._relation(clause.qualifiers["gci_relation"]), clause.qualifiers["gci_filler"]
        some = self._restriction(relation, OWL.someValuesFrom, self.names[filler])
        return self._boolean(OWL.intersectionOf, [subject, some])

    def _expression(self, clause: Clause) -> Term:
        """The class that a clause names, or the restriction of its relation (section 5.3)."""
        filler, qualifiers = self.names[clause.values[-1]], clause.qualifiers
        if len(clause.values) == 1:
            return filler
        relation = self._relation(clause.values[0])
        bounds = {name: str(int(qualifiers[name])) for name in _BOUNDS if name in qualifiers}
        if "0" in (bounds.get("cardinality"), bounds.get("maxCardinality")):
            complement = self.graph.node(OWL.Class, {OWL.complementOf: filler})
            return self._restriction(relation, OWL.allValuesFrom, complement)
        if bounds:
            parts = [
                self.graph.expression(f"Object{_BOUNDS[name]}Cardinality", [bounds[name], relation, filler])
                for name in (["cardinality"] if "cardinality" in bounds else bounds)
            ]
        elif qualifiers.get("all_only") == "true":
            quantifiers = [OWL.someValuesFrom] * (qualifiers.get("all_some") == "true") + [OWL.allValuesFrom]
            parts = [self._restriction(relation, quantifier, filler) for quantifier in quantifiers]
        else:
            quantifier = OWL.hasValue if relation in self._class_level else OWL.someValuesFrom
            return self._restriction(relation, quantifier, filler)
        return self._boolean(OWL.intersectionOf, parts)

    def _restriction(self, relation: Term, quantifier: Term, filler: Term) -> Term:
        return self.graph.node(OWL.Restriction, {OWL.onProperty: relation, quantifier: filler})

    def _boolean(self, operator: Term, members: list[Term]) -> Term:
        return self.graph.node(OWL.Class, {operator: self.graph.sequence(members)}) if members[1:] else members[0]

    def _of_typedef(self, subject: Term, clause: Clause) -> None:
        tag, values = clause.tag, clause.values
        if subject in self._metadata and tag not in _OF_ANY_PROPERTY:
            return
        if tag in _OF_RELATIONS:
            target = self.names[values[0]] if tag in ("domain", "range") else self._relation(values[0])
            self.graph.add(subject, _OF_RELATIONS[tag], target)
        elif tag == "union_of":
            self.graph.add(self._relation(values[0]), RDFS.subPropertyOf, subject)
        elif tag in ("transitive_over", "holds_over_chain", "equivalent_to_chain"):
            chain = [subject] * (tag == "transitive_over") + [self._relation(value) for value in values]
            self.graph.add(subject, OWL.propertyChainAxiom, self.graph.sequence(chain))
        elif tag in _CHARACTERISTICS and values[0] == "true":
            self.graph.add(subject, RDF.type, _CHARACTERISTICS[tag])
        if tag in ("equivalent_to_chain", *_DEFINITIONS):
            label = self._ontology.document.label
            self._ontology.notes.warn(f"{label}: OWL can say only one direction of a relation's {tag}.")

    def _of_instance(self, subject: Term, clause: Clause) -> None:
        match clause.values:
            case [of_class]:
                self.graph.add(subject, RDF.type, self.names[of_class])
            case [relation, target]:
                self.graph.add(subject, self._relation(relation), self.names[target])
            case [relation, text, datatype]:
                self.graph.add(subject, self._relation(relation), literal(text, self.names[datatype]))

    def _relation(self, name: str) -> Term:
        if self._has_imports and ":" not in name and name not in self._declared:
            self._ontology.notes.gap(
                "axiom",
                f"{self._ontology.document.label} has no [Typedef] for {name}, so it is not known to be a relation of "
                "an import. Add the [Typedef], with the relation's id as an xref.",
            )
        return self.names[name]


def _check(clause: Clause) -> None:
    """Raises `Unreadable` if the qualifiers are malformed."""
    if ("gci_relation" in clause.qualifiers) != ("gci_filler" in clause.qualifiers):
        raise Unreadable("gci_relation and gci_filler go together")
    for name, value in clause.qualifiers.items():
        if name in _BOUNDS and not re.fullmatch(r"[0-9]{1,18}", value):
            raise Unreadable(f"its {name} is not a natural number")
