from miner.learning.link_graph import number
from miner.learning.sparse_matrices import row_of
from tests.learning.graphs import graph_of, link
from tests.samples import ex


def links_of(graph):
    return [graph.triple(position) for position in range(len(graph.subjects))]


def classes_of(graph, name):
    return {graph.classes[cls] for cls in row_of(graph.members, number(graph.individuals, ex(name)))}


def test_only_links_between_individuals_are_links():
    graph = graph_of(
        """:x :p :y ; :p "text" ; a :A ; owl:sameAs :z ; owl:differentFrom :y .
        :A a owl:Class ; rdfs:subClassOf :B ; rdfs:isDefinedBy :vocabulary ."""
    )
    assert links_of(graph) == [link("x p y")]


def test_classes_are_inherited_through_blank_classes_and_built_in_ones_say_nothing():
    graph = graph_of(
        """:x :p :y ; a :A, owl:NamedIndividual . :y a [ rdfs:subClassOf :C ] .
        :A rdfs:subClassOf [ rdfs:subClassOf :B ], owl:Thing ."""
    )
    assert classes_of(graph, "x") == {ex("A"), ex("B")}
    assert classes_of(graph, "y") == {ex("C")}


def test_a_link_is_found_by_its_triple_whatever_the_alphabet():
    graph = graph_of(":z :p :é . :é :p :Ω . :𝒜 :q :z . :ｚ :q :z .")
    assert [graph.link(triple) for triple in links_of(graph)] == [0, 1, 2, 3]
    assert graph.link(link("z q é")) is None
    assert graph.link(link("z p unknown")) is None
