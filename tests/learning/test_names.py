import pytest

from miner.learning.correcting.similar_names import MAX_CANDIDATES, NameIndex, name_of, words
from miner.learning.link_graph import number
from tests.learning.graphs import graph_of
from tests.samples import ex


def confusable(name, others, more=""):
    graph = graph_of("".join(f"{ex(each)} a :Thing . " for each in [name, *others.split()]) + more)
    found = NameIndex(graph).confusable(number(graph.individuals, ex(name)))
    return {name_of(graph.individuals[other]): distance for other, distance in found.items()}


def test_a_candidate_has_every_word_and_perhaps_more():
    assert confusable("Ronaldo", "Cristiano_Ronaldo Ronaldo_(film) Pele") == {
        "Ronaldo_(film)": 0,
        "Cristiano_Ronaldo": 0.75,
    }
    assert confusable("Cristiano_Ronaldo", "Ronaldo Cristiano_Lupatelli") == {}


def test_a_word_may_be_one_edit_away():
    found = confusable("Buffalo_Bill", "Buffalo_Bills Bufalo_Bell Buffalo_Billies Buffalo_Blil")
    assert found == {"Buffalo_Bills": 1, "Bufalo_Bell": 2}


def test_numbers_and_short_words_must_be_equal():
    assert confusable("Q1234", "Q1235 Q12345") == {}
    assert confusable("Cat", "Car Bat") == {}


def test_what_follows_a_comma_need_not_match():
    assert set(confusable("Paris,_Texas", "Paris Paris,_Maine Texas")) == {"Paris", "Paris,_Maine"}


def test_labels_name_individuals_with_opaque_iris():
    labels = ':Q1 rdfs:label "Zürich"@de . :Q2 rdfs:label "FC Zurich" . :Q3 rdfs:label "Bern" .'
    assert set(confusable("Q1", "Q2 Q3", labels)) == {"Q2"}


def test_a_disambiguation_page_joins_what_it_lists():
    page = ":Mercury <http://dbpedia.org/ontology/wikiPageDisambiguates> :Quicksilver, :Hermes ."
    assert set(confusable("Hermes", "Zeus", page)) == {"Quicksilver"}
    assert set(confusable("Mercury", "Zeus", page)) == {"Quicksilver", "Hermes"}


def test_only_the_nearest_candidates_are_kept():
    found = confusable("John", " ".join([*(f"John_{n}_Smith" for n in range(200)), "Zed_John"]))
    assert len(found) == MAX_CANDIDATES
    assert next(iter(found)) == "Zed_John"


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("<http://dbpedia.org/resource/AC/DC>", ["ac", "dc"]),
        ("<http://dbpedia.org/resource/Caf%C3%A9_(band)>", ["cafe"]),
        ("<http://dbpedia.org/resource/Alien:Resurrection>", ["alien", "resurrection"]),
        ("<http://example.org/nell/resource/city_new_york>", ["new", "york"]),
        ("<http://example.org/names#JohnTheBaptist>", ["john", "the", "baptist"]),
        ("_:b1", []),
    ],
)
def test_the_words_of_an_iri(term, expected):
    assert words(name_of(term)) == expected
