from collections import Counter

import numpy as np
import pyshacl
import pytest
import rdflib
from rdflib import SH

import miner
from benchmarks.corruption import Clean, wrong_links
from miner.learning.constraints.decision_trees import Branch, Condition
from miner.learning.constraints.shacl import Names, shape_of
from miner.learning.describing.features import Features, Group
from miner.learning.describing.pairs import Pairs
from miner.learning.settings import Settings
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import is_blank
from miner.rdf.vocabulary import RDFS
from tests.learning.graphs import graph_of, league, link, tangle
from tests.samples import PREFIXES, ex

ERRORS = ":p0 :playsFor :Truro . :p1 :playsFor :Truro_Rovers . :p2 :livesIn :Truro ."


def masked(triple):
    return tuple("_" if is_blank(term) else term for term in triple)


def by_pyshacl(turtle, file, **more):
    _, report, _ = pyshacl.validate(rdflib.Graph().parse(file), shacl_graph=rdflib.Graph().parse(data=turtle), **more)
    return Counter(
        (
            masked(report.value(result, part).n3() for part in (SH.focusNode, SH.resultPath, SH.value)),
            report.value(result, SH.resultSeverity).fragment,
        )
        for result in report.subjects(rdflib.RDF.type, SH.ValidationResult)
    )


def by_trees(found):
    return Counter((masked(triple), shape.severity) for shape in found.shapes for triple in shape.flagged)


def test_the_shapes_are_valid_shacl_and_flag_the_errors(write):
    found = miner.shapes(file := write(league() + ERRORS))
    flagged = by_pyshacl(found.turtle, file, meta_shacl=True)
    assert flagged == by_trees(found)
    assert {triple for triple, _ in flagged} == set(
        map(link, ["p0 playsFor Truro", "p1 playsFor Truro_Rovers", "p2 livesIn Truro"])
    )


def test_shapes_from_a_clean_graph_catch_a_later_error(write):
    found = miner.shapes(write(league(100)))
    flagged = by_pyshacl(found.turtle, write(league(100) + ":p1 :playsFor :Truro_Rovers ."))
    assert list(flagged) == [(link("p1 playsFor Truro_Rovers"), "Violation")]


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_pyshacl_flags_what_the_trees_flag_among_loops_literals_and_blank_nodes(write, seed):
    found = miner.shapes(file := write(tangle(seed)), support=2, confidence=0.6, seed=seed)
    assert by_trees(found)
    assert by_pyshacl(found.turtle, file) == by_trees(found)


@pytest.mark.parametrize("loops", [False, True])
def test_each_condition_selects_the_links_that_have_its_feature(loops):
    lines = [line for line in tangle(0).splitlines() if loops or line.split()[0] != line.split()[2]]
    turtle = "\n".join(lines).replace("_:", ":") + (":i0 :p :i0 ." if loops else "")
    graph, data = graph_of(turtle), rdflib.Graph().parse(data=PREFIXES + turtle)
    features, links = Features(graph, Settings()), np.arange(graph.span(0).stop)
    rows = features.of(Pairs.of(graph, links)).toarray()
    columns = features.columns([Group.SUBJECT_CLASS, Group.OBJECT_CLASS, Group.STEP, Group.PATH, Group.LOOP])
    for column in columns[columns != features.columns([Group.STEP])[0]]:
        holds, names = bool(column % 2), Names(Prefixes())
        shape = shape_of(Branch(0, (Condition(features.feature(column), holds),), 1, 1, links[:0]), features, names)
        selected = {(row.this.n3(), ex("p"), row.value.n3()) for row in data.query(shape.select, initNs=names.used)}
        assert selected == set(map(graph.triple, links[rows[:, column] == holds])), shape.select


def test_pyshacl_flags_what_the_trees_flag_in_the_semantic_bible(datasets, tmp_path):
    graph = Clean.read(datasets / "learning/sembib.nt.gz")
    found = miner.shapes(file := graph.write(tmp_path / "graph.nt", wrong_links(graph, 1, 0)))
    assert by_trees(found)
    assert by_pyshacl(found.turtle, file) == by_trees(found)


def test_every_shape_has_the_support_the_confidence_and_the_depth(write):
    found = miner.shapes(write(tangle(0)), support=5, confidence=0.7, depth=3)
    assert found.shapes
    for shape in found.shapes:
        assert shape.support >= 5
        assert shape.confidence >= 0.7
        assert shape.message.count(", and ") < 3


def test_a_prefix_that_shacl_needs_may_mean_something_else_in_the_graph(tmp_path):
    file = tmp_path / "graph.ttl"
    file.write_text(
        PREFIXES.replace("@prefix :", "@prefix sh:")
        + (league(100) + ERRORS).replace(":", "sh:").replace("rdfssh:", "rdfs:")
    )
    found = miner.shapes(file)
    assert by_trees(found)
    assert by_pyshacl(found.turtle, file) == by_trees(found)


def test_the_most_specific_classes_become_domains_and_ranges(write):
    found = miner.shapes(write(league() + ERRORS))
    axioms = {induced.axiom: induced.confidence for induced in found.axioms if induced.axiom[0] == ex("playsFor")}
    assert axioms == {
        (ex("playsFor"), RDFS.domain, ex("Player")): 1,
        (ex("playsFor"), RDFS.range, ex("Club")): 201 / 202,
    }


def test_induced_axioms_let_mine_find_a_contradiction(write, tmp_path):
    file = write(league() + ":p0 :playsFor :Truro . :Club owl:disjointWith :Place .")
    miner.shapes(file, axioms=tmp_path / "axioms.ttl")
    assert miner.mine(file).graph.verdict == "consistent"
    assert miner.mine(file, tmp_path / "axioms.ttl").graph.verdict == "inconsistent"


def test_three_links_give_no_shape_and_a_warning(write, tmp_path):
    file = write(":a :p :b . :b :p :c . :c :p :d .")
    found = miner.shapes(file, axioms=tmp_path / "axioms.ttl")
    assert not found.shapes
    assert "Lower --support" in found.warnings[0]
    assert not by_pyshacl(found.turtle, file)
    assert miner.mine(file, tmp_path / "axioms.ttl").graph.verdict == "consistent"


def test_a_relation_with_an_illegal_iri_is_a_gap(league_file, tmp_path):
    (odd := tmp_path / "odd.nt").write_text(
        "".join(f"{ex(f'p{n}')} <urn:a\\u0020b> {ex('Truro')} .\n" for n in range(200))
    )
    found = miner.shapes(league_file, odd)
    assert [gap.kind for gap in found.gaps] == ["iri"]
    assert ex("playsFor") in {shape.relation for shape in found.shapes}


def test_only_files_that_the_miner_wrote_are_replaced(league_file, tmp_path):
    for depth in (1, 2):
        assert (
            miner.shapes(league_file, output=tmp_path / "s.ttl", depth=depth).turtle == (tmp_path / "s.ttl").read_text()
        )
    for targets, message in (
        ({"output": league_file}, "not written by the miner"),
        ({"output": tmp_path}, "is a folder"),
        ({"output": league_file / "s.ttl"}, "is a file"),
        ({"output": tmp_path / "s.ttl", "axioms": tmp_path / "s.ttl"}, "Name two files"),
    ):
        with pytest.raises(miner.MinerError, match=message):
            miner.shapes(league_file, **targets)
    assert league_file.read_text() == PREFIXES + league()
