"""How links are scored."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from miner.problems import MinerError

Method: TypeAlias = Literal["combined", "patybred", "sdvalidate"]
Classifier: TypeAlias = Literal["logistic", "forest", "svm"]
Heuristic: TypeAlias = Literal["inter", "m1", "m2"]


@dataclass(frozen=True)
class Settings:
    method: Method = "combined"
    """PaTyBRED or SDValidate as published, or the two combined."""
    classifier: Classifier = "logistic"
    features: int = 100
    """How many features each classifier keeps, by chi-square."""
    heuristic: Heuristic = "m2"
    """What ranks the paths of two links, where there are more than `max_paths`."""
    max_paths: int = 5_000
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("method", self.method, Method)
        check_choice("classifier", self.classifier, Classifier)
        check_choice("heuristic", self.heuristic, Heuristic)
        check_at_least("features", self.features, 1)
        check_at_least("max_paths", self.max_paths, 0)
        check_at_least("seed", self.seed, 0)


@dataclass(frozen=True)
class Thresholds:
    """What a correction must achieve. The defaults are CoCKG's."""

    min_score: float = 0.75
    """The least score of the corrected link."""
    gain: float = 2.0
    """The least ratio of its score to that of the suspect."""

    def __post_init__(self) -> None:
        check_share("min_score", self.min_score)
        check_at_least("gain", self.gain, 1)


@dataclass(frozen=True)
class Pruning:
    """What a branch of a decision tree, or an induced axiom, must achieve."""

    confidence: float = 0.95
    support: int = 50
    depth: int = 4

    def __post_init__(self) -> None:
        check_share("confidence", self.confidence)
        check_at_least("support", self.support, 1)
        check_at_least("depth", self.depth, 1)


def check_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise MinerError(f"the {name} is one of {', '.join(get_args(choices))}, not {value!r}.")


def check_at_least(name: str, value: float, least: float) -> None:
    if not value >= least:
        raise MinerError(f"{name} must be at least {least}, not {value}.")


def check_share(name: str, value: float) -> None:
    if not 0 < value <= 1:
        raise MinerError(f"{name} must be above 0 and at most 1, not {value}.")
