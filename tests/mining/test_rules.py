"""What SWRL rules mean."""

import pytest

import miner
from tests.rules import rule
from tests.statements import text

SOME_B = "[ owl:onProperty :p ; owl:someValuesFrom :B ]"
HAS_ONE = "rdfs:subClassOf [ owl:onProperty :code ; owl:hasValue 1 ]"
FUNCTIONAL = ":f a owl:FunctionalProperty ."
MASSES = ':x :mass 29, 30, 30.5, 3e1, 31e0, "32"^^xsd:float, "33" .'


@pytest.mark.parametrize(
    ("body", "head", "turtle", "justifications"),
    [
        ("mass(?x, ?m) greaterThan(?m, 30)", "", MASSES, 3),
        ("mass(?x, ?m) greaterThanOrEqual(?m, 3e1)", "", MASSES, 5),
        ("mass(?x, ?m) greaterThan(30, ?m)", "", MASSES, 1),
        ("mass(?x, ?m) lessThanOrEqual(?m, 30.5) greaterThan(?m, 29)", "", MASSES, 3),
        ("mass(?x, ?m) equal(?m, 30)", "", MASSES, 2),
        ("mass(?x, ?m) notEqual(?m, 30)", "", MASSES, 5),
        ('mass(?x, ?m) equal(?m, "33")', "", MASSES, 1),
        ("mass(?x, ?m) xsd:integer(?m)", "", MASSES, 2),
        ("mass(?x, 30.0)", "", MASSES, 1),
        ("mass(?x, ?m)", "lessThan(?m, 31)", MASSES, 3),
        ("built(?x, ?a) sunk(?x, ?b) equal(?a, ?b)", "", ":x :built 1 ; :sunk 1.0, 2 . :y :built 2 ; :sunk 1 .", 1),
        ("p(?x, ?y) mass(?x, ?a) mass(?y, ?b) notEqual(?a, ?b)", "", ":x :p :y ; :mass 1 . :y :mass 1.0, 2 .", 1),
        (
            "A(?x) code(?x, ?c) code(?y, ?c) B(?y)",
            "",
            ":x a :A ; :code 1 . :y a :B ; :code 01 . :z a :B ; :code 2 .",
            1,
        ),
        ("p(?x, ?y) p(?x, ?z) differentFrom(?y, ?z)", "", ":x :p :y, :z .", 0),
        ("p(?x, ?y) p(?x, ?z) differentFrom(?y, ?z)", "", ":x :p :y, :z . :y owl:differentFrom :z .", 1),
        ("p(?x, ?y) differentFrom(?x, ?y)", "", ":x a :A ; :p :y . :y a :B . :A owl:disjointWith :B .", 1),
        ("A(?x) sameAs(?x, ?y) B(?y)", "", ":x a :A ; owl:sameAs :y . :y a :B . :z a :A .", 1),
        ("p(?x, ?y)", "sameAs(?x, ?y)", ":x a :A ; :p :y . :y a :B . :A owl:disjointWith :B .", 1),
        ("p(?x, ?y)", "differentFrom(?x, ?y)", ":x :p :y, :z ; owl:sameAs :y .", 1),
        ("A(?x) code(?x, ?c) code(?y, ?c) B(?y)", "", f":x a :A . :y a :B ; :code 1 . :A {HAS_ONE} .", 1),
        ("p(?x, ?y)", "sameAs(?x, ?y)", f":x :p :y ; :f :u . :y :f :v . {FUNCTIONAL} :u owl:differentFrom :v .", 1),
        ("p(?x, ?y)", "sameAs(?x, ?y)", f":x :p :y ; :f 1 . :y :f 2 . {FUNCTIONAL}", 1),
        ("p(?x, :y)", "A(:z) B(:z)", ":x :p :y, :u . :A owl:disjointWith :B .", 1),
        ("", "A(:x)", ":x a :B . :A owl:disjointWith :B .", 1),
        ("B(?x)", "", f":x a :A . :A rdfs:subClassOf {SOME_B} .", 0),
        ("B(?x)", "", f":x a :A ; :p :y . :A rdfs:subClassOf {SOME_B} . :p a owl:FunctionalProperty .", 1),
        ("B(?x)", "", "[] a :B .", 1),
        ("B(?x)", "", "owl:Thing rdfs:subClassOf :B . :x :likes :y .", 1),
    ],
)
def test_justifications(mine_turtle, body, head, turtle, justifications):
    graph = mine_turtle(rule(body, head) + turtle)
    assert (graph.justifications, graph.gaps, graph.unsatisfiable_classes) == (justifications, (), ())


def test_a_rule_is_one_axiom_whatever_its_variables_are_called(write, tmp_path):
    rules = [rule(f"mass(?{x}, ?m) greaterThan(?m, 30)", f"Heavy(?{x})") for x in "xy"]
    path = write("".join(rules) + ":Heavy owl:disjointWith :Light . :crate a :Light ; :mass 45 .")
    catalogue = miner.mine(path, output=tmp_path / "out")
    [cause] = catalogue.graph.causes
    assert sorted(map(text, cause.axioms)) == [
        ":Heavy disjointWith :Light",
        ":mass(?a, ?b) ^ swrlb:greaterThan(?b, 30) -> :Heavy(?a)",
    ]
    assert miner.read_catalogue(tmp_path / "out").anti_patterns == catalogue.anti_patterns


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("mass(?x, ?m) add(?n, ?m, 1)", "no comparison"),
        ("mass(?x, ?m) mass(?x, ?n) lessThan(?m, ?n)", "orders two variables"),
        ('mass(?x, ?m) lessThan(?m, "a")', "no finite number"),
        ("A(?x) A(?y)", "falls into parts"),
        ("A(?y)", "no class or property atom"),
        ("mass(?x, ?m) A(?m)", "both for an individual and for a value"),
    ],
)
def test_a_rule_that_is_left_out_is_a_gap_if_it_can_fire(mine_turtle, body, reason):
    schema = rule(body, "B(?x)") + ":B owl:disjointWith :C . :D rdfs:subClassOf :A . :y a :C . "
    assert mine_turtle(schema).gaps == ()
    [gap] = mine_turtle(schema + ":y a :D ; :mass 1 .").gaps
    assert reason in gap.message
    assert "-> :B(?" in gap.message


def test_a_join_on_a_value_tells_its_spellings_apart(write):
    joining = rule("A(?x) code(?x, ?c) name(?y, ?c) B(?y)", "")
    data = ":x a :A ; :code 1 . :y a :B ; :name 1 . :z a :B ; :name 01 . :u a :B ; :name 1.0 ."
    found = miner.mine(write(joining + data), name="graph").anti_patterns
    assert sorted(anti_pattern.support["graph"] for anti_pattern in found) == [1, 2]
