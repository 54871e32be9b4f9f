"""What a catalogue holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from miner.owl.forms import Form
from miner.patterns.pattern import Pattern
from miner.problems import Gap
from miner.rdf.terms import Term, Triple

Verdict: TypeAlias = Literal["consistent", "inconsistent", "unknown"]


@dataclass(frozen=True)
class AntiPattern:
    pattern: Pattern
    support: Mapping[str, int | None]
    """For each graph by name, the number of justifications; None where it could not be counted."""

    @property
    def id(self) -> str:
        return self.pattern.id

    @property
    def kind(self) -> str:
        return self.pattern.kind


@dataclass(frozen=True)
class Cause:
    anti_pattern: str
    support: int
    axioms: tuple[Form, ...]
    assertions: tuple[Form, ...]
    """With variables for the individuals and literals that the axioms do not name."""
    conditions: tuple[Form, ...]
    examples: tuple[tuple[Triple, ...], ...]


class Example(NamedTuple):
    """A justification of an unsatisfiable class."""

    anti_pattern: str
    statements: tuple[Form, ...]


@dataclass(frozen=True)
class UnsatisfiableClass:
    term: Term
    justifications: int
    root: bool
    """False if it is unsatisfiable by way of another class, which is the one to mend first."""
    examples: tuple[Example, ...] = ()
    """Its smallest justifications."""


@dataclass(frozen=True)
class Blame:
    """What is in most justifications, most first, each with their number: removing it would clear that many."""

    axioms: tuple[tuple[Form, int], ...] = ()
    assertions: tuple[tuple[Triple, int], ...] = ()
    individuals: tuple[tuple[Term, int], ...] = ()


@dataclass(frozen=True)
class Graph:
    """What was found in one graph. Where there are gaps, the counts are lower bounds."""

    name: str
    verdict: Verdict
    justifications: int
    conflicts: int
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    unsatisfiable_classes: tuple[UnsatisfiableClass, ...] = ()
    cause_count: int = 0
    causes: tuple[Cause, ...] = ()
    """Those of greatest support, and the greatest of each anti-pattern, greatest first."""
    blame: Blame = Blame()
    prefixes: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[Term, str] = field(default_factory=dict)
    """The graph's own labels for terms that are shown."""

    @property
    def complete(self) -> bool:
        return not self.gaps


@dataclass(frozen=True)
class Catalogue:
    graphs: tuple[Graph, ...]
    anti_patterns: tuple[AntiPattern, ...]

    @property
    def graph(self) -> Graph:
        """The one graph of a catalogue that was not merged from several."""
        if len(self.graphs) != 1:
            raise ValueError(f"this catalogue has {len(self.graphs)} graphs")
        return self.graphs[0]
