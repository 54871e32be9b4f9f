import pytest

from miner.owl.forms import NARY_OPS
from miner.patterns.members import trimmed
from tests.patterns.test_generalise import pattern_of
from tests.samples import triples_of
from tests.statements import statements_of, text

SOME, ONLY = (f"[ owl:onProperty :p ; owl:{kind}ValuesFrom :C ]" for kind in ("some", "all"))


@pytest.mark.parametrize(
    ("members", "data", "live"),
    [
        (":B [ owl:unionOf (:B :D) ] [ owl:complementOf :D ]", "", ""),
        (f"{SOME} {ONLY} [ owl:intersectionOf (:C :D) ]", "", ""),
        (f"{SOME} {ONLY}", ":x :p :y .", ":p only :C, :p some :C"),
        (":D [ owl:unionOf (:C :D) ]", "", ":C or :D"),
        (":D [ owl:unionOf (:C [ owl:complementOf :D ]) ]", "", ":C or (not :D), :D"),
        (":B [ owl:complementOf :B ] owl:Thing owl:Nothing", "", ":B, not :B, owl:Thing"),
    ],
)
def test_live_members(members, data, live):
    turtle = f"[] a owl:AllDisjointClasses ; owl:members (:A :C {members}) . :x a :A, :C . {data}"
    [kept] = trimmed(statements_of(triples_of(turtle))[0]).values()
    assert ", ".join(sorted(set(map(text, kept.args[1:])) - {":A", ":C"})) == live


def test_spare_members_are_as_few_as_will_do_and_add_no_symmetry():
    pattern = pattern_of("owl:Thing rdfs:subClassOf [ owl:oneOf (:a :b) ] . [] owl:distinctMembers (:c :d :e :f :g) .")
    [axiom] = (statement for statement in pattern.statements if statement.op in NARY_OPS)
    assert (len(axiom.args[1:]), pattern.symmetries) == (3, 1)
