"""Which features occur together: on one individual (a local type; Tran et al., 2020), and on one pair (a bundle)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import run_starts
from miner.modules.stars import Feature, Numbers, Stars, distinct, first_few
from miner.rdf.terms import Term

_CODE = np.dtype(">u4")  # big-endian, so that sets sort as their bytes do


@dataclass(frozen=True)
class FeatureSets:
    """Different sets of feature numbers, each packed into one binary value."""

    packed: pa.Array

    def __len__(self) -> int:
        return len(self.packed)

    @staticmethod
    def of(group: Numbers, feature: Numbers) -> "FeatureSets":
        """The sets of features that the groups have."""
        width = int(feature.max(initial=0)) + 1
        group, feature = np.divmod(distinct(group * width + feature), width)
        return FeatureSets(pc.unique(_packed(np.append(run_starts(group), len(group)), feature)))

    @staticmethod
    def merged(parts: Iterable[tuple["FeatureSets", Numbers]]) -> "FeatureSets":
        """The sets of all parts in sorted order, with each part's features given the numbers that come with it."""
        renumbered = []
        for sets, numbers in parts:
            bounds, feature = sets._unpacked()
            renumbered.append(_packed(bounds, numbers[feature]))
        return FeatureSets(pc.unique(pa.chunked_array(renumbered, pa.large_binary())).sort())

    def _unpacked(self) -> tuple[Numbers, Numbers]:
        if not len(self):
            return np.zeros(1, np.int64), np.zeros(0, np.int64)
        _, offsets, data = self.packed.buffers()
        bounds = np.frombuffer(offsets, np.int64)[self.packed.offset :][: len(self) + 1] // _CODE.itemsize
        feature = np.frombuffer(data, _CODE, count=bounds[-1])[bounds[0] :]
        return bounds - bounds[0], feature.astype(np.int64)

    def __iter__(self) -> Iterator[list[int]]:
        return (np.frombuffer(value, _CODE).tolist() for value in self.packed.to_pylist())

    def chunks(self, size: int) -> list["FeatureSets"]:
        return [FeatureSets(self.packed[start : start + size]) for start in range(0, len(self), size)]

    def holders(self) -> dict[int, int]:
        """For each feature, a bit for every set that has it."""
        bounds, feature = self._unpacked()
        order = np.argsort(feature, kind="stable")
        holder, starts = np.repeat(np.arange(len(self)), np.diff(bounds))[order], run_starts(feature[order])
        masks = {}
        for number, sets in zip(feature[order][starts].tolist(), np.split(holder, starts[1:]), strict=False):
            bits = np.zeros(len(self), dtype=bool)
            bits[sets] = True
            masks[number] = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        return masks


def _packed(bounds: Numbers, feature: Numbers) -> pa.Array:
    buffers = [None, pa.py_buffer(bounds.astype(np.int64) * _CODE.itemsize), pa.py_buffer(feature.astype(_CODE))]
    return pa.Array.from_buffers(pa.large_binary(), len(bounds) - 1, buffers)


@dataclass(frozen=True)
class Census:
    features: Sequence[Feature]
    literals: dict[str, list[Term]]
    local_types: FeatureSets
    bundles: FeatureSets
    """Only those of two features or more."""


def take_census(stars: Stars) -> Census:
    is_link = np.array([feature.has_neighbour for feature in stars.features], dtype=bool)[stars.feature]
    is_shared = is_link & (np.bincount(stars.pair, minlength=1)[stars.pair] > 1)
    bundles = FeatureSets.of(stars.pair[is_shared], stars.feature[is_shared])
    return Census(stars.features, stars.literals, FeatureSets.of(stars.root, stars.feature), bundles)


def merge_censuses(parts: Sequence[Census]) -> Census:
    """The census of the whole graph. It does not depend on how that was split."""
    features = sorted({feature for part in parts for feature in part.features})
    position = {feature: at for at, feature in enumerate(features)}
    numbers = [np.array([position[feature] for feature in part.features], dtype=np.int64) for part in parts]
    cells = {cell for part in parts for cell in part.literals}
    literals = first_few({cell: [term for part in parts for term in part.literals.get(cell, ())] for cell in cells})
    local_types = FeatureSets.merged(zip((part.local_types for part in parts), numbers, strict=True))
    bundles = FeatureSets.merged(zip((part.bundles for part in parts), numbers, strict=True))
    return Census(features, literals, local_types, bundles)
