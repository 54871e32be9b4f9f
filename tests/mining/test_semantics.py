"""What counts as a contradiction, and how often."""

import pytest

from miner.reasoning import hermit
from tests.samples import ex

DISJOINT = ":A owl:disjointWith :B . "


def only(prop, filler):
    return f"[ owl:onProperty {prop} ; owl:allValuesFrom {filler} ]"


def some(prop, filler):
    return f"[ owl:onProperty {prop} ; owl:someValuesFrom {filler} ]"


def links(template, count):
    return " ".join(template.format(n=n, next=n + 1) for n in range(count))


COUNTS = {
    "a chain of properties": (
        DISJOINT + ":r owl:propertyChainAxiom (:p :q) ; rdfs:range :A . :x :p :y . :y :q :z . :z a :B .",
        1,
    ),
    "an inverse-functional property": (
        DISJOINT + ":p a owl:InverseFunctionalProperty . :x a :A ; :p :z . :y a :B ; :p :z .",
        1,
    ),
    "one equality that leads to the next": (
        ":p a owl:FunctionalProperty . :x :p :a, :b . :a :p :c . :b :p :d . :c owl:differentFrom :d .",
        1,
    ),
    "a key by value": (
        DISJOINT + ":C owl:hasKey (:d) . :x a :A, :C ; :d 1 . :y a :B, :C ; :d 1.0 . :z a :B, :C ; :d 2 .",
        1,
    ),
    "a value that ties two individuals without a link": (
        DISJOINT
        + ":C rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :v ] . :p rdfs:range :A . :x a :C . :v a :B .",
        1,
    ),
    "a negative assertion, through a subproperty": (
        "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :x ; owl:assertionProperty :p ;"
        " owl:targetIndividual :y . :q rdfs:subPropertyOf :p . :x :q :y, :z .",
        1,
    ),
    "more successors than allowed, known to differ": (
        ":C rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 2 ] . :x a :C ; :p :a, :b, :c, :d ."
        " [] a owl:AllDifferent ; owl:members (:a :b :c :d) .",
        4,
    ),
    "a facet": (
        ":d rdfs:range [ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:maxInclusive 150 ]) ] ."
        " :x :d 150, 151, 2.5 .",
        2,
    ),
    "a defined datatype": (
        ":Small a rdfs:Datatype ; owl:equivalentClass [ owl:oneOf (1 2) ] . :d rdfs:range :Small . :x :d 2.0, 3 .",
        1,
    ),
    "an unnamed value in two disjoint ranges": (
        f":d rdfs:range xsd:string . :C rdfs:subClassOf {some(':d', 'xsd:date')} . :x a :C .",
        1,
    ),
    "more booleans than there are": (
        ":d a owl:DatatypeProperty ; rdfs:range xsd:boolean . :x a [ owl:onProperty :d ; owl:minCardinality 3 ] .",
        1,
    ),
    "an endless line of witnesses": (DISJOINT + f":A rdfs:subClassOf {some(':p', ':A')} . :x a :A .", 0),
    "an endless line of witnesses that never loops": (
        f":p a owl:AsymmetricProperty, owl:IrreflexiveProperty . :A rdfs:subClassOf {some(':p', ':A')} . :x a :A .",
        0,
    ),
    "a clash ten witnesses down": (
        DISJOINT + links(":C{n} rdfs:subClassOf " + some(":p", ":C{next}") + " .", 10) + ":C10 rdfs:subClassOf :A, :B ."
        " :x a :C0 .",
        1,
    ),
    "a clash a hundred links away": (
        DISJOINT
        + f":p a owl:TransitiveProperty . :C rdfs:subClassOf {only(':p', ':A')} . :x0 a :C . :x100 a :B ."
        + links(":x{n} :p :x{next} .", 100),
        1,
    ),
    "a class that equals its complement": (":A owl:equivalentClass [ owl:complementOf :A ] . :x a :A .", 1),
    "twelve independent unions": (
        links(":x a :C{n}, :D{n} . :C{n} rdfs:subClassOf [ owl:unionOf (:A{n} :B{n}) ] .", 12)
        + links(":D{n} owl:disjointWith :A{n}, :B{n} .", 12),
        12,
    ),
    "a long list of disjoint classes": (
        f"[] a owl:AllDisjointClasses ; owl:members ({links(':C{n}', 100)}) . :x a :C3, :C64, :C99 . :y a :C5 .",
        3,
    ),
    "a member of an n-ary axiom that is used but mentioned nowhere else": (
        "owl:Thing rdfs:subClassOf [ owl:oneOf (:a) ] . [] a owl:AllDifferent ; owl:members (:a :b :c) .",
        1,
    ),
    "two literals of a kind that nothing compares": (
        DISJOINT + ':d rdfs:domain :A . :e rdfs:domain :B . :x :d "a", "b" ; :e "a", "c" .',
        4,
    ),
    "literals that an axiom could compare, but need not": (
        ":A owl:equivalentClass [ owl:intersectionOf ([ owl:onProperty :d ; owl:maxCardinality 3 ] :C) ] ."
        " :d rdfs:domain :A . :e rdfs:domain [ owl:complementOf :C ] . :x :d 1, 2 ; :e 1, 2.0, 3 .",
        6,
    ),
    "a key whose value is spelled in two ways": (
        DISJOINT + ':C owl:hasKey (:d) . :x a :A, :C ; :d 1 . :y a :B, :C ; :d 1 . :z a :B, :C ; :d "1"^^xsd:int .',
        2,
    ),
    "a key of two properties, one of which all share": (
        DISJOINT
        + ":C owl:hasKey (:d :p) . :x0 a :A . :y a :B, :C ; :d 0 ; :p :all . "
        + links(":x{n} a :C ; :d {n} ; :p :all .", 3000),
        1,
    ),
    "a key by a property that can also be inferred": (
        DISJOINT
        + f":C owl:hasKey (:p) ; rdfs:subClassOf {some(':p', ':C')} . :x a :A, :C ; :p 1 . :y a :B, :C ; :p 1 .",
        1,
    ),
    "a link between two names of one individual, whichever way they are equated": (
        ":p a owl:AsymmetricProperty . :a :p :b ; owl:sameAs :b . :c :p :d . :d owl:sameAs :c .",
        2,
    ),
    "a key whose value only an axiom gives": (
        DISJOINT + ":d a owl:InverseFunctionalProperty . :A rdfs:subClassOf [ owl:onProperty :d ; owl:hasValue 1 ] ."
        " :x a :A . :y a :B ; :d 1 .",
        1,
    ),
    "a value that an axiom forces, on a disjoint property": (
        ":d rdfs:range xsd:boolean ; owl:propertyDisjointWith :e . :x a :A ; :e true ."
        " :A rdfs:subClassOf [ owl:onProperty :d ; owl:minCardinality 2 ] .",
        1,
    ),
    "five literals that are alike": (
        f"[ owl:intersectionOf ({links(some(':d{n}', 'rdfs:Literal'), 5)}) ] rdfs:subClassOf owl:Nothing ."
        + links(':x :d{n} "{n}" . :y :d{next} "{n}" .', 5)
        + ":y :d0 0 . :e rdfs:range xsd:integer . :z :e 1 .",
        2,
    ),
    "a long line of subclasses": (
        DISJOINT + links(":C{n} rdfs:subClassOf :C{next} .", 2000) + ":C2000 rdfs:subClassOf :A .",
        0,
    ),
    "a value of an unknown datatype": (
        ':d a owl:FunctionalProperty ; rdfs:range xsd:int . :x :d "a"^^:T, "b"^^:T .',
        0,
    ),
    "an ill-typed literal on a property of which nothing is said": (DISJOINT + ':x :d "a"^^xsd:integer .', 0),
    "an ill-typed literal, which needs no other reason": (
        DISJOINT + ':d rdfs:domain :A ; rdfs:range xsd:string . :x a :B ; :d "a"^^xsd:integer .',
        1,
    ),
}


@pytest.mark.parametrize(("turtle", "justifications"), COUNTS.values(), ids=COUNTS)
def test_count(mine_turtle, turtle, justifications):
    graph = mine_turtle(turtle)
    assert (graph.gaps, graph.justifications) == ((), justifications)


def test_a_hub_is_counted_by_multiplying(mine_turtle):
    hub = links(":a{n} :p :hub .", 3000) + links(":a{n} :q :hub .", 2000) + ":hub :p :hub ."
    graph = mine_turtle(DISJOINT + ":p rdfs:range :A . :q rdfs:range :B . " + hub, budget=10_000)
    assert graph.complete
    assert sorted(cause.support for cause in graph.causes) == [2000, 2000, 3000 * 2000 - 2000]
    assert graph.blame.individuals[0] == (ex("hub"), 3001 * 2000)


def test_two_hubs_that_are_the_same_are_counted_by_multiplying(mine_turtle):
    hubs = links(":a{n} :p :one .", 3000) + links(":a{n} :q :other .", 2000) + ":one owl:sameAs :other ."
    graph = mine_turtle(DISJOINT + ":p rdfs:range :A . :q rdfs:range :B . " + hubs, budget=50_000)
    assert graph.complete
    assert sorted(cause.support for cause in graph.causes) == [2000, 3000 * 2000 - 2000]


def test_a_functional_property_with_one_value_each_joins_no_modules(mine_turtle):
    citizens = links(":a{n} :country :x .", 200) + ":a0 :country :y . :x owl:differentFrom :y ."
    graph = mine_turtle(":country a owl:FunctionalProperty . " + citizens, max_module_size=10)
    assert (graph.complete, graph.justifications) == (True, 1)


def test_aliases_of_which_nothing_is_said_are_not_followed(mine_turtle):
    aliases = links(":x owl:sameAs :out{n} . :in{n} owl:sameAs :x .", 50)
    graph = mine_turtle(DISJOINT + aliases + ":x a :A . :in7 a :B . :out9 a :B .", budget=4_000, max_module_size=5)
    assert (graph.complete, graph.justifications) == (True, 2)


def test_an_inconsistent_schema_is_reported_once(mine_turtle):
    graph = mine_turtle(DISJOINT + "owl:Thing rdfs:subClassOf :A, :B . " + links(":x{n} a :C ; :p :y .", 50))
    assert (graph.verdict, graph.justifications, graph.unsatisfiable_classes) == ("inconsistent", 1, ())


def test_a_class_that_is_unsatisfiable_through_another_is_no_root(mine_turtle):
    graph = mine_turtle(DISJOINT + f":C rdfs:subClassOf :A, :B . :D rdfs:subClassOf {some(':p', ':C')} .")
    assert graph.verdict == "consistent"
    assert [(found.term, found.root) for found in graph.unsatisfiable_classes] == [(ex("C"), True), (ex("D"), False)]


def test_assertions_bear_on_a_class_only_while_the_data_is_consistent(mine_turtle):
    turtle = DISJOINT + ":C rdfs:subClassOf :A, [ owl:oneOf (:v) ] . :v a :B . "
    assert [found.term for found in mine_turtle(turtle).unsatisfiable_classes] == [ex("C")]
    assert mine_turtle(turtle + ":x a :A, :B .").unsatisfiable_classes == ()


@pytest.mark.parametrize(
    ("turtle", "words"),
    [
        (":d rdfs:range xsd:string . :x :d :y .", "IRIs where a datatype is expected"),
        (':p rdfs:range :A . :A rdfs:subClassOf owl:Nothing . :x :p "y" .', "Literals where a class is expected"),
        (':n a owl:AnnotationProperty ; rdfs:range xsd:date . :x :n "soon" .', "outside the range of the annotation"),
    ],
)
def test_a_value_of_the_wrong_sort_is_only_a_warning(mine_turtle, turtle, words):
    graph = mine_turtle(turtle)
    assert graph.verdict == "consistent"
    assert [words in warning for warning in graph.warnings] == [True]


def test_the_domain_of_an_annotation_property_applies_with_a_warning(mine_turtle):
    graph = mine_turtle(DISJOINT + ':n a owl:AnnotationProperty ; rdfs:domain :A . :x a :B ; :n "a note" .')
    assert graph.justifications == 1
    assert ["annotation property :n" in warning for warning in graph.warnings] == [True]


def test_a_cut_module_is_a_gap(mine_turtle):
    turtle = DISJOINT + ":x0 a :A . :x30 a :B . " + links(":x{n} owl:sameAs :x{next} .", 30)
    graph = mine_turtle(turtle, max_module_size=10)
    assert (graph.verdict, [gap.kind for gap in graph.gaps]) == ("unknown", ["module"])
    assert mine_turtle(turtle).justifications == 1


def test_a_spent_budget_is_a_gap_and_keeps_the_smallest(mine_turtle):
    clique = " ".join(f":x{a} owl:sameAs :x{b} ." for a in range(14) for b in range(a))
    graph = mine_turtle(DISJOINT + ":x0 a :A . :x1 a :B . " + clique, budget=50_000)
    assert graph.verdict == "inconsistent"
    assert {gap.kind for gap in graph.gaps} == {"budget"}
    assert {len(cause.assertions): cause.support for cause in graph.causes}.items() >= {3: 1, 4: 12}.items()


def test_an_exponential_number_of_long_justifications_ends_in_a_gap(mine_turtle):
    diamonds = links(
        ":C{n} rdfs:subClassOf :L{n}, :R{n} . :L{n} rdfs:subClassOf :C{next} . :R{n} rdfs:subClassOf :C{next} .", 20
    )
    graph = mine_turtle(diamonds + ":C20 owl:disjointWith :B . :x a :C0, :B .", budget=100_000)
    assert (graph.verdict, {gap.kind for gap in graph.gaps}) == ("inconsistent", {"budget"})


def test_only_the_ways_to_share_neighbours_that_occur_are_told_apart(mine_turtle):
    axiom = f"[ owl:intersectionOf ({links(some(':p{n}', 'owl:Thing'), 9)}) ] rdfs:subClassOf owl:Nothing ."
    graph = mine_turtle(axiom + links(":x :p{n} :y .", 9))
    assert (graph.justifications, graph.gaps) == (1, ())
    graph = mine_turtle(axiom + links(":x :p{n} :a, :b, :c, :d, :e, :f .", 9), budget=5_000)
    assert (graph.verdict, {gap.kind for gap in graph.gaps}) == ("inconsistent", {"budget"})


def test_a_key_does_not_bind_the_unnamed_instances_of_a_class(mine_turtle):
    restrictions = "[ owl:onProperty :d ; owl:hasValue 1 ], [ owl:complementOf [ owl:oneOf (:a) ] ]"
    graph = mine_turtle(f":C owl:hasKey (:d) . :A rdfs:subClassOf :C, {restrictions} . :a a :C ; :d 1 .")
    assert (graph.verdict, graph.unsatisfiable_classes) == ("consistent", ())


@pytest.mark.parametrize("domain", [":A", "owl:Nothing"])
def test_an_axiom_that_no_reasoner_takes_is_a_gap(mine_turtle, domain):
    everyone = f"[ owl:onProperty owl:topObjectProperty ; owl:allValuesFrom {domain} ]"
    graph = mine_turtle(DISJOINT + f":B rdfs:subClassOf {everyone} . :x a :B .")
    assert graph.verdict == "unknown"
    assert ["owl:topObjectProperty" in gap.message for gap in graph.gaps] == [True]


CROWD = (
    ":C rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 9 ] . :p rdfs:range :B ."
    " :x a :C, :D . :D rdfs:subClassOf [ owl:onProperty :p ; owl:maxQualifiedCardinality {most} ; owl:onClass :B ] ."
)


@pytest.mark.parametrize(("most", "verdict", "justifications"), [(8, "inconsistent", 1), (9, "consistent", 0)])
def test_hermit_takes_what_the_own_engine_leaves_open(mine_turtle, java, most, verdict, justifications):
    assert mine_turtle(CROWD.format(most=most)).verdict == "unknown"
    graph = mine_turtle(CROWD.format(most=most), reasoner="auto")
    assert (graph.verdict, graph.justifications, graph.gaps) == (verdict, justifications, ())


def test_without_hermit_the_gap_names_the_axiom_and_the_remedy(mine_turtle, monkeypatch):
    monkeypatch.setattr(hermit, "unavailable", lambda: "Run: pip install 'antipattern-miner[dl]'")
    gaps = mine_turtle(CROWD.format(most=8), reasoner="auto").gaps
    assert gaps
    assert all(":C subClassOf :p min 9" in gap.message and "antipattern-miner[dl]" in gap.message for gap in gaps)
