"""The filters that keep a variable to its sort, and apart from the others."""

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache

from miner.owl.forms import Form, Name, Op, Sort, Tree, subtrees
from miner.owl.mapping import is_data_range
from miner.patterns.sparql.syntax import not_among, sealed_in_blocks, spell
from miner.rdf.query_templates import render
from miner.rdf.vocabulary import BUILTIN_PREFIXES

_W3C = "http://www.w3.org/"
BUILT_IN = f"^{_W3C}({'|'.join(base[len(_W3C) : -1] for base in BUILTIN_PREFIXES.values())})#".replace(".", "[.]")
_SORTS = (Sort.INDIVIDUAL, Sort.LITERAL, Sort.CLASS, Sort.DATATYPE, Sort.PROPERTY, Sort.NODE)
_NAMES_PER_FILTER, _PAIRS_PER_FILTER = 16, 45
_CARRIES = {
    Sort.CLASS: ("owl:onProperty", "owl:intersectionOf", "owl:unionOf", "owl:complementOf", "owl:oneOf"),
    Sort.DATATYPE: ("owl:onDatatype", "owl:intersectionOf", "owl:unionOf", "owl:datatypeComplementOf", "owl:oneOf"),
    Sort.PROPERTY: ("owl:inverseOf",),
}
"""What makes a blank node an expression of the sort."""


def sort_filters(variables: Sequence[Name], subjects: Container[str]) -> list[str]:
    """Each variable takes a term of its sort, and no class, property or datatype is built in or an expression."""
    tests = [
        f"isLiteral({v})" if sort == Sort.LITERAL else f"!isLiteral({v})"
        for sort, v in variables
        if sort == Sort.LITERAL or (sort not in _CARRIES and v not in subjects)
    ]
    named = in_column_order(name for name in variables if name.sort in _CARRIES)
    blocks = (tuple(named[start : start + _NAMES_PER_FILTER]) for start in range(0, len(named), _NAMES_PER_FILTER))
    return [*sealed_in_blocks(tests), *map(_names_filter, blocks)]


@lru_cache(maxsize=1024)
def _names_filter(variables: tuple[Name, ...]) -> str:
    """The classes come first."""
    return render(
        "pattern/names",
        variables=[name.term for name in variables],
        classes=sum(name.sort == Sort.CLASS for name in variables),
        carried=list(dict.fromkeys(predicate for name in variables for predicate in _CARRIES[name.sort])),
        built_in=BUILT_IN,
    ).rstrip()


def in_column_order(variables: Iterable[Name]) -> list[Name]:
    return sorted(variables, key=lambda name: (_SORTS.index(name.sort), len(name.term), name.term))


def distinct_filters(new: Sequence[Name], old: Sequence[Name], conditions: Sequence[Form]) -> list[str]:
    """Each new variable differs from every other name of its sort."""
    apart = {condition.args for condition in conditions if condition.op == Op.OTHER_VALUE}
    blocks: list[list[str]] = []
    pairs = 0
    for at, name in enumerate(new):
        others = [other for other in (*old, *new[:at]) if other.sort == name.sort]
        if name.sort == Sort.LITERAL:
            others = [other for other in others if (name, other) not in apart and (other, name) not in apart]
            tests = [f"!sameTerm({spell(other.term)}, {name.term})" for other in others]
        else:
            tests = [not_among(name.term, [other.term for other in others])] if others else []
        if tests and (not blocks or pairs + len(others) > _PAIRS_PER_FILTER):
            blocks, pairs = [*blocks, []], 0
        if tests:
            blocks[-1] += tests
            pairs += len(others)
    return [line for block in blocks for line in sealed_in_blocks(block)]


def annotation_filters(axioms: Sequence[Form]) -> Iterator[str]:
    """The datatype of an annotation property is advice only."""
    for op, args in axioms:
        if op == Op.RANGE and isinstance(args[0], Name) and is_data_range(args[1]):
            yield f"FILTER NOT EXISTS {{ {spell(args[0].term)} a owl:AnnotationProperty }}"


def evident_datatypes(axioms: Sequence[Form]) -> set[Name]:
    """The names that these axioms show to be datatypes, whether or not they are declared."""
    forms = [tree for axiom in axioms for tree in subtrees(axiom) if isinstance(tree, Form)]
    evident: set[Tree] = set()

    def is_evident(tree: Tree) -> bool:
        if tree in evident:
            return True
        if isinstance(tree, Name):
            return is_data_range(tree) and (tree.sort == Sort.LITERAL or not tree.is_variable)
        return is_data_range(tree) and (tree.op in (Op.RESTRICTED, Op.DATA_NOT) or all(map(is_evident, tree.args)))

    size = -1
    while size < (size := len(evident)):
        for tree in forms:
            equates = tree.op in (Op.EQUIVALENT_CLASS, Op.DEFINITION)
            if any(map(is_evident, tree.args)) if equates else is_evident(tree):
                evident.update(tree.args)
    return {tree for tree in evident if isinstance(tree, Name)}
