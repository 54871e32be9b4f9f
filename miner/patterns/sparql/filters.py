"""The filters that keep a variable to its sort, apart from the others, and true to its conditions."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from os.path import commonprefix

from miner.owl.forms import Form, Name, Op, Sort, Tree, subtrees
from miner.owl.mapping import NARY
from miner.patterns.sparql.syntax import sealed_in_blocks, spell
from miner.patterns.sparql.triples import Triples, is_data_range
from miner.rdf.vocabulary import BUILTIN_PREFIXES

_W3C = commonprefix(list(BUILTIN_PREFIXES.values()))
_BUILT_IN = f"^{_W3C}({'|'.join(base[len(_W3C) : -1] for base in BUILTIN_PREFIXES.values())})#".replace(".", "[.]")
_CARRIES = {
    Sort.CLASS: "owl:onProperty|owl:intersectionOf|owl:unionOf|owl:complementOf|owl:oneOf",
    Sort.DATATYPE: "owl:onDatatype|owl:intersectionOf|owl:unionOf|owl:datatypeComplementOf|owl:oneOf",
    Sort.PROPERTY: "owl:inverseOf",
}


def sort_filters(variables: Sequence[Name], triples: Triples, iris: Collection[Name]) -> list[str]:
    """`iris` are the variables that must be IRIs."""
    kinds, own, lookups = [], [], []
    for name in variables:
        sort, v = name
        if sort == Sort.LITERAL:
            kinds.append(f"isLiteral({v})")
        elif sort != Sort.NODE and v not in triples.predicates:
            if name in iris:
                kinds.append(f"isIRI({v})")
            elif v not in triples.subjects:
                kinds.append(f"!isLiteral({v})")
        if sort in _CARRIES:
            is_own = f'!REGEX(STR({v}), "{_BUILT_IN}")'
            if v in triples.predicates or name in iris:
                own.append(f"FILTER ({is_own})")
            else:
                own.append(f"FILTER IF(isBlank({v}), NOT EXISTS {{ {v} {_CARRIES[sort]} [] }},\n    {is_own})")
        if sort == Sort.CLASS:
            lookups.append(f"FILTER NOT EXISTS {{ {v} a rdfs:Datatype }}")
    return sealed_in_blocks(kinds) + own + lookups


def distinct_filters(new: Sequence[Name], old: Sequence[Name], conditions: Sequence[Form]) -> list[str]:
    """Each new name differs from every other one of its sort."""
    apart = [set(condition.args) for condition in conditions if condition.op == Op.OTHER_VALUE]
    pairs = [*combinations(new, 2), *((a, b) for a in old for b in new)]
    return sealed_in_blocks(
        [
            f"!sameTerm({spell(a.term)}, {b.term})" if a.sort == Sort.LITERAL else f"{spell(a.term)} != {b.term}"
            for a, b in pairs
            if a.sort == b.sort and {a, b} not in apart
        ]
    )


def non_member_filters(variables: Sequence[Name], triples: Triples) -> Iterator[str]:
    for axiom, head in triples.member_lists:
        for name in variables:
            if name.sort == NARY[axiom.op][1] and name not in axiom.args:
                yield f"FILTER NOT EXISTS {{ {head} rdf:rest*/rdf:first {name.term} }}"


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
