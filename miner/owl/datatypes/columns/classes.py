"""Sorting literals into a few classes that no given range tells apart."""

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from miner.owl.datatypes.ranges import atomic_range, memberships
from miner.owl.datatypes.values import NoValue, value_of
from miner.owl.forms import Tree
from miner.rdf.terms import Term


def alike(literals: pa.Array, ranges: Sequence[Tree]) -> tuple[NDArray[np.int64], list[Term]]:
    """A class number for each literal, and one literal of each class."""
    atomic = [atomic_range(tree) for tree in ranges]
    encoded = literals.dictionary_encode()
    classes: dict[Hashable, tuple[int, Term]] = {}
    numbers = []
    for literal in encoded.dictionary.to_pylist():
        value = value_of(literal)
        verdict = value if isinstance(value, NoValue) else tuple(memberships(atomic, value))
        numbers.append(classes.setdefault(verdict, (len(classes), literal))[0])
    return np.array(numbers, np.int64)[encoded.indices.to_numpy()], [literal for _, literal in classes.values()]
