"""Axioms about the vocabulary that schemas are written in.

The triples of that vocabulary are read as axioms and never as assertions, so what an axiom says of it has no effect.
"""

from collections.abc import Iterable

from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, names
from miner.owl.mapping import CHARACTERISTICS, NARY
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDF, RDFS, SCHEMA_CLASSES, SCHEMA_PREDICATES, SWRL, is_builtin

_PROPERTIES = (SCHEMA_PREDICATES | {RDF.type}) - OWL.terms("imports versionIRI")
_EQUALITY = OWL.terms("sameAs differentFrom")
_AXIOM_CLASSES = {*CHARACTERISTICS.values(), *(cls for cls, _ in NARY.values()), OWL.NegativePropertyAssertion}
_RESERVED = _PROPERTIES | _EQUALITY | SCHEMA_CLASSES
_CONCLUSIONS = {(Op.SUBCLASS, 1), (Op.DOMAIN, 1), (Op.RANGE, 1), (Op.TYPE, 1), (Op.SUBPROPERTY, 1), (Op.CHAIN, 0)}
_TOP, _SAME, _DIFFERENT = (Name(Sort.PROPERTY, p) for p in (OWL.topObjectProperty, OWL.sameAs, OWL.differentFrom))
TOP_DATA = Name(Sort.PROPERTY, OWL.topDataProperty)
_TOP_PROPERTIES = {_TOP, TOP_DATA}
_TAUTOLOGIES = {
    *(Form(op, (prop,)) for op in (Op.SYMMETRIC, Op.TRANSITIVE, Op.REFLEXIVE) for prop in (_TOP, _SAME)),
    *(Form(Op.INVERSE_OF, (prop, prop)) for prop in (_TOP, _SAME, _DIFFERENT)),
    Form(Op.FUNCTIONAL, (_SAME,)),
    Form(Op.INVERSE_FUNCTIONAL, (_SAME,)),
    Form(Op.IRREFLEXIVE, (_DIFFERENT,)),
    Form(Op.DISJOINT_PROPERTY, (_DIFFERENT, _SAME)),
}
_DESCRIPTIVE_OPS = {Op.SUBCLASS, Op.SUBPROPERTY, Op.DOMAIN, Op.RANGE, Op.SYMMETRIC, Op.TRANSITIVE}
_LIST_AXIOMS = {Form(Op.FUNCTIONAL, (Name(Sort.PROPERTY, term),)) for term in RDF.terms("first rest")}
_TWO_WORDS_FOR_CLASS = {Name(Sort.CLASS, OWL.Class), Name(Sort.CLASS, RDFS.Class)}


def says_nothing(axiom: Form) -> bool:
    """Whether the axiom always holds, or is the way in which RDF, RDFS, OWL, XSD and SWRL describe themselves."""
    if axiom.op == Op.SUBPROPERTY and axiom.args[1] in _TOP_PROPERTIES:
        return True
    if axiom in _TAUTOLOGIES or (axiom.op == Op.CHAIN and axiom.args[0] in _TOP_PROPERTIES):
        return True
    if axiom in _LIST_AXIOMS or (axiom.op == Op.EQUIVALENT_CLASS and set(axiom.args) == _TWO_WORDS_FOR_CLASS):
        return True
    subject = axiom.args[0]
    if isinstance(subject, Name) and subject.term.startswith(SWRL.base, 1):
        return all(is_builtin(name.term) or name.term.startswith(SWRL.base, 1) for name in names([axiom]))
    return (
        axiom.op in _DESCRIPTIVE_OPS
        and all(isinstance(arg, Name) and is_builtin(arg.term) and arg != NOTHING for arg in axiom.args)
        and isinstance(subject, Name)
        and (subject.sort == Sort.DATATYPE or subject.term in _RESERVED)
    )


def without_top_property(axiom: Form, data_properties: Iterable[Term]) -> list[Form]:
    """What a domain or range of a top property says, in other axioms. Any other axiom stays as it is.

    The range of owl:topDataProperty is taken for one of each datatype property, which is what its authors mean.
    """
    if axiom.op not in (Op.DOMAIN, Op.RANGE) or axiom.args[0] not in _TOP_PROPERTIES:
        return [axiom]
    prop, target = axiom.args
    if (axiom.op, prop) != (Op.RANGE, TOP_DATA):
        return [Form(Op.SUBCLASS, (THING, target))]
    return [Form(Op.RANGE, (Name(Sort.PROPERTY, p), target)) for p in sorted(data_properties) if not is_builtin(p)]


def redefined_name(axiom: Form) -> Name | None:
    """A reserved name to which the axiom gives a meaning of its own, if there is one."""
    for position, arg in enumerate(axiom.args):
        # An axiom may conclude that two individuals are the same, or that something is an owl:Class.
        concluded = (axiom.op, position) in _CONCLUSIONS
        for name in names([arg]):
            if name.sort == Sort.CLASS and name.term in (_AXIOM_CLASSES if concluded else SCHEMA_CLASSES):
                return name
            if name.sort == Sort.PROPERTY and name.term in _PROPERTIES:
                return name
            if name.sort == Sort.PROPERTY and name.term in _EQUALITY and not (concluded and name == arg):
                return name
    return None
