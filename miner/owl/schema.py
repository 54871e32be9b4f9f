"""The logical content of a schema."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from miner.owl.forms import Form
from miner.rdf.terms import Term, Triple


@dataclass(frozen=True)
class Declarations:
    """What the schema says of properties without it being an axiom. It holds for every subset of the axioms."""

    data_properties: frozenset[Term] = frozenset()
    """Declared as datatype properties, or given a data range, and not declared as object properties."""
    annotation_properties: frozenset[Term] = frozenset()
    guarded_properties: frozenset[Term] = frozenset()
    """Declared as datatype properties, or given any range: on these an ill-typed literal is a contradiction."""


@dataclass(frozen=True)
class Schema:
    axioms: Mapping[Form, tuple[Triple, ...]]
    """Each axiom once, in an order that does not depend on that of the triples, with the triples that spell it."""
    declarations: Declarations = field(default_factory=Declarations)
    has_unread_axioms: bool = False
    """Whether there are more axioms, which are malformed, or give a built-in term such as `rdf:type` a meaning."""
