import csv
from random import Random

import pyoxigraph
import pytest
import rdflib

import miner
from miner import MinerError, Options
from miner.mining.findings import find
from miner.owl.axiom_writing import to_triples
from miner.sources import from_triples, open_sources, patched
from tests.random_graphs import DECLARATION_TRIPLES, GENERATORS
from tests.repairing.graphs import CONFUSED, HUB, SCHEMA, STRATEGIES, UPDATING, canonical, changes
from tests.samples import CASES, PREFIXES, ex, triples_of

with (CASES / "expected.tsv").open() as table:
    INCONSISTENT = [row["file"] for row in csv.DictReader(table, delimiter="\t") if row["verdict"] == "inconsistent"]


def is_inconsistent(source, options=Options(reasoner="own")):  # noqa: B008
    with find(source, options, classes=False) as findings:
        return findings.counts.is_inconsistent


@pytest.mark.parametrize("case", INCONSISTENT)
def test_every_strategy_repairs_every_case(case, write, tmp_path):
    bystander = write(":someone :knows :nobody .")  # a graph without triples could not be mined again
    for strategy in STRATEGIES:
        result = miner.repair(CASES / case, bystander, output=tmp_path, strategy=strategy)
        assert result.verdict == "consistent"
        assert result.assertions >= result.before.lower_bound > 0
        assert all(change.witness.anti_pattern for change in result.changes)
        assert miner.mine(tmp_path / "repaired.nt").graph.verdict == "consistent"


@pytest.mark.parametrize("language", GENERATORS)
def test_random_graphs_are_repaired_and_no_deletion_is_needless(language, tmp_path):
    repaired = 0
    for seed in range(12):
        triples = to_triples(GENERATORS[language](seed)) + DECLARATION_TRIPLES
        (file := tmp_path / "graph.nt").write_text("".join(" ".join(triple) + " .\n" for triple in triples))
        if is_inconsistent(from_triples(from_triples(triples).schema())):
            with pytest.raises(MinerError, match="schema is inconsistent by itself"):
                miner.repair(file, options=Options(reasoner="own"))
            continue
        for strategy in ("delete", UPDATING[seed % len(UPDATING)]):
            result = miner.repair(file, strategy=strategy, options=Options(reasoner="own"))
            removed, added = {c.old for c in result.changes}, {c.new for c in result.changes if c.new}
            assert not is_inconsistent(from_triples(set(triples) - removed | added))
            for s, p, o in removed if strategy == "delete" else ():
                assert is_inconsistent(from_triples(set(triples) - removed | {(s, p, o)}))
            repaired += bool(removed)
    assert repaired


def test_delete_removes_the_one_link_rather_than_the_four_it_contradicts(repair):
    result = repair(HUB)
    assert changes(result) == {"dan likes rome": None}
    assert (result.before.conflicts, result.before.lower_bound, result.rounds) == (4, 1, 2)


@pytest.mark.parametrize("strategy", ["trivial", "greedy", "rank", "mcd"])
def test_an_update_changes_the_end_at_which_the_assertions_clash(repair, strategy):
    assert changes(repair(HUB, strategy=strategy)) == {"dan likes rome": "dan likes *"}


def test_links_that_share_their_object_by_chance_are_parted_at_their_subject(repair):
    graph = SCHEMA + ":p rdfs:domain :Person . :q rdfs:domain :Place . :x :p :a ; :q :a ."
    assert list(changes(repair(graph, strategy="trivial")).values()) in (["* p a"], ["* q a"])


@pytest.mark.parametrize("strategy", ["greedy", "rank", "mcd"])
def test_a_namesake_whose_classes_fit_is_proposed(repair, strategy):
    assert changes(repair(CONFUSED, strategy=strategy)) == {"ann bornIn Boston_(band)": "ann bornIn Boston"}


def test_a_label_is_a_name_too(repair):
    graph = SCHEMA + ':Q1 a :Band ; rdfs:label "Boston" . :Q2 a :City ; rdfs:label "boston"@en . :ann :bornIn :Q1 .'
    assert changes(repair(graph, strategy="greedy")) == {"ann bornIn Q1": "ann bornIn Q2"}


@pytest.mark.parametrize("boston", ["", ":Boston :likes :bob .", ":Boston a :City , :Person ."])
def test_without_evidence_the_fix_falls_back_to_a_fresh_individual(repair, boston):
    result = repair(CONFUSED.replace(":Boston a :City .", boston), strategy="mcd")
    [change] = [change for change in result.changes if change.old[1] == ex("bornIn")]
    assert change.action == "fresh"
    assert "fell back to a fresh one" in change.reason


def test_a_namesake_that_would_bring_a_new_conflict_is_not_proposed(repair):
    graph = CONFUSED + ":bornIn a owl:AsymmetricProperty . :Boston :bornIn :ann ."
    assert changes(repair(graph, strategy="mcd")) == {"ann bornIn Boston_(band)": "ann bornIn *"}


def test_a_fix_reckons_with_what_a_later_one_leaves_at_its_other_end(repair):
    graph = CONFUSED + ":zoe a :Band , :Group . :Group rdfs:subClassOf :Band . :zoe :sings :Boston ."
    graph += ":sings rdfs:domain :Person ; rdfs:range :Song . :bornIn rdfs:range [ owl:complementOf :Song ] ."
    result = repair(graph, strategy="mcd")
    assert changes(result) == {"ann bornIn Boston_(band)": "ann bornIn *", "zoe sings Boston": "* sings Boston"}


def test_right_links_are_not_moved_to_a_namesake(repair):
    graph = HUB + "<http://example.org/Rome,_Georgia> a :City ."
    assert changes(repair(graph, strategy="greedy")) == {"dan likes rome": "dan likes *"}


def test_mcd_counts_justifications_rather_than_conflicts(repair):
    path = ":x a :A , :B , :C , :D . :B owl:disjointWith :A , :C . :C owl:disjointWith :D ."
    assert "x a B" in changes(repair(path + ":A rdfs:subClassOf :M . :M owl:disjointWith :B .", strategy="mcd"))
    assert "x a B" not in changes(repair(path + ":D rdfs:subClassOf :M . :M owl:disjointWith :C .", strategy="mcd"))


def test_random_depends_on_its_seed_alone_and_uses_existing_individuals(repair):
    results = [changes(repair(HUB, strategy="random", seed=seed)) for seed in range(8)]
    assert changes(repair(HUB, strategy="random", seed=3)) == results[3]
    assert len({str(result) for result in results}) > 2
    assert any("*" not in new for result in results for new in result.values())


@pytest.mark.parametrize("strategy", UPDATING)
def test_literals_are_retyped_if_possible_and_else_deleted(repair, strategy):
    result = repair(SCHEMA + ':ann :age "12" , "twelve" , 3.0E0 .', strategy=strategy)
    assert changes(result) == {
        'ann age "12"': 'ann age "12"^^integer',
        'ann age "3.0E0"^^double': 'ann age "3"^^integer',
        'ann age "twelve"': None,
    }
    assert "fell back to deletion" in result.changes[-1].reason


def test_a_literal_is_retyped_to_the_range_of_a_restriction(repair):
    graph = ':A rdfs:subClassOf [ owl:onProperty :d ; owl:allValuesFrom xsd:date ] . :x a :A ; :d "2020-02-03" .'
    assert changes(repair(graph, strategy="rank")) == {'x d "2020-02-03"': 'x d "2020-02-03"^^date'}


def test_both_positions_of_an_assertion_can_be_fixed(repair):
    graph = SCHEMA + ':age rdfs:domain :Person . :rome a :City , :Place ; :age "2777" .'
    assert changes(repair(graph, strategy="rank")) == {'rome age "2777"': '* age "2777"^^integer'}


@pytest.mark.parametrize(("strategy", "count"), [("delete", 0), ("trivial", 2)])
def test_mirrors_are_one_assertion(repair, strategy, count):
    graph = SCHEMA + ":x owl:sameAs :y . :y owl:sameAs :x . :x a :Place , :City . :y a :Person . :z :likes :y ."
    result = repair(graph, strategy=strategy)
    assert (result.assertions, result.before.lower_bound, len(result.changes)) == (1, 1, 2)
    new = {change.new for change in result.changes if change.new}
    assert len(new) == count
    assert new == {triple[::-1] for triple in new}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_order_of_triples_does_not_matter(tmp_path, strategy):
    lines = [" ".join(triple) + " .\n" for triple in triples_of(HUB + CONFUSED + ":x a :Band , :City , :Person .")]
    patches = set()
    for seed in range(3):
        Random(seed).shuffle(lines)
        (tmp_path / "graph.nt").write_text("".join(lines))
        miner.repair(tmp_path / "graph.nt", output=tmp_path / "out", strategy=strategy)
        patches.add((tmp_path / "out/patch.ru").read_text())
    assert len(patches) == 1


def test_the_axiom_behind_most_conflicts_is_named_with_its_cost(repair):
    blame = repair(HUB + ":x a :City , :Person . :y a :Band , :Person .").before.blame
    assert {name.term for name in blame.axiom.args} == {ex("Person"), ex("Place")}
    assert (blame.conflicts_without, blame.deletions_with, blame.deletions_without) == (1, 3, 1)


def test_no_axiom_is_blamed_where_none_is_behind_most(repair):
    assert repair(SCHEMA + ":x a :Place , :Person , :Band .").before.blame is None


def test_an_inconsistent_schema_is_an_error_that_names_its_axioms(repair, tmp_path):
    with pytest.raises(MinerError, match=r"schema is inconsistent by itself \(owl:Thing subClassOf owl:Nothing"):
        repair("owl:Thing rdfs:subClassOf owl:Nothing . :x a :A .")
    assert not (tmp_path / "out").exists()


def test_consistency_is_not_claimed_beside_a_gap(repair):
    result = repair(HUB + "<urn:me> owl:imports <urn:missing> .")
    assert (result.verdict, [gap.kind for gap in result.gaps], len(result.changes)) == ("unknown", ["import"], 1)


FORTY_VALUES = f":d a owl:FunctionalProperty . :x :d {', '.join(map(str, range(40)))} ."


def test_the_bound_sees_that_only_one_value_of_a_functional_property_can_stay(repair):
    result = repair(FORTY_VALUES)
    assert (result.assertions, result.before.lower_bound) == (39, 39)


@pytest.mark.parametrize("strategy", ["delete", "rank"])
def test_conflicts_that_a_small_budget_hid_are_met_in_later_rounds(repair, strategy):
    result = repair(FORTY_VALUES, strategy=strategy, options=Options(budget=500))
    assert result.rounds > 2
    assert (result.assertions, result.verdict) == (39, "consistent")


def test_a_consistent_graph_is_left_as_it_is(repair, tmp_path):
    result = repair(SCHEMA + ":rome a :City .")
    assert (result.changes, result.verdict, result.rounds) == ((), "consistent", 1)
    assert "piece 1" not in (tmp_path / "out/patch.ru").read_text()


def test_an_rdflib_graph_is_a_source_and_is_not_changed():
    graph = rdflib.Graph().parse(data=PREFIXES + HUB)
    size = len(graph)
    assert changes(miner.repair(graph)) == {"dan likes rome": None}
    assert len(graph) == size


@pytest.mark.parametrize(
    "given", [{"strategy": "best"}, {"weights": "x"}, {"fresh_prefix": "a b"}, {"apply": "ftp://x"}]
)
def test_bad_arguments_are_refused(repair, given):
    with pytest.raises(MinerError):
        repair(HUB, **given)


class TestProtection:
    RIGHT_ONES = dict.fromkeys(["ann bornIn rome", "bob bornIn rome", "cy bornIn rome", "rome a City"])

    @pytest.mark.parametrize("strategy", STRATEGIES)
    def test_a_predicate_is_left_alone(self, repair, strategy):
        assert changes(repair(HUB, protect=[":likes"], strategy=strategy)).keys() == self.RIGHT_ONES.keys()

    @pytest.mark.parametrize("what", [":dan :likes :rome", (ex("dan"), ex("likes"), ex("rome")), ex("likes")])
    def test_a_triple_is_left_alone(self, repair, what):
        assert changes(repair(HUB, protect=[what])) == self.RIGHT_ONES

    def test_the_triples_of_a_file_are_left_alone(self, repair, write):
        assert changes(repair(HUB, protect=[write(":dan :likes :rome .", "keep.ttl")])) == self.RIGHT_ONES

    def test_a_source_is_left_alone_with_its_blank_nodes(self, write):
        trusted = write("[] :likes :rome .", "keep.ttl")
        result = miner.repair(write(HUB.replace(":dan :likes :rome .", "")), trusted, protect=[str(trusted)])
        assert changes(result) == self.RIGHT_ONES

    def test_a_graph_is_left_alone(self, write):
        file = write(HUB + ":trusted { :dan :likes :rome }", "graph.trig")
        assert changes(miner.repair(file, protect=[":trusted"])) == self.RIGHT_ONES

    def test_a_conflict_that_cannot_be_touched_is_named(self, repair):
        with pytest.raises(MinerError, match=r"protected: :dan :likes :rome; :rome a :City \(against :City subClassOf"):
            repair(HUB, protect=[":likes", ":rome a :City ."])
        with pytest.raises(MinerError, match="protected: :ann :age"):
            repair(SCHEMA + ':ann :age "1.5"^^xsd:float .', protect=[':ann :age "1.5"^^xsd:float'])

    def test_a_misspelled_predicate_brings_a_warning(self, repair):
        assert any(":lieks made no difference" in warning for warning in repair(HUB, protect=[":lieks"]).warnings)

    @pytest.mark.parametrize("what", ["missing.ttl", ":a :b", ':a :b "open'])
    def test_nonsense_is_refused(self, repair, what):
        with pytest.raises(MinerError, match="cannot protect"):
            repair(HUB, protect=[what])


class TestOutput:
    def test_changes_tell_the_cause(self, repair, tmp_path):
        repair(HUB, strategy="rank")
        with (tmp_path / "out/changes.tsv").open() as file:
            [row] = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        assert (row["action"], row["subject"], row["new_subject"]) == ("fresh", ex("dan"), ex("dan"))
        assert ":Person disjointWith :Place" in row["cause"]
        assert "fell back" in row["reason"]
        assert row["anti_pattern"] in {found.id for found in miner.mine(tmp_path / "graph.ttl").anti_patterns}

    @pytest.mark.parametrize("graphs", [(), ("http://example.org/one", "http://example.org/two")])
    def test_every_other_quad_is_untouched(self, write, tmp_path, graphs):
        rest = ':other { :x :note "01"^^xsd:int , "a\\tb"@en , [ :p () ] . } :one { :rome a :City . :a :bornIn :rome }'
        file = write(rest + " :one { :dan :likes :rome } :two { :dan :likes :rome }", "graph.trig")
        miner.repair(schema := write(SCHEMA), file, output=tmp_path / "out", options=Options(graphs=graphs))
        wanted = [*pyoxigraph.parse(path=schema), *pyoxigraph.parse(path=write(rest, "rest.trig"))]
        assert canonical(pyoxigraph.parse(path=tmp_path / "out/repaired.nq")) == canonical(wanted)

    def test_a_source_is_never_replaced(self, repair, tmp_path):
        repair(HUB)
        with pytest.raises(MinerError, match="is a source"):
            miner.repair(tmp_path / "out/repaired.nt", output=tmp_path / "out")

    def test_a_file_of_the_user_is_never_replaced(self, repair, tmp_path):
        (tmp_path / "out").mkdir()
        (tmp_path / "out/undo.ru").write_text("mine")
        with pytest.raises(MinerError, match="not written by the miner"):
            repair(HUB)


def test_db50k_loses_just_the_lower_bound(datasets):
    files = [datasets / "dbpedia/ontology-2016-10.owl.gz", datasets / "dbpedia/db50k.nt.gz"]
    result = miner.repair(*files)
    assert (result.assertions, result.before.lower_bound, result.verdict) == (500, 500, "consistent")
    with open_sources(files) as source:
        assert is_inconsistent(patched(source, [change.old for change in result.changes[1:]], ()))
