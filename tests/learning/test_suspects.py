import csv
import random
import subprocess
import sys

import pytest
import rdflib

import miner
from miner.rdf.terms import bare
from miner.rdf.vocabulary import RDF
from tests.learning.graphs import TOWNS, league, link, scenes
from tests.samples import PREFIXES, ex, triples_of

WRONG_CLASS = ":p0 :playsFor :Truro ."
WRONG_CLUB = ":p1 :playsFor :Truro_Rovers ."


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def top(found, count):
    return {suspect.link for suspect in found.ranked[:count]}


@pytest.mark.parametrize("method", ["combined", "patybred"])
@pytest.mark.parametrize("classifier", ["logistic", "forest", "svm"])
def test_wrong_links_come_first(write, method, classifier):
    found = miner.suspects(write(league() + WRONG_CLASS + WRONG_CLUB), method=method, classifier=classifier, top=0)
    assert top(found, 2) == {link("p0 playsFor Truro"), link("p1 playsFor Truro_Rovers")}


def test_sdvalidate_sees_a_wrong_class_but_not_a_wrong_club(write):
    found = miner.suspects(write(league() + WRONG_CLASS + WRONG_CLUB), method="sdvalidate")
    scores = {suspect.link: suspect.score for suspect in found.ranked}
    assert scores[link("p0 playsFor Truro")] == pytest.approx(2 / (2 * (201**2 + 2)) ** 0.5)
    assert scores[link("p1 playsFor Truro_Rovers")] == scores[link("p2 playsFor Carlisle_Rovers")]


def test_a_wrong_link_is_found_though_its_inverse_is_wrong_too(write):
    found = miner.suspects(write(league() + WRONG_CLUB + ":Truro_Rovers :lists :p1 ."), top=0)
    assert top(found, 2) == {link("p1 playsFor Truro_Rovers"), link("Truro_Rovers lists p1")}


def test_a_link_is_suspect_if_its_subject_is_unlike_the_others_of_its_object(write):
    turtle = scenes().replace(":jazzFan0 a :Person ; :likes :jazz0", ":jazzFan0 a :Person ; :likes :punk0")
    found = miner.suspects(write(turtle), top=0)
    reasons = {suspect.link: suspect.reason for suspect in found.ranked[:2]}
    assert "in common with the object's other subjects" in reasons[link("jazzFan0 likes punk0")]


def test_odd_classes_are_noticed_though_they_are_one_end_in_twenty(write):
    wrong = [f"p{number} playsFor {town}" for number, town in enumerate(TOWNS[:10])]
    mirrors = [f"{town} lists p{number}" for number, town in enumerate(TOWNS[:10])]
    turtle = league() + "".join(f":{' :'.join(text.split())} .\n" for text in wrong + mirrors)
    found = miner.suspects(write(turtle), top=0)
    assert top(found, 20) == set(map(link, wrong + mirrors))
    assert all("classes are unusual here" in suspect.reason for suspect in found.ranked[:20])


def test_classes_are_not_unusual_because_most_ends_have_none(write):
    hobbies = "".join(f":p{number} :enjoys :hobby{number} .\n" for number in range(200))
    found = miner.suspects(write(league() + hobbies + ":hobby0 a :Sport . :hobby1 a :Craft ."), top=0)
    assert not [suspect for suspect in found.ranked if "classes are unusual" in suspect.reason]


def test_a_reason_names_what_is_unusual(write):
    found = miner.suspects(write(league() + WRONG_CLASS + WRONG_CLUB), top=0)
    reasons = {suspect.link: suspect.reason for suspect in found.ranked}
    assert "the object's classes are unusual here (99.5% are :Club)" in reasons[link("p0 playsFor Truro")]
    missing = "no :lists link leads back from object to subject (as in 1.0% of such links)"
    assert missing in reasons[link("p1 playsFor Truro_Rovers")]
    assert reasons[link("p2 playsFor Carlisle_Rovers")] == "nothing stands out"


def test_the_table_holds_every_link_once_in_order(league_file, tmp_path):
    miner.suspects(league_file, league_file, output=tmp_path / "out")
    rows = table(tmp_path / "out/ranked.tsv")
    links = [triple for triple in triples_of(league()) if triple[1].startswith("<http://example.org/")]
    assert list(rows[0]) == ["subject", "predicate", "object", "score", "reason"]
    assert sorted(tuple(row.values())[:3] for row in rows) == sorted(tuple(map(bare, triple)) for triple in links)
    scores = [float(row["score"]) for row in rows]
    assert scores == sorted(scores)
    assert 0 <= scores[0] < scores[-1] <= 1


def test_the_seed_changes_scores_and_the_order_of_triples_does_not(write):
    lines = (league() + WRONG_CLUB).splitlines()
    first = list(miner.suspects(write("\n".join(lines))).ranked)
    random.Random(0).shuffle(lines)
    assert list(miner.suspects(write("\n".join(lines))).ranked) == first
    assert list(miner.suspects(write("\n".join(lines)), seed=1).ranked) != first


def test_an_endpoint_and_a_graph_in_memory_rank_as_a_file_does(write, oxigraph):
    turtle = league() + WRONG_CLUB
    options = miner.Options(graphs=(oxigraph.load_turtle(turtle),))
    runs = (
        miner.suspects(write(turtle)),
        miner.suspects(oxigraph.url, options=options),
        miner.suspects(rdflib.Graph().parse(data=PREFIXES + turtle)),
    )
    on_file, *others = ([suspect[:2] for suspect in found.ranked] for found in runs)
    assert others == [on_file, on_file]


CONFUSED = league().replace(
    ":p0 a :Player ; :livesIn :Ashford ; :playsFor :Ashford_Rovers",
    ":p0 a :Player ; :livesIn :Ashford ; :playsFor :Ashford",
)


def test_a_town_that_was_taken_for_its_club_is_corrected(write, tmp_path):
    miner.suspects(write(CONFUSED + ":Ashford_Town a :Club ; :basedIn :Truro ."), output=tmp_path / "out")
    [row] = table(tmp_path / "out/corrections.tsv")
    assert (row["object"], row["kind"]) == ("http://example.org/Ashford", "object")
    assert (row["new_subject"], row["new_predicate"], row["new_object"]) == tuple(
        map(bare, link("p0 playsFor Ashford_Rovers"))
    )
    assert float(row["new_score"]) >= max(0.75, 2 * float(row["score"]))


@pytest.mark.parametrize("settings", [{"min_score": 1.0}, {"gain": 1e30}, {"top": 0}])
def test_a_correction_must_pass_the_thresholds(write, settings):
    assert not miner.suspects(write(CONFUSED), **settings).corrections


def test_a_correction_respects_the_range(write):
    assert not miner.suspects(write(CONFUSED + ":playsFor rdfs:range :Place .")).corrections


def test_a_link_that_is_already_stated_is_no_correction(write):
    assert not miner.suspects(write(league() + ":p0 :playsFor :Ashford .")).corrections


def test_a_wrong_class_is_blamed_before_the_link(write):
    found = miner.suspects(write(league().replace(":p7 a :Player", ":p7 a :Town")))
    assert {(each.kind, each.proposal) for each in found.corrections} == {("class", (ex("p7"), RDF.type, ex("Player")))}


def test_a_graph_without_classes_is_judged_by_its_paths(write):
    links = [triple for triple in triples_of(league() + WRONG_CLUB) if triple[1].startswith("<http://example.org/")]
    file = write("".join(" ".join(triple) + " .\n" for triple in links))
    found = miner.suspects(file)
    assert top(found, 1) == {link("p1 playsFor Truro_Rovers")}
    assert "states no classes" in found.warnings[0]
    with pytest.raises(miner.MinerError, match="SDValidate compares classes"):
        miner.suspects(file, method="sdvalidate")


@pytest.mark.parametrize("classifier", ["logistic", "forest", "svm"])
@pytest.mark.parametrize(
    ("turtle", "links"),
    [
        (":a :p :b . :b :p :c . :c :p :d . :a a :A .", 3),
        (":a :p :a .", 1),
        (":a :p :a, :b . :b :p :a, :b .", 4),
        ("[] :p [] .", 1),
        ("<urn:-> <urn:p> <urn:--> .", 1),
    ],
)
def test_a_tiny_relation_is_ranked_with_a_warning(write, tmp_path, turtle, links, classifier):
    found = miner.suspects(write(turtle), classifier=classifier, output=tmp_path / "out")
    assert [0 <= suspect.score <= 1 for suspect in found.ranked] == [True] * links
    assert any("too little to learn from" in warning for warning in found.warnings)


def test_without_paths_the_other_features_remain(write):
    assert top(miner.suspects(write(league() + WRONG_CLUB), max_paths=0), 1) == {link("p1 playsFor Truro_Rovers")}


@pytest.mark.parametrize("command", [miner.suspects, miner.shapes])
@pytest.mark.parametrize("turtle", [':a a :A ; :name "a" .', ":A rdfs:subClassOf :B ."])
def test_a_graph_without_links_is_refused_and_nothing_is_written(write, tmp_path, command, turtle):
    with pytest.raises(miner.MinerError, match="no links between individuals"):
        command(write(turtle), output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "settings",
    [{"method": "magic"}, {"classifier": "net"}, {"features": 0}, {"seed": -1}, {"min_score": 2}, {"top": -1}],
)
def test_a_bad_setting_is_named(league_file, settings):
    with pytest.raises(miner.MinerError, match=next(iter(settings))):
        miner.suspects(league_file, **settings)


def test_neither_a_file_of_the_user_nor_a_catalogue_is_replaced(league_file, tmp_path):
    (tmp_path / "ranked.tsv").write_text("mine")
    with pytest.raises(miner.MinerError, match="not written by the miner"):
        miner.suspects(league_file, output=tmp_path)
    assert (tmp_path / "ranked.tsv").read_text() == "mine"
    miner.mine(league_file, output=tmp_path / "out")
    with pytest.raises(miner.MinerError, match="holds the output of another command"):
        miner.suspects(league_file, output=tmp_path / "out")


def test_an_illegal_iri_breaks_neither_the_table_nor_the_page(tmp_path):
    file = tmp_path / "graph.nt"
    file.write_text(r"<javascript:alert(1)> <urn:p> <http://example.org/a\u0009b\u003Cscript\u003E> ." + "\n")
    miner.suspects(file, output=tmp_path / "out", name="<script>")
    [row] = table(tmp_path / "out/ranked.tsv")
    assert row["object"] == r"http://example.org/a\u0009b<script>"
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert "javascript:alert(1)" in page
    assert 'href="javascript' not in page
    assert "<script" not in page


@pytest.mark.parametrize("command", ["suspects", "shapes"])
@pytest.mark.parametrize("missing", ["scipy", "sklearn"])
def test_without_the_extra_the_message_says_how_to_install_it(league_file, tmp_path, command, missing):
    script = f"import sys; sys.modules[{missing!r}] = None; from miner.cli import main; main(sys.argv[1:])"
    arguments = [sys.executable, "-c", script, command, league_file, "-o", tmp_path / "out"]
    ended = subprocess.run(arguments, capture_output=True, text=True)
    assert ended.returncode == 2
    assert "pip install 'rapidfuzz>=" in ended.stderr


def test_an_individual_with_only_an_anonymous_class_keeps_its_links(tmp_path):
    (tmp_path / "graph.ttl").write_text(PREFIXES + ":a :p :b ; a [ owl:unionOf (:X :Y) ] . :c :q :d .")
    miner.suspects(tmp_path / "graph.ttl", output=tmp_path / "out")
    assert len((tmp_path / "out/ranked.tsv").read_text().splitlines()) == 1 + 2
