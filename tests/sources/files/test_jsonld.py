import json

import pytest
from click.testing import CliRunner

from miner.cli import cli
from miner.problems import MinerError
from tests.samples import ex, triples_of
from tests.sources.files.archives import tarred, zipped

BASE, URL = "http://example.org/", "https://example.org/context?v=1"
NODE = {"@id": f"{BASE}a", "@type": "A", "link": "ex:b"}
TERMS = {"ex": BASE, "A": "ex:A", "link": {"@id": "ex:p", "@type": "@id"}, "unused": "ex:unused"}
EXPECTED = set(triples_of(":a a :A ; :p :b ."))


def document(context, **keys):
    return json.dumps({"@context": context, **keys}, indent=1)


@pytest.mark.parametrize(
    "context",
    [
        "sub/terms.jsonld",
        [None, {"link": "e:wrong"}, "sub/terms.jsonld"],
        "sub/outer.jsonld",
        {"@version": 1.1, "@import": "sub/terms.jsonld"},
        {"A": {"@id": f"{BASE}A", "@context": "sub/outer.jsonld"}},
    ],
    ids=["alone", "in a list", "through another", "imported", "scoped"],
)
def test_a_context_may_be_in_a_local_file(read, write, context):
    write("sub/terms.jsonld", document(TERMS).encode("utf-8-sig"))
    write("sub/outer.jsonld", document(["terms.jsonld"]))
    triples, notes = read(write("data.jsonld", document(context, **NODE)))
    assert (triples, notes.gaps, notes.warnings) == (EXPECTED, set(), set())


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_context_may_be_in_the_same_archive(read, write, pack):
    members = {"./a b/data.jsonld": document("../c d.jsonld", **NODE), "./c d.jsonld": document(TERMS)}
    triples, notes = read(write("files", pack(members)))
    assert (triples, notes.gaps, notes.warnings) == (EXPECTED, set(), set())


def test_a_context_on_the_web_needs_a_file_in_its_place(read, write, tmp_path):
    data, terms = write("data.jsonld", f"[{document(URL, **NODE)}]"), write("a=b.json", document(TERMS))
    with pytest.raises(MinerError, match=r"--context https://example\.org/context\?v=1=FILE"):
        read(data)
    assert read(data, contexts={URL: terms})[0] == EXPECTED
    arguments = ["mine", str(data), "-o", str(tmp_path / "out"), "--reasoner", "own", "--context"]
    assert CliRunner().invoke(cli, [*arguments, f"{URL}={terms}"]).exit_code == 0
    assert "URL=FILE" in CliRunner().invoke(cli, [*arguments, f"{URL}=absent"]).output


def test_only_the_document_sets_its_base(read, write):
    write("terms.jsonld", document({"@base": "http://wrong.example/", **TERMS}))
    triples, _ = read(write("data.jsonld", document([{"@base": BASE}, "terms.jsonld"], **{**NODE, "@id": "a"})))
    assert triples == EXPECTED


def test_a_repeated_key_keeps_both_values(read, write):
    write("terms.jsonld", document(TERMS))
    triples, _ = read(write("data.jsonld", document("terms.jsonld", **NODE)[:-1] + ', "link": "ex:c"}'))
    assert triples == EXPECTED | {(ex("a"), ex("p"), ex("c"))}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, r"no file .*terms\.jsonld"),
        ("{\n,}", r"terms\.jsonld, line 2"),
        ("[]", "is no JSON-LD context"),
        (document("terms.jsonld"), "without end"),
    ],
)
def test_a_faulty_context_is_named(read, write, content, message):
    if content:
        write("terms.jsonld", content)
    with pytest.raises(MinerError, match=message):
        read(write("data.jsonld", document("terms.jsonld", **NODE)))


def test_errors_keep_their_line(read, write):
    write("terms.jsonld", document(TERMS))
    with pytest.raises(MinerError, match="line 4"):
        read(write("data.jsonld", '{"@context": [\n"terms.jsonld"\n],\n"@type" }'))


@pytest.mark.parametrize("key", ["note", "@Type", "@annotation", "_:p"])
def test_a_key_that_is_skipped_is_a_gap(read, write, key):
    triples, notes = read(write("data.jsonld", document(TERMS, **NODE, **{key: "B"})))
    [gap] = notes.gaps
    assert triples == EXPECTED
    assert key in gap.message
