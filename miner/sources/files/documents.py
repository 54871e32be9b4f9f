"""From what the user names to the documents in it: through folders, archives, compression and encodings."""

import codecs
import io
import lzma
import os
import posixpath
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, cast
from urllib.parse import quote

from miner.manifest import written_in
from miner.problems import MinerError, Notes
from miner.sources.files import limits
from miner.sources.files.compression import Opener, decompressed, magic_of
from miner.sources.files.streams import stream_of
from miner.sources.files.workspace import ScratchError, Workspace

RDF_SUFFIXES = frozenset(
    {".nt", ".ntriples", ".nq", ".nquads", ".ttl", ".turtle", ".n3", ".trig", ".trix", ".jsonld", ".hdt"}
    | {".rdf", ".rdfs", ".xml", ".owl", ".owx", ".ofn", ".omn", ".obo"}
)
_PACKED_SUFFIXES = frozenset({".gz", ".bz2", ".xz", ".zst", ".zip", ".tar", ".tgz", ".tbz2", ".txz"})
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
    open: Opener
    """Its bytes, as often as needed."""
    stored_bytes: int
    """The size of the outermost file."""
    notes: Notes
    """Where to report the bytes that its packing holds beside it."""
    named: bool = True
    """False if it was merely found, in a folder or an archive."""
    hidden: bool = False
    """Whether it was found under a name, or in a folder, that starts with a dot."""
    archive: "Document | None" = None
    fault: str = ""
    """Why it cannot be opened. Only one that was merely found has a fault; for any other that is an error."""
    path: Path | None = None
    """The file whose very bytes it is, if it was not unpacked or transcoded."""

    @property
    def suffix(self) -> str:
        return PurePosixPath(_unpacked_name(self.name)).suffix.lower()

    @property
    def wanted(self) -> bool:
        """Whether the user named it, or its file name suggests RDF."""
        return self.named or promises_rdf(self.name)

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)


def promises_rdf(name: str) -> bool:
    endings = {suffix.lower() for suffix in PurePosixPath(name).suffixes[-2:]}
    suffix = PurePosixPath(_unpacked_name(name)).suffix.lower()
    return suffix in RDF_SUFFIXES | {".json"} or bool(endings & {".zip", ".tar", ".tgz", ".tbz2", ".txz"})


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
            stdin = spooled(sys.stdin.buffer, "standard input", "stdin", Path.cwd(), workspace, notes)
            yield from unpack(stdin, workspace)
        elif path.is_dir():
            for file in files_of(address, notes):
                yield from _unpack_found(file, workspace, 0)
        elif path.is_file():
            yield from unpack(next(files_of(address, notes)), workspace)
        else:
            with path.open("rb") as pipe:
                yield from unpack(spooled(pipe, label, path.name, Path.cwd(), workspace, notes), workspace)


def files_of(address: str | os.PathLike[str], notes: Notes) -> Iterator[Document]:
    """The file, or those in the folder, as they are stored."""
    path = Path(address)
    if path.is_dir():
        for file in _files_under(path, notes):
            hidden = _is_hidden(file.relative_to(path).as_posix())
            yield replace(file_document(file, notes), named=False, hidden=hidden)
    elif path.is_file():
        yield replace(file_document(path, notes), label=os.fspath(address))


def file_document(path: Path, notes: Notes) -> Document:
    real = Path(os.path.realpath(path))
    size = path.stat().st_size if path.exists() else 0
    return Document(str(path), path.name, real.as_uri(), real.parent, lambda: path.open("rb"), size, notes, path=real)


def spooled(
    stream: IO[bytes], label: str, name: str, folder: Path | None, workspace: Workspace, notes: Notes
) -> Document:
    """A document from a stream that can be read only once."""
    path = _spool(stream, workspace)
    base = (folder / name).as_uri() if folder else ""
    return Document(label, name, base, folder, lambda: path.open("rb"), path.stat().st_size, notes, path=path)


def _spool(stream: IO[bytes], workspace: Workspace) -> Path:
    with workspace.new_file() as path:
        path.touch()
    while chunk := stream.read(_CHUNK):  # a fault of the stream is none of the scratch folder
        with workspace.writing(), path.open("ab") as file:
            file.write(chunk)
    return path


def _kept(stream: IO[bytes], workspace: Workspace) -> Opener:
    path = _spool(stream, workspace)
    return lambda: path.open("rb")


def unpack(document: Document, workspace: Workspace, depth: int = 0, archives: bool = True) -> Iterator[Document]:
    """The documents inside, told by their first bytes. Text comes out as UTF-8 without a byte-order mark."""
    if depth > limits.ARCHIVE_DEPTH:
        raise limits.Exceeded(f"it is packed more than {limits.ARCHIVE_DEPTH} times over. Unpack it first")
    head = document.head
    is_zip, is_tar = head.startswith((b"PK\x03\x04", b"PK\x05\x06")), head[257:263] in (b"ustar\0", b"ustar ")
    if magic := magic_of(head):
        inner = replace(document, open=partial(_decompressed, document, magic, workspace), path=None)
        yield from unpack(inner, workspace, depth + 1, archives)
    elif (is_zip or is_tar) and not archives:
        return
    elif (is_zip or is_tar) and (document.wanted or not document.suffix):  # and not a .docx or a .jar
        for member in _once(_zip_members(document, workspace) if is_zip else _tar_members(document, workspace)):
            yield from (unpack if member.named else _unpack_found)(member, workspace, depth + 1)
    else:
        yield _as_utf8(document, head)


def _unpack_found(document: Document, workspace: Workspace, depth: int) -> Iterator[Document]:
    """`unpack` for one of many files, whose fault is no reason to leave the others unread."""
    if document.fault:
        yield document
    elif document.wanted or not document.hidden:
        try:
            with reading(document.label):
                yield from unpack(document, workspace, depth)
        except ScratchError:
            raise
        except MinerError as error:
            may_be_rdf = document.wanted or PurePosixPath(document.name).suffix.lower() in _PACKED_SUFFIXES
            yield replace(document, fault=str(error)) if may_be_rdf and not document.hidden else document


def _files_under(folder: Path, notes: Notes) -> list[Path]:
    """The miner's own output is left out: it repeats triples that may since have been mended."""

    def report(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise error
        if not _is_hidden(Path(error.filename).relative_to(folder).as_posix()):
            notes.gap("file", f"cannot read {error.filename}: {error.strerror}. Check its permissions.")

    def is_worth_entering(path: Path) -> bool:
        return path.name != ".git" and path.resolve() not in visited

    visited: set[Path] = set()
    files, own = [], set()
    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(name for name in folders if is_worth_entering(Path(parent, name)))
        if written := written_in(Path(parent)):
            own |= {Path(parent, name) for name in written}
            notes.warn(f"What the miner wrote in {parent} was passed over. Name a file of it to have it read.")
        files += [file for name in sorted(names) if (file := Path(parent, name)) not in own]
    return [file for file in files if file.is_file() or not file.exists()]  # a broken link is a fault, a socket is not


def _is_hidden(member: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in PurePosixPath(member).parts)


def _unpacked_name(name: str) -> str:
    path = PurePosixPath(name)
    while path.suffix.lower() in _PACKED_SUFFIXES:
        path = path.with_suffix("")
    return path.name


def _member(archive: Document, name: str, opener: Opener) -> Document:
    path = PurePosixPath(name)
    label, base = f"{archive.label}/{name}", f"{archive.base}/{quote(str(path))}"
    hidden = archive.hidden or _is_hidden(name)
    member = replace(archive, label=label, name=path.name, base=base, open=opener, path=None)
    return replace(member, named=False, hidden=hidden, archive=archive)


def _once(members: Iterable[Document]) -> Iterator[Document]:
    """An archive that was added to may hold a name twice."""
    seen = set()
    for member in members:
        if member.base not in seen:
            seen.add(member.base)
            yield member
        elif member.wanted:
            fault = f"{member.label} is in its archive twice, and only the first was read. Pack it anew."
            yield replace(member, base="", fault=fault)


def _zip_members(document: Document, workspace: Workspace) -> Iterator[Document]:
    with document.open() as stream:
        opener = document.open if stream.seekable() else _kept(stream, workspace)
    with opener() as stream, zipfile.ZipFile(stream) as archive:
        infos = archive.infolist()
        if min((info.header_offset for info in infos), default=0) > 0:
            _note_leftover(document)
        files = sorted((info for info in infos if not info.is_dir()), key=lambda info: info.filename)
        _check_ratio(sum(info.file_size for info in files), document)
        is_single = sum(not _is_hidden(info.filename) for info in files) == 1
        for info in files:
            member = _member(document, info.filename, partial(_zip_member, archive, info, document.label))
            yield replace(member, named=document.named and is_single and not member.hidden)


def _zip_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, label: str) -> IO[bytes]:
    try:
        return archive.open(info)
    except RuntimeError as error:  # a password, or an unknown method
        raise MinerError(f"cannot read {label}: {error}. Unpack it first.") from None


def _tar_members(document: Document, workspace: Workspace) -> Iterator[Document]:
    with document.open() as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
        names = set()
        for info in archive:
            if info.isfile() and (content := archive.extractfile(info)):
                _check_ratio(info.size, document)
                yield _member(document, info.name, _kept(content, workspace))
            names.add(posixpath.normpath(info.name))
        for link in filter(tarfile.TarInfo.issym, archive.getmembers()):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(link.name), link.linkname))
            if target not in names and (member := _member(document, link.name, document.open)).wanted:
                yield replace(member, fault=f"{member.label} is a link that leaves its archive. Pack the file itself.")
        # tarfile takes any header that is missing or damaged for the end.
        rest = cast(IO[bytes], archive.fileobj)
        if rest.tell() < archive.offset + tarfile.BLOCKSIZE:
            raise EOFError("the archive has no end")
        if any(chunk.strip(b"\0") for chunk in iter(partial(rest.read, _CHUNK), b"")):
            _note_leftover(document)


def _note_leftover(document: Document) -> None:
    if not document.hidden:
        document.notes.gap(
            "file",
            f"{document.label} has bytes outside its packed data, which were not read. "
            "It is damaged, or was joined to another file. Copy or pack it again.",
        )


def _check_ratio(size: int, document: Document) -> None:
    if size > max(limits.EXPANSION_BYTES, limits.COMPRESSION_RATIO * document.stored_bytes):
        raise limits.Exceeded(
            f"it unpacks to more than {limits.COMPRESSION_RATIO} times its size. If that is right, unpack it first"
        )


@contextmanager
def _decompressed(document: Document, magic: bytes, workspace: Workspace) -> Iterator[IO[bytes]]:
    def within_limit(chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            _check_ratio(size, document)
            yield chunk

    with closing(decompressed(document.open, magic, workspace, partial(_note_leftover, document))) as chunks:
        yield stream_of(within_limit(chunks))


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

    return replace(document, open=transcoded, path=None)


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
