"""Find every contradiction in a knowledge graph, and catalogue them as anti-patterns with exact counts.

catalogue = miner.mine("ontology.owl", "https://example.org/sparql", output="out")
print(catalogue.graph.justifications)
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from miner.catalogue.json_reading import read_catalogue as read_catalogue
    from miner.catalogue.model import Catalogue as Catalogue
    from miner.catalogue.publish import publish as publish
    from miner.checking.check import check as check
    from miner.learning.shapes import shapes as shapes
    from miner.learning.suspects import suspects as suspects
    from miner.mining.explain import explain as explain
    from miner.mining.mine import mine as mine
    from miner.mining.options import Options as Options
    from miner.problems import MinerError as MinerError
    from miner.repairing.patching.applying import apply as apply
    from miner.repairing.repair import repair as repair

# Each name is imported when it is first used, so that a command loads only the libraries that it needs.
_HOMES = {
    "Catalogue": "miner.catalogue.model",
    "MinerError": "miner.problems",
    "Options": "miner.mining.options",
    "apply": "miner.repairing.patching.applying",
    "check": "miner.checking.check",
    "explain": "miner.mining.explain",
    "mine": "miner.mining.mine",
    "publish": "miner.catalogue.publish",
    "read_catalogue": "miner.catalogue.json_reading",
    "repair": "miner.repairing.repair",
    "shapes": "miner.learning.shapes",
    "suspects": "miner.learning.suspects",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'miner' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
