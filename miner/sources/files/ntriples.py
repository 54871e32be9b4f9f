"""N-Triples and N-Quads, a block of lines at a time.

A line is *plain* if single spaces or tabs part its terms, and each term is legal and spelled as pyoxigraph would print
it, or nearly so. Plain lines are cut up where they lie, and only their distinct terms are checked. All others go to
pyoxigraph, which prints them again as lines that can be cut.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import SEEK_END, BufferedIOBase
from typing import IO, NamedTuple, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph

from miner.rdf.terms import Term
from miner.sources.files import limits
from miner.sources.files.arrays import Ids, mask, strings
from miner.sources.files.segment import Quads
from miner.sources.files.spelling import PLAIN_BLANK, PLAIN_IRI, PLAIN_LITERAL, is_legal, reason, respelled, spell
from miner.sources.files.triple_terms import with_reifiers

_SPACE, _TAB, _LF, _CR, _DOT, _ANGLE, _UNDERSCORE, _HASH = b" \t\n\r.<_#"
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


def blocks(stream: IO[bytes], size: int) -> Iterator[bytearray]:
    """Whole lines, about `size` bytes at a time. Each block ends with a line feed."""
    while first := stream.read(min(size, _SMALL)):
        if len(first) < _SMALL:
            block = bytearray(first)
        else:
            block = bytearray(size + _SMALL)  # with room for the rest of the last line, to spare a copy
            block[:_SMALL] = first
            del block[_SMALL + cast(BufferedIOBase, stream).readinto(memoryview(block)[_SMALL:size]) :]
        rest = _rest_of_line(stream)
        block += rest if (rest or block).endswith(b"\n") else rest + b"\n"
        yield block


def ranges(file: IO[bytes], size: int) -> Iterator[range]:
    """Where `blocks` would cut the file, found without reading what lies between."""
    start, end = 0, file.seek(0, SEEK_END)
    while start < end:
        stop = file.seek(min(start + size, end)) + len(_rest_of_line(file))
        yield range(start, stop)
        start = stop


def block_at(file: IO[bytes], where: range) -> bytes:
    file.seek(where.start)
    block = file.read(len(where))
    if len(block) < len(where):
        raise EOFError("it shrank while it was read")
    return block if block.endswith(b"\n") else block + b"\n"


def _rest_of_line(stream: IO[bytes]) -> bytes:
    rest = stream.readline(limits.LINE_BYTES + 1)
    if len(rest) > limits.LINE_BYTES:
        raise limits.Exceeded(f"a line is longer than {limits.LINE_BYTES >> 20} MB")
    return rest


def parse_block(block: bytes | bytearray, syntax: pyoxigraph.RdfFormat) -> Block:
    r"""What whole lines hold. It depends on nothing but them, so blocks can be parsed anywhere and in any order.

    >>> block = parse_block(b'# a comment\n<e:a> <e:p> "caf\\u00E9"@FR .\nnonsense\n', pyoxigraph.RdfFormat.N_TRIPLES)
    >>> block.parts[0].terms.to_pylist(), [line for line, _ in block.bad_lines]
    (['<e:a>', '"café"@fr'], [2])
    """
    quads, lines, starts, stops = _cut(block, syntax)
    terms, plain_term = respelled(quads.terms, f"{PLAIN_IRI}|{PLAIN_BLANK}|{PLAIN_LITERAL}")
    predicates, plain_predicate = respelled(quads.predicates, PLAIN_IRI)
    graphs, plain_graph = respelled(quads.graphs, f"|{PLAIN_IRI}|{PLAIN_BLANK}")
    plain = (plain_term & ~mask(pc.starts_with(terms, '"')))[quads.subject] & plain_term[quads.object]
    plain &= plain_predicate[quads.predicate] & plain_graph[quads.graph]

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
    return _cut(block, pyoxigraph.RdfFormat.N_QUADS).quads


class _Cut(NamedTuple):
    quads: Quads
    lines: Ids
    """The line of each quad."""
    starts: Ids
    stops: Ids
    """Where each line of the block starts, and where its line break does."""


def _cut(block: bytes | bytearray, syntax: pyoxigraph.RdfFormat) -> _Cut:
    """Cut each line that ends in " ." at its first two spaces and its last one or two. Only objects may hold more."""
    text = np.frombuffer(block, np.uint8)
    breaks = np.flatnonzero(text <= _SPACE)
    characters = text[breaks]
    separates = (characters == _SPACE) | (characters == _TAB)
    last = np.flatnonzero(characters == _LF)  # for each line, its last break
    first = np.append(0, last[:-1] + 1)
    starts = np.append(0, breaks[last[:-1]] + 1)
    last -= (characters[last - 1] == _CR) & (breaks[last - 1] == breaks[last] - 1)
    stops = breaks[last]

    lines = np.flatnonzero((last - first >= 3) & (text[stops - 1] == _DOT))
    first, last = first[lines], last[lines]
    shaped = separates[first] & separates[first + 1] & separates[last - 1] & (breaks[last - 1] == stops[lines] - 2)
    shaped &= text[starts[lines]] != _HASH
    lines, first, last = lines[shaped], first[shaped], last[shaped]
    after_subject, after_predicate, after_object = breaks[first], breaks[first + 1], breaks[last - 1]

    graphs, graph = strings([""]), np.zeros(len(lines), np.int32)
    if syntax == pyoxigraph.RdfFormat.N_QUADS:
        before = breaks[last - 2]
        named = (last - first >= 4) & separates[last - 2] & np.isin(text[before + 1], (_ANGLE, _UNDERSCORE))
        if named.any():
            words, word = _encode(block, before[named] + 1, after_object[named])
            named[named] = ~mask(pc.match_substring(words, '"'))[word]  # the last word of a literal is no graph
            graphs, graph = _encode(block, np.where(named, before + 1, after_object), after_object)
            after_object = np.where(named, before, after_object)

    terms, ends = _encode(block, starts[lines], after_subject, after_predicate + 1, after_object)
    predicates, predicate = _encode(block, after_subject + 1, after_predicate)
    return _Cut(Quads(terms, predicates, graphs, ends[0::2], predicate, ends[1::2], graph), lines, starts, stops)


def _encode(block: bytes | bytearray, *bounds: Ids) -> tuple[pa.Array, Ids]:
    """Dictionary-encode spans of the block, given as columns of starts and stops by turns.

    The block itself serves as the data of an Arrow array, in which the text between two spans is a null.
    """
    offsets = np.empty((len(bounds[0]), len(bounds)), np.int32)
    for column, positions in enumerate(bounds):
        offsets[:, column] = positions
    if not offsets.size:
        return strings([]), np.empty(0, np.int32)
    every_other = np.full(offsets.size // 8 + 1, 0b01010101, np.uint8)
    buffers = [pa.py_buffer(data) for data in (every_other, offsets, block)]
    encoded = pa.Array.from_buffers(pa.string(), offsets.size - 1, buffers).dictionary_encode()
    return encoded.dictionary, np.frombuffer(encoded.indices.buffers()[1], np.int32, offsets.size - 1)[::2].copy()


def _parse_odd_lines(lines: list[tuple[int, bytes]], syntax: pyoxigraph.RdfFormat, result: Block) -> None:
    printed: list[bytes] = []
    rows: list[tuple[Term, ...]] = []
    for start in range(0, len(lines), _LINES_AT_ONCE):
        some = lines[start : start + _LINES_AT_ONCE]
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
