"""Statements and expressions, as trees that follow their RDF spelling.

One tree type serves axioms, assertions and anti-patterns: a pattern is a tree whose names are variables.

    :Ferry rdfs:subClassOf [ owl:onProperty :captain ; owl:someValuesFrom :Person ]

    Form(Op.SUBCLASS, (Name(Sort.CLASS, ferry), Form(Op.SOME, (Name(Sort.PROPERTY, captain), Name(…)))))
"""

from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from functools import lru_cache
from string import ascii_lowercase
from typing import NamedTuple, TypeAlias

from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import OWL, RDF, RDFS


class Sort(StrEnum):
    """What a term stands for where it stands. A punned IRI is one name in each of its sorts."""

    CLASS = "class"
    PROPERTY = "property"
    DATATYPE = "datatype"
    INDIVIDUAL = "individual"
    LITERAL = "literal"
    NODE = "node"  # the node that identifies an n-ary axiom
    CONSTANT = "constant"  # a cardinality (spelled 2, without quotes), a facet or built-in, or its limit


class Op(StrEnum):
    """The values enter the ids of anti-patterns, so they never change.

    In the comments C and D are classes or data ranges, p and q properties (each a name or an expression), x and y
    individuals, v and w literals, and n a cardinality.
    """

    # Axioms
    SUBCLASS = "subClassOf"  # C D
    EQUIVALENT_CLASS = "equivalentClass"  # C D
    DEFINITION = "definition"  # name C: the expression's triples stand on the name itself, as in `:A owl:unionOf (…)`
    DISJOINT = "disjointWith"  # C D
    DISJOINT_UNION = "disjointUnionOf"  # name C…
    ALL_DISJOINT_CLASSES = "AllDisjointClasses"  # node C…
    SUBPROPERTY = "subPropertyOf"  # p q
    EQUIVALENT_PROPERTY = "equivalentProperty"  # p q
    INVERSE_OF = "inverseOf"  # p q
    DISJOINT_PROPERTY = "propertyDisjointWith"  # p q
    ALL_DISJOINT_PROPERTIES = "AllDisjointProperties"  # node p…
    CHAIN = "propertyChainAxiom"  # p q…
    DOMAIN = "domain"  # p C
    RANGE = "range"  # p C
    FUNCTIONAL = "FunctionalProperty"  # p, as are the next six
    INVERSE_FUNCTIONAL = "InverseFunctionalProperty"
    TRANSITIVE = "TransitiveProperty"
    SYMMETRIC = "SymmetricProperty"
    ASYMMETRIC = "AsymmetricProperty"
    REFLEXIVE = "ReflexiveProperty"
    IRREFLEXIVE = "IrreflexiveProperty"
    KEY = "hasKey"  # C p…
    ALL_DIFFERENT = "AllDifferent"  # node x…
    NEGATIVE_LINK = "NegativePropertyAssertion"  # x p y, or x p v
    RULE = "Imp"  # body head, each a list of atoms
    # Assertions
    TYPE = "type"  # x C; part of the schema where C is an expression
    LINK = "link"  # x p y, or x p v
    SAME = "sameAs"  # x y
    DIFFERENT = "differentFrom"  # x y
    # Expressions
    INVERSE = "inverse"  # name
    AND = "intersectionOf"  # C…
    OR = "unionOf"  # C…
    NOT = "complementOf"  # C
    DATA_NOT = "datatypeComplementOf"  # D
    ONE_OF = "oneOf"  # x…, or v…
    SOME = "someValuesFrom"  # p C
    ALL = "allValuesFrom"  # p C
    HAS_VALUE = "hasValue"  # p y, or p v
    HAS_SELF = "hasSelf"  # p
    MIN = "minCardinality"  # n p, or n p C where it is qualified; as are the next two
    MAX = "maxCardinality"
    EXACTLY = "cardinality"
    RESTRICTED = "withRestrictions"  # datatype facet…
    FACET = "facet"  # constant constant
    # The parts of a SWRL rule. A variable may stand for any x, y, v or w.
    ATOMS = "AtomList"  # atom…
    CLASS_ATOM = "ClassAtom"  # C x
    RANGE_ATOM = "DataRangeAtom"  # D v
    LINK_ATOM = "IndividualPropertyAtom"  # p x y
    VALUE_ATOM = "DatavaluedPropertyAtom"  # p x v
    SAME_ATOM = "SameIndividualAtom"  # x y
    DIFFERENT_ATOM = "DifferentIndividualsAtom"  # x y
    BUILTIN_ATOM = "BuiltinAtom"  # constant v…, of which a limit is a constant too
    VARIABLE = "Variable"  # n: a rule's variables are numbered from 0, as they occur
    # Conditions on the literals of a pattern
    ILL_TYPED = "illTyped"  # v, on a property where that is looked for
    OPAQUE = "opaque"  # v: its value is not known, for its datatype is not, or it is ill-typed elsewhere
    WITHIN = "within"  # v D, for a built-in or restricted datatype D
    OUTSIDE = "outside"  # v D
    SAME_VALUE = "sameValue"  # v w
    OTHER_VALUE = "differentValue"  # v w


class Name(NamedTuple):
    """A term, or in a pattern a variable, which is spelled as in SPARQL: `?C1`."""

    sort: Sort
    term: Term

    @property
    def is_variable(self) -> bool:
        return self.term[0] == "?"


class Form(NamedTuple):
    op: Op
    args: tuple["Form | Name", ...]


Tree: TypeAlias = Form | Name

SYMMETRIC_OPS = frozenset(
    {Op.EQUIVALENT_CLASS, Op.DISJOINT, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF, Op.DISJOINT_PROPERTY}
    | {Op.SAME, Op.DIFFERENT, Op.SAME_VALUE, Op.OTHER_VALUE}
)
"""A form of these and its mirror are one statement."""
NARY_OPS = frozenset({Op.ALL_DISJOINT_CLASSES, Op.ALL_DISJOINT_PROPERTIES, Op.ALL_DIFFERENT})
"""The members of these, after the node, have no order. Every other list keeps its order."""

THING = Name(Sort.CLASS, OWL.Thing)
NOTHING = Name(Sort.CLASS, OWL.Nothing)
ANY_LITERAL = Name(Sort.DATATYPE, RDFS.Literal)


def form(op: Op, *args: Tree) -> Form:
    """Build a form, with a symmetric one in the orientation that it shares with its mirror."""
    return Form(op, tuple(sorted(args, key=repr)) if op in SYMMETRIC_OPS else args)


def variable(number: int) -> Form:
    """A variable of a SWRL rule."""
    return Form(Op.VARIABLE, (Name(Sort.CONSTANT, str(number)),))


def letter_of(variable: Form) -> str:
    """What a variable of a SWRL rule is called: a, b, c and so on."""
    number = int(str(variable.args[0][1]))
    return ascii_lowercase[number] if number < len(ascii_lowercase) else f"z{number}"


def subtrees(tree: Tree) -> Iterator[Tree]:
    yield tree
    if isinstance(tree, Form):
        for arg in tree.args:
            yield from subtrees(arg)


def names(trees: Iterable[Tree]) -> Iterator[Name]:
    """Every occurrence of a name, from left to right."""
    return iter(_collected(trees, []))


def _collected(trees: Iterable[Tree], found: list[Name]) -> list[Name]:
    for tree in trees:
        if type(tree) is Name:
            found.append(tree)
            continue
        for arg in tree[1]:  # Most forms are flat, and need no further call.
            if type(arg) is Name:
                found.append(arg)
            else:
                _collected(arg[1], found)  # type: ignore[arg-type]
    return found


def renamed(statement: Form, rename: Callable[[Name], Name]) -> Form:
    return Form(statement.op, tuple([rename(a) if isinstance(a, Name) else renamed(a, rename) for a in statement.args]))


def is_literal_name(tree: Tree) -> bool:
    return isinstance(tree, Name) and tree.sort == Sort.LITERAL


def is_assertion(statement: Form) -> bool:
    if statement.op == Op.TYPE:
        return isinstance(statement.args[1], Name)
    return statement.op in (Op.LINK, Op.SAME, Op.DIFFERENT)


@lru_cache(maxsize=1 << 14)
def assertion_form(triple: Triple) -> Form:
    subject, predicate, obj = triple
    x = Name(Sort.INDIVIDUAL, subject)
    if is_literal(obj):
        return Form(Op.LINK, (x, Name(Sort.PROPERTY, predicate), Name(Sort.LITERAL, obj)))
    if predicate == RDF.type:
        return Form(Op.TYPE, (x, Name(Sort.CLASS, obj)))
    y = Name(Sort.INDIVIDUAL, obj)
    if predicate in (OWL.sameAs, OWL.differentFrom):
        return form(Op.SAME if predicate == OWL.sameAs else Op.DIFFERENT, x, y)
    return Form(Op.LINK, (x, Name(Sort.PROPERTY, predicate), y))


def assertion_triple(statement: Form) -> Triple:
    """The inverse of `assertion_form`, up to the mirror of a symmetric assertion."""
    x, *middle, y = (name.term for name in names(statement.args))
    predicates = {Op.TYPE: RDF.type, Op.SAME: OWL.sameAs, Op.DIFFERENT: OWL.differentFrom}
    return x, middle[0] if middle else predicates[statement.op], y
