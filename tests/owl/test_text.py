import pytest

from miner.owl.forms import Form, Name, Op, Sort
from miner.owl.mapping import ATOMS
from miner.owl.text import describe
from tests.samples import triples_of
from tests.statements import statements_of, text

OF_RULES = {Op.VARIABLE, Op.ATOMS, *ATOMS}


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":x :p :y .", ":x :p :y"),
        (":x a :A .", ":x a :A"),
        (":x owl:differentFrom :x .", ":x owl:differentFrom :x"),
        (":p a owl:InverseFunctionalProperty .", ":p is inverse-functional"),
        (":A owl:disjointUnionOf (:B :C) .", ":A disjointUnionOf (:B, :C)"),
        (":n a owl:AllDisjointClasses ; owl:members (:A :B) .", "allDisjointClasses (:A, :B)"),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom [ owl:unionOf (:B :C) ] ] .",
            ":A subClassOf :p some (:B or :C)",
        ),
        (
            ":x a [ owl:intersectionOf ([ owl:complementOf :A ] [ owl:oneOf (:y :z) ]) ] .",
            ":x a (not :A) and {:y, :z}",
        ),
        (
            """:p rdfs:range [ owl:onDatatype xsd:int ;
                owl:withRestrictions ([ xsd:minExclusive 1 ] [ xsd:totalDigits 2 ]) ] .""",
            ":p range xsd:int[> 1, totalDigits 2]",
        ),
        (":x a [ owl:unionOf () ] .", ":x a owl:Nothing"),
    ],
)
def test_statements_read_as_one_line(turtle, expected):
    (statement,), _ = statements_of(triples_of(turtle))
    assert text(statement) == expected


def test_every_operator_has_its_own_words_and_leaves_variables_alone():
    variables = tuple(Name(Sort.CLASS, f"?C{n}") for n in (1, 2, 3))
    lines = {op: describe(Form(op, variables), lambda _: "spelled") for op in Op if op not in OF_RULES}
    assert all("?C" in line and "spelled" not in line for line in lines.values())
    assert lines.pop(Op.DATA_NOT) == lines[Op.NOT]
    assert len(set(lines.values())) == len(lines)
