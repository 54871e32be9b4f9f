"""The files of `miner suspects`."""

import re
from collections.abc import Iterable
from pathlib import Path

from miner.learning.suspects_page import write_page
from miner.learning.suspects_result import Suspects
from miner.rdf.terms import Triple, bare

ENTRIES = ("ranked.tsv", "corrections.tsv", "index.html")
# Only an illegal IRI holds one of these.
_BREAKS_A_ROW = re.compile("[\x00-\x1f]")


def write_suspects(found: Suspects, folder: Path) -> None:
    _write_table(
        folder / "ranked.tsv",
        "subject predicate object score reason",
        (f"{_cells(link)}\t{score:.9g}\t{reason}" for link, score, reason in found.ranked),
    )
    _write_table(
        folder / "corrections.tsv",
        "subject predicate object score kind new_subject new_predicate new_object new_score",
        (
            f"{_cells(each.link)}\t{each.score:.9g}\t{each.kind}\t{_cells(each.proposal)}\t{each.new_score:.9g}"
            for each in found.corrections
        ),
    )
    write_page(found, folder / "index.html")


def _write_table(path: Path, header: str, rows: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(header.replace(" ", "\t") + "\n")
        file.writelines(row + "\n" for row in rows)


def _cells(triple: Triple) -> str:
    return "\t".join(_BREAKS_A_ROW.sub(lambda match: f"\\u{ord(match[0]):04X}", bare(term)) for term in triple)
