import json
from dataclasses import replace

import jsonschema
import pytest

import miner
from miner.cli.status import status_of
from miner.problems import Gap
from tests.manual import ROOT
from tests.samples import CASES

SCHEMA = ":A owl:disjointWith :B . :C owl:disjointWith :D . :E owl:disjointWith :F . :p a owl:IrreflexiveProperty . "
AB, AB2, CD, EF, LOOP = ":x a :A, :B . ", ":y a :A, :B . ", ":z a :C, :D . ", ":w a :E, :F . ", ":x :p :x . "
EMPTY = ":Empty rdfs:subClassOf :A, :B . "
RELEASED = ROOT / "tests/formats/1"
OWN = miner.Options(reasoner="own")


@pytest.fixture
def mined(write):
    return lambda turtle, **options: miner.mine(write(SCHEMA + turtle), options=replace(OWN, **options))


@pytest.fixture(params=["mine", "check"])
def since(request, write):
    def since(baseline, turtle, schema=SCHEMA, name="graph", **options):
        file, options = write(schema + turtle, f"{name}.ttl"), replace(OWN, **options)
        if request.param == "check":
            return miner.check(baseline, file, options=options).graph
        return miner.mine(file, baseline=baseline, options=options).graph

    return since


def changes(graph):
    return [(c.direction, c.before, c.after, c.is_certain) for c in graph.comparison.causes]


def with_graph(catalogue, **fields):
    return replace(catalogue, graphs=(replace(catalogue.graph, **fields),))


@pytest.mark.parametrize(
    ("before", "after", "expected", "status"),
    [
        (AB + CD, CD + AB2, [], 0),
        (AB, AB + AB2, [("up", 1, 2, True)], 1),
        (AB + AB2 + CD, AB, [("gone", 1, 0, True), ("down", 2, 1, True)], 0),
        (AB, CD, [("new", 0, 1, True), ("gone", 1, 0, True)], 1),  # The support of the anti-pattern stays.
        (AB, AB + LOOP, [("new", 0, 1, True)], 1),  # The catalogue lacks the anti-pattern.
        ("", LOOP, [("new", 0, 1, True)], 1),
        ("", "", [], 0),
    ],
)
def test_only_new_and_grown_causes_fail(mined, since, before, after, expected, status):
    graph = since(mined(before), after)
    assert (changes(graph), status_of(graph, "new"), graph.comparison.caveats) == (expected, status, ())
    assert all(change.axioms and change.example for change in graph.comparison.causes)


@pytest.mark.parametrize(
    ("before", "after", "expected", "status"),
    [
        (AB, AB + EMPTY, [("Empty", "new")], 1),
        (EMPTY, "", [("Empty", "gone")], 0),
        (EMPTY, EMPTY + ":Empty rdfs:subClassOf :C, :D .", [], 0),
        (EMPTY, EMPTY + ":q rdfs:domain :C, :D .", [("q", "new")], 1),
    ],
)
def test_a_new_unsatisfiable_name_fails(mined, since, before, after, expected, status):
    graph = since(mined(before), after)
    found = [(c.name.term[:-1].rpartition("/")[2], c.direction) for c in graph.comparison.unsatisfiable]
    assert (found, status_of(graph, "new")) == (expected, status)


def test_classes_that_one_side_skipped_are_not_compared(mined, since):
    for graph in (since(mined("", skip_classes=True), EMPTY), since(mined(EMPTY), "", skip_classes=True)):
        assert (graph.comparison.unsatisfiable, status_of(graph, "new")) == ((), 0)
        assert "are not compared" in graph.comparison.caveats[0]


def test_blank_nodes_order_and_unused_members_do_not_change_a_digest(mine_turtle):
    one = mine_turtle(
        """_:n a owl:AllDisjointClasses ; owl:members (:A :B) . :x a :A, :B .
        _:a a [ owl:complementOf :C ], :C . :D owl:disjointWith [ owl:unionOf (:E :F) ] . :y a :D, :E .
        _:b a [ owl:onProperty :p ; owl:allValuesFrom :A ] ; :p _:c . _:c a :B ."""
    )
    other = mine_turtle(
        """_:k a :B . _:z :p _:k ; a [ owl:allValuesFrom :A ; owl:onProperty :p ] . :v a :E, :D .
        [ owl:unionOf (:F :E) ] owl:disjointWith :D . [] a :C, [ owl:complementOf :C ] .
        [] a :B, :A . _:m a owl:AllDisjointClasses ; owl:members (:G :B :A) ."""
    )
    assert one.cause_supports == other.cause_supports
    assert list(one.cause_supports.values()) == [1, 1, 1, 1]


def test_a_digest_never_changes(mined):
    assert mined(AB + AB2).graph.cause_supports == {"e906b6cc4b9a332b": 2}


def test_the_record_has_the_causes_that_are_not_listed(mined, since, monkeypatch):
    monkeypatch.setattr("miner.mining.report._CAUSES", 1)
    baseline = mined(AB + AB2 + CD)
    graph = since(baseline, AB + AB2 + EF)
    assert (len(baseline.graph.causes), changes(graph)) == (1, [("new", 0, 1, True), ("gone", 1, 0, True)])
    assert graph.comparison.causes[0].example


def test_without_a_record_unlisted_causes_are_compared_by_anti_pattern(mined, since, monkeypatch):
    monkeypatch.setattr("miner.mining.report._CAUSES", 1)
    baseline = with_graph(mined(AB + AB2 + CD), cause_supports=None)
    assert changes(since(baseline, AB + AB2 + CD)) == []
    graph = since(baseline, AB + CD + EF + LOOP)
    assert changes(graph) == [("new", 0, 1, True), ("up", 1, 2, True), ("down", 2, 1, True)]
    assert [change.cause is None for change in graph.comparison.causes] == [False, True, False]
    assert "lists 1 of its 2 causes" in graph.comparison.caveats[0]


def test_a_released_catalogue_is_a_baseline(since):
    turtle = (CASES / "kite.ttl").read_text(encoding="utf-8")
    same = since(RELEASED / "catalogue.json", turtle, "", "kite")
    assert (changes(same), same.comparison.changes, status_of(same, "new")) == ([], (), 0)
    assert "no record of all causes" in same.comparison.caveats[0]
    grown = since(RELEASED / "catalogue.json", turtle + LOOP + ":p a owl:IrreflexiveProperty .", "", "kite")
    assert (changes(grown), status_of(grown, "new")) == ([("new", 0, 1, True)], 1)


def test_more_than_a_lower_bound_is_not_certainly_new(mined, since):
    baseline = with_graph(mined(AB + AB2), gaps=(Gap("budget", "Cut."),))
    graph = since(baseline, AB + CD + EMPTY)
    assert (changes(graph), status_of(graph, "new")) == ([("new", 0, 1, False), ("down", 2, 1, True)], 3)
    assert not graph.comparison.unsatisfiable[0].is_certain
    assert "lower bounds" in graph.comparison.caveats[0]
    assert status_of(since(baseline, AB), "new") == 0


def test_missing_justifications_of_a_known_class_hide_no_class(mined, since):
    gap = Gap("budget", "The justifications of 1 unsatisfiable classes: the budget was spent.", "schema")
    assert status_of(since(with_graph(mined(EMPTY), gaps=(gap,)), EMPTY + ":G rdfs:subClassOf :Empty ."), "new") == 1


def test_beside_a_gap_nothing_is_certainly_mended_and_growth_still_fails(mined, since):
    lost = "<urn:o> owl:imports <urn:lost> . "
    graph = since(mined(AB + CD), lost + AB)
    assert (changes(graph), status_of(graph, "new")) == ([("gone", 1, 0, False)], 3)
    assert status_of(since(mined(AB), lost + AB + AB2), "new") == 1
    assert status_of(since(mined(lost + AB), lost + AB + AB2), "new") == 1
    assert status_of(since(mined(lost + AB), lost + AB), "new") == 3


def test_a_check_whose_first_pass_is_cut_is_never_green(mined, write):
    def status(turtle):
        graph = miner.check(
            baseline, write(SCHEMA + functional + turtle), options=replace(OWN, max_module_size=1)
        ).graph
        assert graph.complete
        return status_of(graph, "new")

    functional = ":s a :C ; owl:sameAs :t . :t owl:sameAs :u . :u a :D . "
    baseline = mined(functional + AB)
    assert (status(AB), status(AB + AB2)) == (3, 1)


def test_a_plain_query_with_more_rows_fails(write, tmp_path):
    (tmp_path / "q.rq").write_text("SELECT ?x { ?x a <http://example.org/A> }", encoding="utf-8")
    baseline = miner.check(tmp_path / "q.rq", write(AB))
    assert [status_of(miner.check(baseline, write(turtle)).graph, "new") for turtle in (AB2, AB + AB2)] == [0, 1]


def test_a_comparison_is_written_and_read_back(write, tmp_path):
    miner.mine(write(SCHEMA + AB + LOOP), output=(out := tmp_path / "out"), options=OWN)
    graph = miner.mine(write(SCHEMA + AB + CD + EMPTY), output=out, baseline=out, options=OWN).graph
    read = miner.read_catalogue(out).graph
    assert (read.comparison, read.cause_supports) == (graph.comparison, graph.cause_supports)
    assert sorted(change.direction for change in read.comparison.changes) == ["gone", "new", "up"]
    document, schema = (
        json.loads(file.read_bytes()) for file in (out / "catalogue.json", ROOT / "docs/catalogue.schema.json")
    )
    jsonschema.validate(document, schema)
