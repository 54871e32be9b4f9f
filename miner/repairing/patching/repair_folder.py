"""The output folder of a repair."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from miner.catalogue.folder import check_writable, staged
from miner.mining.options import Options
from miner.owl.text import describe
from miner.problems import MinerError, Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import ntriples_line, to_ntriples
from miner.rdf.vocabulary import OWL
from miner.repairing.patching.applying import APPLIED, PATCH, UNDO
from miner.repairing.patching.blank_updates import MAX_NODES, MAX_QUADS
from miner.repairing.patching.edits import FILES, Edit, edits_of, target_of
from miner.repairing.patching.quad_spelling import own_label
from miner.repairing.patching.repaired_graph import NAMES, write_repaired
from miner.repairing.patching.sparql_update import updates_of
from miner.repairing.repair_result import Change
from miner.sources import Address, Source, open_sources
from miner.sources.files.store import Store

if TYPE_CHECKING:
    from miner.sources.endpoint import Client

CHANGES = "changes.tsv"
_COLUMNS = (
    "action subject predicate object new_subject new_object source graph reason anti_pattern cause conflict"
    " new_predicate"
)
_ON_ONE_LINE = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r"})


def check_output(folder: Path, files: Sequence[Address], endpoints: int) -> None:
    """Refuse a folder in which writing would cost the user a file, an input, or the means to undo an earlier patch."""
    check_writable(folder, [PATCH, UNDO, CHANGES, *(NAMES if files else ()), *map(_beside, range(1, endpoints))], files)
    if (folder / APPLIED).exists():
        raise MinerError(
            f"the patch in {folder} has been applied, or partly so. Finish it with `miner apply`, undo it with"
            " `miner apply --undo`, or name another folder with -o."
        )


def write_output(
    folder: Path,
    changes: Sequence[Change],
    source: Source,
    files: Sequence[Address],
    endpoints: Mapping[str, "Client"],
    options: Options,
) -> Notes:
    """`patch.ru` is for the last endpoint, or else for the files. Any other endpoint gets a folder of its own."""
    notes = Notes()
    edits = edits_of(changes, source, endpoints)
    *others, main = endpoints or [FILES]
    with staged(folder) as staging:
        _write_changes(changes, Prefixes(source.prefixes), staging / CHANGES)
        places = {target: staging / _beside(number) for number, target in enumerate(others, 1) if target in edits}
        for target, place in (places | {main: staging}).items():
            place.mkdir(exist_ok=True)
            _write_updates(edits.get(target, Edit()), source, target, endpoints, place, notes)
        notes.warnings |= {f"The patch for {url} is in {folder / place.name}." for url, place in places.items()}
        if FILES in edits or not endpoints:
            with _whole(files, source, options) as store:
                write_repaired(store, edits.get(FILES, Edit()), staging, own_label if endpoints else str)
                if store.notes.gaps:
                    notes.warn("The repaired graph lacks whatever could not be read.")
                _warn_of_imports(store, changes, notes)
    return notes


def _warn_of_imports(files: Store, changes: Sequence[Change], notes: Notes) -> None:
    """The repaired graph keeps its `owl:imports`, and other tools would fetch those in their unrepaired state."""
    schema = files.schema()
    imported = {obj for _, predicate, obj in schema if predicate == OWL.imports}
    headers = [
        (s, p, o)
        for s, p, o in schema
        if (o == OWL.Ontology and s in imported) or (p == OWL.versionIRI and o in imported)
    ]
    changed = {origin for change in changes for origin, _ in change.origins}
    for name in changed & {origin for places in files.origins(headers).values() for origin, _ in places}:
        notes.warn(
            f"{name} has changes, and is imported. The repaired graph includes it: remove that owl:imports,"
            " or a tool that follows it will read the old triples again."
        )


def _beside(number: int) -> str:
    return f"endpoint-{number}"


def _write_updates(
    edit: Edit, source: Source, target: str, endpoints: Mapping[str, "Client"], place: Path, notes: Notes
) -> None:
    updates = updates_of(edit, source, lambda origin: target_of(origin, endpoints) == target, endpoints.get(target))
    (place / PATCH).write_text(updates.patch, encoding="utf-8", newline="\n")
    (place / UNDO).write_text(updates.undo, encoding="utf-8", newline="\n")
    if updates.omitted:
        message = (
            f"{PATCH} lacks {len(updates.omitted):,} of its triples, and lists them at its top. SPARQL cannot name an"
            f" illegal IRI, nor a blank node among more than {MAX_NODES} of them, with more than {MAX_QUADS} triples,"
            " or among many that are alike."
        )
        if target == FILES:
            notes.warn(f"{message} The repaired graph has all changes.")
        else:
            notes.gap("patch", f"{message} Change those at {target} by other means, or protect them.")


@contextmanager
def _whole(files: Sequence[Address], source: Source, options: Options) -> Iterator[Store]:
    """The files alone, with the graphs that were not chosen too."""
    if isinstance(source, Store) and not options.graphs:
        yield source
        return
    with open_sources(files, replace(options, graphs=())) as store:
        assert isinstance(store, Store)
        yield store


def _write_changes(changes: Sequence[Change], prefixes: Prefixes, path: Path) -> None:
    """A line for each change in each place. Terms are spelled as in N-Triples."""
    causes = {
        axioms: "; ".join(sorted(describe(axiom, prefixes.short) for axiom in axioms))
        for axioms in {change.witness.axioms for change in changes}
    }
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.write("\t".join(_COLUMNS.split()) + "\n")
        for change in changes:
            conflict, axioms, anti_pattern = change.witness
            new = [to_ntriples(term) for term in change.new[::2]] if change.new else ["", ""]
            for origin, graph in change.origins:
                cells = [change.action, *map(to_ntriples, change.old), *new, origin, graph and to_ntriples(graph)]
                cells += [change.reason, anti_pattern, causes[axioms], " ".join(map(ntriples_line, conflict))]
                cells += [to_ntriples(change.new[1]) if change.new else ""]
                file.write("\t".join(cell.translate(_ON_ONE_LINE) for cell in cells) + "\n")
