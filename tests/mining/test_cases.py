"""Graphs with known answers: the project's cases, and the public data."""

import csv

import pytest

import miner
from tests.samples import CASES

with (CASES / "expected.tsv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file, delimiter="\t"))

OWN = miner.Options(reasoner="own")
OWN_WITHOUT_IMPORTS = miner.Options(reasoner="own", ignore_imports=True)
DBPEDIA = "dbpedia/ontology-2016-10.owl.gz"


def count_of(catalogue, kind):
    return sum(anti_pattern.kind == kind for anti_pattern in catalogue.anti_patterns)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_case(case):
    graph = miner.mine(CASES / case["file"], options=OWN).graph
    assert (graph.verdict, graph.justifications) == (case["verdict"], int(case["justifications"]))
    assert graph.complete == (case["verdict"] != "unknown")


@pytest.mark.parametrize(
    ("files", "justifications", "conflicts", "anti_patterns"),
    [
        ([DBPEDIA, "dbpedia/db50k.nt.gz"], 26_495, 9_238, 165),
        ([DBPEDIA, "dbpedia/dbpedia15k.nt.gz"], 916_400, 779_460, 630),
    ],
    ids=["db50k", "dbpedia15k"],
)
def test_dbpedia_is_counted_exactly(datasets, files, justifications, conflicts, anti_patterns):
    catalogue = miner.mine([datasets / file for file in files], options=OWN)
    graph = catalogue.graph
    assert graph.complete
    assert (graph.justifications, graph.conflicts) == (justifications, conflicts)
    assert count_of(catalogue, "contradiction") == anti_patterns
    assert len(graph.unsatisfiable_classes) == 3


@pytest.mark.parametrize(
    ("files", "justifications", "conflicts"),
    [
        (["prov/example-4.ttl", "prov/prov.nq"], 10, 6),
        (["lubm/lubm-ex-20_disjoint.owl", "lubm/University0_0.owl.gz"], 0, 0),
    ],
    ids=["prov", "lubm"],
)
def test_other_graphs_are_counted_exactly(datasets, files, justifications, conflicts):
    graph = miner.mine([datasets / file for file in files], options=OWN_WITHOUT_IMPORTS).graph
    assert (graph.complete, graph.justifications, graph.conflicts) == (True, justifications, conflicts)


@pytest.mark.parametrize(
    ("files", "justifications", "conflicts"),
    [
        ([DBPEDIA, "dbpedia/esbm.nt.gz"], 250, 166),
        pytest.param(["nell/ontology.ttl.gz", "nell/facts.nt.gz"], 1_494, 621, marks=pytest.mark.large),
    ],
    ids=["esbm", "nell"],
)
def test_literals_and_equality_add_to_the_known_counts(datasets, files, justifications, conflicts):
    graph = miner.mine([datasets / file for file in files], options=OWN).graph
    assert graph.complete
    assert graph.justifications > justifications
    assert graph.conflicts > conflicts


@pytest.mark.parametrize(
    ("file", "classes", "justifications"),
    [
        ("pizza.owl", 2, 2),
        ("koala.owl", 3, 4),
        ("University.owl", 8, 8),
        ("miniTambis.owl", 30, 30),
        ("Economy.owl", 51, 66),
        ("Lily-cmt-conference.owl", 6, 66),
        ("npd-v2-ql.owl.gz", 0, 0),
    ],
)
def test_unsatisfiable_classes_are_explained_in_full_without_java(datasets, file, classes, justifications):
    graph = miner.mine(datasets / "ontologies" / file, options=OWN_WITHOUT_IMPORTS).graph
    assert graph.verdict == "consistent"
    assert len(graph.unsatisfiable_classes) == classes
    assert sum(found.justifications for found in graph.unsatisfiable_classes) == justifications


def test_the_remaining_ontologies_have_their_known_answers(datasets):
    def mine(file):
        return miner.mine(datasets / "ontologies" / file, options=OWN_WITHOUT_IMPORTS).graph

    merged = mine("LogMapLt-cmt-ekaw.owl")
    assert (merged.verdict, len(merged.unsatisfiable_classes)) == ("consistent", 5)
    assert sum(found.justifications for found in merged.unsatisfiable_classes) >= 193
    cows = mine("mad_cows.owl")
    assert (cows.verdict, len(cows.unsatisfiable_classes)) == ("consistent", 1)
    assert mine("MSA-HSN.owl").verdict == "inconsistent"


def test_pizza_has_the_two_anti_patterns_of_the_paper(datasets):
    catalogue = miner.mine(datasets / "ontologies/pizza.owl", options=OWN)
    assert [anti_pattern.kind for anti_pattern in catalogue.anti_patterns] == ["unsatisfiable-class"] * 2


def test_wine_is_consistent_by_hermit(datasets, java):
    options = miner.Options(ignore_imports=True, reasoner_timeout=600)
    graph = miner.mine(datasets / "ontologies/wine.owl", options=options).graph
    assert (graph.verdict, graph.unsatisfiable_classes) == ("consistent", ())
