import gzip
import json

import pytest

from miner.problems import MinerError
from tests.samples import PREFIXES, ex, triples_of
from tests.sources.files.archives import tarred, zipped

GOOD, KEPT = PREFIXES + ":a :p :b .", set(triples_of(":a :p :b ."))
LINE, MORE = f"{ex('c')} {ex('p')} {ex('d')} .\n", set(triples_of(":c :p :d ."))
UNREAD = {
    "broken.ttl": PREFIXES + ":c :p :d .\n" * 3 + ":e :p .",
    "cut.nt.gz": gzip.compress(LINE.encode() * 9000)[:-9],
    "cut.zip": zipped({"data.nt": LINE})[:-30],
    "page.rdf": "<!DOCTYPE html><html></html>",
    "latin.ttl": (PREFIXES + ":c :p :d, :é .").encode("latin-1"),
    "remote.jsonld": json.dumps({"@context": "https://example.org/context", "@id": "a"}),
    "talis.json": json.dumps({"e:a": {"e:p": [{"type": "uri", "value": "e:b"}]}}),
    "data.ttl.bak": PREFIXES + ":c :p :d .",
    "data.nt~": LINE,
    ".data.nt": LINE,
    ".cache/data.nt": LINE,
    "data.nt.lz4": b"\x04\x22\x4d\x18",
    "data.jelly": b"\x0a\x01",
    "terms.obo": "! no header\n[Term]\nid: X:1\nis_a:\n",
    "data.7z": b"7z\xbc\xaf\x27\x1c",
}
NOT_RDF = {
    "query.rq": "PREFIX : <http://example.org/> SELECT * { ?s ?p ?o }",
    "README": "# Data\n\nSee <http://example.org/>.",
    "table.csv.gz": gzip.compress(b"a,b\n"),
    "plain.xml": "<a><b/></a>",
    "report.docx": zipped({"word/data.nt": LINE}),
    "picture.png": b"\x89PNG\r\n\x1a\n\0\0",
    "__MACOSX/._a.ttl": b"\0\x05\x16\x07",
    "context.jsonld": '{"@context": {}}',
}


@pytest.fixture(params=["folder", "zip", "tar"])
def gathered(request, write, tmp_path):
    def gather(members):
        if request.param != "folder":
            return write("files", {"zip": zipped, "tar": tarred}[request.param](members))
        for name, content in members.items():
            write(f"files/{name}", content)
        return tmp_path / "files"

    return gather


@pytest.mark.parametrize("name", UNREAD)
def test_an_rdf_file_that_is_not_read_is_a_gap_and_none_of_it_is_kept(read, gathered, name):
    source = gathered({"a.ttl": GOOD, name: UNREAD[name], "z.nt": f"{ex('a')} {ex('p')} {ex('z')} ."})
    triples, notes = read(source, memory_limit=8 << 20)
    [gap] = notes.gaps
    assert triples == KEPT | set(triples_of(":a :p :z ."))
    assert name in gap.message
    with pytest.raises(MinerError, match=name):
        read(source, strict=True)


def test_other_files_are_no_gap(read, gathered):
    triples, notes = read(gathered({"a.ttl": GOOD, **NOT_RDF}), strict=True)
    assert (triples, notes.gaps, len(notes.warnings)) == (KEPT, set(), 1)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("part-00000", LINE),
        ("part-00000.gz", gzip.compress(LINE.encode())),
        ("data.txt", PREFIXES + ":c :p :d ."),
        ("late.json", json.dumps({"pad": " " * 70_000, "id": ex("c")[1:-1], "p": ex("d")[1:-1]})[:-1] + ',"@context":'
         '{"id": "@id", "pad": null, "p": {"@id": "http://example.org/p", "@type": "@id"}}}'),
    ],
    ids=["no suffix", "compressed", "text", "late context"],
)  # fmt: skip
def test_rdf_is_read_whatever_its_name(read, gathered, name, content):
    triples, notes = read(gathered({"a.ttl": GOOD, name: content}))
    assert (triples, notes.gaps) == (KEPT | MORE, set())


def test_if_no_file_can_be_read_that_is_an_error(read, gathered):
    with pytest.raises(MinerError, match=r"broken\.ttl, line 9"):
        read(gathered({"broken.ttl": UNREAD["broken.ttl"], "README": "Hello"}))


def test_a_member_may_lie_above_its_archive(read, write):
    assert read(write("up.tar", tarred({"../a.ttl": GOOD})))[0] == KEPT


def test_a_broken_link_is_a_gap(read, write, tmp_path):
    write("a.ttl", GOOD)
    (tmp_path / "b.ttl").symlink_to(tmp_path / "absent")
    assert [gap.kind for gap in read(tmp_path)[1].gaps] == ["file"]


TWO = tarred({"a.ttl": GOOD, "b.nt": LINE})
SPOILT = {
    "tars joined": tarred({"a.ttl": GOOD}) + tarred({"b.nt": LINE}),
    "zips joined": zipped({"b.nt": LINE}) + zipped({"a.ttl": GOOD}),
    "a damaged header": TWO.replace(b"b.nt", b"c.nt"),
    "a name twice": tarred({"a.ttl": GOOD})[:1024] + tarred({"a.ttl": LINE}),
}


@pytest.mark.parametrize("fault", SPOILT)
def test_what_an_archive_hides_is_a_gap(read, write, fault):
    triples, notes = read(write("files", SPOILT[fault]))
    assert (triples, [gap.kind for gap in notes.gaps]) == (KEPT, ["file"])


def test_a_tar_that_is_cut_between_members_is_an_error(read, write):
    with pytest.raises(MinerError, match="cut short"):
        read(write("files.tar", TWO[:1024]))


def test_a_scratch_folder_that_fails_is_no_gap(read, write, tmp_path):
    write("files/a.ttl", GOOD)
    write("files/b.tar", TWO)
    with pytest.raises(MinerError, match="cannot write temporary files"):
        read(tmp_path / "files", scratch=write("file", "") / "below")
