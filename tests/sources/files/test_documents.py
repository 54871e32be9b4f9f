import bz2
import gzip
import io
import lzma
import sys

import pyarrow as pa
import pytest

from miner.problems import MinerError
from miner.sources import open_sources
from miner.sources.files import limits
from tests.samples import CASES, PREFIXES, ex, triples_of
from tests.sources.files.archives import tarred, zipped

TURTLE = ':café a :Place ; :name "Café" .\n'
TEXT = PREFIXES + TURTLE
TRIPLES = set(triples_of(TURTLE))


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": lambda content: pa.compress(content, "zstd", asbytes=True),
    "zip": lambda content: zipped({"data": content}),
    "gzip in zip": lambda content: zipped({"README": "Hello", "a/data.ttl.gz": gzip.compress(content)}),
    "zip in gzip": lambda content: gzip.compress(zipped({"data.ttl": content})),
    "tar": lambda content: gzip.compress(tarred({"dump/data.ttl": content})),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_packing_is_told_by_content(read, write, packer):
    assert read(write("download", PACKERS[packer](TEXT.encode())))[0] == TRIPLES


@pytest.mark.parametrize("packer", PACKERS)
def test_a_packed_file_that_is_cut_short_is_an_error(read, write, packer):
    packed = PACKERS[packer](TEXT.encode())
    with pytest.raises(MinerError, match="cut short"):
        read(write("download", packed[: len(packed) * 2 // 3]))


@pytest.mark.parametrize("packer", ["bzip2", "xz"])
def test_a_decompression_bomb_is_refused(read, write, packer, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_BYTES", 1000)
    with pytest.raises(MinerError, match="1000 times its size"):
        read(write("bomb.ttl", PACKERS[packer](TEXT.encode() + b" " * 3_000_000)))


def test_endless_packing_is_refused(read, write):
    content = TEXT.encode()
    for _ in range(5):
        content = gzip.compress(content)
    with pytest.raises(MinerError, match="times over"):
        read(write("onion.gz", content))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("name", ["data.ttl", "data.nt"])
def test_encodings_and_line_ends_change_nothing(read, write, name, encoding, newline):
    text = TEXT if name == "data.ttl" else "".join(f"{s} {p} {o} .\n" for s, p, o in TRIPLES)
    triples, notes = read(write(name, text.replace("\n", newline).encode(encoding)))
    assert triples == TRIPLES
    assert not notes.gaps


def test_an_undeclared_legacy_encoding_is_not_guessed(read, write):
    with pytest.raises(MinerError, match="line 6: this is not UTF-8"):
        read(write("data.ttl", TEXT.encode("latin-1")))


def test_a_folder_is_read_with_its_subfolders_less_what_is_not_rdf(read, write, tmp_path):
    write("a.ttl", TEXT)
    write("deep/b.nt.gz", gzip.compress(f"{ex('a')} {ex('p')} {ex('b')} .".encode()))
    for name, text in {
        "README.md": "Hi",
        "pom.xml": '<a b="c"/>',
        "package.json": '{"a": 1}',
        ".git/x.ttl": "?",
    }.items():
        write(name, text)
    (tmp_path / "deep" / "loop").symlink_to(tmp_path)
    triples, notes = read(tmp_path)
    (warning,) = notes.warnings
    assert triples == TRIPLES | {(ex("a"), ex("p"), ex("b"))}
    assert all(name in warning for name in ("README.md", "pom.xml", "package.json"))


def test_standard_input_is_a_source(read, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXT.encode()))))
    assert read("-")[0] == TRIPLES


@pytest.mark.parametrize("content", ["", "# nothing\n", PREFIXES, "[]", "{}"])
def test_a_source_without_triples_is_an_error_even_beside_another(read, write, content):
    with pytest.raises(MinerError, match=r"empty\.ttl"):
        read(CASES / "kite.ttl", write("empty.ttl", content))


def test_a_missing_file_is_an_error(read, tmp_path):
    with pytest.raises(MinerError, match=r"absent\.ttl: No such file"):
        read(tmp_path / "absent.ttl")


def test_the_graph_is_named_after_its_largest_source(write):
    data = write("harbour-2.0.ttl.gz", gzip.compress(TEXT.encode()))
    with open_sources([write("ontology.owl", PREFIXES + ":A a owl:Class ."), data]) as source:
        assert source.name == "harbour-2.0"
        assert source.prefixes[""] == "http://example.org/"


@pytest.mark.large
def test_every_public_file_opens(datasets):
    paths = [path for path in datasets.glob("*/*") if not {".rq", ".tsv"} & set(path.suffixes)]
    assert paths
    for path in paths:
        with open_sources([path]) as source:
            assert source.schema() or source.kinds()
            assert {gap.kind for gap in source.notes.gaps} <= {"import"}
