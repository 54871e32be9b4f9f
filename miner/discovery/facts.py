"""The nodes and facts of a saturation on columns, and the record of its inferences."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from miner.indexing import NONE, Mask, Numbers, components, numbered, order_of, positions, present, run_starts, spread
from miner.reasoning.rules import Predicate


class TooLarge(Exception):
    """The saturation has used up what it is allowed."""


class Nature(NamedTuple):
    """What some nodes are from the start. The flags are those of `reasoning/saturation.py`."""

    predicates: Sequence[Predicate]
    is_data: bool = False
    is_value: bool = False
    is_representative: bool = False
    is_witness: bool = False


class Nodes:
    """Each node has a nature, and an owner among whose nodes it is the only one of that nature."""

    def __init__(self, natures: dict[Hashable, Nature], capacity: int) -> None:
        self.number = {key: at for at, key in enumerate(natures)}
        self.natures, self._capacity = len(natures), capacity
        flags = np.array([nature[1:] for nature in natures.values()], np.bool_)
        self.nature_is_data, self._is_value, self._is_representative, self.nature_is_witness = flags.T
        self._bounds = np.cumsum([0, *(len(nature.predicates) for nature in natures.values())])
        self._predicates = np.array([p for nature in natures.values() for p in nature.predicates], np.int64)
        self._keys, self._announced = SortedMap(), 0
        self.nature, self.module, self.anchor, self.merged = np.zeros((4, 0), np.int64)
        """The anchor of a witness is the node of the graph from which it descends. `merged` is the node that has
        taken a node's place, or itself."""
        self.is_many = np.zeros(0, np.bool_)
        """The node stands for several, which may or may not be equal."""

    def of(
        self,
        nature: Numbers,
        owner: Numbers,
        module: Numbers,
        anchor: Numbers | int = NONE,
        is_many: Mask | bool = False,
    ) -> Numbers:
        """These nodes. Those that are new get the module, the anchor and the flag."""
        node, new = self._keys.numbers(key := owner * self.natures + nature, len(self.nature))
        if len(self.nature) + len(new) > self._capacity:
            raise TooLarge
        if len(new):
            self._keys.insert(key[new], node[new])
            self.nature, self.module = np.append(self.nature, nature[new]), np.append(self.module, module[new])
            self.anchor = np.append(self.anchor, np.where(np.equal(anchor, NONE), node, anchor)[new])
            self.merged = np.append(self.merged, node[new])
            self.is_many = np.append(self.is_many, np.broadcast_to(is_many, len(node))[new])
        return np.asarray(self.merged[node])

    def merge(self, one: Numbers, other: Numbers) -> Numbers:
        """Put one node that stands for many in the place of these pairs. Return the nodes that are replaced."""
        number, firsts = numbered(both := np.append(one, other))
        members, pairs = both[firsts], (number[: len(one)], number[len(one) :])
        group = components(len(members), pairs)
        order = order_of(group, self.is_witness(members).view(np.int8), (~self.is_many[members]).view(np.int8))
        leader = members[order[run_starts(group[order])]]
        single = leader[~self.is_many[leader]]
        owner = -1 - self._capacity - single
        leader[~self.is_many[leader]] = self.of(
            self.nature[single], owner, self.module[single], self.anchor[single], True
        )
        self.merged[members] = leader[group]
        self.merged = self.merged[self.merged]
        return np.asarray(members[members != leader[group]])

    def is_data(self, node: Numbers) -> Mask:
        return np.asarray(self.nature_is_data[self.nature[node]])

    def is_value(self, node: Numbers) -> Mask:
        return np.asarray(self._is_value[self.nature[node]])

    def is_representative(self, node: Numbers) -> Mask:
        return np.asarray(self._is_representative[self.nature[node]])

    def is_witness(self, node: Numbers) -> Mask:
        return np.asarray(self.nature_is_witness[self.nature[node]])

    def announce(self) -> tuple[Numbers, Numbers]:
        """The predicates that hold from the start of the nodes made since the last call, as (predicate, node)."""
        nature = self.nature[self._announced :]
        which, found = spread(self._bounds[nature], self._bounds[nature + 1])
        first, self._announced = self._announced, len(self.nature)
        return self._predicates[found], first + which


class Atoms(NamedTuple):
    predicate: Numbers
    x: Numbers
    y: Numbers


class Found(NamedTuple):
    """Facts, each as seen from one of its nodes. A unary fact has that node at its other end too."""

    which: Numbers
    """The question that it answers."""
    fact: Numbers
    predicate: Numbers
    is_turned: Mask
    other: Numbers

    def where(self, rows: Mask) -> "Found":
        return Found._make(column[rows] for column in self)


class Facts:
    """Facts are numbered as they come. Each is filed under both its nodes, in one sorted column."""

    def __init__(self, is_binary: Mask) -> None:
        self.is_binary, self._labels = is_binary, 2 * len(is_binary)
        self.capacity = 1 << (62 - self._labels.bit_length()) // 2
        """Of nodes."""
        self._filed, self._count = SortedMap(), 0

    def __len__(self) -> int:
        return self._count

    def add(self, predicate: Numbers, x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
        """The number of each fact; and the positions of the new ones, in the order of their numbers."""
        fact, new = self._filed.numbers(self._key(x, 2 * predicate, y), self._count)
        self._count += len(new)
        binary = new[self.is_binary[predicate[new]]]
        keys = self._key(x[new], 2 * predicate[new], y[new]), self._key(y[binary], 2 * predicate[binary] + 1, x[binary])
        self._filed.insert(np.concatenate(keys), fact[np.append(new, binary)])
        return fact, new

    def about(
        self, node: Numbers, predicate: Numbers | None = None, is_turned: bool = False, other: Numbers | None = None
    ) -> tuple[Numbers, Numbers]:
        """The range in which the facts of this description are filed."""
        if predicate is None:
            return self._filed.spans(self._key(node, 0, 0), self._labels * self.capacity)
        low = self._key(node, 2 * predicate + is_turned, 0 if other is None else other)
        return self._filed.spans(low, self.capacity if other is None else 1)

    def within(self, starts: Numbers, stops: Numbers) -> Found:
        which, at = spread(starts, stops)
        rest, other = np.divmod(self._filed.keys[at], self.capacity)
        label = rest % self._labels
        return Found(which, self._filed.values[at], label >> 1, label & 1 == 1, other)

    def forget(self, is_replaced: Mask) -> None:
        """Take the facts about these nodes out of the file. Their numbers are not given again."""
        rest, other = np.divmod(self._filed.keys, self.capacity)
        stays = ~is_replaced[rest // self._labels] & ~is_replaced[other]
        self._filed.keys, self._filed.values = self._filed.keys[stays], self._filed.values[stays]

    def _key(self, x: Numbers, label: Numbers | int, y: Numbers | int) -> Numbers:
        return np.asarray((x * self._labels + label) * self.capacity + y)


class Derivations(NamedTuple):
    """`reasoning.proof.Proof` as columns. An inference without conclusions is a clash."""

    facts: int
    leaf: Numbers
    """For each inference, the edge that it states, or `NONE`."""
    is_particular: Mask
    """For each inference: its axiom names an individual or a literal."""
    premises: tuple[Numbers, Numbers]
    """Pairs of an inference and a fact."""
    conclusions: tuple[Numbers, Numbers]
    guessed: Numbers
    """The modules in which a rule fired that only bounds its axiom. Their justifications may need any edge."""


class SortedMap:
    def __init__(self) -> None:
        self.keys, self.values = np.zeros((2, 0), np.int64)

    def insert(self, keys: Numbers, values: Numbers) -> None:
        if not len(keys):
            return
        order = np.argsort(keys)
        places = np.searchsorted(self.keys, keys[order]) + np.arange(len(keys))
        is_old = ~present(len(self.keys) + len(keys), places)

        def merged(old: Numbers, new: Numbers) -> Numbers:
            both = np.empty(len(is_old), np.int64)
            both[is_old], both[places] = old, new[order]
            return both

        self.keys, self.values = merged(self.keys, keys), merged(self.values, values)

    def numbers(self, keys: Numbers, start: int) -> tuple[Numbers, Numbers]:
        """The value of each key, and a number from `start` on for each that has none, with its first position."""
        which, firsts = numbered(keys)
        found = positions(self.keys, keys[firsts])
        new = np.flatnonzero(found == NONE)
        numbers = np.empty(len(firsts), np.int64)
        numbers[found != NONE], numbers[new] = self.values[found[found != NONE]], start + np.arange(len(new))
        return numbers[which], firsts[new]

    def spans(self, lows: Numbers, width: int) -> tuple[Numbers, Numbers]:
        """Where the keys from each of these up to `width` more start and stop. A search in order stays in the cache."""
        order, (starts, stops) = np.argsort(lows), np.empty((2, len(lows)), np.int64)
        starts[order] = np.searchsorted(self.keys, ordered := lows[order])
        if width == 1 and len(self.keys):
            return starts, starts + (self.keys.take(starts, mode="clip") == lows)
        stops[order] = np.searchsorted(self.keys, ordered + width)
        return starts, stops
