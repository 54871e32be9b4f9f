"""gzip, bzip2, xz and Zstandard. A file may hold several streams in a row. Other bytes after them are reported."""

import bz2
import lzma
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing
from functools import partial
from typing import IO, TypeAlias

import pyarrow as pa
from isal import igzip_lib

from miner.sources.files import bzip2
from miner.sources.files.workspace import Workspace

Opener: TypeAlias = Callable[[], AbstractContextManager[IO[bytes]]]

_GZIP, _BZIP2, _XZ = b"\x1f\x8b", b"BZh", b"\xfd7zXZ\x00"
_ZSTANDARD = (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")  # pzstd starts with a frame that is to be skipped
_READ, _CHUNK = 1 << 17, 1 << 20
_Decompressor: TypeAlias = igzip_lib.IgzipDecompressor | bz2.BZ2Decompressor | lzma.LZMADecompressor
_DECOMPRESSORS: dict[bytes, Callable[[], _Decompressor]] = {
    _GZIP: partial(igzip_lib.IgzipDecompressor, flag=igzip_lib.DECOMP_GZIP),
    _BZIP2: bz2.BZ2Decompressor,
    _XZ: lzma.LZMADecompressor,
}


def magic_of(head: bytes) -> bytes | None:
    """The bytes that mark this start of a file as compressed."""
    return next((magic for magic in (*_DECOMPRESSORS, *_ZSTANDARD) if head.startswith(magic)), None)


def decompressed(
    open_packed: Opener, magic: bytes, workspace: Workspace, on_leftover: Callable[[], None]
) -> Generator[bytes, None, None]:
    """The content, in chunks. `on_leftover` is called if the last stream is followed by anything but zeros."""
    done = 0
    if magic == _BZIP2 and workspace.workers > 1:
        try:
            with open_packed() as packed, closing(bzip2.decompressed_blocks(packed, workspace)) as blocks:
                for chunk in blocks:
                    done += len(chunk)
                    yield chunk
            return
        except bzip2.Irregular:
            pass  # read it from its start on one core, which tells a damaged file from an unlucky one
    with open_packed() as packed:
        for chunk in _zstandard(packed) if magic in _ZSTANDARD else _streams(packed, magic, on_leftover):
            yield chunk[done:]
            done = max(done - len(chunk), 0)


def _zstandard(packed: IO[bytes]) -> Iterator[bytes]:
    with pa.CompressedInputStream(packed, "zstd") as stream:
        yield from iter(partial(stream.read, _CHUNK), b"")


def _streams(packed: IO[bytes], magic: bytes, on_leftover: Callable[[], None]) -> Iterator[bytes]:
    data = packed.read(_READ)
    while data.startswith(magic):
        decompressor = _DECOMPRESSORS[magic]()
        while not decompressor.eof:
            if decompressor.needs_input and not (data := data or packed.read(_READ)):
                raise EOFError("the compressed data ends too early")
            try:
                yield decompressor.decompress(data, _CHUNK)
            except igzip_lib.IsalError as error:  # type: ignore[misc]  # its stub calls the class an instance
                raise OSError(str(error)) from None
            data = b""
        data = decompressor.unused_data.lstrip(b"\0")
        while len(data) < _READ // 2 and (more := packed.read(_READ)):
            data = (data + more).lstrip(b"\0")
    if data:
        on_leftover()
