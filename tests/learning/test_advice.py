import sys

import pytest

from miner.learning.advice import advise
from miner.problems import MinerError
from miner.rdf.terms import literal
from miner.rdf.vocabulary import RDF
from miner.sources import from_triples
from tests.learning.graphs import league, link
from tests.samples import ex, triples_of


def member(name, cls):
    return ex(name), RDF.type, ex(cls)


def advice_on(turtle, *triples):
    return advise(from_triples(triples_of(turtle)), triples)


def test_a_wrong_link_is_less_plausible_than_the_class_that_it_clashes_with():
    wrong, right = link("p0 playsFor Truro"), member("Truro", "Town")
    advice = advice_on(league() + ":p0 :playsFor :Truro .", wrong, right)
    assert advice.plausibility[wrong] < 0.1 < 0.5 < advice.plausibility[right]


def test_a_wrong_class_is_less_plausible_than_the_right_one_and_is_replaced_by_none_already_stated():
    wrong, right = member("p0", "Town"), member("p0", "Player")
    advice = advice_on(league() + ":p0 a :Town .", wrong, right)
    assert advice.plausibility[wrong] < 0.5 < advice.plausibility[right]
    assert advice.replacements(wrong) == []


def test_a_wrong_class_is_replaced_by_the_narrowest_that_the_links_suggest():
    advice = advice_on(league().replace(":p7 a :Player", ":p7 a :Town"), member("p7", "Town"))
    assert advice.replacements(member("p7", "Town")) == [member("p7", "Player"), member("p7", "Person")]


def test_a_confused_link_is_replaced_by_what_was_meant():
    wrong = link("p0 playsFor Ashford")
    advice = advice_on(league().replace(":playsFor :Ashford_Rovers", ":playsFor :Ashford", 1), wrong)
    assert advice.replacements(wrong) == [link("p0 playsFor Ashford_Rovers")]


def test_there_is_no_opinion_on_literals_strangers_and_individuals_of_which_nothing_else_is_known():
    triples = (ex("p0"), ex("age"), literal("7")), link("nobody playsFor Truro"), member("hermit", "Player")
    advice = advice_on(league() + ':p0 :age "7" . :hermit a :Player .', *triples)
    assert advice.plausibility == {}
    assert [advice.replacements(triple) for triple in triples] == [[], [], []]


def test_classes_are_judged_in_a_graph_without_links():
    turtle = "".join(f":a{n} a :A, :B . :c{n} a :C, :D . " for n in range(20)) + ":a0 a :C ."
    advice = advice_on(turtle, member("a0", "A"), member("a0", "C"))
    assert advice.plausibility[member("a0", "C")] < advice.plausibility[member("a0", "A")]


def test_a_graph_of_literals_alone_gives_no_advice():
    triple = ex("x"), ex("age"), literal("7")
    assert advice_on(':x :age "7" .', triple).plausibility == {}


def test_without_the_extra_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    with pytest.raises(MinerError, match="pip install 'rapidfuzz>="):
        advice_on(":a :p :b .", link("a p b"))
