"""From what the user names to the documents in it: through folders, archives, compression and encodings."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any
from urllib.parse import quote

import pyarrow as pa

from miner.manifest import written_in
from miner.problems import MinerError, Notes
from miner.sources.files import limits
from miner.sources.files.streams import stream_of
from miner.sources.files.workspace import Workspace

RDF_SUFFIXES = frozenset(
    {".nt", ".ntriples", ".nq", ".nquads", ".ttl", ".turtle", ".n3", ".trig", ".jsonld", ".hdt"}
    | {".rdf", ".rdfs", ".xml", ".owl", ".owx", ".ofn", ".omn"}
)
_PACKED_SUFFIXES = frozenset({".gz", ".bz2", ".xz", ".zst", ".zip", ".tar", ".tgz"})
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": partial(pa.CompressedInputStream, compression="zstd"),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZEROS = {b"x\0\0\0": "utf-32-le", b"\0\0\0x": "utf-32-be", b"x\0x\0": "utf-16-le", b"\0x\0x": "utf-16-be"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)""")
_CHUNK = 1 << 20
HEAD_BYTES = 1 << 16


@dataclass(frozen=True)
class Document:
    label: str
    """What messages and origins call it."""
    name: str
    """Its file name, a hint at its format."""
    base: str
    """The IRI that its relative IRIs start from."""
    folder: Path | None
    """Where its imports are looked for. None for what came from the web, which never opens a local file."""
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    """Its bytes, as often as needed."""
    stored_bytes: int
    """The size of the outermost file."""
    named: bool = True
    """False if it was merely found, in a folder or an archive."""

    @property
    def suffix(self) -> str:
        return PurePosixPath(_unpacked_name(self.name)).suffix.lower()

    @property
    def wanted(self) -> bool:
        """Whether it was named, or its own name promises RDF."""
        endings = {suffix.lower() for suffix in PurePosixPath(self.name).suffixes[-2:]}
        return self.named or self.suffix in RDF_SUFFIXES | {".json"} or bool(endings & {".zip", ".tar", ".tgz"})

    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)


def stem(name: str) -> str:
    plain = PurePosixPath(_unpacked_name(name))
    return plain.stem if plain.suffix.lower() in RDF_SUFFIXES | {".json", ".txt"} else plain.name


@contextmanager
def reading(label: str) -> Iterator[None]:
    """Turn whatever goes wrong below the level of syntax into a message."""
    try:
        yield
    except limits.Exceeded as error:
        raise MinerError(f"{label}: {error}.") from None
    except NotImplementedError as error:
        raise MinerError(f"cannot read {label}: {error}. Unpack it first.") from None
    except UnicodeError as error:
        raise MinerError(f"{label} is not in the encoding that it claims ({error}). Save it as UTF-8.") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise MinerError(f"cannot read {label}: {error.strerror}. Check the path and its permissions.") from None
        raise MinerError(f"{label} is damaged or cut short ({error}). Copy or download it again.") from None


def documents(address: str | os.PathLike[str], workspace: Workspace, notes: Notes) -> Iterator[Document]:
    """The documents of a file, of a folder, or of standard input ("-")."""
    label, path = os.fspath(address), Path(address)
    with reading(label):
        if address == "-":
            yield from unpack(spooled(sys.stdin.buffer, "standard input", "stdin", Path.cwd(), workspace), workspace)
        elif path.is_dir():
            for file in _files_under(path, notes):
                with reading(str(file)):
                    yield from unpack(replace(_file(file), named=False), workspace)
        elif path.is_file():
            yield from unpack(replace(_file(path), label=label), workspace)
        else:
            with path.open("rb") as pipe:
                yield from unpack(spooled(pipe, label, path.name, Path.cwd(), workspace), workspace)


def spooled(stream: IO[bytes], label: str, name: str, folder: Path | None, workspace: Workspace) -> Document:
    """A document from a stream that can be read only once."""
    with workspace.new_file() as path, path.open("wb") as file:
        shutil.copyfileobj(stream, file, _CHUNK)
    base = (folder / name).as_uri() if folder else ""
    return Document(label, name, base, folder, lambda: path.open("rb"), path.stat().st_size)


def unpack(document: Document, workspace: Workspace, depth: int = 0) -> Iterator[Document]:
    """The documents inside, told by their first bytes. Text comes out as UTF-8 without a byte-order mark."""
    if depth > limits.ARCHIVE_DEPTH:
        raise limits.Exceeded(f"it is packed more than {limits.ARCHIVE_DEPTH} times over. Unpack it first")
    if not document.wanted:
        yield document
        return
    head = document.head()
    decompress = next((function for magic, function in _DECOMPRESSORS.items() if head.startswith(magic)), None)
    if decompress:
        yield from unpack(replace(document, open=partial(_decompressed, document, decompress)), workspace, depth + 1)
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        for member in _zip_members(document, workspace):
            yield from unpack(member, workspace, depth + 1)
    elif head[257:263] in (b"ustar\0", b"ustar "):
        for member in _tar_members(document, workspace):
            yield from unpack(member, workspace, depth + 1)
    else:
        yield _as_utf8(document, head)


def _file(path: Path) -> Document:
    real = path.resolve()
    return Document(str(path), path.name, real.as_uri(), real.parent, lambda: path.open("rb"), path.stat().st_size)


def _files_under(folder: Path, notes: Notes) -> list[Path]:
    """The miner's own output is left out: it repeats triples that may since have been mended."""

    def fail(error: OSError) -> None:
        raise error

    files, visited, own = [], set(), set()
    for parent, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(name for name in folders if name[0] != "." and Path(parent, name).resolve() not in visited)
        if written := written_in(Path(parent)):
            own |= {Path(parent, name) for name in written}
            notes.warn(f"What the miner wrote in {parent} was passed over. Name a file of it to have it read.")
        files += [file for name in sorted(names) if not _is_hidden(name) and (file := Path(parent, name)) not in own]
    return [file for file in files if file.is_file() or not file.exists()]  # a broken link is an error, a socket is not


def _is_hidden(member: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member).parts)


def _unpacked_name(name: str) -> str:
    path = PurePosixPath(name)
    while path.suffix.lower() in _PACKED_SUFFIXES:
        path = path.with_suffix("")
    return path.name


def _member(archive: Document, name: str, opener: Callable[[], AbstractContextManager[IO[bytes]]]) -> Document:
    label, base = f"{archive.label}/{name}", f"{archive.base}/{quote(name)}"
    return replace(archive, label=label, name=PurePosixPath(name).name, base=base, open=opener, named=False)


def _zip_members(document: Document, workspace: Workspace) -> Iterator[Document]:
    with document.open() as stream:
        seekable = document if stream.seekable() else spooled(stream, document.label, "", None, workspace)
    with seekable.open() as stream, zipfile.ZipFile(stream) as archive:
        files = sorted((info for info in archive.infolist() if not info.is_dir()), key=lambda info: info.filename)
        files = [info for info in files if not _is_hidden(info.filename)]
        _check_ratio(sum(info.file_size for info in files), document)
        for info in files:
            try:
                archive.open(info).close()
            except RuntimeError as error:  # a password, or an unknown method
                raise MinerError(f"cannot read {document.label}: {error}. Unpack it first.") from None
            member = _member(document, info.filename, partial(archive.open, info))
            yield replace(member, named=document.named and len(files) == 1)


def _tar_members(document: Document, workspace: Workspace) -> Iterator[Document]:
    with document.open() as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
        for info in archive:
            if info.isfile() and not _is_hidden(info.name) and (content := archive.extractfile(info)):
                _check_ratio(info.size, document)
                yield _member(document, info.name, spooled(content, "", "", None, workspace).open)


def _check_ratio(size: int, document: Document) -> None:
    if size > max(limits.EXPANSION_BYTES, limits.COMPRESSION_RATIO * document.stored_bytes):
        raise limits.Exceeded(
            f"it unpacks to more than {limits.COMPRESSION_RATIO} times its size. If that is right, unpack it first"
        )


@contextmanager
def _decompressed(document: Document, decompress: Callable[[IO[bytes]], IO[bytes]]) -> Iterator[IO[bytes]]:
    def chunks(stream: IO[bytes]) -> Iterator[bytes]:
        size = 0
        while chunk := stream.read(_CHUNK if size else HEAD_BYTES):
            size += len(chunk)
            _check_ratio(size, document)
            yield chunk

    with document.open() as packed, decompress(packed) as stream:
        yield stream_of(chunks(stream))


def _as_utf8(document: Document, head: bytes) -> Document:
    if head.startswith(b"$HDT"):
        return document
    encoding = _encoding(head, document.label)
    old_mac = b"\r" in head and b"\n" not in head
    if encoding == "utf-8" and not old_mac:
        return document

    @contextmanager
    def transcoded() -> Iterator[IO[bytes]]:
        with document.open() as stream:
            text = io.TextIOWrapper(stream, encoding, newline=None if old_mac else "")
            yield stream_of(chunk.encode() for chunk in iter(partial(text.read, HEAD_BYTES), ""))

    return replace(document, open=transcoded)


def _encoding(head: bytes, label: str) -> str:
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    marked = next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None)
    if wide := marked or _ZEROS.get(re.sub(rb"[^\0]", b"x", head[:4])):
        return wide
    if not (declared := _DECLARED.match(head)):
        return "utf-8"
    name = declared[1].decode()
    try:
        # A declaration that could be read as ASCII is wrong if it claims wide characters: an editor converted the file.
        return codecs.lookup(name).name if "<?xml".encode(name) == b"<?xml" else "utf-8"
    except LookupError:
        raise MinerError(f"{label}, line 1: the encoding {name} is unknown. Save the file as UTF-8.") from None
