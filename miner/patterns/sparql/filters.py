"""The filters that keep a variable to its sort, and apart from the others."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from miner.owl.forms import Form, Name, Op, Sort, Tree, subtrees
from miner.owl.mapping import is_data_range
from miner.patterns.sparql.syntax import among, negated, sealed, sealed_in_blocks, spell
from miner.patterns.sparql.triples import Triples
from miner.rdf.vocabulary import BUILTIN_PREFIXES

_W3C = "http://www.w3.org/"
BUILT_IN = f"^{_W3C}({'|'.join(base[len(_W3C) : -1] for base in BUILTIN_PREFIXES.values())})#".replace(".", "[.]")
_VARIABLES_PER_IF = 10
_CARRIES = {
    Sort.CLASS: "owl:onProperty|owl:intersectionOf|owl:unionOf|owl:complementOf|owl:oneOf",
    Sort.DATATYPE: "owl:onDatatype|owl:intersectionOf|owl:unionOf|owl:datatypeComplementOf|owl:oneOf",
    Sort.PROPERTY: "owl:inverseOf",
}


def sort_tests(variables: Sequence[Name], triples: Triples, iris: Collection[Name]) -> list[str]:
    """For each variable that needs it, the test that it takes a name of its sort. Those of `iris` must take IRIs."""
    tests = (
        _sort_test(name, name in iris, name.term in triples.subjects, name.term in triples.predicates)
        for name in variables
    )
    return [test for test in tests if test]


@lru_cache(maxsize=1024)
def _sort_test(variable: Name, must_be_iri: bool, is_subject: bool, is_predicate: bool) -> str:
    sort, v = variable
    if sort == Sort.LITERAL:
        return f"isLiteral({v})"
    if sort not in _CARRIES:
        return "" if is_subject else f"!isLiteral({v})"
    test = f'!REGEX(STR({v}), "{BUILT_IN}")'
    if not is_predicate and (must_be_iri or not is_subject):
        test = f"isIRI({v}) && {test}"
    if not is_predicate and not must_be_iri:
        test = f"IF(isBlank({v}), NOT EXISTS {{ {v} {_CARRIES[sort]} [] }},\n     {test})"
    return f"NOT EXISTS {{ {v} a rdfs:Datatype }}\n  && {test}" if sort == Sort.CLASS else test


def late_filters(tests: Sequence[str], last: Name | None) -> list[str]:
    """Filters that wait until `last` is bound. Applied one by one, the look-ups lead Virtuoso to far slower plans."""
    wait = [f"BOUND({last.term})"] if last else []
    blocks = (tests[start : start + _VARIABLES_PER_IF] for start in range(0, len(tests), _VARIABLES_PER_IF))
    return [sealed("\n  && ".join([*wait, *block])) for block in blocks]


def distinct_filters(new: Sequence[Name], old: Sequence[Name], conditions: Sequence[Form]) -> list[str]:
    """Each new variable differs from every other name of its sort."""
    apart = {condition.args for condition in conditions if condition.op == Op.OTHER_VALUE}
    tests: list[str] = []
    for at, name in enumerate(new):
        others = [other for other in (*old, *new[:at]) if other.sort == name.sort]
        if name.sort == Sort.LITERAL:
            unsure = (other for other in others if (name, other) not in apart and (other, name) not in apart)
            tests += (f"!sameTerm({spell(other.term)}, {name.term})" for other in unsure)
            continue
        tests += (f"{other.term} != {name.term}" for other in others if other.is_variable)
        if constants := [other.term for other in others if not other.is_variable]:
            tests.append(negated(among(name.term, constants)))
    return sealed_in_blocks(tests)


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
