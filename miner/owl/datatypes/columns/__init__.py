"""Literals by the column: what `value_of` and `memberships` say of one literal, for Arrow arrays of them."""

from miner.owl.datatypes.columns.classes import alike
from miner.owl.datatypes.columns.keys import value_keys

__all__ = ["alike", "value_keys"]
