"""The formats that are not read by line. Each parser yields rows of terms, and fills in prefixes and notes."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO, TypeAlias, cast

import numpy as np
import pyoxigraph
from pyoxigraph import RdfFormat

from miner.problems import MinerError, Notes
from miner.rdf.terms import Term
from miner.sources.files import limits
from miner.sources.files.documents import HEAD_BYTES, Document
from miner.sources.files.formats import Format
from miner.sources.files.spelling import is_relative, reason, spell
from miner.sources.files.streams import Chunks, stream_of
from miner.sources.files.xml import Rewriter

Rows: TypeAlias = Iterator[tuple[Term, ...]]

_ILLEGAL_TERM = re.compile(r"Invalid IRI|Invalid character|subtag|language|escape sequence '\\u[dD][89abAB]")
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_TRIPLE_TERM_BRACKET = re.compile(rb"<<\(|\)>>")


class Malformed(MinerError):
    """The document is not in the format that was tried."""


class OnlyIllegalTerms(Exception):
    """The first fault of a Turtle document is one that the lenient parser may forgive."""


def note_triple_terms(document: Document, notes: Notes) -> None:
    notes.gap("triple-term", f"{document.label}: triples whose object is a triple term (RDF 1.2) were left out.")


def turtle(document: Document, prefixes: dict[str, str], notes: Notes, lenient: bool = False) -> Rows:
    """Strict at first, since the lenient parser lets an unclosed IRI or string swallow the lines after it."""
    try:
        with document.open() as stream:
            yield from _rows(stream_of(_shallow(stream)), RdfFormat.TRIG, lenient, document, prefixes, notes)
    except SyntaxError as error:
        if not lenient and _ILLEGAL_TERM.search(error.msg) and error.lineno == error.end_lineno:
            raise OnlyIllegalTerms from None
        raise _malformed(document, error.lineno, error) from None


def lenient_turtle(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    for row in turtle(document, prefixes, notes, lenient=True):
        if unclosed := next((term for term in row if "\n" in term), None):
            raise Malformed(f"{document.label}: the IRI {unclosed.splitlines()[0]} is not closed. Add its >.")
        yield row


def rdf_xml(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    try:
        yield from _rows(stream_of(Rewriter(document).rewrite()), RdfFormat.RDF_XML, True, document, prefixes, notes)
    except SyntaxError as error:
        raise _malformed(document, _line_of_rdf_xml_error(document), error) from None


def json_ld(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    """Lenient, since the strict parser drops a triple with an illegal IRI and says nothing."""
    with document.open() as stream:
        text = stream.read()
    brackets = np.frombuffer(_JSON_STRING.sub(b"", text), np.uint8)
    opens = np.isin(brackets[np.isin(brackets, tuple(b"[]{}"))], tuple(b"[{"))
    if np.cumsum(np.where(opens, 1, -1)).max(initial=0) > limits.JSON_NESTING:
        raise limits.Exceeded(f"its JSON is nested more than {limits.JSON_NESTING} deep. Flatten it")
    try:
        for row in _rows(text, RdfFormat.JSON_LD, True, document, prefixes, notes):
            if is_relative(row[1]):
                notes.warn(f"{document.label}: keys that the context does not define are no part of the graph.")
            else:
                yield row
    except SyntaxError as error:
        if "LoadDocumentCallback" in error.msg:
            raise MinerError(
                f"{document.label} refers to a remote JSON-LD context, which is not fetched. Put it into the file."
            ) from None
        raise _malformed(document, error.lineno, error) from None


def _rows(
    text: IO[bytes] | bytes,
    syntax: RdfFormat,
    lenient: bool,
    document: Document,
    prefixes: dict[str, str],
    notes: Notes,
) -> Rows:
    parser = pyoxigraph.parse(text, syntax, base_iri=document.base, lenient=lenient)
    while quads := list(islice(parser, 1000)):
        rows = spell(quads)
        if len(rows) < len(quads):
            note_triple_terms(document, notes)
        prefixes.update(parser.prefixes)  # in XML, they are gone once their element ends
        yield from rows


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
    rewriter = Rewriter(document)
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


def _owl_xml(document: Document, prefixes: dict[str, str], notes: Notes) -> Rows:
    from miner.sources.files.owlxml import owl_xml

    return owl_xml(document, prefixes, notes)


PARSERS: dict[Format, Callable[[Document, dict[str, str], Notes], Rows]] = {
    Format.TURTLE: turtle,
    Format.RDF_XML: rdf_xml,
    Format.JSON_LD: json_ld,
    Format.OWL_XML: _owl_xml,
}
