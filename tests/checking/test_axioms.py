import pytest

import miner
from miner.checking.axioms import AxiomMatcher
from miner.owl.forms import is_assertion
from miner.reasoning.budget import Budget
from tests.samples import triples_of
from tests.statements import statements_of


@pytest.mark.parametrize(
    ("turtle", "matches"),
    [
        ("owl:Thing rdfs:subClassOf [ owl:oneOf (:a :b) ] . [] owl:distinctMembers (:a :b :c :d) .", 1),
        ("[] a owl:AllDisjointClasses ; owl:members (:B :C [ owl:unionOf (:B :C) ]) .", 1),
        (
            """[] a owl:AllDisjointClasses ; owl:members (:A :B) . :x a :A, :B . :y a :A, :B . :z a :A, :B .
            [] a owl:AllDisjointClasses ; owl:members (:C :D owl:Thing) .""",
            2,
        ),
    ],
)
def test_an_nary_axiom_matches_once_for_each_choice_of_live_members(write, turtle, matches):
    pattern = miner.mine(write(turtle)).anti_patterns[0].pattern
    matcher = AxiomMatcher(statements_of(triples_of(turtle))[0])
    axioms = [statement for statement in pattern.statements if not is_assertion(statement)]
    assert sum(1 for _ in matcher.matches(axioms, {}, Budget(10_000), pattern)) == matches
