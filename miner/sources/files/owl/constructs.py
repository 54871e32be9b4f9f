"""The axioms and expressions of OWL 2 (https://www.w3.org/TR/owl2-syntax/) and of SWRL, and what each may hold."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, is_blank, is_iri, is_literal


class Construct(NamedTuple):
    """A tree with the names and the order of operands of OWL/XML.

        SubClassOf(:Ferry :Ship)    Construct("SubClassOf", (ferry, ship))

    An entity is its IRI, or where the syntax tells its kind, `Construct("Class", (ferry,))`. A cardinality, a facet or
    a built-in comes first among the operands.
    """

    name: str
    operands: tuple["Construct | Term", ...] = ()
    annotations: tuple["Construct", ...] = ()


Operand: TypeAlias = Construct | Term


class Unreadable(Exception):
    """Some text spells no OWL. The message is a clause that says why."""


ENTITIES = {
    "Class": "class",
    "Datatype": "range",
    "ObjectProperty": "object",
    "DataProperty": "data",
    "AnnotationProperty": "note",
    "NamedIndividual": "individual",
}
"""The kinds of entity, each with its sort."""
CHARACTERISTICS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)

_GRAMMAR = {
    "axiom": {
        "Ontology": "iri? iri?",
        "Import": "iri",
        "Annotation": "note value",
        "Declaration": "entity",
        "SubClassOf": "class class",
        "EquivalentClasses": "class+",
        "DisjointClasses": "class+",
        "DisjointUnion": "class class+",
        "HasKey": "class property*",
        "DatatypeDefinition": "range range",
        "SubObjectPropertyOf": "path object",
        "EquivalentObjectProperties": "object+",
        "DisjointObjectProperties": "object+",
        "InverseObjectProperties": "object object",
        "ObjectPropertyDomain": "object class",
        "ObjectPropertyRange": "object class",
        **{f"{name}ObjectProperty": "object" for name in CHARACTERISTICS},
        "SubDataPropertyOf": "data data",
        "EquivalentDataProperties": "data+",
        "DisjointDataProperties": "data+",
        "DataPropertyDomain": "data class",
        "DataPropertyRange": "data range",
        "FunctionalDataProperty": "data",
        "SameIndividual": "individual+",
        "DifferentIndividuals": "individual+",
        "ClassAssertion": "class individual",
        "ObjectPropertyAssertion": "object individual individual",
        "NegativeObjectPropertyAssertion": "object individual individual",
        "DataPropertyAssertion": "data individual literal",
        "NegativeDataPropertyAssertion": "data individual literal",
        "AnnotationAssertion": "note resource value",
        "SubAnnotationPropertyOf": "note note",
        "AnnotationPropertyDomain": "note iri",
        "AnnotationPropertyRange": "note iri",
        "DLSafeRule": "body head",
    },
    "class": {
        "ObjectIntersectionOf": "class+",
        "ObjectUnionOf": "class+",
        "ObjectComplementOf": "class",
        "ObjectOneOf": "individual+",
        "ObjectSomeValuesFrom": "object class",
        "ObjectAllValuesFrom": "object class",
        "ObjectHasValue": "object individual",
        "ObjectHasSelf": "object",
        "DataSomeValuesFrom": "data+ range",
        "DataAllValuesFrom": "data+ range",
        "DataHasValue": "data literal",
        **{f"Object{bound}Cardinality": "number object class?" for bound in ("Min", "Max", "Exact")},
        **{f"Data{bound}Cardinality": "number data range?" for bound in ("Min", "Max", "Exact")},
    },
    "range": {
        "DataIntersectionOf": "range+",
        "DataUnionOf": "range+",
        "DataComplementOf": "range",
        "DataOneOf": "literal+",
        "DatatypeRestriction": "range facet+",
    },
    "facet": {"FacetRestriction": "iri literal"},
    "object": {"ObjectInverseOf": "object"},
    "chain": {"ObjectPropertyChain": "object+"},
    "body": {"Body": "atom*"},
    "head": {"Head": "atom*"},
    "atom": {
        "ClassAtom": "class argument",
        "DataRangeAtom": "range argument",
        "ObjectPropertyAtom": "object argument argument",
        "DataPropertyAtom": "data argument argument",
        "BuiltInAtom": "iri argument*",
        "SameIndividualAtom": "argument argument",
        "DifferentIndividualsAtom": "argument argument",
    },
    "variable": {"Variable": "iri"},
}
"""For each sort its constructs, and the sorts of their operands."""
_CONSTRUCTS = {name: (sort, operands) for sort, some in _GRAMMAR.items() for name, operands in some.items()} | {
    kind: (sort, "iri") for kind, sort in ENTITIES.items()
}
_KINDS = {sort: kind for kind, sort in ENTITIES.items()}
_ALSO = {
    "path": ("object", "chain"),
    "property": ("object", "data"),
    "argument": ("variable", "individual"),
    "value": ("individual",),
    "resource": ("individual",),
}
_ADMIT_IRI = {*_KINDS, *_ALSO, "iri"}
_ADMIT_BLANK = {"individual", "argument", "value", "resource"}
_ADMIT_LITERAL = {"literal", "argument", "value"}
_WORDS = {
    "range": "a data range",
    "object": "an object property",
    "path": "an object property",
    "data": "a data property",
    "note": "an annotation property",
    "entity": "an entity with its kind",
    "iri": "an IRI",
    "resource": "an IRI",
}


def typed_entities(axiom: Construct) -> set[tuple[str, Term]]:
    """The kind that the axiom gives to each of its entities. Raises `Unreadable` if it is malformed."""
    return set(_entities(axiom, "axiom"))


def _entities(operand: Operand, sort: str) -> Iterator[tuple[str, Term]]:
    if isinstance(operand, Construct) and operand.name not in _CONSTRUCTS:
        raise Unreadable(f"OWL 2 has no {operand.name}")
    if not _fits(operand, sort):
        expected = _WORDS.get(sort, f"{'an' if sort[0] in 'aeiou' else 'a'} {sort}")
        raise Unreadable(f"{spelled(operand)} stands where {expected} is expected")
    if isinstance(operand, str):
        if kind := _KINDS.get("object" if sort == "path" else sort):
            yield kind, operand
        return
    name, operands, annotations = operand
    if annotations and sort != "axiom":
        raise Unreadable(f"{name} cannot have annotations")
    for annotation in annotations:
        yield from _entities(annotation, "axiom")
    for part, part_sort in zip(operands, _sorts(name, len(operands)), strict=True):
        yield from _entities(part, part_sort)
    if name in ENTITIES and isinstance(operands[0], str):
        yield name, operands[0]


def _fits(operand: Operand, sort: str) -> bool:
    if isinstance(operand, Construct):
        own = _CONSTRUCTS[operand.name][0]
        return own == sort or own in _ALSO.get(sort, ()) or (sort == "entity" and operand.name in ENTITIES)
    if sort == "number":
        return operand.isascii() and operand.isdigit()
    if is_iri(operand):
        return sort in _ADMIT_IRI
    return (is_blank(operand) and sort in _ADMIT_BLANK) or (is_literal(operand) and sort in _ADMIT_LITERAL)


@cache
def _sorts(name: str, count: int) -> tuple[str, ...]:
    """The sort of each operand, if the construct can have that many."""
    pattern = _CONSTRUCTS[name][1].split()
    spare = count - sum(word[-1] not in "?*" for word in pattern)
    sorts: list[str] = []
    for word in pattern if spare >= 0 else ():
        extra = spare if word[-1] in "+*" else min(spare, word[-1] == "?")
        sorts += [word.rstrip("?*+")] * (extra + (word[-1] not in "?*"))
        spare -= extra
    if spare:
        raise Unreadable(f"OWL 2 has no {name} with {count} operand{'s' * (count != 1)}")
    return tuple(sorts)


def spelled(operand: Operand) -> str:
    """In functional syntax, for a message."""
    if isinstance(operand, str):
        return Prefixes().short(operand)
    return f"{operand.name}({' '.join(map(spelled, operand.operands))})"
