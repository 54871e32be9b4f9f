"""The plan as a catalogue holds it: which statements are wrong, in the order in which to mend them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from miner.owl.forms import Form, Name, Tree
from miner.rdf.terms import Triple

Sentence: TypeAlias = tuple[str | Tree, ...]
"""Words, with names and statements between them, so that each reader can be shown those in their own way."""


@dataclass(frozen=True)
class PlanStep:
    """One decision. It counts only what the steps before it leave."""

    kind: Literal["axioms", "assertions"]
    action: Sentence
    evidence: Sentence
    cleared: int
    """Justifications; in a plan for a graph without contradictions, unsatisfiable classes and properties."""
    left: int
    """After this step there are at most so many."""
    is_certain: bool = True
    """False if the evidence cannot tell this step from its alternative."""
    alternative: Sentence = ()
    axioms: tuple[Form, ...] = ()
    """Those that it drops or weakens, as they are stated now."""
    replacements: tuple[Form, ...] = ()
    """What it puts in their place."""
    assertions: int = 0
    examples: tuple[Triple, ...] = ()
    select: str | None = None
    """Lists the assertions, as ?s ?p ?o."""


@dataclass(frozen=True)
class Equivalence:
    """Named classes, or properties, that the schema makes equivalent without saying so."""

    members: tuple[Name, ...]
    axioms: tuple[Form, ...]
    """These make them so."""


def spelled(sentence: Sentence, spell: Callable[[Tree], str]) -> str:
    """The sentence as text.

    >>> from miner.owl.forms import Sort
    >>> spelled(("Widen the domain of ", Name(Sort.PROPERTY, "<city>"), "."), lambda name: name.term)
    'Widen the domain of <city>.'
    """
    return "".join(part if isinstance(part, str) else spell(part) for part in sentence)
