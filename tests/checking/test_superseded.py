from dataclasses import replace

import miner
from miner.catalogue.json_trees import read_pattern
from miner.catalogue.model import AntiPattern
from miner.catalogue.output import write_catalogue
from miner.owl.forms import Form, Name, Op, Sort

IDLE = """[] a owl:AllDisjointClasses ; owl:members (:A :B :C [ owl:onProperty :p ; owl:someValuesFrom :C ]) .
    :x a :A, :B . :y a :A, :C ."""


def test_an_anti_pattern_with_an_idle_member_is_counted_as_its_successor(write, tmp_path):
    c1, c2, x = Name(Sort.CLASS, "?C1"), Name(Sort.CLASS, "?C2"), Name(Sort.INDIVIDUAL, "?x1")
    members = Name(Sort.NODE, "?n1"), c1, c2, Form(Op.SOME, (Name(Sort.PROPERTY, "?p1"), c1))
    statements = [Form(Op.TYPE, (x, c1)), Form(Op.TYPE, (x, c2)), Form(Op.ALL_DISJOINT_CLASSES, members)]
    catalogue = miner.mine(write(IDLE), name="g")
    patterns = catalogue.anti_patterns[0].pattern, read_pattern("5942b0454607", statements, (), None)
    (tmp_path / "old").mkdir()
    write_catalogue(
        replace(catalogue, anti_patterns=tuple(AntiPattern(p, {"g": 1}) for p in patterns)), tmp_path / "old"
    )

    checked = miner.check(tmp_path / "old", write(IDLE), name="g")
    assert {entry.id: entry.support["g"] for entry in checked.anti_patterns} == {"33ffb25630ae": 2}
    assert checked.graph.check.changes == ()
    assert any("5942b0454607" in warning and "33ffb25630ae" in warning for warning in checked.graph.warnings)


def test_an_anti_pattern_that_needs_its_spare_member_stays(write):
    file = write("owl:Thing rdfs:subClassOf [ owl:oneOf (:a :b) ] . [] owl:distinctMembers (:a :b :c :d) .")
    checked = miner.check(miner.mine(file), file, name="g")
    assert {entry.id: entry.support["g"] for entry in checked.anti_patterns} == {"0337f0dc481f": 1}
