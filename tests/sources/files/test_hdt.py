import gzip
from pathlib import Path

import pytest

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
