"""The formats that are not read by line. Each parser yields rows of terms, and fills in prefixes and notes."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import IO, TypeAlias, cast

import numpy as np
import pyoxigraph
from pyoxigraph import RdfFormat

from miner.problems import MinerError, Notes
from miner.rdf.terms import Term, bare, map_parts
from miner.sources.files import limits
from miner.sources.files.documents import HEAD_BYTES, Document
from miner.sources.files.formats import Format
from miner.sources.files.hdt import hdt_rows
from miner.sources.files.jsonld import Contexts, unknown_keywords
from miner.sources.files.n3 import n3_quads
from miner.sources.files.obo.frame_triples import obo_triples
from miner.sources.files.owl.functional import read_functional
from miner.sources.files.owl.manchester import read_manchester
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.owl.owlxml import read_owl_xml
from miner.sources.files.rdfxml import RdfRewriter
from miner.sources.files.store import SEGMENT_ROWS
from miner.sources.files.streams import Chunks, stream_of
from miner.sources.files.term_spelling import excerpt, is_relative, reason, spell
from miner.sources.files.trix import trix_rows

Rows: TypeAlias = Iterator[tuple[Term, ...]]

_ILLEGAL_TERM = re.compile(r"Invalid IRI|Invalid character|subtag|language|escape sequence '\\u[dD][89abAB]")
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_TRIPLE_TERM_BRACKET = re.compile(rb"<<\(|\)>>")
_OWL_READERS = {Format.OWL_XML: read_owl_xml, Format.FUNCTIONAL: read_functional, Format.MANCHESTER: read_manchester}


class Malformed(MinerError):
    """The document is not in the format that was tried."""


class OnlyIllegalTerms(Exception):
    """The first fault of a Turtle document is one that the lenient parser may forgive."""


def rows(
    format: Format, document: Document, prefixes: dict[str, str], notes: Notes, contexts: Contexts, strict: bool
) -> Rows:
    match format:
        case Format.RDF_XML:
            return rdf_xml(document, prefixes, notes)
        case Format.JSON_LD:
            return json_ld(document, prefixes, notes, contexts)
        case Format.N3:
            return n3(document, prefixes, notes)
        case Format.TRIX:
            return trix_rows(document)
        case _ if format in _OWL_READERS:
            _OWL_READERS[format](ontology := Ontology(document, prefixes, notes, strict))
            return ontology.triples()
        case Format.OBO:
            return obo_triples(Ontology(document, prefixes, notes, strict))
        case Format.HDT:
            return hdt_rows(document, notes)
        case _:
            return lenient_turtle(document, prefixes)


def strict_turtle(document: Document, prefixes: dict[str, str]) -> Iterator[bytes]:
    """Blocks of N-Quads, from one parser that reads the whole text and so can tell where a fault is."""
    try:
        with document.open() as stream:
            parser = pyoxigraph.parse(shallow_turtle(stream), RdfFormat.TRIG, base_iri=document.base)
            while block := pyoxigraph.serialize(islice(parser, SEGMENT_ROWS), format=RdfFormat.N_QUADS):
                yield block
            prefixes.update(parser.prefixes)
    except SyntaxError as error:
        if _is_illegal_term(error):
            raise OnlyIllegalTerms from None
        raise _malformed(document, error.lineno, error) from None


def lenient_turtle(document: Document, prefixes: dict[str, str]) -> Rows:
    """The second choice, since this parser lets an unclosed IRI or string swallow the lines after it."""
    with document.open() as stream:
        yield from _closed(_rows(shallow_turtle(stream), RdfFormat.TRIG, document, prefixes), document)


def n3(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    try:
        with document.open() as stream:
            deque(_shallow(stream), 0)
        deque(n3_quads(document, prefixes, notes, lenient=False), 0)
    except SyntaxError as error:
        if not _is_illegal_term(error):
            raise _malformed(document, error.lineno, error) from None
    quads = n3_quads(document, prefixes, notes, lenient=True)
    yield from _closed((row for quad in quads for row in spell([quad])), document)


def _is_illegal_term(error: SyntaxError) -> bool:
    return bool(_ILLEGAL_TERM.search(error.msg)) and error.lineno == error.end_lineno


def _closed(rows: Rows, document: Document) -> Rows:
    try:
        for row in rows:
            if unclosed := next((term for term in row if "\n" in term), None):
                start = unclosed.splitlines()[0]
                raise Malformed(f"{document.label}: the IRI {start} is not closed, or holds a line break. Mend it.")
            yield row
    except SyntaxError as error:
        raise _malformed(document, error.lineno, error) from None


def rdf_xml(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    try:
        for row in _rows(stream_of(RdfRewriter(document, notes).rewrite()), RdfFormat.RDF_XML, document, prefixes):
            yield (row[0], row[1], map_parts(_untagged, row[2]), row[3]) if row[2].endswith(("@", ">>")) else row
    except SyntaxError as error:
        raise _malformed(document, _line_of_rdf_xml_error(document), error) from None


def _untagged(term: Term) -> Term:
    """xml:lang="" means no language, but pyoxigraph prints it as an empty tag."""
    return term.removesuffix("@")


def json_ld(document: Document, prefixes: dict[str, str], notes: Notes, contexts: Contexts) -> Rows:
    """Lenient, since the strict parser drops a triple with an illegal IRI and says nothing."""
    with document.open() as stream:
        data = _shallow_json(stream.read())
    text = data.decode(errors="surrogateescape")  # the parser says where it is not UTF-8
    skipped = unknown_keywords(text)
    try:
        if (inlined := contexts.inlined(text, document)) is not text:
            data = _shallow_json(inlined.encode(errors="surrogateescape"))
        del text, inlined
        for row in _rows(data, RdfFormat.JSON_LD, document, prefixes):
            if is_relative(row[1]):
                skipped.add(bare(row[1]))
            else:
                yield row
    except SyntaxError as error:
        raise _malformed(document, error.lineno, error) from None
    if skipped:
        keys = ", ".join(excerpt(key) for key in sorted(skipped)[: limits.LISTED])
        notes.gap("key", f"{document.label}: keys that its context does not define were left out: {keys}. Define them.")


def _shallow_json(text: bytes) -> bytes:
    brackets = np.frombuffer(_JSON_STRING.sub(b"", text), np.uint8)
    opens = np.isin(brackets[np.isin(brackets, tuple(b"[]{}"))], tuple(b"[{"))
    if np.cumsum(np.where(opens, 1, -1)).max(initial=0) > limits.TREE_NESTING:
        raise limits.Exceeded(f"its JSON is nested more than {limits.TREE_NESTING} deep. Flatten it")
    return text


def _rows(text: IO[bytes] | bytes, syntax: RdfFormat, document: Document, prefixes: dict[str, str]) -> Rows:
    parser = pyoxigraph.parse(text, syntax, base_iri=document.base, lenient=True)
    while quads := list(islice(parser, 1000)):
        prefixes.update(parser.prefixes)  # in XML, they are gone once their element ends
        yield from spell(quads)


def shallow_turtle(stream: IO[bytes]) -> IO[bytes]:
    return stream_of(_shallow(stream))


def _shallow(stream: IO[bytes]) -> Iterator[bytes]:
    """Pass Turtle on, unless its triple terms are nested so deep that pyoxigraph's stack would overflow."""
    depth = 0
    while chunk := stream.read(HEAD_BYTES):
        for bracket in _TRIPLE_TERM_BRACKET.findall(chunk) if b"<<(" in chunk or depth else ():
            depth = depth + 1 if bracket == b"<<(" else max(depth - 1, 0)
            if depth > limits.NESTING:
                raise limits.Exceeded(f"its triple terms are nested more than {limits.NESTING} deep")
        yield chunk


def _line_of_rdf_xml_error(document: Document) -> int | None:
    """Parse again, a line at a time, to see how far pyoxigraph gets."""
    rewriter = RdfRewriter(document, Notes())
    with document.open() as stream:
        lines = cast(IO[bytes], Chunks(rewriter.rewrite(line.removesuffix(b"\n") for line in _led_by_breaks(stream))))
        try:
            for _ in pyoxigraph.parse(lines, RdfFormat.RDF_XML, base_iri=document.base, lenient=True):
                pass
        except SyntaxError:
            return rewriter.line
    return None


def _led_by_breaks(stream: IO[bytes]) -> Iterator[bytes]:
    yield stream.readline()
    yield from (b"\n" + line for line in stream)


def _malformed(document: Document, line: int | None, error: SyntaxError) -> Malformed:
    where = f"{document.label}, line {line}" if line else document.label
    if "UTF-8" in error.msg:
        return Malformed(f"{where}: this is not UTF-8. Save the file as UTF-8.")
    return Malformed(f"{where}: {reason(error)}. Mend the syntax there.")
