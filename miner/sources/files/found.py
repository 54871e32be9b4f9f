"""Which of the files in a folder or an archive are RDF, where their names do not say so."""

import re
from pathlib import PurePosixPath

import pyoxigraph

from miner.problems import MinerError
from miner.sources.files.documents import Document, promises_rdf, reading
from miner.sources.files.formats import announces_rdf, has_mostly_statements

_BACKUP = re.compile(
    r"(?:[~#]|[._-](?:bak|backup|orig|old|tmp|temp|swp|save|part|partial|crdownload)\d*)$", re.IGNORECASE
)
_UNREAD_SYNTAXES = frozenset({".rj", ".jelly", ".brf", ".trdf", ".rpb", ".hext", ".yamlld", ".ndjsonld", ".cborld"})
_UNREAD_PACKING = frozenset({".br", ".lz", ".lz4", ".lzma", ".lzo", ".sz", ".z", ".gpg", ".enc"})


def is_to_be_read(document: Document) -> bool:
    """False for a file that is not RDF. Raises MinerError for one that is, and cannot or should not be read."""
    if document.fault:
        raise MinerError(document.fault)
    if document.wanted and not document.hidden:
        return True
    name = PurePosixPath(document.name)
    if not document.hidden:
        if document.suffix in _UNREAD_SYNTAXES:
            raise MinerError(f"{document.label} is RDF in a syntax that is not read. Convert it to Turtle.")
        if name.suffix.lower() in _UNREAD_PACKING and promises_rdf(name.stem):
            raise MinerError(f"{document.label} is packed in a way that is not read. Unpack it first.")
    try:
        with reading(document.label):
            if not _looks_like_rdf(document.head):
                return False
    except MinerError:
        return False
    if document.hidden or _BACKUP.search(document.name):
        what = "hidden" if document.hidden else "named like a backup"
        raise MinerError(f"{document.label} is RDF, but {what}. Give it as a source, or move it away.")
    return True


def _looks_like_rdf(head: bytes) -> bool:
    """Whether the text announces a syntax, or starts with a triple. A query that starts with prefixes does not."""
    if announces_rdf(head):
        return True
    for syntax in (pyoxigraph.RdfFormat.TRIG, pyoxigraph.RdfFormat.N_QUADS):
        try:
            # Without triple terms, whose nesting has not been checked.
            parser = pyoxigraph.parse(head.replace(b"<<(", b"<< ").replace(b")>>", b" >>"), syntax, base_iri="x:/")
            if next(parser, None):
                return True
        except SyntaxError:
            pass
    return head.lstrip().startswith(b"@prefix") or has_mostly_statements(head)
