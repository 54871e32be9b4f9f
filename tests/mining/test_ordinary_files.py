"""Files as people and their tools write them, from reading to the verdict."""

import pytest

import miner
from tests.samples import ORDINARY


@pytest.mark.parametrize(
    ("name", "justifications", "unsatisfiable", "warnings"),
    [
        ("comment-then-axiom.omn", 1, 1, []),
        ("standard-prefix.ofn", 1, 1, []),
        ("datatype-keyword.omn", 1, 0, []),
        ("one-member-disjoint.owx", 0, 2, ["has one member"]),
        ("folder-with-trix", 1, 0, []),
        ("rdf12-annotation.ttl", 0, 0, []),
        ("equals.n3", 1, 0, []),
        ("context", 1, 0, []),
        ("misspelt-vocabulary.ttl", 0, 0, ["Did you mean owl:disjointWith?", "Did you mean rdfs:subClassOf?"]),
        ("reified-only.ttl", 0, 0, ["owl:Axiom nodes annotate a triple that is not stated"]),
        ("annotated-assertion.ttl", 1, 0, []),
        ("annotated-literal.ttl", 1, 0, []),
    ],
)
def test_the_result_is_right_and_complete(name, justifications, unsatisfiable, warnings):
    graph = miner.mine(ORDINARY / name, options=miner.Options(reasoner="own")).graph
    assert (graph.verdict, graph.gaps) == ("inconsistent" if justifications else "consistent", ())
    assert (graph.justifications, len(graph.unsatisfiable_classes)) == (justifications, unsatisfiable)
    assert len(graph.warnings) == len(warnings), graph.warnings
    assert all(words in warning for words, warning in zip(warnings, sorted(graph.warnings), strict=True))
