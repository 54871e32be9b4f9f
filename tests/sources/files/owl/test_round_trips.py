"""What the OWL API saves, in each of its syntaxes, is read alike."""

from pathlib import Path

import pytest

from benchmarks.syntaxes import mined, reading, saved
from miner.owl.forms import Op
from tests.statements import text

EVERYTHING = Path(__file__).with_name("everything.ofn")


@pytest.fixture(scope="module")
def files(java, tmp_path_factory):
    return saved(EVERYTHING, tmp_path_factory.mktemp("saved"))


@pytest.mark.parametrize("suffix", ["rdf", "ttl", "owx", "ofn"])
def test_every_construct_comes_back(files, suffix):
    original, found = reading(EVERYTHING), reading(files[suffix])
    assert found.statements == original.statements
    assert not found.gaps


def test_manchester_syntax_lacks_only_what_the_owl_api_does_not_write(files):
    original, found = reading(EVERYTHING), reading(files["omn"])
    lost = {text(statement) for statement in original.statements - found.statements if statement.op != Op.LINK}
    assert lost == {
        ":Tide disjointUnionOf (:Ebb, :Flood)",
        ":leaks some :Oil disjointWith :leaks some :Water",
        ":leaks some :Oil subClassOf :Hazard",
    }
    assert not found.gaps


def test_ids_and_supports_do_not_depend_on_the_order_of_hashes(files):
    assert mined(files["ofn"]) == mined(files["owx"])


@pytest.mark.parametrize("name", ["koala.owl", "mad_cows.owl"])
def test_a_public_ontology_keeps_its_ids_and_supports(java, datasets, tmp_path, name):
    original = mined(datasets / "ontologies" / name)
    found = {suffix: mined(path) for suffix, path in saved(datasets / "ontologies" / name, tmp_path).items()}
    assert original.supports
    assert found == dict.fromkeys(found, original)
