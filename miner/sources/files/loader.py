"""Collects the files and graphs of one run into a store."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from miner.deadlines import gap_of_time
from miner.problems import MinerError, Notes
from miner.rdf.labelled import listed
from miner.rdf.terms import Term, Triple, bare, iri
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.files.ahead import Ahead
from miner.sources.files.arrays import Hashes
from miner.sources.files.blank_labels import Labels, with_labels_of
from miner.sources.files.cluster import Cluster
from miner.sources.files.document_reading import Content, read
from miner.sources.files.documents import Document, documents, reading, stem
from miner.sources.files.formats import Format, formats
from miner.sources.files.found import is_to_be_read
from miner.sources.files.jsonld import Contexts
from miner.sources.files.segment import Segment
from miner.sources.files.store import Store, select
from miner.sources.files.workspace import ScratchError, Workspace
from miner.sources.protocol import Kind, Side, rows_of
from miner.sources.source_options import SourceOptions

if TYPE_CHECKING:
    import rdflib

CATALOGUE = "catalog-v001.xml"
_NAMES_LISTED = 10
_HEADER_KINDS = {Kind(Side.CLASS, OWL.Ontology)} | {
    Kind(side, term) for side in (Side.OUT, Side.SELF, Side.VALUE) for term in (OWL.imports, OWL.versionIRI)
}


@dataclass(frozen=True)
class Header:
    """What a document or an endpoint says about the ontologies in it."""

    label: str
    folder: Path | None
    """Where its imports are looked for; None if it may not open local files."""
    names: frozenset[str]
    """The IRIs under which it can be imported."""
    imports: tuple[Term, ...]

    @staticmethod
    def of(label: str, folder: Path | None, schema: Iterable[Triple], *addresses: str) -> "Header":
        names, imports = set(addresses), set()
        for subject, predicate, obj in schema:
            if predicate == OWL.imports:
                imports.add(obj)
            elif predicate == OWL.versionIRI:
                names |= {bare(subject), bare(obj)}
            elif predicate == RDF.type and obj == OWL.Ontology:
                names.add(bare(subject))
        return Header(label, folder, frozenset(names), tuple(sorted(imports)))


class Loader:
    def __init__(self, options: SourceOptions, executor: Executor | None = None) -> None:
        self.workspace = Workspace(options)
        self.notes = Notes()
        self.headers: list[Header] = []
        self._options, self._deadline = options, options.deadline.share()
        self._cluster = Cluster(executor, self.workspace, self.notes) if executor else None
        self._ahead = Ahead(self._cluster, options.strict) if self._cluster else None
        self._contexts = Contexts(options.contexts, self.workspace)
        self._graphs = {graph if graph.startswith("<") else iri(graph) for graph in options.graphs}
        self._segments: list[Segment] = []
        self._prefixes: dict[str, str] = {}
        self._sizes: dict[str, int] = {}
        self._bases: set[str] = set()
        self._taken: Hashes = np.empty(0, np.uint64)
        self._labelled = 0
        self._offered: list[Term] = []

    def expect(self, addresses: Iterable[str | os.PathLike[str]]) -> None:
        """Let the cluster, if there is one, start on the files that `add_path` will be given."""
        if self._ahead:
            self._ahead.start(addresses)

    def close(self) -> None:
        if self._ahead:
            self._ahead.cancel()
        self.workspace.close()

    def add_path(self, address: str | os.PathLike[str]) -> None:
        """Read a source that the user named: a file, a folder, or "-"."""
        label = "standard input" if address == "-" else os.fspath(address)
        before = len(self._segments)
        repeated, skipped, faults = False, [], []
        for document in documents(address, self.workspace, self.notes):
            if self._deadline.has_passed and len(self._segments) > before:
                self.notes.gaps.add(gap_of_time(f"the reading of {label} before {document.label}"))
                break
            if document.base in self._bases:
                repeated = True
                continue
            try:
                content = self.read(document)
            except MinerError as error:
                if document.named or self._options.strict or isinstance(error, ScratchError):
                    raise
                faults.append(str(error))
                continue
            if content:
                self.accept(content, self.header(content, document))
            elif document.name != CATALOGUE and not document.hidden:
                skipped.append(document.label)
        if faults and not repeated and len(self._segments) == before:
            raise MinerError(faults[0])
        for fault in faults:
            self.notes.gap("file", f"{fault} The file was left out.")
        if skipped:
            labels = listed(skipped, _NAMES_LISTED)
            self.notes.warn(f"not taken for RDF, and not read: {labels}. To have one read, give it as a source.")
        if not repeated:
            self._name_source("stdin" if address == "-" else stem(Path(address).absolute().name), label, before)

    def add_graph(self, graph: "rdflib.Graph") -> None:
        from miner.sources.files.rdflib_graphs import rows_of_graph

        before = len(self._segments)
        content = self._new_content("the rdflib graph", b"")
        illegal = content.add_rows(rows_of_graph(graph), anonymous=False)
        content.warn_of_illegal(((None, term) for term in illegal), len(illegal))
        content.prefixes.update((prefix, str(base)) for prefix, base in graph.namespaces())
        self._narrow(content)
        self.accept(content, Header.of(content.label, Path.cwd(), _header_triples(content)))
        self._name_source("graph", content.label, before)

    def read(self, document: Document) -> Content | None:
        """The content of a document, not yet part of the store. None if it lay in a folder, and is not RDF."""
        if not is_to_be_read(document):
            return None
        with reading(document.label):
            candidates, head = formats(document), document.head
        if not candidates:
            return None
        new_content = partial(self._new_content, document.label, head)
        if not (self._ahead and self._ahead.fill(content := new_content(), document)):
            content = read(document, candidates, new_content, self._options.strict)
        content.is_context = candidates == [Format.JSON_LD] and b'"@context"' in head and not content.segments
        self._narrow(content)
        return content

    def header(self, content: Content, document: Document) -> Header:
        self._bases.add(document.base)
        return Header.of(document.label, document.folder, _header_triples(content), document.base)

    def accept(self, content: Content, header: Header) -> None:
        if not content.segments and not content.is_context:
            self.notes.warn(f"{content.label} gave no triples.")
        self._segments += content.segments
        self._prefixes = content.prefixes | self._prefixes
        self.notes.update(content.notes)
        self.headers.append(header)

    def store(self) -> Store:
        name = max(self._sizes, key=self._sizes.__getitem__, default="graph")
        return Store(name, self._segments, self.workspace, self._options, self._prefixes, self.notes)

    def _new_content(self, label: str, head: bytes) -> Content:
        self._taken = with_labels_of(self._segments[self._labelled :], self._taken)
        self._labelled = len(self._segments)
        labels = Labels(self._taken, len(self.headers), head)
        return Content(label, labels, self.workspace, self._contexts, self._cluster, self._deadline)

    def _narrow(self, content: Content) -> None:
        """Keep the graphs that were asked for. A file without named graphs, such as an ontology, is read whole."""
        named = {graph for segment in content.segments for graph in segment.graphs if graph}
        if self._graphs and named:
            content.keep_graphs(self._graphs)
            if not content.segments:
                self._offered = sorted(named)

    def _name_source(self, name: str, label: str, first_segment: int) -> None:
        size = sum(segment.size for segment in self._segments[first_segment:])
        if not size and self._offered:
            graphs = listed([bare(graph) for graph in self._offered], _NAMES_LISTED)
            raise MinerError(f"{label} holds no triples in the graphs asked for. Its graphs are: {graphs}")
        if not size:
            left_out = min((gap.message for gap in self.notes.gaps if gap.message.startswith(label)), default="")
            advice = left_out or "Check that it is the right source, and that it is complete."
            raise MinerError(f"{label} holds no triples. {advice}")
        self._sizes[name] = self._sizes.get(name, 0) + size
        self._offered = []


def _header_triples(content: Content) -> Iterator[Triple]:
    for segment in content.segments:
        if not _HEADER_KINDS.isdisjoint(segment.kinds):
            yield from rows_of(select(segment, np.array([kind in _HEADER_KINDS for kind in segment.kinds])))
