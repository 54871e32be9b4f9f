import pyarrow as pa
import pytest

from miner.assertions.odd_literals import find_odd_literals
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD
from miner.relevance.risks import harmless_datatypes, is_at_risk
from tests.modules import context_of, short, words
from tests.samples import ex
from tests.sources.reference import fetched

DISJOINT = ":A owl:disjointWith :B . :x a :A . :y a :B . "


def relevance_of(turtle):
    return context_of(turtle).relevance


def kinds_fetched(context):
    screen, odd = context.relevance.screen, find_odd_literals(context.source, context.relevance)
    modules = fetched(context.source.batches(screen, odd.holders, odd.serves(context.relevance)), screen)
    return {short(x): words(kind for kind, _ in module) for x, module in modules.items()}


def test_only_kinds_that_can_lead_to_a_clash_are_relevant():
    relevance = relevance_of(DISJOINT + ":p rdfs:range :A . :q rdfs:range :C . :x :p :y ; :q :y ; a :C .")
    assert words(relevance.kinds) == ["CLASS A", "CLASS B", "IN p"]


def test_the_screen_opposes_only_kinds_that_can_clash():
    screen = relevance_of(DISJOINT + ":C rdfs:subClassOf :A . :z a :C .").screen
    pairs = {(short(a.term), short(b.term)) for a in screen for b in screen if screen[a].has & screen[b].opposes}
    assert set(map(frozenset, pairs)) == {frozenset("AB"), frozenset("CB")}


def test_a_premise_that_may_hold_without_any_assertion_still_serves_its_clash(mine_turtle):
    some = "[ owl:onProperty :q ; owl:someValuesFrom owl:Thing ]"
    either_way = f"{some} rdfs:subClassOf :C . [ owl:complementOf {some} ] rdfs:subClassOf :C . "
    assert mine_turtle(either_way + ":B owl:disjointWith :C . :z a :B ; :q :y .").justifications == 2


def test_a_candidate_is_fetched_without_what_serves_none_of_its_clashes():
    axioms = ":C owl:disjointWith :D . :d rdfs:range xsd:int ; rdfs:domain :C . :z a :D . "
    context = context_of(DISJOINT + axioms + ':x a :B, :C ; :d 1 . :y :d "one" .')
    assert kinds_fetched(context) == {"x": ["CLASS A", "CLASS B"], "y": ["VALUE d"]}


def test_the_holder_of_an_odd_literal_is_fetched_without_properties_that_have_none():
    axioms = ":d rdfs:range xsd:int . :e rdfs:range xsd:int ; a owl:FunctionalProperty ; rdfs:subPropertyOf :d . "
    assert kinds_fetched(context_of(axioms + ':x :d "one" ; :e 1 .')) == {"x": ["VALUE d"]}


ONLY_INTS = "rdfs:subClassOf [ owl:onProperty :d ; owl:allValuesFrom xsd:int ]"


@pytest.mark.parametrize(
    "axioms",
    [
        f":e rdfs:subPropertyOf :f . :f rdfs:domain :C . :C {ONLY_INTS} .",
        f"[ owl:onProperty :e ; owl:someValuesFrom xsd:int ] {ONLY_INTS} .",
        f""":e a owl:FunctionalProperty . :f a owl:DatatypeProperty ; rdfs:subPropertyOf :e .
            :d rdfs:domain [ owl:onProperty :f ; owl:someValuesFrom rdfs:Literal ] .
            [ owl:onProperty :f ; owl:someValuesFrom xsd:int ] {ONLY_INTS} .""",
    ],
)
def test_a_harmless_literal_can_be_why_another_is_wrong(mine_turtle, axioms):
    graph = mine_turtle(f':d a owl:DatatypeProperty . :e a owl:DatatypeProperty . {axioms} :x :d "one" ; :e 1 .')
    assert (graph.justifications, graph.complete) == (1, True)


@pytest.mark.parametrize(
    ("axioms", "flowing", "meeting", "pairing"),
    [
        (":p rdfs:range :A .", [], [], []),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ] .", ["IN p", "OUT p"], [], []),
        (":p a owl:FunctionalProperty .", [], ["IN p"], []),
        (":p a owl:InverseFunctionalProperty .", [], ["OUT p"], []),
        (":p a owl:AsymmetricProperty .", [], [], ["IN p", "OUT p"]),
    ],
)
def test_what_a_link_can_carry(axioms, flowing, meeting, pairing):
    carriers = relevance_of(DISJOINT + axioms + ":x :p :y .").carriers
    assert (words(carriers.flowing), words(carriers.meeting), words(carriers.pairing)) == (flowing, meeting, pairing)


def test_a_literal_is_at_risk_outside_its_range():
    risks = relevance_of(":d rdfs:range xsd:decimal . :x :d 1 .").risks[ex("d")]
    assert [is_at_risk(term, risks) for term in (literal("1", XSD.byte), literal("1"))] == [False, True]
    assert harmless_datatypes(risks) == [XSD.decimal]


def test_no_datatype_is_harmless_under_a_facet():
    limited = "[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:maxInclusive 9 ]) ]"
    assert harmless_datatypes(relevance_of(f":d rdfs:range {limited} . :x :d 1 .").risks[ex("d")]) == []


def test_a_column_falls_into_the_cells_of_its_literals():
    cells = relevance_of(":d rdfs:range [ owl:unionOf (xsd:date [ owl:oneOf (1) ]) ] . :x :d 1 .").cells
    spelled = [("1", XSD.integer), ("01", XSD.int), ("1.0", XSD.decimal), ("2", XSD.integer), ("x", XSD.int)]
    literals = [literal(*pair) for pair in (*spelled, ("2020-02-02", XSD.date), ("5", ex("metre")))]
    numbers, examples = cells.classes(pa.array(literals))
    found = [cells.of(ex("d"), examples[number]) for number in numbers]
    assert found == [cells.of(ex("d"), term) for term in literals]
    assert [cell.split()[0] for cell in found] == ["is", "equals", "equals", "in", "ill-typed", "in", "unknown"]


def test_a_literal_of_unknown_value_matters_only_where_ranges_narrow_it_down():
    data = ':x :d "5"^^:metre ; :e "5"^^:metre . '
    assert not relevance_of(data + ":d rdfs:range xsd:double . :e rdfs:range xsd:double .").unknown.asked
    unknown = relevance_of(data + ":d rdfs:range xsd:boolean . :e rdfs:range xsd:string .").unknown
    assert (len(unknown.forced([ex("d")])), unknown.forced([ex("e")])) == (2, None)
