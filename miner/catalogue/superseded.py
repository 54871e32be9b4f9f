"""Anti-patterns of older catalogues that list members which they do not need, and which `mine` no longer gives."""

from collections.abc import Mapping
from dataclasses import replace

from miner.catalogue.model import AntiPattern, Catalogue
from miner.owl.forms import NARY_OPS, Name, Sort, renamed
from miner.owl.schema import Declarations
from miner.patterns.generalise import without_spare_members
from miner.patterns.pattern import Pattern, instance_of
from miner.rdf.terms import iri, literal
from miner.reasoning.module import SOMEONE
from miner.reasoning.reasoner import Reasoner

_BASE = "urn:antipattern-miner:variable:"


def up_to_date(catalogue: Catalogue) -> tuple[Catalogue, list[str]]:
    """The catalogue with each superseded anti-pattern merged into its successor, and a warning for each."""
    entries: dict[str, AntiPattern] = {}
    warnings, successors = [], {}
    for entry in catalogue.anti_patterns:
        pattern = _successor(entry.pattern)
        successors[entry.id] = pattern.id
        if pattern.id != entry.id:
            warnings.append(
                f"Anti-pattern {entry.id} lists members that it does not need. It is counted as {pattern.id}."
            )
        support = _added(entries[pattern.id].support, entry.support) if pattern.id in entries else entry.support
        entries[pattern.id] = AntiPattern(pattern, support)
    graphs = tuple(
        replace(
            graph,
            causes=tuple(replace(c, anti_pattern=successors.get(c.anti_pattern, c.anti_pattern)) for c in graph.causes),
        )
        for graph in catalogue.graphs
    )
    return replace(catalogue, graphs=graphs, anti_patterns=tuple(entries.values())), warnings


def _successor(pattern: Pattern) -> Pattern:
    if not any(statement.op in NARY_OPS for statement in pattern.statements):
        return pattern
    smaller = without_spare_members(pattern)
    if smaller.id == pattern.id or (_is_inconsistent(pattern) and not _is_inconsistent(smaller)):
        return pattern
    return smaller


def _is_inconsistent(pattern: Pattern) -> bool:
    """Whether the statements of the pattern are inconsistent, whatever values its literals have."""

    def named(name: Name) -> Name:
        if not name.is_variable:
            return name
        term = iri(_BASE + name.term[1:])
        return Name(name.sort, literal("", term) if name.sort == Sort.LITERAL else term)

    statements = [*pattern.statements, *instance_of(pattern.unsatisfiable, SOMEONE)]
    return Reasoner(Declarations(), "own").is_inconsistent([renamed(statement, named) for statement in statements])


def _added(one: Mapping[str, int | None], other: Mapping[str, int | None]) -> dict[str, int | None]:
    return {name: None if a is None or (b := other[name]) is None else a + b for name, a in one.items()}
