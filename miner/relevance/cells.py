"""Sorting literals into cells: those of one cell are alike to every axiom, unless it compares them with each other.

>>> from miner.owl.forms import Name, Sort
>>> from miner.rdf.terms import literal
>>> from miner.rdf.vocabulary import XSD
>>> cells = Cells([Name(Sort.DATATYPE, XSD.integer), Name(Sort.DATATYPE, XSD.date)], guarded={"<age>"})
>>> [cells.of("<age>", literal(text, XSD.byte)) for text in ("7", "8", "old")]
['in 10', 'in 10', 'ill-typed']
"""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import NONE, Numbers, numbered
from miner.owl import datatypes
from miner.owl.datatypes.columns import alike, value_keys
from miner.owl.forms import Tree
from miner.rdf.terms import Term
from miner.reasoning.value_cases import literal_key

ILL_TYPED = "ill-typed"
"""The cell of a literal that is a contradiction by itself."""
UNKNOWN = "unknown"
"""The cell of a literal that may stand for any value. One that an axiom names has a longer name, which starts alike."""


@dataclass(frozen=True)
class Cells:
    ranges: Sequence[Tree]
    """The atomic data ranges of the axioms."""
    guarded: Collection[Term]
    """The properties on which an ill-typed literal is a contradiction."""
    named: Sequence[Term] = ()
    """The literals that the axioms name. Each has a cell to itself, and the other spellings of its value have one."""

    def of(self, prop: Term, literal: Term) -> str:
        value = datatypes.value_of(literal)
        if value is datatypes.ILL_TYPED and prop in self.guarded:
            return ILL_TYPED
        named = self.spellings.get(literal_key(literal), ()) if self.named else ()
        if value is datatypes.ILL_TYPED or value is datatypes.OPAQUE:
            return f"{UNKNOWN} {literal}" if named else UNKNOWN
        if named:
            return f"is {literal}" if literal in named else f"equals {named[0]}"
        inside = datatypes.memberships(map(datatypes.atomic_range, self.ranges), value)
        return "in " + "".join(["01"[is_inside] for is_inside in inside])

    def classes(self, literals: pa.Array) -> tuple[Numbers, list[Term]]:
        """A number for each literal, and a literal for each number that is in the same cell on every property."""
        numbers, examples = alike(literals, self.ranges)
        if not self.named:
            return numbers, examples
        named = pa.array(self.named, pa.string())
        found = pc.index_in(literals, named), pc.index_in(value_keys(literals), value_keys(named))
        numbers, firsts = numbered(numbers, *(column.fill_null(NONE).to_numpy() for column in found))
        return numbers, literals.take(firsts).to_pylist()

    @cached_property
    def spellings(self) -> dict[Hashable, list[Term]]:
        """The named literals, by their value."""
        found: dict[Hashable, list[Term]] = {}
        for literal in self.named:
            found.setdefault(literal_key(literal), []).append(literal)
        return found
