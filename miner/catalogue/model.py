"""What a catalogue holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from miner.catalogue.changes import Change as Change
from miner.catalogue.changes import Comparison
from miner.catalogue.plan_model import Equivalence, PlanStep
from miner.owl.forms import Form
from miner.patterns.pattern import Pattern
from miner.problems import Gap
from miner.rdf.terms import Term, Triple

Verdict: TypeAlias = Literal["consistent", "inconsistent", "unknown"]
Row: TypeAlias = Mapping[str, Term]
"""A row of a SELECT query: the term of each bound variable, whose name has no question mark."""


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
class PlainQuery:
    """An anti-pattern that came from a `.rq` file. It has a query and no pattern, so no family, size or diagram."""

    id: str
    title: str
    text: str
    """The query as written, with the prefixes that it takes from earlier in its file."""
    support: Mapping[str, int | None]
    """For each graph by name, the number of distinct rows; None where it could not be counted."""

    @property
    def kind(self) -> str:
        return "contradiction"

    @staticmethod
    def id_of(text: str) -> str:
        """A query that its file repeats gets `-2`, `-3` and so on after this."""
        return f"q{sha256(text.encode()).hexdigest()[:11]}"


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
    """A justification of an unsatisfiable class or property."""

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
class UnsatisfiableProperty:
    """A property that can have no link."""

    term: Term
    justifications: int
    root: bool
    """False if it is unsatisfiable by way of a class or another property, which is the one to mend first."""
    examples: tuple[Example, ...] = ()
    """Its smallest justifications."""


Unsatisfied = TypeVar("Unsatisfied", UnsatisfiableClass, UnsatisfiableProperty)


@dataclass(frozen=True)
class Blame:
    """What is in most justifications, most first, each with their number: removing it would clear that many."""

    axioms: tuple[tuple[Form, int], ...] = ()
    assertions: tuple[tuple[Triple, int], ...] = ()
    individuals: tuple[tuple[Term, int], ...] = ()


@dataclass(frozen=True)
class Check:
    """What only a checked graph has. It was searched for the anti-patterns of one catalogue, and for no others."""

    catalogue: str
    """What that catalogue is called: "builtin", or the name of its folder or file."""
    baseline: str | None = None
    """The graph of that catalogue with whose supports these are compared; None if there is none."""
    changes: tuple[Change, ...] = ()
    """Greatest first. A support that is not known, before or after, is no change."""
    examples: Mapping[str, tuple[tuple[Form, ...], ...]] = field(default_factory=dict)
    """For each anti-pattern that occurs, by id, the statements of a few justifications."""
    rows: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    """For each plain query that matches, by id, a few rows."""


@dataclass(frozen=True)
class Graph:
    """What was found in one graph. Where there are gaps, the counts are lower bounds."""

    name: str
    verdict: Verdict
    justifications: int
    conflicts: int | None
    """None where a check could not tell them apart, as with plain queries."""
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    unsatisfiable_classes: tuple[UnsatisfiableClass, ...] = ()
    cause_count: int = 0
    causes: tuple[Cause, ...] = ()
    """Those of greatest support, and the greatest of each anti-pattern, greatest first."""
    blame: Blame = Blame()
    prefixes: Mapping[str, str] = field(default_factory=dict)
    """The graph's own, and those that were coined for namespaces without one."""
    labels: Mapping[Term, str] = field(default_factory=dict)
    """The graph's own labels for terms that are shown."""
    check: Check | None = None
    """None if the graph was mined."""
    classes_judged: bool = True
    """False if they were skipped, or if the schema is inconsistent by itself."""
    unsatisfiable_properties: tuple[UnsatisfiableProperty, ...] = ()
    properties_judged: bool = False
    """As for classes, and also false in a catalogue from before properties were judged."""
    plan: tuple[PlanStep, ...] = ()
    equivalences: tuple[Equivalence, ...] = ()
    """Those that seem unintended. They change no verdict."""
    cause_supports: Mapping[str, int] | None = None
    """The support of every cause, by its digest. None in a catalogue from before these were kept."""
    comparison: Comparison | None = None
    """None without a baseline."""

    @property
    def complete(self) -> bool:
        return not self.gaps

    @property
    def has_all_contradictions(self) -> bool:
        """Whether it was mined, and no gap can hide a contradiction. With none found, none then exists."""
        return self.check is None and all(gap.affects == "schema" for gap in self.gaps)


@dataclass(frozen=True)
class Catalogue:
    graphs: tuple[Graph, ...]
    anti_patterns: tuple[AntiPattern, ...]
    """Each has a support, perhaps 0 or None, in every graph."""
    queries: tuple[PlainQuery, ...] = ()

    @property
    def graph(self) -> Graph:
        """The one graph of a catalogue that was not merged from several."""
        if len(self.graphs) != 1:
            raise ValueError(f"this catalogue has {len(self.graphs)} graphs")
        return self.graphs[0]
