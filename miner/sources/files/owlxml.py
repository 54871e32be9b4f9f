"""OWL/XML, mapped to RDF by owlready2 (https://www.w3.org/TR/owl2-mapping-to-rdf/, section 2).

Only its parser is used, which follows no import. It must be shielded: it rewrites literals and some IRIs, splits
anonymous individuals, mixes up nested cardinalities, and drops keys, negative assertions and all but two members of an
equivalence. So it is given placeholders for terms, and what it would get wrong is spelled out for it as plain triples.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from urllib.parse import urljoin
from xml.etree.ElementTree import Element, ParseError, XMLParser, tostring

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, literal
from miner.rdf.vocabulary import BUILTIN_PREFIXES, OWL, RDF, RDFS, SWRL, XSD
from miner.sources.files import limits
from miner.sources.files.spelling import is_relative
from miner.sources.files.streams import stream_of

_XML = "{http://www.w3.org/XML/1998/namespace}"
_HELD = "held://"
_ENTITIES = {
    "Class": OWL.Class,
    "Datatype": RDFS.Datatype,
    "ObjectProperty": OWL.ObjectProperty,
    "DataProperty": OWL.DatatypeProperty,
    "AnnotationProperty": OWL.AnnotationProperty,
    "NamedIndividual": OWL.NamedIndividual,
}
_CARDINALITIES = {
    f"{sort}{bound}Cardinality": predicates
    for sort in ("Object", "Data")
    for bound, predicates in {
        "Min": (OWL.minCardinality, OWL.minQualifiedCardinality),
        "Max": (OWL.maxCardinality, OWL.maxQualifiedCardinality),
        "Exact": (OWL.cardinality, OWL.qualifiedCardinality),
    }.items()
}
_EQUIVALENCES = {
    "EquivalentClasses": OWL.equivalentClass,
    "DatatypeDefinition": OWL.equivalentClass,
    "EquivalentObjectProperties": OWL.equivalentProperty,
    "EquivalentDataProperties": OWL.equivalentProperty,
    "SameIndividual": OWL.sameAs,
}
_LEFT_TO_OWLREADY = {
    1: """ObjectComplementOf ObjectHasSelf ObjectInverseOf FunctionalObjectProperty FunctionalDataProperty
        InverseFunctionalObjectProperty ReflexiveObjectProperty IrreflexiveObjectProperty SymmetricObjectProperty
        AsymmetricObjectProperty TransitiveObjectProperty""",
    2: """SubClassOf SubObjectPropertyOf SubDataPropertyOf SubAnnotationPropertyOf ClassAssertion
        InverseObjectProperties ObjectPropertyDomain DataPropertyDomain AnnotationPropertyDomain ObjectPropertyRange
        DataPropertyRange AnnotationPropertyRange ObjectSomeValuesFrom ObjectAllValuesFrom DataSomeValuesFrom
        DataAllValuesFrom ObjectHasValue DataHasValue""",
    None: """ObjectIntersectionOf ObjectUnionOf ObjectOneOf DataOneOf ObjectPropertyChain DatatypeRestriction
        DisjointClasses DisjointObjectProperties DisjointDataProperties DifferentIndividuals DisjointUnion""",
}
_OPERANDS = {tag: number for number, tags in _LEFT_TO_OWLREADY.items() for tag in tags.split()}
"""The number of operands of each; None for one or more."""
_EXPRESSION = re.compile(r"(Object|Data)\w+(Of|From|Value|Self|Chain|Restriction)")


class _Unreadable(Exception):
    pass


def owl_rows(xml: Iterator[bytes], label: str, base: str, prefixes: dict[str, str]) -> Iterator[tuple[Term, ...]]:
    """The triples of an ontology, less the annotations of its axioms. The XML must have no DOCTYPE."""
    from owlready2 import owlxml_2_ntriples

    parser = XMLParser()
    try:
        for chunk in xml:
            parser.feed(chunk)
        root = parser.close()
    except ParseError as error:  # its line is not that of the file
        raise MinerError(f"{label} is not well-formed XML ({str(error).partition(':')[0]}). Mend it.") from None
    level = [root]
    for _ in range(limits.TREE_NESTING):
        level = [child for element in level for child in element]
    if level:
        raise limits.Exceeded(f"its expressions are nested more than {limits.TREE_NESTING} deep")
    shield = _Shield(root, base, prefixes)
    for number, axiom in enumerate(root, 1):
        try:
            shield.add_axiom(axiom)
        except _Unreadable as error:
            raise MinerError(f"{label}, in {_tag(axiom)} (element {number} of the ontology): {error}.") from None

    rows: list[tuple[Term, ...]] = []

    def term(value: str) -> Term:
        if value.startswith(_HELD):
            return shield.terms[int(value.removeprefix(_HELD))]
        return value if value.startswith("_") else iri(value)

    owlxml_2_ntriples.parse(
        stream_of(iter([tostring(shield.axioms)])),
        lambda *triple: rows.append(tuple(map(term, triple))),
        lambda subject, predicate, text, datatype: rows.append(
            (term(subject), term(predicate), literal(text, iri(datatype)))
        ),
        shield.new_blank,
    )
    return iter(rows)


def _tag(element: Element) -> str:
    return element.tag.removeprefix(f"{{{OWL.base}}}")


class _Shield:
    def __init__(self, root: Element, base: str, prefixes: dict[str, str]) -> None:
        self.axioms = Element("Axioms", xmlns=OWL.base)
        self.terms: list[Term] = []
        self._numbers = count()
        self._anonymous: dict[str, Term] = {}
        self._base = root.get(f"{_XML}base") or root.get("ontologyIRI") or base
        prefixes.update((child.get("name", ""), child.get("IRI", "")) for child in root if _tag(child) == "Prefix")
        self._prefixes = BUILTIN_PREFIXES | prefixes
        self._ontology = iri(root.attrib["ontologyIRI"]) if "ontologyIRI" in root.attrib else self.new_blank()
        self._state(self._ontology, RDF.type, OWL.Ontology)
        if version := root.get("versionIRI"):
            self._state(self._ontology, OWL.versionIRI, iri(version))

    def new_blank(self) -> Term:
        return f"_:b{next(self._numbers)}"

    def add_axiom(self, axiom: Element) -> None:
        tag = _tag(axiom)
        parts = [child for child in axiom if _tag(child) != "Annotation"]
        match tag, parts:
            case "Prefix", _:
                pass
            case "Import", _:
                self._state(self._ontology, OWL.imports, self._resolve(axiom.text or ""))
            case "Annotation", [prop, value]:
                self._state(self._ontology, prop, value)
            case "Declaration", [entity] if _tag(entity) in _ENTITIES:
                self._state(entity, RDF.type, _ENTITIES[_tag(entity)])
            case "ObjectPropertyAssertion", [prop, subject, obj] if _tag(prop) == "ObjectInverseOf" and len(prop) == 1:
                self._state(obj, prop[0], subject)
            case "ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion", [prop, subject, obj]:
                self._state(subject, prop, obj)
            case "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion", [prop, subject, obj]:
                target = OWL.targetValue if "Data" in tag else OWL.targetIndividual
                self._node(
                    OWL.NegativePropertyAssertion,
                    {OWL.sourceIndividual: subject, OWL.assertionProperty: prop, target: obj},
                )
            case "DifferentIndividuals", [one, other]:
                self._state(one, OWL.differentFrom, other)
            case "HasKey", [of_class, *properties]:
                self._state(of_class, OWL.hasKey, self._list(properties))
            case "DLSafeRule", _:
                self._node(SWRL.Imp, {})  # enough for the rule to be reported as an axiom that no reasoner takes
            case _, [_, *_] if tag in _EQUIVALENCES:
                for one, other in pairwise(parts):
                    self._state(one, _EQUIVALENCES[tag], other)
            case _:
                self.axioms.append(self._for_owlready(tag, parts))

    def _operand(self, part: Element | Term) -> Element:
        term = self._term(part) if isinstance(part, Element) else part
        if term is None:
            assert isinstance(part, Element)
            if not _EXPRESSION.fullmatch(_tag(part)):
                raise _Unreadable(f"{_tag(part)} cannot be an operand")
            return self._for_owlready(_tag(part), list(part))
        self.terms.append(term)
        return Element("Class", IRI=f"{_HELD}{len(self.terms) - 1}")

    def _for_owlready(self, tag: str, parts: list[Element]) -> Element:
        if tag not in _OPERANDS or not parts or _OPERANDS[tag] not in (None, len(parts)):
            raise _Unreadable(f"OWL 2 has no {tag} with {len(parts)} operands")
        element = Element(tag)
        element.extend([self._operand(part) for part in parts])
        return element

    def _term(self, element: Element) -> Term | None:
        """The term of an entity or a literal, or of an expression that is spelled out here. None for any other."""
        tag, text = _tag(element), element.text or ""
        match tag, list(element):
            case _, [] if tag in _ENTITIES and "IRI" in element.attrib:
                return self._resolve(element.attrib["IRI"])
            case _, [] if tag in _ENTITIES or tag == "AbbreviatedIRI":
                return self._expand(element.get("abbreviatedIRI", text))
            case "IRI", []:
                return self._resolve(text)
            case "AnonymousIndividual", []:
                return self._anonymous.setdefault(element.get("nodeID", ""), self.new_blank())
            case "Literal", []:
                datatype = self._resolve(element.get("datatypeIRI", RDF.PlainLiteral[1:-1]))
                plain = datatype in (RDF.PlainLiteral, RDF.langString)
                return literal(text, XSD.string if plain else datatype, element.get(f"{_XML}lang", ""))
            case "FacetRestriction", [value]:
                self._state(node := self.new_blank(), self._resolve(element.get("facet", "")), value)
                return node
            case "DataComplementOf", [operand]:
                return self._node(RDFS.Datatype, {OWL.datatypeComplementOf: operand})
            case "DataIntersectionOf" | "DataUnionOf", operands:
                operator = OWL.unionOf if tag == "DataUnionOf" else OWL.intersectionOf
                return self._node(RDFS.Datatype, {operator: self._list(operands)})
            case _, [prop, *filler] if tag in _CARDINALITIES and len(filler) < 2:
                number = literal(element.get("cardinality", ""), XSD.nonNegativeInteger)
                unqualified, qualified = _CARDINALITIES[tag]
                if not filler or (not len(filler[0]) and self._term(filler[0]) in (OWL.Thing, RDFS.Literal)):
                    return self._node(OWL.Restriction, {OWL.onProperty: prop, unqualified: number})
                on = OWL.onDataRange if tag.startswith("Data") else OWL.onClass
                return self._node(OWL.Restriction, {OWL.onProperty: prop, qualified: number, on: filler[0]})
        return None

    def _state(self, subject: Element | Term, predicate: Element | Term, obj: Element | Term) -> None:
        """To owlready2, a property assertion is any triple."""
        triple = Element("ObjectPropertyAssertion")
        triple.extend([self._operand(part) for part in (predicate, subject, obj)])
        self.axioms.append(triple)

    def _node(self, of_type: Term, parts: dict[Term, Element | Term]) -> Term:
        node = self.new_blank()
        for predicate, obj in {RDF.type: of_type, **parts}.items():
            self._state(node, predicate, obj)
        return node

    def _list(self, members: Sequence[Element]) -> Term:
        rest = RDF.nil
        for member in reversed(members):
            self._state(node := self.new_blank(), RDF.first, member)
            self._state(node, RDF.rest, rest)
            rest = node
        return rest

    def _resolve(self, address: str) -> Term:
        address = address.strip()
        if not is_relative(iri(address)):
            return iri(address)
        # The OWL API shortens an IRI by cutting the base off its front, even where that is no relative IRI.
        if address.startswith("#") or self._base.endswith("#"):
            return iri(self._base.partition("#")[0] + "#" + address.removeprefix("#"))
        return iri(self._base + address if address.startswith("/") else urljoin(self._base, address))

    def _expand(self, name: str) -> Term:
        prefix, _, local = name.strip().partition(":") if ":" in name else ("", "", name.strip())
        if not name or prefix not in self._prefixes:
            raise _Unreadable(f"the name {name!r} has no declared prefix. Add a Prefix, or write the IRI out")
        return iri(self._prefixes[prefix] + local)
