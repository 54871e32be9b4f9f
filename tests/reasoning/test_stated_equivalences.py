import random
from itertools import combinations

import pytest

from miner.owl.forms import Form, Name, Op, Sort, form
from miner.owl.schema import Declarations, Schema
from miner.reasoning.budget import Budget
from miner.reasoning.defined_equivalences import entailed_equivalences
from miner.reasoning.module import SOMEONE
from miner.reasoning.reasoner import Reasoner
from miner.reasoning.subsumption import Subsumption
from tests.statements import text

SEEDS = 20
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


def some(prop, filler):
    return f"[ owl:onProperty {prop} ; owl:someValuesFrom {filler} ]"


def defined(name, *operands):
    return f"{name} owl:equivalentClass [ owl:intersectionOf ({' '.join(operands)}) ] . "


ONLY = "[ owl:onProperty :p ; owl:allValuesFrom [ owl:unionOf (%s) ] ]"
A, B = defined(":A", ":G", some(":p", ":C")), defined(":B", ":G", some(":p", ":D"))
B_BELOW_A = B + A + ":B rdfs:subClassOf :A . "


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (A + defined(":B", some(":p", ":C"), ":G"), [("A B", 2)]),
        (defined(":A", ":G", ONLY % ":C :D") + defined(":B", ONLY % ":D :C", ":G"), [("A B", 2)]),
        (A + B + ":C owl:equivalentClass :D .", [("A B", 3)]),
        (B_BELOW_A + ":C rdfs:subClassOf :E . :E rdfs:subClassOf :D, :F .", [("A B", 5)]),
        (A + ":A rdfs:subClassOf :X . :X rdfs:subClassOf :G, " + some(":p", ":C") + " .", [("A X", 4)]),
        (A + defined(":B", ":G", some(":q", ":C")) + ":p owl:equivalentProperty :q .", [("A B", 3)]),
        (A + f":B owl:equivalentClass {some(':p', ':C')} . :p rdfs:domain :G .", [("A B", 3)]),
        (B_BELOW_A + f":C rdfs:subClassOf {some(':p', ':D')} . :p a owl:TransitiveProperty .", [("A B", 5)]),
        (B_BELOW_A + f":C rdfs:subClassOf {some(':q', ':D')} . :p owl:propertyChainAxiom (:p :q) .", [("A B", 5)]),
        (A + defined(":B", ":G", some(":p", "owl:Thing")) + ":B rdfs:subClassOf :A .", [("A B", 3)]),
        (A + B + defined(":C", ":H", ":I") + defined(":D", ":I", ":H"), [("A B", 4), ("C D", 2)]),
        (B_BELOW_A + ":C rdfs:subClassOf :D . :X owl:equivalentClass :A .", [("A B X", 5)]),
        (f":A rdfs:subClassOf {some(':p', ':C')} . :p rdfs:domain :B . :B rdfs:subClassOf :A .", [("A B", 3)]),
        (B_BELOW_A, []),
        (A + B + ":C rdfs:subClassOf :D .", []),
        (B_BELOW_A + f":C rdfs:subClassOf {some(':p', ':D')} .", []),
        (A + defined(":B", some(":p", ":C"), ":G") + ":C rdfs:subClassOf owl:Nothing .", []),
        (A + defined(":B", some(":p", ":C"), ":G") + ":A owl:equivalentClass :B .", []),
        (defined(":A", ":B"), []),
    ],
)
def test_definitions_make_classes_equivalent(groups, turtle, expected):
    assert groups(turtle) == expected


def test_definitions_are_not_followed_if_classes_are_skipped(groups):
    assert groups(A + defined(":B", some(":p", ":C"), ":G"), skip_classes=True) == []


def test_a_spent_budget_is_a_warning_and_keeps_the_stated_groups(mine_turtle):
    graph = mine_turtle(B_BELOW_A + ":C rdfs:subClassOf :D . :D rdfs:subClassOf :C .", budget=5)
    assert ([len(found.members) for found in graph.equivalences], graph.gaps) == ([2], ())
    assert any("more classes equivalent" in warning for warning in graph.warnings)


def test_what_the_engine_does_not_confirm_is_not_listed(groups, monkeypatch):
    monkeypatch.setattr(Subsumption, "_find_supers", lambda self, prop: {p: None for p, _ in self._links.values()})
    monkeypatch.setattr(
        Subsumption, "axioms_along", lambda self, *_: [a for s in self.above for e in s.values() for a in e.axioms]
    )
    assert groups(A + defined(":B", ":G", some(":q", ":C"))) == []


def random_schema(seed):
    choose = random.Random(seed)
    classes = [Name(Sort.CLASS, f"<e:C{number}>") for number in range(5)]
    p, q = props = [Name(Sort.PROPERTY, f"<e:{letter}>") for letter in "pq"]

    def link():
        return Form(Op.SOME, (choose.choice(props), choose.choice(classes)))

    axioms = [form(Op.EQUIVALENT_CLASS, c, Form(Op.AND, (choose.choice(classes), link()))) for c in classes[2:]]
    axioms += [Form(Op.SUBCLASS, (choose.choice(classes), choose.choice([*classes, link()]))) for _ in range(3)]
    others = [(Op.SUBPROPERTY, p, q), (Op.TRANSITIVE, q), (Op.CHAIN, p, p, q), (Op.DOMAIN, q, classes[0])]
    return classes, axioms + [Form(op, tuple(args)) for op, *args in choose.sample(others, 2)]


def is_below(sub, sup, axioms):
    probe = [Form(Op.TYPE, (SOMEONE, sub)), Form(Op.TYPE, (SOMEONE, Form(Op.NOT, (sup,))))]
    return Reasoner(Declarations(), "own").is_inconsistent({*axioms, *probe})


def test_random_definitions_give_the_groups_that_the_engine_finds_pair_by_pair():
    pairs = 0
    for seed in range(SEEDS):
        classes, axioms = random_schema(seed)
        found, _ = entailed_equivalences(Schema(dict.fromkeys(axioms, ())), (), Budget(10**6))
        listed = {pair: group.axioms for group in found for pair in combinations(group.members, 2)}
        for one, other in combinations(classes, 2):
            given = listed.get((one, other), axioms)
            assert ((one, other) in listed) == (is_below(one, other, given) and is_below(other, one, given)), seed
        pairs += len(listed)
    assert pairs > SEEDS / 2
