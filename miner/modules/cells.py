"""Sorting literals into cells: those of one cell are alike to every axiom that neither names nor compares them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from miner.owl import datatypes
from miner.owl.datatypes.ranges import Range
from miner.owl.forms import Tree
from miner.rdf.terms import Term


@dataclass(frozen=True)
class Cells:
    ranges: Sequence[Tree]
    """The atomic data ranges of the axioms."""
    guarded: Collection[Term]
    """The properties on which an ill-typed literal is a contradiction."""

    def name(self, literal: Term, *, is_guarded: bool) -> str:
        value = datatypes.value_of(literal)
        if value is datatypes.ILL_TYPED:
            return "ill-typed" if is_guarded else "ill-typed, unguarded"
        if value is datatypes.OPAQUE:
            return "opaque"
        return "in " + "".join(["01"[inside] for inside in datatypes.memberships(self._read, value)])

    def of(self, prop: Term, literal: Term) -> str:
        return self.name(literal, is_guarded=prop in self.guarded)

    @cached_property
    def _read(self) -> list[Range]:
        return list(map(datatypes.atomic_range, self.ranges))
