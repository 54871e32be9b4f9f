"""The result of a repair."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple, TypeAlias

from miner.catalogue.model import Verdict
from miner.catalogue.plan_model import PlanStep
from miner.owl.forms import Form
from miner.problems import Gap
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Triple
from miner.sources.protocol import Origin

Strategy: TypeAlias = Literal["delete", "trivial", "greedy", "random", "rank", "mcd"]
Weights: TypeAlias = Literal["equal", "learned"]


class Action(StrEnum):
    RETYPE = "retype"  # the same value, in another datatype
    REPLACE = "replace"  # an individual or class that the graph has
    FRESH = "fresh"  # an individual of which nothing else is said
    DELETE = "delete"


class Fix(NamedTuple):
    """What becomes of one assertion."""

    action: Action
    old: Triple
    new: Triple | None = None
    reason: str = ""
    position: int | None = None
    """0 for the subject and 2 for the object; None for a deletion."""


class Witness(NamedTuple):
    """A conflict, with one of its causes. That is unknown only where mining left a gap."""

    conflict: tuple[Triple, ...]
    axioms: frozenset[Form] = frozenset()
    anti_pattern: str = ""


@dataclass(frozen=True)
class Change:
    """One stated triple that is removed, or replaced by `new`, wherever it is stated."""

    action: Action
    old: Triple
    new: Triple | None
    reason: str
    witness: Witness
    origins: tuple[Origin, ...]


@dataclass(frozen=True)
class Blame:
    """An axiom that is behind most conflicts, and what would be left to do without it."""

    axiom: Form
    conflicts_without: int
    deletions_with: int
    deletions_without: int


@dataclass(frozen=True)
class Survey:
    """The graph before the repair."""

    name: str
    prefixes: Prefixes
    conflicts: int
    complete: bool
    """If not, there may be more conflicts."""
    lower_bound: int
    """No repair, by any strategy, changes fewer assertions."""
    blame: Blame | None


@dataclass(frozen=True)
class Repair:
    before: Survey
    changes: tuple[Change, ...]
    assertions: int
    """How many are changed. `x owl:sameAs y` and its mirror are two changes to one assertion."""
    verdict: Verdict
    """On the patched graph. It is "consistent" only if mining that graph found no conflict and left no gap."""
    rounds: int
    """How often the graph was mined, the last check included."""
    gaps: tuple[Gap, ...]
    warnings: tuple[str, ...]
    annotations: tuple[Change, ...] = ()
    """The changes to the triples of `owl:Axiom` nodes and other reifiers, which go or move with their assertion."""
    steps: tuple[PlanStep, ...] = ()
    """Those of the plan that were followed. `before` is then the graph as their changes to axioms leave it."""
    amendments: tuple[Change, ...] = ()
    """The changes to the triples of axioms. One that several triples replace has a change for each."""
