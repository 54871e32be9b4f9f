import gzip
from pathlib import Path

import pytest
from fastcrc import crc8, crc32

from miner.problems import MinerError

HDT = Path(__file__).with_name("harbour.hdt")


def test_hdt_gives_the_triples_that_it_was_made_of(read):
    assert read(HDT)[0] == read(HDT.with_suffix(".ttl"))[0]


def test_hdt_may_be_compressed(read, write):
    assert read(write("download", gzip.compress(HDT.read_bytes())))[0] == read(HDT)[0]


def test_hdt_that_is_cut_short_is_an_error(read, write):
    content = HDT.read_bytes()
    for size in range(4, len(content), 7):
        with pytest.raises(MinerError, match="cut short"):
            read(write("cut.hdt", content[:size]))


def test_another_variant_is_refused_by_name(read, write):
    with pytest.raises(MinerError, match="dictionaryMult"):
        read(write("other.hdt", HDT.read_bytes().replace(b"dictionaryFour", b"dictionaryMult")))


def test_every_changed_byte_is_noticed_or_changes_nothing(read, write):
    """Only the header, which describes the dataset, has no checksum."""
    content, expected = HDT.read_bytes(), read(HDT)[0]
    for at in range(content.index(b"$HDT\x03"), len(content), 3):
        with pytest.raises(MinerError):
            read(write("changed.hdt", content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]))
    assert read(write("changed.hdt", content.replace(b"void#triples", b"void#TRIPLES")))[0] == expected


@pytest.mark.parametrize("counted", [True, False], ids=["padding counted", "padding not counted"])
def test_bitmaps_may_be_padded_to_whole_words(read, write, counted):
    content = HDT.read_bytes()
    at = content.index(b"\0", content.index(b"\0", content.index(b"$HDT\x04")) + 1) + 3
    padded = content[:at]
    for _ in range(2):
        count = content[at + 1] & 0x7F
        size = (count + 7) // 8
        head, bits = bytes([1, 0x80 | (64 if counted else count)]), content[at + 3 : at + 3 + size].ljust(8, b"\0")
        padded += head + bytes([crc8.smbus(head)]) + bits + crc32.iscsi(bits).to_bytes(4, "little")
        at += 3 + size + 4
    assert len(padded) > at
    assert read(write("padded.hdt", padded + content[at:]))[0] == read(HDT)[0]


def test_what_follows_the_triples_is_a_gap(read, write):
    assert [gap.kind for gap in read(write("two.hdt", HDT.read_bytes() * 2))[1].gaps] == ["file"]
