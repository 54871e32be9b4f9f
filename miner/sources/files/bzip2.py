"""bzip2 on all cores, whether the file is one stream or many.

A stream is `BZh9`, blocks that are compressed one by one, and an end. A block and an end each start with a mark of 48
bits and a checksum of 32, at any bit of a byte. So the file is cut at its marks, and each block is made a stream of
its own. Compressed data may look like a mark by chance; the checksums then fail, and the caller starts over.
"""

import bz2
from collections.abc import Generator, Iterator
from itertools import pairwise
from typing import IO, NamedTuple

from miner.sources.files.workspace import Workspace

_BLOCK, _END = 0x314159265359, 0x177245385090
_MARK_BITS, _CHECKSUM_BITS = 48, 32
_HEADERS = {b"BZh%d" % level for level in range(1, 10)}
_READ = 1 << 20
_LONGEST_BLOCK = 2 << 20


class Irregular(Exception):
    """The file is not just whole streams, or it was cut at a false mark."""


class _Bits(NamedTuple):
    value: int
    size: int

    @staticmethod
    def of(data: bytes, start: int, stop: int) -> "_Bits":
        value = int.from_bytes(data[start // 8 : (stop + 7) // 8]) >> (-stop % 8)
        return _Bits(value & ((1 << stop - start) - 1), stop - start)

    def field(self, start: int, size: int) -> int:
        if start + size > self.size:
            raise Irregular
        return self.value >> (self.size - start - size) & ((1 << size) - 1)


def decompressed_blocks(packed: IO[bytes], workspace: Workspace) -> Generator[bytes, None, None]:
    yield from workspace.map(_decompress, _single_streams(packed))


def _decompress(stream: bytes) -> bytes:
    try:
        return bz2.decompress(stream)
    except (OSError, ValueError):
        raise Irregular from None


def _single_streams(packed: IO[bytes]) -> Iterator[bytes]:
    """Each block as a stream, while checking that the blocks add up to the streams that they are in."""
    if packed.read(4) not in _HEADERS:
        raise Irregular
    combined, has_ended = 0, False
    for piece in _pieces(packed):
        checksum = piece.field(_MARK_BITS, _CHECKSUM_BITS)
        if piece.field(0, _MARK_BITS) == _BLOCK:
            combined, has_ended = ((combined << 1 | combined >> 31) & 0xFFFFFFFF) ^ checksum, False
            value = (piece.value << _MARK_BITS | _END) << _CHECKSUM_BITS | checksum
            size = piece.size + _MARK_BITS + _CHECKSUM_BITS
            yield b"BZh9" + (value << (-size % 8)).to_bytes((size + 7) // 8)
        else:
            following = (piece.size - _MARK_BITS - _CHECKSUM_BITS) // 8
            header = piece.field(piece.size - 8 * following, 8 * following).to_bytes(following)
            if checksum != combined or (header and header not in _HEADERS):
                raise Irregular
            combined, has_ended = 0, not header
    if not has_ended:
        raise Irregular


def _pieces(packed: IO[bytes]) -> Iterator[_Bits]:
    """The bits from each mark up to the next."""
    data, start = b"", 0
    while more := packed.read(_READ):
        data += more
        marks = _marks(data)
        if marks[:1] != [start] or len(data) - marks[-1] // 8 > _LONGEST_BLOCK:
            raise Irregular
        yield from (_Bits.of(data, *bounds) for bounds in pairwise(marks))
        data, start = data[marks[-1] // 8 :], marks[-1] % 8
    yield _Bits.of(data, start, 8 * len(data))


def _marks(data: bytes) -> list[int]:
    """The bits at which marks start. Whatever the shift, five bytes lie wholly within a mark, and are searched for."""
    found = []
    for mark in (_BLOCK, _END):
        for shift in range(8):
            middle, at = (mark << 8 - shift).to_bytes(7)[1:6], 0
            while (at := data.find(middle, at + 1)) > 0:
                start = 8 * (at - 1) + shift
                if start + _MARK_BITS <= 8 * len(data) and _Bits.of(data, start, start + _MARK_BITS).value == mark:
                    found.append(start)
    return sorted(found)
