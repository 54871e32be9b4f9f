import pytest

from tests.statements import text

OTHERS = "@prefix a: <http://a.example/> . @prefix b: <http://b.example/> . @prefix obo: <http://o.example/obo/> ."


@pytest.fixture
def groups(mine_turtle):
    """The local names of the members of each group, and how many axioms explain it."""

    def groups(turtle, **options):
        found = mine_turtle(OTHERS + turtle, **options).equivalences
        return [(" ".join(m.term[:-1].rpartition("/")[2] for m in one.members), len(one.axioms)) for one in found]

    return groups


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":A rdfs:subClassOf :B . :B rdfs:subClassOf :C, :D . :C rdfs:subClassOf :A, :B .", [("A B C", 3)]),
        (":Ship owl:equivalentClass a:Product . :Car owl:equivalentClass a:Product .", [("Product Car Ship", 2)]),
        (":A rdfs:subClassOf a:B . a:B rdfs:subClassOf :A .", [("B A", 2)]),
        (":A owl:equivalentClass [ owl:unionOf (:B :C) ] ; rdfs:subClassOf :B .", [("A B", 2)]),
        (":p owl:equivalentProperty a:r . :q owl:equivalentProperty a:r .", [("r p q", 2)]),
        (":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p .", [("p q", 2)]),
        (":p owl:inverseOf :r . :q owl:inverseOf :r .", [("p q", 2)]),
        (":p owl:inverseOf :q ; a owl:SymmetricProperty .", [("p q", 2)]),
        (
            ":p rdfs:subPropertyOf :q ; owl:inverseOf :r . :s owl:inverseOf :q ; rdfs:subPropertyOf :r .",
            [("p q", 4), ("r s", 4)],
        ),
        ("obo:GO_1 owl:equivalentClass obo:CL_1 . obo:GO_2 owl:equivalentClass obo:CL_1 .", [("CL_1 GO_1 GO_2", 2)]),
    ],
)
def test_a_cycle_in_the_hierarchy_is_a_group_with_no_axiom_to_spare(groups, turtle, expected):
    assert groups(turtle) == groups(turtle, skip_classes=True) == expected


@pytest.mark.parametrize(
    "turtle",
    [
        ":A owl:equivalentClass :B .",
        ":A owl:equivalentClass :B, :C . :B owl:equivalentClass :C .",
        ":Person owl:equivalentClass a:Person, b:Person .",
        "obo:GO_1 owl:equivalentClass obo:CL_1, obo:FMA_1 .",
        ":p owl:inverseOf :q .",
        ":A rdfs:subClassOf :A, :B .",
        ":A owl:equivalentClass owl:Thing . :B owl:equivalentClass owl:Thing .",
        ":A rdfs:subClassOf :B ; owl:disjointWith :B . :B rdfs:subClassOf :A .",
        ":A rdfs:subClassOf :B . :B rdfs:subPropertyOf :A .",
    ],
)
def test_what_is_stated_aligned_built_in_or_unsatisfiable_is_no_group(groups, turtle):
    assert groups(turtle) == []


def test_a_group_is_explained_and_changes_no_verdict(mine_turtle):
    graph = mine_turtle(":A rdfs:subClassOf :B, :C . :B rdfs:subClassOf :A . :x a :A .")
    assert (graph.verdict, graph.gaps) == ("consistent", ())
    assert sorted(map(text, graph.equivalences[0].axioms)) == [":A subClassOf :B", ":B subClassOf :A"]
