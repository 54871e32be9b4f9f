"""The repaired graph of the files."""

from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from miner.problems import MinerError
from miner.rdf.terms import Term, to_ntriples
from miner.repairing.patching.edits import Edit, Quad
from miner.sources.files.segment import Segment
from miner.sources.files.store import Store

NAMES = ("repaired.nt", "repaired.nq")
_NEEDS_ESCAPES = r'(?:^|"\^\^)<.*[\x00-\x20<>"{}|^`\\].*>$'


def write_repaired(files: Store, edit: Edit, folder: Path, relabel: Callable[[Term], Term]) -> None:
    """Write every quad of the files, as the edit leaves it. `relabel` gives the files' label for a blank node."""

    def line(quad: Quad) -> str:
        return " ".join(to_ntriples(relabel(term)) for term in quad if term) + " .\n"

    removed = pa.array(sorted(map(line, edit.removed)), pa.large_string())
    met: set[str] = set()
    has_graphs = any(graph for segment in files.segments for graph in segment.quads().graphs.to_pylist())
    with (folder / NAMES[has_graphs]).open("wb") as file:
        for segment in files.segments:
            lines = _lines(segment)
            is_removed = pc.is_in(lines, removed)
            met.update(lines.filter(is_removed).to_pylist())
            kept = lines.filter(pc.invert(is_removed))
            file.write(pc.binary_join(pa.LargeListArray.from_arrays([0, len(kept)], kept), _text(""))[0].as_buffer())
        file.write("".join(sorted(map(line, edit.added))).encode())
    if missing := set(removed.to_pylist()) - met:
        raise MinerError(f"the files no longer hold {min(missing).strip()} Did they change during the repair?")


def _lines(segment: Segment) -> pa.Array:
    quads = segment.quads()
    terms, predicates = _all_spelled(quads.terms), _all_spelled(quads.predicates)
    endings = pa.array([f"{to_ntriples(graph)} .\n" if graph else ".\n" for graph in segment.graphs], pa.large_string())
    columns = terms.take(quads.subject), predicates.take(quads.predicate), terms.take(quads.object)
    return pc.binary_join_element_wise(*columns, endings.take(quads.graph), _text(" "))


def _all_spelled(terms: pa.Array) -> pa.Array:
    terms = terms.cast(pa.large_string())
    doubtful = pc.match_substring_regex(terms, f"(?s){_NEEDS_ESCAPES}")
    spelled = pa.array(map(to_ntriples, terms.filter(doubtful).to_pylist()), pa.large_string())
    return pc.replace_with_mask(terms, doubtful, spelled) if len(spelled) else terms


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())
