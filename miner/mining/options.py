"""How a graph is mined."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from miner.deadlines import Deadline
from miner.problems import MinerError
from miner.sources.source_options import SourceOptions

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Is told the current stage, how many of its pieces are done, and how many it has if that is known."""


def _quiet(stage: str, done: int, total: int | None) -> None:
    pass


@dataclass(frozen=True)
class Options(SourceOptions):
    reasoner: Literal["auto", "own", "hermit"] = "auto"
    """With "auto", HermiT takes what the own engine leaves open, if it is installed; with "own" it never does. "hermit"
    requires it, and has it confirm every anti-pattern too."""
    reasoner_timeout: float = 30.0
    """Seconds that HermiT may search, in all."""
    budget: int = 2_000_000
    """Steps for each of: local types, extended modules, generalising, deciding classes, explaining those."""
    max_module_size: int = 5_000
    """Assertions that one clash can rest on, with a few twins standing for all."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then fetch and count the batches."""
    resume: bool = False
    """Reuse the batches that an interrupted run with the same output folder has fetched."""
    progress: Progress = _quiet
    skip_classes: bool = field(default=False, kw_only=True)
    """Have `mine` and `check` look for contradictions only, and not for unsatisfiable classes and properties."""
    time_limit: float | None = field(default=None, kw_only=True)
    """Seconds within which `mine`, `check` and `explain` end, with a gap for what they had to leave."""
    language: str = field(default="en", kw_only=True)
    """The tag of the language in which labels are shown. Failing that they are in English, or have no language."""

    def started(self) -> "Options":
        """The options of a run that starts now."""
        return self if self.time_limit is None else replace(self, deadline=Deadline.after(self.time_limit))

    def __post_init__(self) -> None:
        if self.reasoner not in ("auto", "own", "hermit"):
            raise MinerError(f"the reasoner is auto, own or hermit, not {self.reasoner!r}.")
        if not re.fullmatch("[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", self.language):
            raise MinerError(f"the language is a tag such as de or pt-BR, not {self.language!r}.")
        sizes = "budget", "max_module_size", "workers", "batch_size", "sample", "memory_limit"
        for name in (*sizes, "timeout", "time_limit"):
            if (value := getattr(self, name)) is not None and value <= 0:
                raise MinerError(f"{name} must be positive, not {value}.")


DEFAULTS = Options()
