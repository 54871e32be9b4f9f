"""The terms that spell each operator, after https://www.w3.org/TR/owl2-mapping-to-rdf/."""

from collections.abc import Callable, Iterable

from miner.owl.forms import Name, Op, Sort, Tree
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDF, RDFS, SWRL

BINARY: dict[Op, tuple[Term, Sort, Sort]] = {
    Op.SUBCLASS: (RDFS.subClassOf, Sort.CLASS, Sort.CLASS),
    Op.EQUIVALENT_CLASS: (OWL.equivalentClass, Sort.CLASS, Sort.CLASS),
    Op.DISJOINT: (OWL.disjointWith, Sort.CLASS, Sort.CLASS),
    Op.SUBPROPERTY: (RDFS.subPropertyOf, Sort.PROPERTY, Sort.PROPERTY),
    Op.EQUIVALENT_PROPERTY: (OWL.equivalentProperty, Sort.PROPERTY, Sort.PROPERTY),
    Op.INVERSE_OF: (OWL.inverseOf, Sort.PROPERTY, Sort.PROPERTY),
    Op.DISJOINT_PROPERTY: (OWL.propertyDisjointWith, Sort.PROPERTY, Sort.PROPERTY),
    Op.DOMAIN: (RDFS.domain, Sort.PROPERTY, Sort.CLASS),
    Op.RANGE: (RDFS.range, Sort.PROPERTY, Sort.CLASS),
    Op.TYPE: (RDF.type, Sort.INDIVIDUAL, Sort.CLASS),
}
"""`subject predicate object`, with the sorts of both ends. Here and below, a data range may stand for a class."""

LISTED: dict[Op, tuple[Term, Sort, Sort]] = {
    Op.DISJOINT_UNION: (OWL.disjointUnionOf, Sort.CLASS, Sort.CLASS),
    Op.CHAIN: (OWL.propertyChainAxiom, Sort.PROPERTY, Sort.PROPERTY),
    Op.KEY: (OWL.hasKey, Sort.CLASS, Sort.PROPERTY),
}
"""`subject predicate (members)`, with the sorts of the subject and the members."""

NARY: dict[Op, tuple[Term, Sort]] = {
    Op.ALL_DISJOINT_CLASSES: (OWL.AllDisjointClasses, Sort.CLASS),
    Op.ALL_DISJOINT_PROPERTIES: (OWL.AllDisjointProperties, Sort.PROPERTY),
    Op.ALL_DIFFERENT: (OWL.AllDifferent, Sort.INDIVIDUAL),
}
"""`node a class ; owl:members (members)`, with the sort of the members."""

CHARACTERISTICS: dict[Op, Term] = {
    Op.FUNCTIONAL: OWL.FunctionalProperty,
    Op.INVERSE_FUNCTIONAL: OWL.InverseFunctionalProperty,
    Op.TRANSITIVE: OWL.TransitiveProperty,
    Op.SYMMETRIC: OWL.SymmetricProperty,
    Op.ASYMMETRIC: OWL.AsymmetricProperty,
    Op.REFLEXIVE: OWL.ReflexiveProperty,
    Op.IRREFLEXIVE: OWL.IrreflexiveProperty,
}

CONSTRUCTORS: dict[Op, Term] = {
    Op.AND: OWL.intersectionOf,
    Op.OR: OWL.unionOf,
    Op.ONE_OF: OWL.oneOf,
    Op.NOT: OWL.complementOf,
    Op.DATA_NOT: OWL.datatypeComplementOf,
    Op.RESTRICTED: OWL.withRestrictions,
}
RESTRICTIONS: dict[Op, Term] = {
    Op.SOME: OWL.someValuesFrom,
    Op.ALL: OWL.allValuesFrom,
    Op.HAS_VALUE: OWL.hasValue,
    Op.HAS_SELF: OWL.hasSelf,
    Op.MIN: OWL.minCardinality,
    Op.MAX: OWL.maxCardinality,
    Op.EXACTLY: OWL.cardinality,
}
QUALIFIED: dict[Op, Term] = {
    Op.MIN: OWL.minQualifiedCardinality,
    Op.MAX: OWL.maxQualifiedCardinality,
    Op.EXACTLY: OWL.qualifiedCardinality,
}

_FIRST, _SECOND = (SWRL.argument1, Sort.INDIVIDUAL), (SWRL.argument2, Sort.INDIVIDUAL)
_PROPERTY = SWRL.propertyPredicate, Sort.PROPERTY
ATOMS: dict[Op, tuple[Term, tuple[tuple[Term, Sort], ...]]] = {
    Op.CLASS_ATOM: (SWRL.ClassAtom, ((SWRL.classPredicate, Sort.CLASS), _FIRST)),
    Op.RANGE_ATOM: (SWRL.DataRangeAtom, ((SWRL.dataRange, Sort.CLASS), (SWRL.argument1, Sort.LITERAL))),
    Op.LINK_ATOM: (SWRL.IndividualPropertyAtom, (_PROPERTY, _FIRST, _SECOND)),
    Op.VALUE_ATOM: (SWRL.DatavaluedPropertyAtom, (_PROPERTY, _FIRST, (SWRL.argument2, Sort.LITERAL))),
    Op.SAME_ATOM: (SWRL.SameIndividualAtom, (_FIRST, _SECOND)),
    Op.DIFFERENT_ATOM: (SWRL.DifferentIndividualsAtom, (_FIRST, _SECOND)),
    Op.BUILTIN_ATOM: (SWRL.BuiltinAtom, ((SWRL.builtin, Sort.CONSTANT), (SWRL.arguments, Sort.LITERAL))),
}
"""The class of an atom of a SWRL rule, and the predicate and sort of each part. A built-in's arguments are a list."""


def is_data_range(tree: Tree, of_operands: Callable[[Iterable[bool]], bool] = all) -> bool:
    """Whether the tree speaks of literals alone. A union of a class and a datatype does not."""
    if isinstance(tree, Name):
        return tree.sort in (Sort.DATATYPE, Sort.LITERAL)
    if tree.op in (Op.AND, Op.OR, Op.NOT, Op.ONE_OF):
        return bool(tree.args) and of_operands(is_data_range(arg, of_operands) for arg in tree.args)
    return tree.op in (Op.DATA_NOT, Op.RESTRICTED)


def has_data_range(tree: Tree) -> bool:
    """Whether the tree speaks of literals at all, as a union of a class and a datatype does."""
    return is_data_range(tree, any)
