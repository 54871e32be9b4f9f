"""The plan names the statement that is wrong."""

import json
from itertools import pairwise

import pyoxigraph
import pytest

import miner
from miner.catalogue.plan_model import spelled
from miner.counting import parties
from miner.mining import planning
from miner.owl.text import describe
from miner.rdf.prefixes import Prefixes
from tests.manual import ROOT
from tests.mistakes import DETOURS, FAN, MISTAKES, REVERSED, SLIPS, WORLD, WRONG_DOMAIN, each

SHORT = Prefixes({"": "http://example.org/"}).short
HUB = (
    ":A owl:disjointWith :B . :p rdfs:domain :A . :q rdfs:domain :B . "
    + " ".join(f":x{n} owl:sameAs :hub ; :p :y{n} . :z{n} owl:sameAs :hub ; :q :y{n + 1} ." for n in range(100))
    + " ".join(f" :y{n} owl:sameAs :hub ." for n in range(101))
)
"""All are one, and no two of them are twins."""


def text(sentence):
    return spelled(sentence, lambda tree: describe(tree, SHORT))


def actions(graph):
    return [text(step.action) for step in graph.plan]


def test_a_domain_that_most_users_contradict_is_widened_and_the_disjointness_stays(mine_turtle):
    [step] = mine_turtle(WORLD + WRONG_DOMAIN).plan
    assert text(step.action) == "Weaken :city domain :Place to :city domain :Place or :Agent."
    assert text(step.evidence) == "20 of the 30 things that have a :city are also :Agent, which this rules out."
    assert (step.cleared, step.left, step.is_certain) == (40, 0, True)


def test_a_domain_is_widened_to_a_named_class_where_that_still_says_something(mine_turtle):
    schema = ":age rdfs:domain :Person . :Person owl:disjointWith :Company ."
    assert actions(mine_turtle(WORLD + schema + each(":company# :age 3 .", 20))) == [
        "Weaken :age domain :Person to :age domain :Agent."
    ]


def test_a_maximum_grows_to_what_the_data_shows(mine_turtle):
    graph = mine_turtle(":name a owl:FunctionalProperty ." + each(':x# :name "a", "b", "c" .', 10))
    assert actions(graph) == ["Weaken :name is functional to owl:Thing subClassOf :name max 3."]


def test_equivalences_that_make_siblings_the_same_go_in_one_step(mine_turtle):
    [step] = mine_turtle(WORLD + FAN).plan
    assert text(step.action).startswith("Make :instrument and :vehicle sub-properties of <http://other.org/uses>")
    assert [axiom.op for axiom in step.replacements] == ["subPropertyOf"] * 2


def test_they_do_so_too_where_that_makes_one_of_them_unsatisfiable(mine_turtle):
    schema = """:birthDate rdfs:range xsd:date ; owl:equivalentProperty <http://other.org/born> .
        :birthYear rdfs:range xsd:gYear ; owl:equivalentProperty <http://other.org/born> ."""
    graph = mine_turtle(schema + each(':person# :birthDate "1900-01-01"^^xsd:date .', 30))
    assert graph.unsatisfiable_properties
    assert not graph.equivalences
    [step] = graph.plan
    assert text(step.action).startswith("Make :birthDate and :birthYear sub-properties of <http://other.org/born>")


def test_a_few_slips_are_blamed_on_the_assertions_that_are_outvoted(mine_turtle):
    [step] = mine_turtle(WORLD + SLIPS).plan
    assert text(step.action) == "Correct or remove 2 links of :bornIn."
    assert [obj for _, _, obj in step.examples] == ["<http://example.org/person0>", "<http://example.org/person1>"]


def test_one_wrong_class_is_not_blamed_on_the_links_of_its_hub(mine_turtle):
    assert actions(mine_turtle(WORLD + ":town0 a :Person .")) == ["Correct or remove :town0 a :Person."]


def test_one_wrong_literal_is_one_step_whatever_its_detours(mine_turtle):
    graph = mine_turtle(DETOURS)
    assert graph.justifications > 100
    assert actions(graph) == ["Correct :m0 :value 228."]


def test_a_link_that_fits_the_other_way_round_is_reversed(mine_turtle):
    assert actions(mine_turtle(WORLD + REVERSED)) == ["Reverse the link :town1 :bornIn :person2."]


def test_with_little_data_the_plan_says_that_it_cannot_tell(mine_turtle):
    [step] = mine_turtle(":A owl:disjointWith :B . :x a :A , :B .").plan
    assert (step.kind, step.is_certain) == ("assertions", False)
    assert "too little to tell" in text(step.evidence)


def test_later_steps_count_only_what_earlier_ones_leave(mine_turtle):
    graph = mine_turtle(MISTAKES)
    left = [graph.justifications, *(step.left for step in graph.plan)]
    assert [step.cleared for step in graph.plan] == [before - after for before, after in pairwise(left)]
    assert left[1:] == [mine_turtle(WORLD + rest).justifications for rest in (WRONG_DOMAIN + SLIPS, SLIPS, "")]


def test_the_plan_does_not_depend_on_batches_or_on_the_source(write, oxigraph):
    whole = miner.mine(write(MISTAKES)).graph.plan
    assert miner.mine(write(MISTAKES), options=miner.Options(batch_size=3)).graph.plan == whole
    assert miner.mine(oxigraph.url, options=miner.Options(graphs=(oxigraph.load_turtle(MISTAKES),))).graph.plan == whole


def test_where_two_axioms_fit_alike_the_plan_says_so(mine_turtle):
    [step] = mine_turtle(HUB).plan
    assert (text(step.action), step.is_certain) == ("Weaken :p domain :A to :p domain :A or :B.", False)
    assert text(step.evidence).startswith("All 100 things that have a :p are also :B")
    assert text(step.evidence).endswith("That fits the alternative as well.")


def test_of_the_disputes_on_a_hub_a_sample_stands_for_all(mine_turtle, monkeypatch):
    found = []
    monkeypatch.setattr(planning, "_MOST_ARCS", 0)
    monkeypatch.setattr(
        planning, "find_disputes", lambda *a, **k: found.append(parties.find_disputes(*a, **k)) or found[-1]
    )
    graph = mine_turtle(HUB)
    assert sum(len(disputes.number) for disputes in found) < graph.conflicts / 4
    assert sum(disputes.matches.sum() for disputes in found) == pytest.approx(graph.conflicts, rel=0.1)
    assert text(graph.plan[0].evidence).startswith("About 100 of about 100 things that have a :p are also :B")
    assert (graph.plan[0].cleared, graph.plan[0].left) == (10_000, 0)


@pytest.mark.parametrize("enough", ["_ENOUGH_BYTES", "_ENOUGH_ARCS"])
def test_a_few_batches_stand_for_all_of_a_large_graph(mine_turtle, monkeypatch, enough):
    monkeypatch.setattr(planning, enough, 1)
    graph = mine_turtle(WORLD + WRONG_DOMAIN, batch_size=10)
    assert text(graph.plan[0].evidence).startswith("About 20 of about 30 things that have a :city")
    assert graph.plan[-1].left == 0


@pytest.mark.parametrize(
    "more", [SLIPS, REVERSED, ":town0 a :Person . :ghost a :Person , :Place .", ":town0 owl:sameAs :person0 ."]
)
def test_the_query_of_a_step_lists_its_assertions(write, more):
    path, store = write(WORLD + more), pyoxigraph.Store()
    store.load(path=path)
    [step, *_] = miner.mine(path).graph.plan
    assert sorted(tuple(map(str, row)) for row in store.query(step.select)) == list(step.examples)


def test_a_large_step_is_listed_by_its_shapes_less_the_assertions_that_win(write):
    noise = each(":visitor# a :Person ; :bornIn :town1 . :stray# :bornIn :visitor# .", 30) + ":town5 a :Person ."
    noise += each(":person# :bornIn :town5 .", 3)
    path, store = write(WORLD + each(":other# :bornIn :town2 .", 3_000) + noise), pyoxigraph.Store()
    store.load(path=path)
    [step] = (step for step in miner.mine(path).graph.plan if step.assertions == 30)
    assert "stray" not in step.select
    assert {str(row["s"]) for row in store.query(step.select)} == {f"<http://example.org/stray{n}>" for n in range(30)}


def test_without_data_the_plan_is_for_the_root_classes(mine_turtle):
    schema = """:Process owl:disjointWith :Part . :Death rdfs:subClassOf :Process . :Organelle rdfs:subClassOf :Part .
        :Apoptosis rdfs:subClassOf :Death , :Organelle . :Necrosis rdfs:subClassOf :Death .
        :NeuronApoptosis rdfs:subClassOf :Apoptosis , :Necrosis . :Nucleus rdfs:subClassOf :Organelle ."""
    [step] = mine_turtle(schema).plan
    assert (text(step.action), step.cleared, step.left) == ("Drop :Apoptosis subClassOf :Organelle.", 2, 0)


def test_an_axiom_that_would_spare_many_steps_is_the_alternative_to_the_first(mine_turtle):
    schema = ":Nervous owl:disjointWith :Vascular ."
    for n in range(40):
        schema += (
            f":N{n} rdfs:subClassOf :Nervous . :V{n} rdfs:subClassOf :Vascular . :M{n} rdfs:subClassOf :N{n % 4} ."
        )
    plan = mine_turtle(schema + "".join(f":Both{n} rdfs:subClassOf :N{n}, :V{n} ." for n in range(4))).plan
    assert (len(plan), plan[0].is_certain) == (4, False)
    assert text(plan[0].alternative) == (
        "Or :Nervous disjointWith :Vascular is wrong instead, which would spare this step and 3 more."
    )


def test_a_schema_that_contradicts_itself_has_a_plan(mine_turtle):
    [step] = mine_turtle("owl:Thing rdfs:subClassOf :A , :B . :A owl:disjointWith :B .").plan
    assert (step.kind, step.left, step.is_certain) == ("axioms", 0, False)


def test_the_plan_is_stored(write, tmp_path):
    catalogue = miner.mine(write(MISTAKES), output=tmp_path / "out")
    assert miner.read_catalogue(tmp_path / "out").graph.plan == catalogue.graph.plan
    steps = json.loads((tmp_path / "out/catalogue.json").read_text(encoding="utf-8"))["graphs"][0]["plan"]
    assert [(step["kind"], len(step["axioms"]), step["assertions"]) for step in steps] == [
        ("axioms", 2, 0),
        ("axioms", 1, 0),
        ("assertions", 0, 2),
    ]


def test_db50k_starts_with_its_absurd_equivalences_and_keeps_its_disjointness(datasets):
    sources = datasets / "dbpedia/ontology-2016-10.owl.gz", datasets / "dbpedia/db50k.nt.gz"
    plan = miner.mine(*sources, options=miner.Options(skip_classes=True)).graph.plan
    first = " ".join(str(axiom) for step in plan[:2] for axiom in step.axioms)
    assert "schema.org/Product" in first
    assert "P131" in first
    assert not any(axiom.op == "disjointWith" for step in plan for axiom in step.axioms)


def test_of_two_close_axioms_the_one_that_settles_a_whole_group_is_named():
    [step, *_] = miner.mine(ROOT / "examples/library.ttl").graph.plan
    assert [describe(axiom, lambda term: term.rpartition("/")[2][:-1]) for axiom in step.axioms] == [
        "author range Person"
    ]
