"""`miner suspects`: rank all links by plausibility, and propose corrections for the least plausible."""

import os
from collections.abc import Sequence
from pathlib import Path

from miner.catalogue.folder import check_writable, staged
from miner.learning.extra import one_thread, require_extra
from miner.learning.settings import Classifier, Heuristic, Method, Settings, Thresholds, check_at_least
from miner.learning.suspects_result import Suspects
from miner.mining.options import DEFAULTS, Options
from miner.problems import MinerError
from miner.sources import Address

_LEAST_TOP = 100


def suspects(
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    name: str | None = None,
    method: Method = Settings.method,
    classifier: Classifier = Settings.classifier,
    features: int = Settings.features,
    heuristic: Heuristic = Settings.heuristic,
    max_paths: int = Settings.max_paths,
    top: int | None = None,
    min_score: float = Thresholds.min_score,
    gain: float = Thresholds.gain,
    seed: int = Settings.seed,
    options: Options = DEFAULTS,
) -> Suspects:
    """Rank every link between individuals by how plausible the rest of the graph makes it.

    For the `top` suspects (by default 1%, and at least 100) a correction is proposed, if one reaches a score of
    `min_score` and of `gain` times the suspect's. With `output`, that folder gets `ranked.tsv`, `corrections.tsv` and
    `index.html`. Raises `MinerError` for input that cannot be used, and without the extra `learn`.
    """
    settings = Settings(method, classifier, features, heuristic, max_paths, seed)
    thresholds = Thresholds(min_score, gain)
    check_at_least("top", top or 0, 0)
    require_extra()
    from miner.learning.correcting.corrections import Corrector
    from miner.learning.material import read
    from miner.learning.scoring.detector import Detector
    from miner.learning.scoring.ranking import rank
    from miner.learning.suspects_folder import ENTRIES, write_suspects

    if output is not None:
        check_writable(Path(output), ENTRIES)
    material = read(sources, options)
    graph, notes = material.graph, material.notes
    if method == "sdvalidate" and not graph.classes:
        raise MinerError(f"SDValidate compares classes, and {material.name} states none. Use another --method.")
    with one_thread():
        detector = Detector(graph, settings)
        ranked = rank(detector, material.prefixes, options.progress)
        top = min(len(ranked), max(_LEAST_TOP, len(ranked) // 100) if top is None else top)
        options.progress("Looking for corrections", 0, None)
        corrections = Corrector(detector, thresholds).best(ranked.order[:top])

    gaps, warnings = sorted(notes.gaps), sorted(notes.warnings | detector.warnings())
    found = Suspects(name or material.name, settings, ranked, top, corrections, gaps, warnings, material.prefixes)
    if output is not None:
        options.progress("Writing the ranking", 0, None)
        with staged(Path(output)) as staging:
            write_suspects(found, staging)
    return found
