"""The files of a catalogue."""

import json
from collections.abc import Container, Iterable
from pathlib import Path

from miner.catalogue import site
from miner.catalogue.json_writing import document_of
from miner.catalogue.markdown import summary_of
from miner.catalogue.model import Catalogue
from miner.catalogue.query_files import queries_of, write_queries
from miner.catalogue.rdf_writing import turtle_of
from miner.catalogue.totals import family_totals, narrowed

ENTRIES = ("catalogue.json", "catalogue.ttl", "summary.md", "queries", *site.ENTRIES)


def write_catalogue(catalogue: Catalogue, folder: Path, only: Container[str] | None = None) -> None:
    """Write `ENTRIES` into an empty folder. If ids are given, `only` those anti-patterns get pages and queries."""
    totals = family_totals(catalogue)
    shown = totals if only is None else narrowed(totals, only)
    queries = queries_of(catalogue, shown)
    document = json.dumps(document_of(catalogue, totals, queries), ensure_ascii=False, check_circular=False)
    _write(folder / "catalogue.json", [document, "\n"])
    _write(folder / "catalogue.ttl", turtle_of(catalogue, totals, queries))
    _write(folder / "summary.md", [summary_of(catalogue, totals)])
    write_queries(queries, folder / "queries")
    site.write_site(catalogue, folder, shown)


def _write(path: Path, pieces: Iterable[str]) -> None:
    # A graph is named after its file, whose name need not be Unicode.
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(pieces)
