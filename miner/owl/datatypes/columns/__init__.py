"""Literals by the column: what `value_of` and `memberships` say of one literal, for Arrow arrays of them.

Kernels that release the GIL do the common cases. Whatever they are not sure of goes to the exact code, once for each
distinct literal.
"""

from miner.owl.datatypes.columns.keys import value_keys
from miner.owl.datatypes.columns.literal_classes import alike, ill_typed, other_than

__all__ = ["alike", "ill_typed", "other_than", "value_keys"]
