"""One document, read into segments."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeAlias, TypeVar, cast

import numpy as np
import pyoxigraph

from miner.deadlines import NEVER, Deadline, InTime, gap_of_time
from miner.problems import Notes
from miner.rdf.terms import Term
from miner.sources.files import ntriples, parsers, turtle
from miner.sources.files.blank_labels import Labels
from miner.sources.files.cluster import Cluster, Task
from miner.sources.files.cutting import Text
from miner.sources.files.documents import Document, reading
from miner.sources.files.formats import BY_LINE, Format
from miner.sources.files.jsonld import Contexts
from miner.sources.files.limits import LISTED
from miner.sources.files.segment import Quads, Segment, arrived, build_segment
from miner.sources.files.store import SEGMENT_ROWS
from miner.sources.files.term_spelling import excerpt, illegal_iris, is_relative, with_legal_tags
from miner.sources.files.workspace import Workspace

T = TypeVar("T")
_Parsed: TypeAlias = tuple[ntriples.Block, list[Segment]]


@dataclass
class Content:
    """What has been read of one document."""

    label: str
    labels: Labels
    workspace: Workspace
    contexts: Contexts
    cluster: Cluster | None = None
    deadline: Deadline = NEVER
    segments: list[Segment] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)
    is_context: bool = False
    """Whether it is just a JSON-LD context, of which no triples are expected."""

    def in_time(self, blocks: Iterable[T]) -> Iterator[T]:
        """Those of the document's blocks that the time limit leaves time for."""
        yield from (some := InTime(blocks, self.deadline))
        if some.is_cut:
            count = sum(segment.size for segment in self.segments)
            self.notes.gaps.add(gap_of_time(f"the reading of {self.label} after {count:,} triples"))

    def segment(self, quads: Quads) -> Segment:
        return build_segment(quads.renamed(self.labels.keep_apart), self.label, self.workspace)

    def adopted(self, segment: Segment, labels: Labels) -> Segment:
        """A segment from a worker of the cluster, whose blank nodes (`labels`) get the labels they would have here."""
        quads = segment.quads()
        renamed = quads.renamed(partial(self.labels.take_over, earlier=labels))
        if renamed.terms is quads.terms and renamed.graphs is quads.graphs:
            return arrived(segment)
        own = build_segment(renamed, self.label, self.workspace)
        del quads, renamed  # they keep the files mapped
        self.workspace.discard(segment.dictionary, segment.rows)
        return own

    def add_rows(self, rows: Iterable[tuple[Term, ...]], anonymous: bool) -> list[Term]:
        """Add rows, in which there may be `anonymous` nodes. Returns the terms with an illegal IRI."""
        rest = iter(rows)
        illegal: dict[Term, None] = {}
        tags: dict[str, str] = {}
        for some in self.in_time(iter(lambda: list(islice(rest, SEGMENT_ROWS)), [])):
            quads = Quads.of_rows(some).renamed(partial(with_legal_tags, mended=tags))
            for terms in (quads.terms, quads.predicates, quads.graphs):
                illegal |= dict.fromkeys(illegal_iris(terms))
            self.segments.append(self.segment(quads.renamed(self.labels.number_anonymous) if anonymous else quads))
        if tags:
            changes = ", ".join(f'"{excerpt(old)}" as "{excerpt(tags[old])}"' for old in sorted(tags)[:LISTED])
            self.notes.warn(f"{self.label}: its illegal language tags were mended, reading {changes}.")
        return list(illegal)

    def warn_of_illegal(self, first: Iterable[tuple[int | None, Term]], count: int) -> None:
        for line, term in islice(first, LISTED):
            where = f"{self.label}, line {line}" if line else self.label
            self.notes.warn(f"{where}: the IRI in {excerpt(term)} is illegal. It is kept as it is.")
        if count > LISTED:
            self.notes.warn(f"{self.label}: {count - LISTED:,} more illegal IRIs are kept as they are.")

    def discard(self) -> None:
        for segment in self.segments:
            self.workspace.discard(segment.dictionary, segment.rows)
        self.segments = []
        self.labels.forget()

    def keep_graphs(self, graphs: set[Term]) -> None:
        def narrowed(segment: Segment) -> Segment | None:
            quads = segment.quads()
            rows = np.array([graph in graphs for graph in segment.graphs])[quads.graph]
            return build_segment(quads.where(rows), self.label, self.workspace) if rows.any() else None

        kept = [segment for segment in self.workspace.map(narrowed, self.segments) if segment]
        self.discard()
        self.segments = kept


def read(document: Document, formats: list[Format], new_content: Callable[[], Content], strict: bool) -> Content:
    """Read the document in the first of the formats that fits. The error is that of the last."""
    *earlier, last = formats
    with reading(document.label):
        for format in earlier:
            with suppress(parsers.Malformed):
                return _read_whole(format, document, new_content(), strict)
        return _read_whole(last, document, new_content(), strict)


def _read_whole(format: Format, document: Document, content: Content, strict: bool) -> Content:
    """Nothing is kept of a document that is read only in part."""
    try:
        if format in BY_LINE:
            _read_lines(format, document, content, strict)
        else:
            _read_rows(format, document, content, strict)
    except Exception:
        content.discard()
        raise
    return content


def _read_rows(format: Format, document: Document, content: Content, strict: bool) -> None:
    if format == Format.TURTLE:
        with suppress(parsers.OnlyIllegalTerms):
            _read_legal_turtle(document, content)
            return
        content.discard()
    rows = parsers.rows(format, document, content.prefixes, content.notes, content.contexts, strict)
    illegal = content.add_rows(rows, anonymous=format != Format.HDT)
    lines = _lines_of(illegal[:LISTED], document) if illegal and format != Format.HDT else {}
    content.warn_of_illegal(((lines.get(term), term) for term in illegal), len(illegal))


def _read_legal_turtle(document: Document, content: Content) -> None:
    def add(blocks: Iterable[bytes]) -> None:
        for quads in content.in_time(content.workspace.map(ntriples.cut_printed, blocks)):
            content.segments.append(content.segment(quads.renamed(content.labels.number_anonymous)))

    try:
        with document.open() as stream:
            add(turtle.as_quads(parsers.shallow_turtle(stream), document.base, content.prefixes, content.workspace))
    except turtle.Indivisible:
        content.discard()
        add(parsers.strict_turtle(document, content.prefixes))


def _read_lines(format: Format, document: Document, content: Content, strict: bool) -> None:
    syntax = pyoxigraph.RdfFormat.N_QUADS if format == Format.N_QUADS else pyoxigraph.RdfFormat.N_TRIPLES
    as_turtle = format == Format.TURTLE_AS_LINES
    bad: list[str] = []
    illegal: list[tuple[int | None, Term]] = []
    bad_count = illegal_count = 0
    for first, block in _parsed_blocks(document, syntax, content):
        bad += [f"{document.label}, line {first + line}: {why}" for line, why in block.bad_lines[: LISTED - len(bad)]]
        illegal += [(first + line, term) for line, term in block.illegal_iris[: LISTED - len(illegal)]]
        bad_count += len(block.bad_lines)
        illegal_count += len(block.illegal_iris)
        if bad and (strict or as_turtle):
            raise parsers.Malformed(f"{bad[0]}. Mend that line, or leave out --strict to read the rest.")
        if as_turtle and any(is_relative(term) for _, term in block.illegal_iris):
            raise parsers.Malformed(f"{document.label} has relative IRIs, which only Turtle resolves.")
        if as_turtle and block.has_quoted_triples:
            raise parsers.Malformed(f"{document.label} has << >>, which in Turtle is a new reifier each time.")
    if bad and not content.segments:
        raise parsers.Malformed(f"{bad[0]}. No other line can be parsed either. Is this RDF?")
    for message in bad:
        content.notes.gap("line", f"{message}. The line was left out.")
    if bad_count > len(bad):
        content.notes.gap("line", f"{document.label}: {bad_count - len(bad):,} more lines could not be parsed.")
    content.warn_of_illegal(illegal, illegal_count)


def is_cut_into_ranges(document: Document, workspace: Workspace) -> bool:
    """Whether a document of lines has several blocks, each of which can be read by itself."""
    return document.path is not None and document.stored_bytes > workspace.block_size


def _parsed_blocks(
    document: Document, syntax: pyoxigraph.RdfFormat, content: Content
) -> Iterator[tuple[int, ntriples.Block]]:
    """Add the segments of each block to the content, and yield the block with the number of its first line."""
    first, workspace = 1, content.workspace
    with document.open() as stream:
        if content.cluster and document.path and is_cut_into_ranges(document, workspace):
            ranges = ntriples.ranges(stream, workspace.block_size)
            parsed = _parsed_on(content.cluster, document.path, ranges, syntax, content)
        else:
            parse = partial(_parse, syntax=syntax, segment=content.segment)
            parsed = workspace.map(parse, ntriples.blocks(stream, workspace.block_size))
        for block, segments in content.in_time(parsed):
            content.segments += segments
            yield first, block
            first += block.lines


def _parse(text: Text, syntax: pyoxigraph.RdfFormat, segment: Callable[[Quads], Segment]) -> _Parsed:
    block = ntriples.parse_block(text, syntax)
    return replace(block, parts=[]), [segment(quads) for quads in block.parts]


def _parsed_on(
    cluster: Cluster, path: Path, ranges: Iterable[range], syntax: pyoxigraph.RdfFormat, content: Content
) -> Iterator[_Parsed]:
    def collect(task: Task[_Parsed], future: Future[_Parsed]) -> _Parsed:
        block, segments = cluster.result(future, content.label) or task(path, content.workspace)
        return block, [content.adopted(segment, Labels.alone()) for segment in segments]

    tasks = [partial(_parse_range, where=where, media_type=syntax.media_type, label=content.label) for where in ranges]
    futures = [cluster.submit(task, path) for task in tasks]
    try:
        yield from content.workspace.map(lambda pair: collect(*pair), zip(tasks, futures, strict=True))
    finally:
        for future in futures:
            future.cancel()


def _parse_range(path: Path, workspace: Workspace, where: range, media_type: str, label: str) -> _Parsed:
    syntax = cast(pyoxigraph.RdfFormat, pyoxigraph.RdfFormat.from_media_type(media_type))
    with reading(label), path.open("rb") as file:
        text = ntriples.block_at(file, where)
    return _parse(text, syntax, partial(build_segment, source=label, workspace=workspace))


def _lines_of(terms: list[Term], document: Document) -> dict[Term, int]:
    """The first line on which the end of each IRI is written. Its start may be hidden in a prefix."""
    ends = {term: term.rstrip(">/").rpartition("/")[2].partition("#") for term in terms}
    wanted = {term: (fragment or name).encode() for term, (name, _, fragment) in ends.items()}
    found: dict[Term, int] = {}
    with document.open() as stream:
        for number, line in enumerate(stream, 1):
            for term in [term for term, end in wanted.items() if end in line]:
                found[term] = number
                del wanted[term]
            if not wanted:
                break
    return found
