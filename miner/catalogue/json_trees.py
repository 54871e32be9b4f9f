"""Statements as JSON trees, and the grammar that a tree from someone else's file must keep to.

A name is `{sort: term}` and a form is `[operator, argument, …]`:

    ["subClassOf", {"class": "?C1"}, ["complementOf", {"class": "?C2"}]]
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from miner.owl.comparisons import EQUALITIES, ORDERS
from miner.owl.expression_reading import MAX_DEPTH
from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.owl.mapping import ATOMS, CHARACTERISTICS
from miner.patterns.canonical import Structure
from miner.patterns.isomorphism import is_generalised
from miner.patterns.members import spare_symmetries
from miner.patterns.pattern import LETTERS, Pattern, id_of, instance_of
from miner.patterns.sparql import select_query
from miner.rdf.sparql import is_writable
from miner.rdf.terms import Term, is_iri, is_literal
from miner.rdf.vocabulary import FACETS

# A signature is a regular expression over the letters of the arguments. A name has the letter of its sort, and an
# expression that of what it yields: E a class or data range, I an inverse, F a facet; in a SWRL rule, L a list of
# atoms, A an atom and V a variable.
_C, _P = "[CDE]", "[pI]"
_STATEMENTS = {
    **dict.fromkeys([Op.SUBCLASS, Op.EQUIVALENT_CLASS, Op.DISJOINT], _C * 2),
    **dict.fromkeys([Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF, Op.DISJOINT_PROPERTY], _P * 2),
    **dict.fromkeys([Op.DOMAIN, Op.RANGE], _P + _C),
    **dict.fromkeys([Op.SAME, Op.DIFFERENT], "xx"),
    **dict.fromkeys(CHARACTERISTICS, _P),
    Op.DEFINITION: "[CD]E",
    Op.DISJOINT_UNION: f"[CD]{_C}*",
    Op.ALL_DISJOINT_CLASSES: f"n{_C}*",
    Op.ALL_DISJOINT_PROPERTIES: f"n{_P}*",
    Op.ALL_DIFFERENT: "n[xv]*",
    Op.CHAIN: f"{_P}{_P}+",
    Op.KEY: f"{_C}{_P}*",
    Op.NEGATIVE_LINK: f"x{_P}[xv]",
    Op.RULE: "LL",
    Op.TYPE: f"x{_C}",
    Op.LINK: "xp[xv]",
}
_CONDITIONS = {
    **dict.fromkeys([Op.ILL_TYPED, Op.OPAQUE], "v"),
    **dict.fromkeys([Op.WITHIN, Op.OUTSIDE], "v[DE]"),
    **dict.fromkeys([Op.SAME_VALUE, Op.OTHER_VALUE], "vv"),
}
_EXPRESSIONS = {
    **dict.fromkeys([Op.AND, Op.OR], f"{_C}*"),
    **dict.fromkeys([Op.NOT, Op.DATA_NOT], _C),
    **dict.fromkeys([Op.SOME, Op.ALL], _P + _C),
    **dict.fromkeys([Op.MIN, Op.MAX, Op.EXACTLY], f"9{_P}{_C}?"),
    Op.INVERSE: "p",
    Op.ONE_OF: "[xv]*",
    Op.HAS_VALUE: f"{_P}[xv]",
    Op.HAS_SELF: _P,
    Op.RESTRICTED: "DF*",
    Op.FACET: "fl",
    Op.ATOMS: "A*",
    Op.CLASS_ATOM: f"{_C}[xV]",
    Op.RANGE_ATOM: f"{_C}[vV]",
    Op.LINK_ATOM: f"{_P}[xV][xV]",
    Op.VALUE_ATOM: f"{_P}[xV][vV]",
    **dict.fromkeys([Op.SAME_ATOM, Op.DIFFERENT_ATOM], "[xV][xV]"),
    Op.BUILTIN_ATOM: "b[lvV][lvV]",
    Op.VARIABLE: "9",
}
_YIELDS = {Op.INVERSE: "I", Op.FACET: "F", Op.ATOMS: "L", Op.VARIABLE: "V", **dict.fromkeys(ATOMS, "A")}
_BUILTINS = {*EQUALITIES, *ORDERS}
_TERM = re.compile(r'<.*>|_:.+|"(?:[^"\\\n\r]|\\[tbnrf"\\]|\\u[0-9A-F]{4})*"(?:@[\w-]+|\^\^<.*>)?', re.DOTALL)
_NUMBER = re.compile("[0-9]{1,18}")


@lru_cache(maxsize=1 << 14)
def as_json(tree: Tree) -> object:
    if isinstance(tree, Name):
        return {tree.sort.value: tree.term}
    return (tree.op.value, *map(as_json, tree.args))


def read_term(value: object) -> Term:
    """Like the other readers here, it raises ValueError for what is not well-formed."""
    if not isinstance(value, str) or not _TERM.fullmatch(value):
        raise ValueError("an RDF term is expected")
    value.encode()  # JSON can spell half a surrogate pair, which no file can hold
    return value


def read_statement(value: object) -> Form:
    return _form(value, _STATEMENTS, 0)


def read_name(value: object) -> Name:
    return _name(value if isinstance(value, dict) else {})


def read_name_or_statement(value: object) -> Tree:
    return _name(value) if isinstance(value, dict) else read_statement(value)


def read_condition(value: object) -> Form:
    return _form(value, _CONDITIONS, 0)


def _form(value: object, signatures: dict[Op, str], depth: int) -> Form:
    if not isinstance(value, list) or not value or not isinstance(value[0], str) or value[0] not in signatures:
        raise ValueError("a tree has an operator that is unknown, or out of place")
    if depth > MAX_DEPTH:
        raise ValueError("a tree is nested too deeply")
    op = Op(value[0])
    args = tuple(_name(arg) if isinstance(arg, dict) else _form(arg, _EXPRESSIONS, depth + 1) for arg in value[1:])
    if not re.fullmatch(signatures[op], "".join(map(_letter, args))):
        raise ValueError(f"{op} has the wrong arguments")
    return Form(op, args)


def _name(value: dict[str, object]) -> Name:
    match list(value.items()):
        case [(Sort.CONSTANT, str(term))] if _NUMBER.fullmatch(term) or term in FACETS or is_literal(read_term(term)):
            return Name(Sort.CONSTANT, term)
        case [(Sort.CONSTANT, str(term))] if term in _BUILTINS:
            return Name(Sort.CONSTANT, term)
        case [(key, str(term))] if key in LETTERS:
            sort = Sort(key)
            if re.fullmatch(f"[?]{LETTERS[sort]}[0-9]+", term) or is_literal(read_term(term)) == (key == Sort.LITERAL):
                return Name(sort, term)
    raise ValueError("a name needs one sort, and a term or variable of that sort")


def _letter(tree: Tree) -> str:
    if isinstance(tree, Form):
        return _YIELDS.get(tree.op, "E")
    if tree.sort == Sort.CONSTANT:
        return "b" if tree.term in _BUILTINS else "f" if is_iri(tree.term) else "l" if is_literal(tree.term) else "9"
    return LETTERS[tree.sort]


def read_pattern(id: str, statements: Sequence[Form], conditions: Sequence[Form], unsatisfiable: str | None) -> Pattern:
    """The pattern that has this id. Catalogues are merged and compared by id, so none may borrow that of another."""
    stated = set(names(statements))
    sort = Sort.PROPERTY if Name(Sort.PROPERTY, unsatisfiable or "") in stated else Sort.CLASS
    cls = None if unsatisfiable is None else Name(sort, unsatisfiable)
    if not statements or (cls and not (cls in stated and cls.is_variable)):
        raise ValueError("a pattern needs statements, and they must mention its unsatisfiable class or property")
    for name in stated.union(names(conditions)):
        if name.is_variable != is_generalised(name) or (name.is_variable and name not in stated):
            raise ValueError("a pattern may have only built-in terms and the variables of its statements")
    certificate, _, symmetries = Structure([*statements, *conditions, *instance_of(cls)], is_generalised).labelling()
    if id != id_of(certificate):
        raise ValueError("the id is not that of the pattern")
    symmetries //= spare_symmetries([*statements, *instance_of(cls)])
    pattern = Pattern(id, tuple(statements), tuple(conditions), cls, symmetries)
    if conditions or not all(name.is_variable or is_writable(name.term) for name in stated):
        try:
            select_query(pattern)
        except Exception:
            raise ValueError("the pattern has a datatype, facet or term that no query can test") from None
    return pattern
