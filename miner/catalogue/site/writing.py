"""The files of the site."""

from html import escape
from pathlib import Path

from miner.catalogue.model import Catalogue

ENTRIES = ("index.html", "site")


def write_site(catalogue: Catalogue, folder: Path) -> None:
    (folder / "site").mkdir(parents=True, exist_ok=True)
    verdicts = "".join(f"<p>{escape(graph.name)}: {escape(graph.verdict)}</p>" for graph in catalogue.graphs)
    (folder / "index.html").write_text(f"<!doctype html><meta charset=utf-8>{verdicts}", encoding="utf-8")
