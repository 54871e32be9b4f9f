import bz2
import gzip
import io
import lzma
import random

import pytest

from miner.problems import MinerError
from miner.sources import SourceOptions
from miner.sources.files import bzip2, compression
from miner.sources.files.workspace import Workspace

PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
FIRST, SECOND = b"<e:a> <e:p> <e:b> .\n<e:a> <e:", b"p> <e:c> .\n"
NOISE = random.Random(0).randbytes(150_000).hex().encode()


@pytest.fixture(params=PACKERS)
def pack(request):
    return PACKERS[request.param]


@pytest.fixture(params=[1, 2])
def workers(request):
    return request.param


@pytest.mark.parametrize("padding", [b"", b"\0" * 12])
def test_streams_in_a_row_are_one_text(read, write, pack, workers, padding, monkeypatch):
    monkeypatch.setattr(compression, "_READ", 13)
    triples, notes = read(write("dump", padding.join([pack(FIRST), pack(b""), pack(SECOND), b""])), workers=workers)
    assert (len(triples), notes.gaps) == (2, set())


def test_bytes_after_the_last_stream_are_a_gap(read, write, pack, workers):
    triples, notes = read(write("dump", pack(FIRST + SECOND) + b"<e:a> <e:p> <e:d> .\n"), workers=workers)
    assert (len(triples), [gap.kind for gap in notes.gaps]) == (2, ["file"])


@pytest.mark.parametrize("spoil", [lambda data: data[:-3], lambda data: data[:-2] + b"?" + data[-1:]])
def test_a_damaged_later_stream_is_an_error(read, write, pack, workers, spoil):
    with pytest.raises(MinerError, match="damaged or cut short"):
        read(write("dump", pack(FIRST) + spoil(pack(SECOND))), workers=workers)


@pytest.mark.parametrize("size", [997, 1 << 20])
def test_bzip2_is_cut_into_its_blocks(size, monkeypatch):
    monkeypatch.setattr(bzip2, "_READ", size)
    packed = bz2.compress(NOISE, 1) + bz2.compress(b"") + bz2.compress(FIRST)
    blocks = list(bzip2.decompressed_blocks(io.BytesIO(packed), Workspace(SourceOptions(workers=2))))
    assert (len(blocks), b"".join(blocks)) == (5, NOISE + FIRST)


def test_a_false_mark_in_bzip2_loses_nothing(monkeypatch):
    packed, marks = bz2.compress(NOISE, 1), bzip2._marks
    monkeypatch.setattr(bzip2, "_marks", lambda data: sorted([*marks(data), 8 * len(data) * 5 // 6]))
    workspace = Workspace(SourceOptions(workers=2))
    assert b"".join(compression.decompressed(lambda: io.BytesIO(packed), b"BZh", workspace, pytest.fail)) == NOISE
