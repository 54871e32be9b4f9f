"""Modules with their names left out, each different one once.

A *world* is a set of pieces. A piece says that a numbered node has a feature, and for a bridge where it ends. So the
local type {a Ship, has a birth place} is a world, which may be that of a million individuals:

>>> from miner.sources.protocol import Side
>>> pieces = [Piece(0, Feature(Side.CLASS, "<Ship>")), Piece(0, Feature(Side.OUT, "<birthPlace>"))]
>>> worlds = Worlds.of(pieces, module=np.array([0, 0, 1, 2, 2]), piece=np.array([0, 1, 1, 1, 0]))
>>> list(worlds), [bin(holders) for holders in worlds.holders().values()]
([[0, 1], [1]], ['0b1', '0b11'])
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.assertions.table import Feature
from miner.indexing import (
    NONE,
    Mask,
    Numbers,
    distinct,
    numbered,
    numbered_sets,
    order_of,
    packed,
    packed_sets,
    unpacked,
)


class Piece(NamedTuple):
    node: int
    feature: Feature
    other: int = NONE
    """The node at which a bridge ends. Literals are numbered within their cell, in the order of their first use."""


@dataclass(frozen=True)
class Worlds:
    pieces: Sequence[Piece]
    """Sorted."""
    sets: pa.Array
    """For each world, the positions of its pieces, packed into one binary value."""

    def __len__(self) -> int:
        return len(self.sets)

    def __iter__(self) -> Iterator[list[int]]:
        bounds, piece = (column.tolist() for column in unpacked(self.sets))
        return (piece[start:stop] for start, stop in pairwise(bounds))

    @property
    def largest(self) -> int:
        """The most pieces that a world has."""
        return int(np.diff(unpacked(self.sets)[0]).max())

    @staticmethod
    def of(pieces: Sequence[Piece], module: Numbers, piece: Numbers) -> "Worlds":
        """The different sets of pieces that the modules have. `piece` is a position in `pieces`."""
        ordered, [position] = _sorted([pieces])
        once = distinct(module, piece := position[piece])
        return Worlds(ordered, packed_sets(module[once], piece[once])[1].unique())

    @staticmethod
    def merged(parts: Sequence["Worlds"]) -> "Worlds":
        """The worlds of all parts, in an order that does not depend on which part had them."""
        ordered, positions = _sorted([part.pieces for part in parts])
        sets = []
        for part, position in zip(parts, positions, strict=True):
            bounds, piece = unpacked(part.sets)
            sets.append(packed(bounds, position[piece]))
        return Worlds(ordered, pa.chunked_array(sets, pa.large_binary()).unique().sort())

    def pairs(self) -> tuple[Numbers, Numbers]:
        """Each world with each of its pieces."""
        bounds, piece = unpacked(self.sets)
        return np.repeat(np.arange(len(self)), np.diff(bounds)), piece

    def where(self, is_kept: Mask) -> "Worlds":
        return Worlds(self.pieces, self.sets.filter(is_kept))

    def grouped(self, is_shared: Callable[[Piece], bool], size: int) -> Iterator["Worlds"]:
        """In groups of at most `size` worlds, which have just the same pieces among those that must be shared."""
        world, piece = self.pairs()
        shared = np.array(list(map(is_shared, self.pieces)), np.bool_)[piece]
        group = numbered(numbered_sets(world[shared], piece[shared], len(self)))[0]
        for members in np.split(order_of(group), np.cumsum(np.bincount(group))[:-1]):
            for start in range(0, len(members), size):
                yield Worlds(self.pieces, self.sets.take(members[start : start + size]))

    def holders(self) -> dict[int, int]:
        """For each piece that occurs, in order, a bit for every world that has it."""
        world, piece = self.pairs()
        if len(self) == 1:
            return dict.fromkeys(piece.tolist(), 1)
        number, firsts = numbered(piece)
        bits = np.zeros((len(firsts), (len(self) + 7) // 8), np.uint8)
        np.bitwise_or.at(bits, (number, world >> 3), (1 << (world & 7)).astype(np.uint8))
        return {
            at: int.from_bytes(row.tobytes(), "little") for at, row in zip(piece[firsts].tolist(), bits, strict=True)
        }


def _sorted(lists: Sequence[Sequence[Piece]]) -> tuple[list[Piece], list[Numbers]]:
    """All the pieces, and for each list the positions of its own among them."""
    ordered = sorted({piece for pieces in lists for piece in pieces})
    position = {piece: at for at, piece in enumerate(ordered)}
    return ordered, [np.array([position[piece] for piece in pieces], np.int64) for pieces in lists]
