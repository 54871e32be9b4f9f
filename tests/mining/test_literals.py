"""Contradictions that rest on a pattern, on a literal of unknown value, or on one at the end of a chain."""

from collections import Counter
from functools import partial
from itertools import filterfalse

import pytest

from miner.owl.axiom_writing import to_triples
from miner.owl.forms import Form, Name, Op, Sort, names, renamed, subtrees
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD
from miner.reasoning.reasoner import Reasoner
from tests.literal_clashes import LITERAL_CLASHES
from tests.mining.exhaustive import listed, mined, random_triples
from tests.random_graphs import DECLARATION_TRIPLES, MATCHING_TEXTS, UNKNOWN_LITERALS, brute_force, pattern_range
from tests.statements import statements_of

UNKNOWN = Name(Sort.LITERAL, UNKNOWN_LITERALS[0])
NUMBERS = [literal(str(halves / 2), XSD.decimal) for halves in (-2, -1, 0, 1, 2, 3, 4, 5, 6)]
VALUES = [Name(Sort.LITERAL, term) for term in (*NUMBERS, literal("a"), literal("1", XSD.double))]
"""One from each cell of the ranges that the random graphs have."""


@pytest.mark.parametrize("name", LITERAL_CLASHES)
def test_justifications(mine_turtle, name):
    turtle, expected = LITERAL_CLASHES[name]
    graph = mine_turtle(turtle)
    assert (graph.justifications, graph.gaps) == (expected, ())


def test_many_holders_of_one_unknown_literal_cost_no_budget(mine_turtle):
    data = " ".join(f':x{n} :d "5"^^:metre .' for n in range(3000))
    graph = mine_turtle(f":d rdfs:range xsd:double . :e rdfs:range xsd:string . :y :e 'a' . {data}", budget=5000)
    assert graph.verdict == "consistent"


def holds_for_some_value(reasoner, statements):
    values = VALUES if UNKNOWN in names(statements) else [UNKNOWN]
    replaced = ({renamed(s, lambda n, v=v: v if n == UNKNOWN else n) for s in statements} for v in values)
    return not all(map(reasoner.is_inconsistent, replaced))


def test_a_literal_of_unknown_value_clashes_exactly_if_every_value_in_its_place_does():
    resting_on_it = 0
    for seed in range(10):
        triples = [triple for triple in random_triples("unknown", seed) if UNKNOWN_LITERALS[1] not in triple]
        statements, declarations = statements_of(triples)
        expected = brute_force(statements, partial(holds_for_some_value, Reasoner(declarations, "own")))
        with mined(triples, reasoner="own") as findings:
            assert not findings.notes.gaps, seed
            assert Counter(listed(findings)) == Counter(expected), seed
        resting_on_it += sum(UNKNOWN in names(justification) for justification in expected)
    assert resting_on_it >= 3


def enumerated(tree):
    """With each pattern replaced by the list of the texts that match it."""
    for pattern, texts in MATCHING_TEXTS.items():
        if tree == pattern_range(pattern):
            return Form(Op.ONE_OF, tuple(Name(Sort.LITERAL, literal(text)) for text in texts))
    return tree if isinstance(tree, Name) else Form(tree.op, tuple(map(enumerated, tree.args)))


def test_a_pattern_clashes_with_stated_texts_as_the_list_of_its_matches_does():
    def has_unstated_value(statement):
        return any(tree[0] == Op.SOME or tree[1] in UNKNOWN_LITERALS for tree in subtrees(statement))

    resting_on_one = 0
    for seed in range(12):
        statements, declarations = statements_of(random_triples("patterns", seed))
        statements, reasoner = sorted(filterfalse(has_unstated_value, statements)), Reasoner(declarations, "own")
        expected = brute_force(statements, lambda some, r=reasoner: not r.is_inconsistent(list(map(enumerated, some))))
        with mined([*to_triples(statements), *DECLARATION_TRIPLES], reasoner="own") as findings:
            assert Counter(listed(findings)) == Counter(expected), seed
        resting_on_one += sum(any(enumerated(s) != s for s in justification) for justification in expected)
    assert resting_on_one >= 10


def test_a_file_that_describes_the_datatypes_of_xsd_changes_nothing(mine_turtle):
    described = """
        xsd:decimal owl:onDatatype xsd:anySimpleType ; owl:withRestrictions ( [ xsd:pattern "[+-]?[0-9.]+" ] ) .
        xsd:float owl:onDatatype xsd:anySimpleType ; owl:withRestrictions ( [ xsd:whiteSpace "collapse" ] ) .
        xsd:token owl:onDatatype xsd:normalizedString ."""
    graph = mine_turtle(described + ':mass rdfs:range xsd:decimal . :x :mass 1.5, "heavy" .')
    assert (graph.justifications, graph.gaps) == (1, ())
