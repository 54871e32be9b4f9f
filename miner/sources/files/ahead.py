"""Several files at once: a cluster reads them ahead of their turn, each as if it were the only one."""

import os
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from miner.problems import MinerError, Notes
from miner.sources.files.blank_labels import Labels
from miner.sources.files.cluster import Cluster
from miner.sources.files.document_reading import Content, is_cut_into_ranges, read
from miner.sources.files.documents import Document, file_document, files_of, reading, unpack
from miner.sources.files.formats import BY_LINE, Format, formats
from miner.sources.files.found import is_to_be_read
from miner.sources.files.jsonld import Contexts
from miner.sources.files.segment import Segment
from miner.sources.files.workspace import Workspace

_SMALL = 1 << 16
"""A smaller file is read sooner than it is sent for."""


class _Read(NamedTuple):
    segments: list[Segment]
    prefixes: dict[str, str]
    notes: Notes
    labels: Labels


class Ahead:
    def __init__(self, cluster: Cluster, strict: bool) -> None:
        self._cluster, self._strict = cluster, strict
        self._futures: dict[tuple[str, bool], Future[_Read | None]] = {}

    def start(self, addresses: Iterable[str | os.PathLike[str]]) -> None:
        """A file that is larger than all the others together stays on this machine, where it has all cores."""
        files: dict[str, Document] = {}
        for address in addresses:
            with suppress(OSError):  # it is told in its turn
                for file in files_of(address, Notes()):
                    if file.stored_bytes >= _SMALL and not file.hidden and not self._is_for_ranges(file):
                        files.setdefault(file.base, file)
        total = sum(file.stored_bytes for file in files.values())
        for file in files.values():
            if file.path and 2 * file.stored_bytes <= total:
                task = partial(_read, label=file.label, name=file.name, named=file.named, strict=self._strict)
                self._futures[file.label, file.named] = self._cluster.submit(task, file.path)

    def fill(self, content: Content, document: Document) -> bool:
        """Give the content what the cluster has read of the document. False if it has not."""
        future = self._futures.pop((document.label, document.named), None)
        if not future or not (result := self._cluster.result(future, document.label)):
            return False
        content.segments += content.workspace.map(partial(content.adopted, labels=result.labels), result.segments)
        content.prefixes.update(result.prefixes)
        content.notes.update(result.notes)
        return True

    def cancel(self) -> None:
        for future in self._futures.values():
            future.cancel()

    def _is_for_ranges(self, file: Document) -> bool:
        with suppress(MinerError), reading(file.label):
            if is_cut_into_ranges(file, self._cluster.workspace):
                for document in unpack(file, self._cluster.workspace, archives=False):
                    return bool(document.path) and not BY_LINE.isdisjoint(formats(document)[:1])
        return False


def _read(path: Path, workspace: Workspace, label: str, name: str, named: bool, strict: bool) -> _Read | None:
    """None for what is left to the loader: archives, what is not RDF, and JSON-LD, which may name other files."""
    file = replace(file_document(path, Notes()), label=label, name=name, named=named)
    with reading(label):
        document = next(unpack(file, workspace, archives=False), None)
        if not document or not is_to_be_read(document) or (candidates := formats(document)) in ([], [Format.JSON_LD]):
            return None
        head = document.head
    contexts = Contexts({}, workspace)
    content = read(document, candidates, lambda: Content(label, Labels.alone(head), workspace, contexts), strict)
    content.notes.update(file.notes)
    return _Read(content.segments, content.prefixes, content.notes, Labels.alone(head))
