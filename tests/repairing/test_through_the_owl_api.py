"""What another tool makes of a repaired graph: the OWL API loads it, and HermiT judges it."""

import csv

import pytest

import miner
from benchmarks.syntaxes import triples_in
from miner.owl.axiom_reading import read_schema
from miner.owl.forms import Sort, assertion_form, names
from miner.problems import Notes
from miner.rdf.terms import is_literal, ntriples_line
from miner.rdf.vocabulary import OWL, RDF, is_builtin
from tests import owlapi
from tests.samples import CASES, ORDINARY

NOT_FOR_HERMIT = {
    "float-in-double-range.ttl": "it accepts the float",
    "ill-typed-literal.ttl": "it refuses a time with six digits after the point",
    "invalid-iris.nt": "the OWL API refuses illegal IRIs",
    "imports-main.ttl": "the OWL API is kept from following imports",
}
with (CASES / "expected.tsv").open(encoding="utf-8") as table:
    INCONSISTENT = [row["file"] for row in csv.DictReader(table, delimiter="\t") if row["verdict"] == "inconsistent"]
_ORDINARY = """annotated-assertion.ttl annotated-literal.ttl annotated-with-rule.ofn comment-then-axiom.omn context
    datatype-keyword.omn equals.n3 folder-with-trix standard-prefix.ofn"""
FILES = [CASES / name for name in INCONSISTENT if name not in NOT_FOR_HERMIT]
FILES += [ORDINARY / name for name in _ORDINARY.split()]


def declarations(schema, assertions):
    """Without these the OWL API takes a property for an annotation, and finds nearly any graph consistent."""
    read = read_schema(schema, Notes())
    used = set(names([*read.axioms, *map(assertion_form, assertions)]))
    with_literals = read.declarations.data_properties | {p for _, p, o in assertions if is_literal(o)}
    for sort, term in sorted(used):
        if sort == Sort.CLASS and not is_builtin(term):
            yield term, RDF.type, OWL.Class
        elif sort == Sort.PROPERTY and not is_builtin(term):
            yield term, RDF.type, OWL.DatatypeProperty if term in with_literals else OWL.ObjectProperty


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.parametrize("strategy", ["delete", "greedy"])
def test_hermit_sees_the_contradiction_before_a_repair_and_none_after(java, tmp_path, path, strategy):
    schema, assertions, _ = triples_in(path)
    triples = [*schema, *assertions, *declarations(schema, assertions)]
    (declared := tmp_path / "declared.nt").write_text("".join(f"{ntriples_line(t)}\n" for t in triples), "utf-8")
    miner.repair(declared, output=tmp_path / "out", strategy=strategy)
    assert not owlapi.is_consistent(owlapi.load(declared))
    assert owlapi.is_consistent(owlapi.load(tmp_path / "out/repaired.nt"))


def logical_axioms(path):
    return set(map(str, owlapi.load(path).getLogicalAxioms()))


def test_only_the_changed_assertion_is_lost_though_nothing_is_declared(java, tmp_path):
    text = (ORDINARY / "annotated-with-rule.ofn").read_text(encoding="utf-8")
    (file := tmp_path / "ward.ofn").write_text(
        text.replace("DLSafeRule", "EquivalentClasses(:Crib :Cradle) DLSafeRule")
    )
    miner.repair(file, output=tmp_path / "out", protect=[":b1 a :Bed"])
    assert logical_axioms(file) ^ logical_axioms(tmp_path / "out/repaired.nt") == {
        "ClassAssertion(<http://example.org/Ward> <http://example.org/b1>)"
    }
