"""The files of a catalogue."""

import json
from collections.abc import Container
from pathlib import Path

from miner.catalogue import site
from miner.catalogue.folder import write_files
from miner.catalogue.json_writing import document_of
from miner.catalogue.markdown import summary_of
from miner.catalogue.model import Catalogue
from miner.catalogue.query_files import files_of, queries_of
from miner.catalogue.rdf_writing import turtle_of
from miner.catalogue.totals import family_totals, narrowed

ENTRIES = ("catalogue.json", "catalogue.ttl", "summary.md", "queries", *site.ENTRIES)


def write_catalogue(catalogue: Catalogue, folder: Path, only: Container[str] | None = None) -> None:
    """Write `ENTRIES` into an empty folder. If ids are given, `only` those anti-patterns get pages and queries."""
    totals = family_totals(catalogue)
    shown = totals if only is None else narrowed(totals, only)
    queries = queries_of(catalogue, shown)
    document = json.dumps(document_of(catalogue, totals, queries), ensure_ascii=False, check_circular=False)
    write_files(folder, {"catalogue.json": document + "\n"})
    write_files(folder, {"catalogue.ttl": "".join(turtle_of(catalogue, totals, queries))})
    write_files(folder, {"summary.md": summary_of(catalogue, totals)})
    write_files(folder / "queries", query_files := files_of(queries))
    site.write_site(catalogue, folder, shown, query_files)
