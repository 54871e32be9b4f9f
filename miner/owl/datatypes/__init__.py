"""Literals by value: OWL 2's datatype map, and the other atomic types of XSD 1.1.

An *atomic range* is a built-in datatype, or a restriction of one by facets.
"""

from miner.owl.datatypes.cell_samples import relaxed, samples
from miner.owl.datatypes.ranges import atomic_range, contains, is_atomic, memberships
from miner.owl.datatypes.values import ILL_TYPED, OPAQUE, value_of

__all__ = [
    "ILL_TYPED",
    "OPAQUE",
    "atomic_range",
    "contains",
    "is_atomic",
    "memberships",
    "relaxed",
    "samples",
    "value_of",
]
