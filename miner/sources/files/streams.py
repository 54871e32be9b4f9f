"""A generator of bytes, as the file that parsers want."""

import io
from collections.abc import Iterator
from typing import IO, Any


def stream_of(chunks: Iterator[bytes]) -> IO[bytes]:
    return io.BufferedReader(Chunks(chunks), 1 << 16)


class Chunks(io.RawIOBase):
    """A read never takes more than one chunk, so the generator can tell how far a parser has come."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        count = min(len(buffer), len(self._rest))
        buffer[:count] = self._rest[:count]
        self._rest = self._rest[count:]
        return count
