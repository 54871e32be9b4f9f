"""`miner shapes`: learn SHACL shapes, domains and ranges from the data."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from miner.learning.extra import one_thread, require_extra
from miner.learning.settings import Heuristic, Pruning, Settings
from miner.mining.options import DEFAULTS, Options
from miner.problems import Gap, MinerError
from miner.rdf.sparql import is_writable
from miner.sources import Address

if TYPE_CHECKING:
    from miner.learning.constraints.induction import Induced
    from miner.learning.constraints.shacl import Shape

_FIRST_LINE = "# Learned by antipattern-miner, which may overwrite this file for as long as this line is its first.\n"
_HOW_TO_VALIDATE = (
    "# Classes are inherited, so the data graph must hold the ontology's rdfs:subClassOf triples too.\n\n"
)


@dataclass(frozen=True)
class Shapes:
    name: str
    shapes: Sequence["Shape"] = field(repr=False)
    turtle: str = field(repr=False)
    """The shapes, as a SHACL shapes graph."""
    axioms: Sequence["Induced"] = field(repr=False)
    axioms_turtle: str = field(repr=False)
    gaps: Sequence[Gap]
    warnings: Sequence[str]


def shapes(
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    axioms: str | os.PathLike[str] | None = None,
    confidence: float = Pruning.confidence,
    support: int = Pruning.support,
    depth: int = Pruning.depth,
    features: int = Settings.features,
    heuristic: Heuristic = Settings.heuristic,
    max_paths: int = Settings.max_paths,
    seed: int = Settings.seed,
    options: Options = DEFAULTS,
) -> Shapes:
    """Learn SHACL-SPARQL constraints on links, and induce domains and ranges.

    A branch of a relation's decision tree becomes a shape if it holds `support` examples, of which the share
    `confidence` are wrong links. The shapes are written to the file `output` and the domains and ranges to the file
    `axioms`, where those are given. Raises `MinerError` for input that cannot be used, and without the extra `learn`.
    """
    settings = Settings(features=features, heuristic=heuristic, max_paths=max_paths, seed=seed)
    pruning = Pruning(confidence, support, depth)
    require_extra()
    from miner.learning.constraints import shacl
    from miner.learning.constraints.decision_trees import Forester
    from miner.learning.constraints.induction import induce
    from miner.learning.describing.features import Features
    from miner.learning.material import read

    _check_targets([Path(path) for path in (output, axioms) if path is not None])
    material = read(sources, options)
    graph, notes, names = material.graph, material.notes, shacl.Names(material.prefixes)
    learned = []
    with one_thread():
        described = Features(graph, settings)
        forester = Forester(described, settings, pruning)
        for relation, term in enumerate(graph.relations):
            options.progress("Learning shapes", relation, len(graph.relations))
            if is_writable(term):
                learned += [shacl.shape_of(rule, described, names) for rule in forester.rules(relation)]
            else:
                notes.gap(
                    "iri", f"{material.prefixes.short(term)} has no shape, since no query can name an illegal IRI."
                )
    if not learned:
        notes.warn(f"no rule has support {support} and confidence {confidence}. Lower --support or --confidence.")

    induced = list(induce(graph, pruning))
    head = "".join([_FIRST_LINE, *(f"# Gap: {' '.join(str(gap).split())}\n" for gap in sorted(notes.gaps)), "\n"])
    turtles = (
        head + _HOW_TO_VALIDATE + shacl.shapes_turtle(learned, names),
        head + shacl.axioms_turtle(induced, material.prefixes),
    )
    _write({Path(path): text for path, text in zip((output, axioms), turtles, strict=True) if path is not None})
    return Shapes(material.name, learned, turtles[0], induced, turtles[1], sorted(notes.gaps), sorted(notes.warnings))


def _check_targets(paths: Sequence[Path]) -> None:
    if len({path.resolve() for path in paths}) < len(paths):
        raise MinerError(f"the shapes and the axioms cannot both be written to {paths[0]}. Name two files.")
    for path in paths:
        if path.is_dir():
            raise MinerError(f"{path} is a folder. Name a file, such as {path / 'shapes.ttl'}.")
        if not (blocker := next(parent for parent in path.absolute().parents if parent.exists())).is_dir():
            raise MinerError(f"{blocker} is a file, so {path} cannot be written. Name another.")
        if os.path.lexists(path) and not _can_be_replaced(path):
            raise MinerError(f"{path} was not written by the miner. Move it, or name another file.")


def _can_be_replaced(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_FIRST_LINE)) in (b"", _FIRST_LINE.encode())


def _write(texts: Mapping[Path, str]) -> None:
    """Each file is either whole or as it was."""
    _check_targets(list(texts))
    for path, text in texts.items():
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".miner-", dir=target.parent) as folder:
            (draft := Path(folder, "draft")).write_text(text, encoding="utf-8", newline="\n")
            draft.replace(target)
