"""OWL/XML (https://www.w3.org/TR/owl2-xml-serialization/)."""

from urllib.parse import urljoin
from xml.etree.ElementTree import Element, ParseError, XMLParser

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, literal
from miner.rdf.vocabulary import OWL, RDF, XSD
from miner.sources.files import limits
from miner.sources.files.owl.constructs import ENTITIES, Construct, Operand, Unreadable
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.spelling import is_relative
from miner.sources.files.xml import Rewriter

_XML = "{http://www.w3.org/XML/1998/namespace}"
_HOLD_TEXT = ("IRI", "AbbreviatedIRI", "Literal", "Import")


def read_owl_xml(ontology: Ontology) -> None:
    root = _tree(ontology)
    reader = _Reader(ontology, root.get(f"{_XML}base") or root.get("ontologyIRI") or ontology.document.base)
    ontology.prefixes.update(
        (child.get("name", ""), child.attrib["IRI"])
        for child in root
        if _tag(child) == "Prefix" and "IRI" in child.attrib
    )
    names = [
        root.attrib[key] for key in ("ontologyIRI", "versionIRI") if key in root.attrib and root.get("ontologyIRI")
    ]
    ontology.add(Construct("Ontology", tuple(map(iri, names))))
    for number, text in enumerate([root.text, *(child.tail for child in root)]):
        if text and text.strip():
            ontology.leave_out(f"after element {number} of the ontology", text, "this is text, not an axiom")
    for number, element in enumerate(root, 1):
        try:
            if _tag(element) != "Prefix" or len(element):
                ontology.add(reader.construct(element))
        except Unreadable as reason:
            ontology.leave_out(f"element {number} of the ontology", _sketch(element), reason)


def _tree(ontology: Ontology) -> Element:
    parser = XMLParser()
    try:
        for chunk in Rewriter(ontology.document).rewrite():
            parser.feed(chunk)
        root: Element = parser.close()
    except ParseError as error:  # its line is not that of the file
        reason = str(error).partition(":")[0]
        raise MinerError(f"{ontology.document.label} is not well-formed XML ({reason}). Mend it.") from None
    level = [root]
    for _ in range(limits.TREE_NESTING):
        level = [child for element in level for child in element]
    if level:
        raise limits.Exceeded(f"its expressions are nested more than {limits.TREE_NESTING} deep")
    return root


def _tag(element: Element) -> str:
    return element.tag.removeprefix(f"{{{OWL.base}}}")


def _sketch(element: Element) -> str:
    """The element in the manner of functional syntax, whatever it holds."""
    parts = [*element.attrib.values(), (element.text or "").strip(), *map(_sketch, element)]
    return f"{_tag(element)}({' '.join(filter(None, parts))})"


class _Reader:
    def __init__(self, ontology: Ontology, base: str) -> None:
        self._ontology = ontology
        self._base = base

    def construct(self, element: Element) -> Construct:
        tag, first = _tag(element), list[Operand]()
        _check_content(element)
        if tag in ENTITIES or tag in ("Variable", "BuiltInAtom"):
            first.append(self._name(element))
        elif tag == "Import":
            first.append(self._resolve(element.text or ""))
        elif tag == "FacetRestriction":
            first.append(self._resolve(_attribute(element, "facet")))
        elif tag.endswith("Cardinality"):
            first.append(_attribute(element, "cardinality").strip().removeprefix("+") or "?")
        operands = [self._operand(child) for child in element if _tag(child) != "Annotation"]
        annotations = [self.construct(child) for child in element if _tag(child) == "Annotation"]
        return Construct(tag, (*first, *operands), tuple(annotations))

    def _operand(self, element: Element) -> Operand:
        tag, text = _tag(element), element.text or ""
        if tag not in ("IRI", "AbbreviatedIRI", "Literal", "AnonymousIndividual"):
            return self.construct(element)
        if len(element):
            raise Unreadable(f"{tag} cannot hold elements")
        match tag:
            case "IRI":
                return self._resolve(text)
            case "AbbreviatedIRI":
                return self._ontology.expand(text.strip())
            case "AnonymousIndividual":
                return "_:" + _attribute(element, "nodeID").removeprefix("_:")
        datatype = self._resolve(element.attrib["datatypeIRI"]) if "datatypeIRI" in element.attrib else XSD.string
        plain = datatype in (RDF.PlainLiteral, RDF.langString)
        return literal(text, XSD.string if plain else datatype, element.get(f"{_XML}lang", ""))

    def _name(self, element: Element) -> Term:
        if "abbreviatedIRI" in element.attrib and "IRI" not in element.attrib:
            return self._ontology.expand(element.attrib["abbreviatedIRI"].strip())
        return self._resolve(_attribute(element, "IRI"))

    def _resolve(self, address: str) -> Term:
        address = address.strip()
        if not is_relative(iri(address)):
            return iri(address)
        # The OWL API shortens an IRI by cutting the base off its front, even where that is no relative IRI.
        if address.startswith("#") or self._base.endswith("#"):
            return iri(self._base.partition("#")[0] + "#" + address.removeprefix("#"))
        return iri(self._base + address if address.startswith("/") else urljoin(self._base, address))


def _attribute(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise Unreadable(f"{_tag(element)} lacks the attribute {name}")
    return element.attrib[name]


def _check_content(element: Element) -> None:
    texts = [child.tail for child in element] + [element.text] * (_tag(element) not in _HOLD_TEXT)
    if stray := "".join(filter(None, texts)).strip():
        raise Unreadable(f"{_tag(element)} holds the text {stray!r}")
