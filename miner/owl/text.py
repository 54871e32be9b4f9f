"""Statements on one line: assertions as triples, axioms in words close to the Manchester syntax."""

from collections.abc import Callable

from miner.owl.forms import Form, Name, Op, Sort, Tree, letter_of
from miner.owl.mapping import CHARACTERISTICS
from miner.rdf.terms import Term
from miner.rdf.vocabulary import FACETS, OWL, RDF, SWRLB, XSD

# In a template, {0} and {1} are the first arguments, {all} is all of them and {rest} all but the first.
_STATEMENTS = {
    Op.SUBCLASS: "{0} subClassOf {1}",
    Op.EQUIVALENT_CLASS: "{0} equivalentTo {1}",
    Op.DEFINITION: "{0} definedAs {1}",
    Op.DISJOINT: "{0} disjointWith {1}",
    Op.DISJOINT_UNION: "{0} disjointUnionOf ({rest})",
    Op.ALL_DISJOINT_CLASSES: "allDisjointClasses ({rest})",
    Op.SUBPROPERTY: "{0} subPropertyOf {1}",
    Op.EQUIVALENT_PROPERTY: "{0} equivalentProperty {1}",
    Op.INVERSE_OF: "{0} inverseOf {1}",
    Op.DISJOINT_PROPERTY: "{0} propertyDisjointWith {1}",
    Op.ALL_DISJOINT_PROPERTIES: "allDisjointProperties ({rest})",
    Op.CHAIN: "{rest} subPropertyOf {0}",
    Op.DOMAIN: "{0} domain {1}",
    Op.RANGE: "{0} range {1}",
    **{op: f"{{0}} is {op.name.lower().replace('_', '-')}" for op in CHARACTERISTICS},
    Op.KEY: "{0} hasKey ({rest})",
    Op.ALL_DIFFERENT: "allDifferent ({rest})",
    Op.NEGATIVE_LINK: "not ({0} {1} {2})",
    Op.ATOMS: "{all}",
    Op.SAME_ATOM: "sameAs({all})",
    Op.DIFFERENT_ATOM: "differentFrom({all})",
    Op.TYPE: "{0} a {1}",
    Op.LINK: "{0} {1} {2}",
    Op.SAME: "{0} owl:sameAs {1}",
    Op.DIFFERENT: "{0} owl:differentFrom {1}",
    Op.ILL_TYPED: "{0} is ill-typed",
    Op.OPAQUE: "{0} has no known value",
    Op.WITHIN: "{0} is in {1}",
    Op.OUTSIDE: "{0} is not in {1}",
    Op.SAME_VALUE: "{0} has the same value as {1}",
    Op.OTHER_VALUE: "{0} has another value than {1}",
}
_EXPRESSIONS = {
    Op.INVERSE: "inverse({0})",
    Op.AND: "{all}",
    Op.OR: "{all}",
    Op.NOT: "not {0}",
    Op.DATA_NOT: "not {0}",
    Op.ONE_OF: "{{{all}}}",
    Op.SOME: "{0} some {1}",
    Op.ALL: "{0} only {1}",
    Op.HAS_VALUE: "{0} value {1}",
    Op.HAS_SELF: "{0} Self",
    Op.MIN: "{1} min {0} {2}",
    Op.MAX: "{1} max {0} {2}",
    Op.EXACTLY: "{1} exactly {0} {2}",
    Op.RESTRICTED: "{0}[{rest}]",
    Op.FACET: "{0} {1}",
    **dict.fromkeys([Op.CLASS_ATOM, Op.RANGE_ATOM, Op.LINK_ATOM, Op.VALUE_ATOM, Op.BUILTIN_ATOM], "{0}({rest})"),
}
_SEPARATORS = {Op.AND: " and ", Op.OR: " or ", Op.CHAIN: " o ", Op.ATOMS: " ^ "}
_SELF_DELIMITING = {Op.INVERSE, Op.ONE_OF, Op.RESTRICTED, Op.FACET, Op.VARIABLE}
_EMPTY = {Op.AND: OWL.Thing, Op.OR: OWL.Nothing}
_FACETS = {
    XSD.minInclusive: ">=",
    XSD.minExclusive: ">",
    XSD.maxInclusive: "<=",
    XSD.maxExclusive: "<",
    RDF.langRange: "langRange",
}


def describe(statement: Tree, spell: Callable[[Term], str]) -> str:
    """One line for a statement, a condition or an expression, such as `:A subClassOf :p some (:B or :C)`."""
    if isinstance(statement, Name):
        return _name(statement, spell)
    op, args = statement
    if op == Op.VARIABLE:
        return f"?{letter_of(statement)}"
    if op == Op.RULE:
        return f"{describe(args[0], spell) or 'true'} -> {describe(args[1], spell) or 'false'}"
    if not args and op in _EMPTY:
        return spell(_EMPTY[op])
    parts = [f"({describe(arg, spell)})" if _needs_brackets(op, arg) else describe(arg, spell) for arg in args]
    separator = _SEPARATORS.get(op, ", ")
    template = _STATEMENTS.get(op) or _EXPRESSIONS[op]
    # The empty string stands in for the class of a cardinality that is not qualified.
    return template.format(*parts, "", all=separator.join(parts), rest=separator.join(parts[1:])).rstrip()


def _name(name: Name, spell: Callable[[Term], str]) -> str:
    term = name.term
    if name.is_variable or term.isdigit():
        return term
    if name.sort == Sort.CONSTANT and term.startswith(SWRLB.base, 1):
        return term[1:-1].replace(SWRLB.base, "swrlb:")
    if name.sort == Sort.CONSTANT and term in FACETS:
        return _FACETS.get(term) or term[1:-1].removeprefix(XSD.base)
    return spell(term)


def _needs_brackets(parent: Op, arg: Tree) -> bool:
    return parent in _EXPRESSIONS and isinstance(arg, Form) and arg.op not in _SELF_DELIMITING
