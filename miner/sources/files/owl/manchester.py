"""The frames of Manchester syntax (https://www.w3.org/TR/owl2-manchester-syntax/), with the OWL API's additions."""

import re
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from itertools import pairwise

from miner.rdf.terms import bare, is_iri, is_literal
from miner.rdf.vocabulary import XSD
from miner.sources.files.owl.constructs import CHARACTERISTICS, Construct, Operand, Unreadable
from miner.sources.files.owl.manchester_expressions import Descriptions
from miner.sources.files.owl.manchester_rules import read_rule
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.owl.tokens import END

_PROPERTY_SECTIONS = {
    "SubPropertyOf": ("Sub{}PropertyOf", "property"),
    "SuperPropertyOf": ("Sub{}PropertyOf", "property"),
    "EquivalentTo": ("Equivalent{}Properties", "property"),
    "DisjointWith": ("Disjoint{}Properties", "property"),
    "Domain": ("{}PropertyDomain", "class"),
    "Characteristics": ("{}Property", "characteristic"),
}
_FRAMES = {
    "Class": {
        "SubClassOf": ("SubClassOf", "class"),
        "SuperClassOf": ("SubClassOf", "class"),
        "EquivalentTo": ("EquivalentClasses", "class"),
        "DisjointWith": ("DisjointClasses", "class"),
        "DisjointUnionOf": ("DisjointUnion", "classes"),
        "HasKey": ("HasKey", "key"),
        "Individuals": ("ClassAssertion", "individual"),
    },
    "ObjectProperty": {
        **{section: (axiom.format("Object"), item) for section, (axiom, item) in _PROPERTY_SECTIONS.items()},
        "Range": ("ObjectPropertyRange", "class"),
        "InverseOf": ("InverseObjectProperties", "property"),
        "SubPropertyChain": ("SubObjectPropertyOf", "chain"),
    },
    "DataProperty": {
        **{section: (axiom.format("Data"), item) for section, (axiom, item) in _PROPERTY_SECTIONS.items()},
        "Range": ("DataPropertyRange", "range"),
    },
    "AnnotationProperty": {
        "SubPropertyOf": ("SubAnnotationPropertyOf", "property"),
        "Domain": ("AnnotationPropertyDomain", "name"),
        "Range": ("AnnotationPropertyRange", "name"),
    },
    "Datatype": {"EquivalentTo": ("DatatypeDefinition", "range")},
    "Individual": {
        "Types": ("ClassAssertion", "class"),
        "Facts": ("PropertyAssertion", "fact"),
        "SameAs": ("SameIndividual", "individual"),
        "DifferentFrom": ("DifferentIndividuals", "individual"),
    },
}
"""The sections of each frame, with the axiom that an item makes, and what an item is."""
_SUBJECT_LAST = {"SuperClassOf", "SuperPropertyOf", "SubPropertyChain", "Types"}
_MISCELLANY = {
    "EquivalentClasses": ("EquivalentClasses", "class"),
    "DisjointClasses": ("DisjointClasses", "class"),
    "EquivalentProperties": ("Equivalent{}Properties", "property"),
    "DisjointProperties": ("Disjoint{}Properties", "property"),
    "SameIndividual": ("SameIndividual", "individual"),
    "DifferentIndividuals": ("DifferentIndividuals", "individual"),
}
_OUTERMOST = {*_FRAMES, *_MISCELLANY, "Prefix", "Ontology", "Import", "Rule"}
_SECTIONS = {"Annotations", *(section for sections in _FRAMES.values() for section in sections)}


def read_manchester(ontology: Ontology) -> None:
    """A malformed item is left out. So is the rest of its frame, if the next frame may begin within it."""
    _Parser(Descriptions(ontology, sorted(_OUTERMOST | _SECTIONS))).read()


class _Parser:
    def __init__(self, tokens: Descriptions) -> None:
        self._tokens = tokens
        self._items: dict[str, Callable[[], Operand]] = {
            "class": tokens.expression,
            "range": partial(tokens.expression, data=True),
            "property": tokens.property,
            "individual": tokens.name,
            "name": lambda: tokens.datatype() if tokens.at_data_range() else tokens.name(),
            "chain": lambda: Construct("ObjectPropertyChain", tokens.listed(tokens.property, "o")),
        }

    def read(self) -> None:
        tokens = self._tokens
        while tokens.peek() in ("Prefix:", "Ontology:"):
            self._frame()
        tokens.find_frames()
        _settle_fractions(tokens)
        while tokens.peek() != END:
            self._frame()

    def _frame(self) -> None:
        tokens, start = self._tokens, self._tokens.position
        keyword = tokens.take().removesuffix(":") if tokens.at_keyword() else None
        try:
            if keyword in _FRAMES:
                self._entity_frame(keyword)
            elif keyword == "Prefix":
                tokens.declare_prefix(tokens.take(), tokens.take())
            elif keyword == "Ontology":
                self._header()
            elif keyword == "Annotations":
                self._section(lambda: self._annotation(self._annotations()))
            elif keyword == "Import":
                self._add(Construct("Import", (tokens.name(),)))
            elif keyword == "Rule":
                self._section(lambda: read_rule(tokens, self._annotations()), whole=True)
            elif keyword in _MISCELLANY:
                self._add(self._miscellaneous(*_MISCELLANY[keyword]))
            else:
                tokens.position = start
                raise tokens.unexpected("the keyword of a frame")
        except Unreadable as reason:
            tokens.position = start + 1
            self._skip_frame()
            tokens.leave_out(start, reason)

    def _header(self) -> None:
        tokens, names = self._tokens, []
        while not tokens.at_keyword() and ":" in tokens.peek():
            names.append(tokens.name())
        tokens.ontology.add(Construct("Ontology", tuple(names)))
        if names:  # as in the OWL API
            base = bare(names[0])
            tokens.ontology.prefixes.setdefault("", base if base.endswith(("#", "/")) else f"{base}#")

    def _entity_frame(self, kind: str) -> None:
        tokens, annotations = self._tokens, self._annotations()
        read = {"Class": tokens.expression, "ObjectProperty": tokens.property, "Datatype": tokens.datatype}
        subject = read.get(kind, tokens.name)()
        self._expect_end()
        if isinstance(subject, str) and is_iri(subject):
            entity = Construct("NamedIndividual" if kind == "Individual" else kind, (subject,))
            self._add(Construct("Declaration", (entity,), annotations))
        while (section := tokens.peek()[:-1]) not in _OUTERMOST and tokens.peek() != END:
            start = tokens.position
            tokens.take()
            if section == "Annotations":
                self._section(partial(self._annotation_assertion, subject))
            elif section in _FRAMES[kind]:
                self._section(
                    partial(self._axiom, kind, section, subject), whole=section in ("DisjointUnionOf", "HasKey")
                )
            else:  # what follows may be about another subject
                self._skip_frame()
                tokens.leave_out(start, f"a frame {kind}: has no section {section}:")

    def _section(self, read: Callable[[], Construct], whole: bool = False) -> None:
        """Read the items of a section, or with `whole` its one axiom."""
        tokens = self._tokens
        while True:
            start = tokens.position
            try:
                axiom = read()
                self._expect_end(",")
                tokens.ontology.add(axiom)
            except Unreadable as reason:
                tokens.position = start
                self._skip_item(whole)
                tokens.leave_out(start - (tokens.all[start - 1] != "," or start == tokens.position), reason)
            if not tokens.accept(","):
                return

    def _skip_item(self, whole: bool) -> None:
        tokens, depth = self._tokens, 0
        with suppress(Unreadable):
            self._annotations()
        while not tokens.at_keyword() and (whole or depth or tokens.peek() != ","):
            token = tokens.take()
            depth += (token in "([{") - (token in ")]}")
            if get_close_matches(token.partition(":")[0].capitalize(), _FRAMES, 1, 0.8):  # a misspelt keyword, perhaps
                self._skip_frame()

    def _skip_frame(self) -> None:
        tokens = self._tokens
        while tokens.peek() != END and not (tokens.at_keyword() and tokens.peek()[:-1] in _OUTERMOST):
            tokens.take()

    def _expect_end(self, *others: str) -> None:
        if not self._tokens.at_keyword() and self._tokens.peek() not in others:
            raise self._tokens.unexpected("a comma or a keyword" if others else "a keyword")

    def _add(self, axiom: Construct) -> None:
        self._expect_end()
        self._tokens.ontology.add(axiom)

    def _annotations(self) -> tuple[Construct, ...]:
        tokens, found = self._tokens, list[Construct]()
        while tokens.accept("," if found else "annotations:"):
            with tokens.nested():
                found.append(self._annotation(self._annotations()))
        return tuple(found)

    def _annotation(self, annotations: tuple[Construct, ...]) -> Construct:
        return Construct("Annotation", (self._tokens.name(), self._tokens.value()), annotations)

    def _annotation_assertion(self, subject: Operand) -> Construct:
        _, (prop, value), annotations = self._annotation(self._annotations())
        return Construct("AnnotationAssertion", (prop, subject, value), annotations)

    def _axiom(self, kind: str, section: str, subject: Operand) -> Construct:
        tokens, annotations = self._tokens, self._annotations()
        name, item = _FRAMES[kind][section]
        operands: tuple[Operand, ...]
        if item == "characteristic":
            word = next((word for word in CHARACTERISTICS if tokens.accept(word.lower())), None)
            if not word:
                raise tokens.unexpected("a characteristic, such as Functional,")
            name, operands = word + name, ()
        elif item == "fact":
            negative, prop = tokens.accept("not"), tokens.property()
            value = tokens.value(True if tokens.peek()[:1] == '"' else tokens.takes_literals(prop))
            sort = "Data" if is_literal(value) else "Object"
            return Construct(f"{'Negative' * negative}{sort}{name}", (prop, subject, value), annotations)
        elif item == "key":
            operands = ()
            while not tokens.at_keyword():  # the OWL API puts commas between them, and the standard does not
                operands += tokens.listed(tokens.property)
        else:
            operands = tokens.listed(tokens.expression) if item == "classes" else (self._items[item](),)
        return Construct(name, (*operands, subject) if section in _SUBJECT_LAST else (subject, *operands), annotations)

    def _miscellaneous(self, name: str, item: str) -> Construct:
        annotations = self._annotations()
        members = self._tokens.listed(self._items[item])
        data = item == "property" and any(map(self._tokens.takes_literals, members))
        return Construct(name.format("Data" if data else "Object"), members, annotations)


def _settle_fractions(tokens: Descriptions) -> None:
    """By the standard 1.5 is a decimal, but the OWL API 3.4 of Protégé 4 writes doubles so, and gives decimals a type.

    Its files have a frame for the datatype of every literal.
    """
    ontology = tokens.ontology
    if not ontology.is_from_old_owl_api() or not tokens.kinds(XSD.double):
        return
    typed = {token for before, token in pairwise(tokens.all) if before == "^^"}
    if typed & {"xsd:double", XSD.double} or not any(re.fullmatch(r"-?\d+\.\d+", token) for token in tokens.all):
        return
    tokens.fraction_type = XSD.double
    message = f"{ontology.document.label}: numbers such as 1.5 are read as xsd:double, as the OWL API 3.4 writes them"
    if tokens.kinds(XSD.decimal) and not typed & {"xsd:decimal", XSD.decimal}:
        ontology.notes.gap("axiom", f"{message}, but may be meant as xsd:decimal. Save the file in another syntax.")
    else:
        ontology.notes.warn(f"{message}.")
