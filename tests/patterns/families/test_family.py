import os
import subprocess
import sys
from collections import Counter

import pytest

import miner
from miner.patterns.families import family_of, family_query, meaning, type_of
from tests.samples import CASES, PREFIXES

DISJOINT = ":A owl:disjointWith :B ."


@pytest.fixture
def pattern_of(tmp_path):
    def only_pattern(turtle, kind="contradiction"):
        (tmp_path / "graph.ttl").write_text(PREFIXES + turtle)
        [pattern] = [a.pattern for a in miner.mine(tmp_path / "graph.ttl").anti_patterns if a.kind == kind]
        return pattern

    return only_pattern


@pytest.mark.large
def test_dbpedia15k_has_seven_families(datasets):
    catalogue = miner.mine(datasets / "dbpedia/dbpedia15k.nt.gz", datasets / "dbpedia/ontology-2016-10.owl.gz")
    supports = Counter()
    for found in catalogue.anti_patterns:
        if found.kind == "contradiction":
            supports[family_of(found.pattern)] += found.support[catalogue.graph.name]
    assert [(family.id, family.title, support) for family, support in supports.most_common()] == [
        ("fdb35f7e02", "Range against range", 497_772),
        ("f244bb4765", "Class against range", 278_948),
        ("fc3b6a0a7a", "Class against domain", 117_243),
        ("fb1ac339f6", "Domain against range", 11_816),
        ("f6d98c5cdb", "Domain against domain", 7_449),
        ("f03d892766", "Class against class", 3_165),
        ("f9d6f965ac", "Different from itself", 7),
    ]


@pytest.mark.parametrize(
    "turtle",
    [
        ":p rdfs:domain :A . :q rdfs:range :B . :x :p :y . :z :q :x .",
        ":p rdfs:domain :A ; rdfs:range :B . :x :p :x .",
        ":p rdfs:domain :A ; rdfs:range :B ; a owl:SymmetricProperty . :x :p :y .",
        ":p rdfs:domain :C . :C owl:equivalentClass :A . :q rdfs:range :B ; owl:inverseOf :p . :x :p :y .",
        ":r rdfs:subPropertyOf :p . :p rdfs:domain :A . [ owl:inverseOf :q ] rdfs:range :B . :x :r :y ; :q :z .",
    ],
)
def test_steps_and_shared_variables_leave_the_family_and_its_id_as_they_are(pattern_of, turtle):
    family = family_of(pattern_of(DISJOINT + turtle))
    assert (family.id, family.title) == ("fb1ac339f6", "Domain against range")


def test_a_run_of_same_as_is_one_family_at_any_length(pattern_of):
    runs = (
        " ".join(f":x{n} owl:sameAs :x{n + 1} ." for n in range(length)) + f":x{length} a :B ." for length in (1, 4)
    )
    [family] = {family_of(pattern_of(f"{DISJOINT} :x0 a :A . {run}")) for run in runs}
    assert family.title == "Class against class, through owl:sameAs"


def test_steps_around_a_class_expression_are_erased_too(pattern_of):
    rest = f"{DISJOINT} :C rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ] . :y a :B ."
    short = family_of(pattern_of(f"{rest} :x a :C ; :p :y ."))
    long = family_of(pattern_of(f"{rest} :D rdfs:subClassOf :C . :q rdfs:subPropertyOf :p . :x a :D ; :q :y ."))
    assert short == long
    assert short.title == "Disjoint classes, through allValuesFrom"
    assert family_query(short) is None


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":C rdfs:subClassOf :A, :B . :x a :C .", "kite"),
        (":C rdfs:subClassOf :A . :x a :C, :B .", "cycle"),
        (":p rdfs:range :A . :y :p :x . :x a :B .", "domain/range"),
        (":x a :A ; owl:sameAs :y . :y a :B .", "other"),
    ],
)
def test_types(pattern_of, turtle, expected):
    assert type_of(pattern_of(DISJOINT + turtle)) == expected


def test_an_unsatisfiable_class_has_a_family_of_its_own(pattern_of):
    pattern = pattern_of(f"{DISJOINT} :C rdfs:subClassOf :A, :B .", "unsatisfiable-class")
    assert type_of(pattern) == "kite"
    assert meaning(pattern).startswith("Unsatisfiable class: two disjoint superclasses (2 hierarchy steps). A class")


@pytest.mark.parametrize(
    ("case", "title"),
    [
        ("alldisjoint-three-types", "Class against class (owl:AllDisjointClasses)"),
        ("asymmetric", "Asymmetric property in both directions"),
        ("data-range", "Value outside the range xsd:integer"),
        ("functional", "Same and different, through a functional property"),
        ("functional-data", "Two values for a functional property"),
        ("haskey", "Same and different, through a key"),
        ("ill-typed-literal", "Ill-typed literal"),
    ],
)
def test_titles_are_composed_from_the_parts(case, title):
    assert {family_of(a.pattern).title for a in miner.mine(CASES / f"{case}.ttl").anti_patterns} == {title}


def test_ids_do_not_depend_on_the_hash_seed():
    script = (
        "import miner, sys; from miner.patterns.families import family_of\n"
        "print([family_of(a.pattern).id for file in sys.argv[1:] for a in miner.mine(file).anti_patterns])"
    )
    files = [CASES / f"{case}.ttl" for case in ("some", "all-chain", "haskey", "union-domain")]
    outputs = {
        subprocess.check_output([sys.executable, "-c", script, *files], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1
