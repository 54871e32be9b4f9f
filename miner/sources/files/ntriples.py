"""N-Triples and N-Quads, a block of lines at a time.

A line is *plain* if single spaces or tabs part its terms, and each term is legal and spelled as pyoxigraph would print
it, or nearly so. Plain lines are cut up where they lie, and only their distinct terms are checked. All others go to
pyoxigraph, which prints them again as lines that can be cut.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import SEEK_END, BufferedIOBase
from typing import IO, cast

import numpy as np
import pyoxigraph

from miner.rdf.terms import Term
from miner.sources.files import limits
from miner.sources.files.arrays import slices
from miner.sources.files.cutting import Text, cut
from miner.sources.files.segment import Quads
from miner.sources.files.term_spelling import PLAIN_BLANK, PLAIN_IRI, PLAIN_LITERAL, is_legal, reason, respelled, spell
from miner.sources.files.triple_terms import with_reifiers

VERSION = re.compile(rb'\s*VERSION\s*"[^"\\\r]*"[ \t]*(?:#[^\r]*)?\s*')
"""The directive of RDF 1.2, which pyoxigraph knows only in Turtle."""
_LINES_AT_ONCE = 256
_SMALL = 1 << 16
_LITERAL_OR_IRI = re.compile(rb'"(?:[^"\\]|\\.)*"|<[^>]*>')
_STRAY_ESCAPE = re.compile(rb"""\\(["'\\])|\\(?!u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})""")


@dataclass
class Block:
    """What some lines held. Lines are numbered from 0, within the block."""

    lines: int
    parts: list[Quads] = field(default_factory=list)
    bad_lines: list[tuple[int, str]] = field(default_factory=list)
    illegal_iris: list[tuple[int, Term]] = field(default_factory=list)
    has_quoted_triples: bool = False


def blocks(stream: IO[bytes], size: int) -> Iterator[Text]:
    """Whole lines, about `size` bytes at a time. Each block ends with a line feed."""
    while block := _block(stream, size):
        yield block


def block_at(file: IO[bytes], where: range) -> Text:
    """The block that `ranges` found there."""
    file.seek(where.start)
    block = _block(file, len(where) - 1)
    if file.tell() != where.stop:
        raise EOFError("it changed while it was read")
    return block


def _block(stream: IO[bytes], size: int) -> Text:
    """`size` bytes and the rest of their line. NumPy asks for huge pages, on which scattered reads are much faster."""
    room = np.empty(size + _SMALL, np.uint8).data
    count = cast(BufferedIOBase, stream).readinto(room[:size])
    rest = _rest_of_line(stream)
    if (rest or room[:count])[-1:] not in (b"", b"\n"):
        rest += b"\n"
    if len(rest) > _SMALL:
        return bytes(room[:count]) + rest
    room[count : count + len(rest)] = rest
    return room[: count + len(rest)]


def ranges(file: IO[bytes], size: int) -> Iterator[range]:
    """Where `blocks` would cut the file, found without reading what lies between."""
    start, end = 0, file.seek(0, SEEK_END)
    while start < end:
        stop = file.seek(min(start + size, end)) + len(_rest_of_line(file))
        yield range(start, stop)
        start = stop


def _rest_of_line(stream: IO[bytes]) -> bytes:
    rest = stream.readline(limits.LINE_BYTES + 1)
    if len(rest) > limits.LINE_BYTES:
        raise limits.Exceeded(f"a line is longer than {limits.LINE_BYTES >> 20} MB")
    return rest


def parse_block(block: Text, syntax: pyoxigraph.RdfFormat) -> Block:
    r"""What whole lines hold. It depends on nothing but them, so blocks can be parsed anywhere and in any order.

    >>> block = parse_block(b'# a comment\n<e:a> <e:p> "caf\\u00E9"@FR .\nnonsense\n', pyoxigraph.RdfFormat.N_TRIPLES)
    >>> block.parts[0].terms.to_pylist(), [line for line, _ in block.bad_lines]
    (['<e:a>', '"café"@fr'], [2])
    """
    quads, lines, starts, stops = cut(block, syntax == pyoxigraph.RdfFormat.N_QUADS, by_hash=True)
    terms, plain_term = respelled(quads.terms, f"{PLAIN_IRI}|{PLAIN_BLANK}|{PLAIN_LITERAL}")
    predicates, plain_predicate = respelled(quads.predicates, PLAIN_IRI)
    graphs, plain_graph = respelled(quads.graphs, f"|{PLAIN_IRI}|{PLAIN_BLANK}")
    plain = plain_term.take(quads.subject) & plain_term.take(quads.object)
    plain &= plain_predicate.take(quads.predicate) & plain_graph.take(quads.graph)

    result = Block(len(starts))
    if plain.any():
        quads = quads.spelled_as(terms, predicates, graphs)
        result.parts.append(quads if plain.all() else quads.where(plain))
    odd = stops > starts
    odd[lines[plain]] = False
    spans = zip(np.flatnonzero(odd).tolist(), starts[odd].tolist(), stops[odd].tolist(), strict=True)
    _parse_odd_lines([(number, bytes(block[start:stop])) for number, start, stop in spans], syntax, result)
    return result


def cut_printed(block: bytes) -> Quads:
    """Lines of N-Quads that pyoxigraph has checked and printed. Their terms are spelled as ours."""
    return cut(block, has_graphs=True, by_hash=False).quads


def _parse_odd_lines(lines: list[tuple[int, bytes]], syntax: pyoxigraph.RdfFormat, result: Block) -> None:
    printed: list[bytes] = []
    rows: list[tuple[Term, ...]] = []
    for some in slices(lines, _LINES_AT_ONCE):
        try:
            quads = _parse(b"\n".join(line for _, line in some) + b"\n", syntax, lenient=False)
            printed.append(pyoxigraph.serialize(quads, format=pyoxigraph.RdfFormat.N_QUADS) or b"")
        except SyntaxError:
            # One by one, since the lenient parser lets an unclosed term swallow the lines after it.
            rows += spell(quad for number, line in some for quad in _parse_line(number, line + b"\n", syntax, result))
    if any(printed):
        result.parts.append(cut_printed(b"".join(printed)))
    if rows:
        result.parts.append(Quads.of_rows(rows))


def _parse_line(number: int, line: bytes, syntax: pyoxigraph.RdfFormat, result: Block) -> list[pyoxigraph.Quad]:
    line = line.removeprefix(b"\xef\xbb\xbf")  # files that were joined keep their byte-order marks
    if VERSION.fullmatch(line):
        return []
    if (rewritten := with_reifiers(line)) != line:
        line, result.has_quoted_triples = rewritten, True
    try:
        return _parse(line, syntax, lenient=False)
    except SyntaxError:
        pass
    try:
        quads = _parse(_LITERAL_OR_IRI.sub(_mend_escapes, line) if b"\\" in line else line, syntax, lenient=True)
    except SyntaxError as error:
        result.bad_lines.append((number, reason(error)))
        return []
    terms = dict.fromkeys(term for row in spell(quads) for term in row)
    result.illegal_iris += [(number, term) for term in terms if not is_legal(term)]
    return quads


def _parse(text: bytes, syntax: pyoxigraph.RdfFormat, lenient: bool) -> list[pyoxigraph.Quad]:
    if text.count(b"<<(") > limits.NESTING:
        raise SyntaxError(f"triple terms are nested more than {limits.NESTING} deep")
    return list(pyoxigraph.parse(text, syntax, lenient=lenient))


def _mend_escapes(token: re.Match[bytes]) -> bytes:
    r"""Some dumps escape an IRI like a string, as in <…/The_\"Gull\">, which even the lenient parser refuses."""
    if token[0].startswith(b'"'):
        return token[0]
    return _STRAY_ESCAPE.sub(lambda escape: b"\\u%04X" % ord(escape[1] or b"\\"), token[0])
