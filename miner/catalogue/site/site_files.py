"""The files of the site: one page, its scripts, and its data in scripts too, since a page on disk may fetch nothing."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from miner.catalogue import changes_text, outlook, wording
from miner.catalogue.folder import write_files
from miner.catalogue.model import Catalogue
from miner.catalogue.site.charts import charts_of
from miner.catalogue.site.data import Data
from miner.catalogue.site.statements import MARK, Shown, Speller
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged
from miner.owl.forms import Form, Tree, assertion_form
from miner.rdf.printable import printable

ENTRIES = ("index.html", "site")

_HERE = Path(__file__).parent
_SCRIPTS = ("elements.js", "layout.js", "diagram.js", "list.js", "views.js", "main.js")
_QUERIES_PER_FILE = 500
_CHANGES = 10


def write_site(
    catalogue: Catalogue, folder: Path, totals: Sequence[FamilyTotal], query_files: Mapping[str, str]
) -> None:
    """Write `ENTRIES`. The families and anti-patterns of `totals` get pages, which show their `query_files`."""
    data = Data(catalogue, totals, query_files)

    def pieces(text: str) -> Iterator[str | Shown]:
        terms = data.tables.terms
        for at, piece in enumerate(text.split(MARK)):
            yield terms[int(piece)] if at % 2 and piece.isdecimal() and int(piece) < len(terms) else piece

    def spelled(speller: Speller, tree: Tree) -> Iterator[str | Shown]:
        return pieces(speller.text(abridged(tree) if isinstance(tree, Form) else tree))

    blames = [
        {
            "axioms": [(speller.text(abridged(axiom)), count) for axiom, count in graph.blame.axioms],
            "assertions": [(speller.text(assertion_form(triple)), count) for triple, count in graph.blame.assertions],
            "individuals": [(speller.term(term), count) for term, count in graph.blame.individuals],
        }
        for graph, speller in zip(catalogue.graphs, data.spellers, strict=True)
    ]
    changed = {
        graph.name: [
            (text, [(label, list(map(speller.text, trees))) for label, trees in parts])
            for text, parts in islice(changes_text.lines(graph.comparison), _CHANGES)
        ]
        for graph, speller in zip(catalogue.graphs, data.spellers, strict=True)
        if graph.comparison
    }
    files = {"data.js": f"const DATA = {_json(data.records() | {'queriesPerFile': _QUERIES_PER_FILE})};\n"}
    for number, start in enumerate(range(0, len(data.queries), _QUERIES_PER_FILE)):
        files[f"queries-{number}.js"] = (
            f"QUERIES[{number}] = {_json(data.queries[start : start + _QUERIES_PER_FILE])};\n"
        )
    files["site.js"] = "\n".join((_HERE / "assets" / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    files["site.css"] = (_HERE / "assets/site.css").read_text(encoding="utf-8")

    write_files(folder / "site", files)
    # It keeps a browser from mixing a new page with the scripts of an old one.
    version = zlib.crc32("".join(files.values()).encode())

    page = _environment().get_template("index.html.j2")
    html = page.render(
        catalogue=catalogue,
        graphs=catalogue.graphs,
        totals=totals,
        blames=blames,
        changed=changed,
        most_changes=_CHANGES,
        headline=changes_text.headline,
        charts=charts_of(catalogue),
        pieces=pieces,
        spellers=[partial(spelled, speller) for speller in data.spellers],
        version=version,
    )
    write_files(folder, {"index.html": html})


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), check_circular=False)


def _phrase(pieces: Iterable[str | Shown]) -> str:
    """What to type into the search box to find a statement."""
    return '"' + "".join(piece if isinstance(piece, str) else piece.short for piece in pieces).replace('"', "") + '"'


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"wording": wording, "outlook": outlook}
    environment.filters |= {
        "number": "{:,}".format,
        "assertion": assertion_form,
        "percent": wording.percent,
        "phrase": _phrase,
        "printable": printable,
    }
    return environment
