"""What statistics can tell a repair: which assertions are least plausible, and what might have been meant."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from miner.learning.extra import one_thread, require_extra
from miner.learning.settings import Settings
from miner.rdf.terms import Triple
from miner.sources.protocol import Source


@dataclass(frozen=True)
class Advice:
    plausibility: Mapping[Triple, float]
    """From 0 to 1, for links and class assertions. One half is no evidence either way; most true links are above it."""
    replacements: Callable[[Triple], list[Triple]]
    """The assertions that might have been meant, best first. None is in the graph; none is checked against axioms."""


def advise(source: Source, triples: Collection[Triple], seed: int = 0) -> Advice:
    """Learn from the whole source, and judge these of its assertions. The advice outlives the source."""
    require_extra()
    from miner.learning.advice_models import Adviser
    from miner.learning.link_graph import read_graph

    settings = Settings(seed=seed)
    if not triples:
        return Advice({}, lambda triple: [])
    with one_thread():
        adviser = Adviser(read_graph(source), triples, settings)
    return Advice(adviser.plausibility, adviser.replacements)
