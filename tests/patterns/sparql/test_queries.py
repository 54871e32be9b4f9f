from itertools import pairwise

import pytest

from miner.owl.forms import NOTHING, Form, Name, Op, Sort
from miner.patterns.pattern import Pattern
from miner.patterns.sparql import cause_query, construct_query, data_query, schema_query, select_query
from miner.rdf.terms import to_ntriples
from tests.literals import datatype
from tests.patterns.sparql.running import Embedded, Served, served
from tests.samples import ex

C1, C2 = Name(Sort.CLASS, "?C1"), Name(Sort.CLASS, "?C2")
P1, V1 = Name(Sort.PROPERTY, "?p1"), Name(Sort.LITERAL, "?v1")
X1, X2 = Name(Sort.INDIVIDUAL, "?x1"), Name(Sort.INDIVIDUAL, "?x2")
A, P = Name(Sort.CLASS, ex("A")), Name(Sort.PROPERTY, ex("p"))


def f(op, *args):
    return Form(op, args)


def pattern(*statements, **rest):
    return Pattern("id", statements, **rest)


def column(rows, name):
    return sorted(row[name].rpartition("/")[2] for row in rows)


CLASH = pattern(f(Op.DISJOINT, C1, C2), f(Op.TYPE, X1, C1), f(Op.RANGE, P1, C2), f(Op.LINK, X2, P1, X1))


def test_near_misses_do_not_match(store):
    graph = served(
        store,
        """:A owl:disjointWith :B, :A, :D, owl:Thing, _:union . :M owl:disjointWith :A .
        :D a rdfs:Datatype . _:union owl:unionOf (:E :F) .
        :p rdfs:range :B . :mirror rdfs:range :M . :same rdfs:range :A . :datatype rdfs:range :D .
        :thing rdfs:range owl:Thing . :expression rdfs:range _:union . rdfs:seeAlso rdfs:range :B .
        :x a :A ; :p :x .
        :y :p :x ; :mirror :x ; :same :x ; :datatype :x ; :thing :x ; :expression :x ; rdfs:seeAlso :x .""",
    )
    assert column(graph.rows(select_query(CLASH)), "p1") == ["mirror", "p"]


def test_every_place_of_a_long_pattern_is_guarded(store):
    """Its tests of sorts and its inequalities take several filters each."""
    classes = [Name(Sort.CLASS, f"?C{number}") for number in range(1, 19)]
    chain = pattern(*(f(Op.SUBCLASS, *pair) for pair in pairwise([*classes, NOTHING])), f(Op.TYPE, X1, classes[0]))
    odd = {"right": (5, "_:name"), "builtin": (15, "rdfs:Resource"), "datatype": (16, ":D"), "union": (17, "_:union")}
    turtle = ":D a rdfs:Datatype . _:union owl:unionOf (:E :F) . :loop a :A . :A rdfs:subClassOf :A, owl:Nothing ."
    for x, (place, term) in odd.items():
        terms = [term if at == place else f":{x}{at}" for at in range(len(classes))]
        turtle += f" :{x} a {terms[0]} ."
        turtle += "".join(f" {a} rdfs:subClassOf {b} ." for a, b in pairwise([*terms, "owl:Nothing"]))
    assert column(served(store, turtle).rows(select_query(chain)), "x1") == ["right"]


def test_a_property_may_share_its_iri_with_a_datatype(store):
    graph = served(store, ":A owl:disjointWith :B . :p rdfs:range :B ; a rdfs:Datatype . :x a :A . :y :p :x .")
    assert column(graph.rows(select_query(CLASH)), "p1") == ["p"]


def test_each_guard_is_said_once():
    query = select_query(CLASH)
    assert [query.count(guard) for guard in ("REGEX", "rdfs:Datatype", "owl:unionOf")] == [1, 1, 1]


def test_a_literal_is_no_individual(store):
    empty_range = pattern(f(Op.RANGE, P1, NOTHING), f(Op.LINK, X1, P1, X2))
    graph = served(store, ':p rdfs:range owl:Nothing . :x :p :y, "z" .')
    assert column(graph.rows(select_query(empty_range)), "x2") == ["y"]


def test_an_unqualified_cardinality_matches_no_qualified_one(store):
    at_most_none = f(Op.MAX, Name(Sort.CONSTANT, "0"), P1)
    graph = served(
        store,
        """:x a [ owl:onProperty :p ; owl:maxCardinality "00"^^xsd:byte ] ; :p :u .
        :y a [ owl:onProperty :p ; owl:maxCardinality 0 ; owl:onClass :A ] ; :p :u .
        :z a [ owl:onProperty :p ; owl:maxCardinality 10 ] ; :p :u .""",
    )
    query = select_query(pattern(f(Op.TYPE, X1, at_most_none), f(Op.LINK, X1, P1, X2)))
    assert column(graph.rows(query), "x1") == ["x"]


def test_a_comment_cannot_reach_into_the_query(store):
    comment = ["a\nLIMIT 0 \rb\u2028c", r"\u000A} \U0000000D \user", "it's \"open \0", ""]
    graph = served(store, ":A owl:disjointWith :B . :p rdfs:range :B . :x a :A . :y :p :x .")
    assert len(graph.rows(select_query(CLASH, comment))) == 1


def test_only_the_prefixes_in_use_are_declared():
    lines = construct_query(CLASH, ["A clash"]).splitlines()
    assert lines[0] == "# A clash"
    assert [line.split()[1] for line in lines if line.startswith("PREFIX")] == ["owl:", "rdfs:"]


def test_the_unsatisfiable_class_comes_first():
    query = select_query(pattern(f(Op.SUBCLASS, C2, C1), f(Op.DISJOINT, C1, C2), unsatisfiable=C2))
    assert "SELECT DISTINCT ?C2 ?C1\n" in query


def test_the_halves_together_find_what_the_whole_does(store):
    schema = ":A owl:disjointWith :B, :C . :p rdfs:range :B . :q rdfs:range :A ."
    data = ":x a :A, :C ; :p :x . :y :p :x ; :q :x . :z :p :x ."
    data_only, found = served(store, data), []
    for row in Embedded(schema).rows(schema_query(CLASH)):
        match = {name: f"<{row[name.term[1:]]}>" for name in (C1, C2, P1)}
        found += data_only.rows(data_query(CLASH, match))
    assert column(found, "x2") == column(Embedded(schema + data).rows(select_query(CLASH)), "x2") == ["y", "y", "z"]


def test_a_cause_needs_no_schema_and_spares_the_individuals_it_names(store):
    cause = [f(Op.SUBCLASS, A, f(Op.ONE_OF, Name(Sort.INDIVIDUAL, ex("x")))), f(Op.TYPE, X1, A)]
    graph = served(store, ":x a :A . :y a :A . :z a :A . :u a :B .")
    assert column(graph.rows(cause_query(cause)), "x1") == ["y", "z"]
    assert len(graph.rows(cause_query(cause, limit=1))) == 1


def test_a_cause_leaves_ill_typed_literals_on_guarded_properties_to_their_own_cause():
    graph = Embedded(':x :p "a", "b"^^xsd:integer .')
    cause = [f(Op.DOMAIN, P, NOTHING), f(Op.LINK, X1, P, V1)]
    assert column(graph.rows(cause_query(cause)), "v1") == ["a", "b"]
    assert column(graph.rows(cause_query(cause, guarded=[P.term])), "v1") == ["a"]
    assert column(graph.rows(cause_query([*cause, f(Op.RANGE, P, datatype("Literal"))])), "v1") == ["a"]


def test_a_cause_compares_with_the_literals_of_its_axioms(store):
    one = Name(Sort.LITERAL, '"1"^^<http://www.w3.org/2001/XMLSchema#integer>')
    cause = [f(Op.RANGE, P, f(Op.ONE_OF, one)), f(Op.LINK, X1, P, V1)]
    graph = served(store, ':x :p 1 . :y :p 1.0 . :z :p 2 . :u :p "1" .')
    assert column(graph.rows(cause_query(cause, [f(Op.OTHER_VALUE, one, V1)])), "x1") == ["u", "z"]


@pytest.mark.parametrize("name", ["a b", "100%", 'x> . } #"', "a/../b"])
def test_a_cause_finds_an_illegal_iri_and_no_other(name, oxigraph, tmp_path):
    odd, kind = Name(Sort.CLASS, ex(name)), "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
    (tmp_path / "g.nt").write_text(f"{ex('x')} {kind} {to_ntriples(odd.term)} .\n{ex('y')} {kind} {ex('b')} .\n")
    graph = Served(oxigraph, oxigraph.load(tmp_path / "g.nt"))
    assert column(graph.rows(cause_query([f(Op.SUBCLASS, odd, NOTHING), f(Op.TYPE, X1, odd)])), "x1") == ["x"]


def test_a_cause_with_a_blank_class_matches_the_axioms_about_it(store):
    blank = Name(Sort.CLASS, "_:b")
    graph = served(store, ":x a [ rdfs:subClassOf :A ] . :y a [ rdfs:subClassOf :B ] .")
    cause = [f(Op.SUBCLASS, A, NOTHING), f(Op.SUBCLASS, blank, A), f(Op.TYPE, X1, blank)]
    assert column(graph.rows(cause_query(cause)), "x1") == ["x"]


def test_a_literal_in_two_places_is_one_term(store):
    denied = pattern(f(Op.NEGATIVE_LINK, X1, P1, V1), f(Op.LINK, X1, P1, V1))
    pairs = {"x": ("1", "1"), "y": ("1", "1e0"), "z": ("true", "1"), "u": ('"a"@en', '"a"@en'), "w": ('"a"', '"a"')}
    turtle = (
        f"[] owl:sourceIndividual :{x} ; owl:assertionProperty :p ; owl:targetValue {a} . :{x} :p {b} ."
        for x, (a, b) in pairs.items()
    )
    assert column(served(store, "\n".join(turtle)).rows(select_query(denied)), "x1") == ["u", "w", "x"]
