"""Factorised hitting sets. Nothing here knows of RDF.

A *demand* is a list of groups of items, and is met once all items of one of its groups are taken. Items that are in
the same groups are only ever worth taking together, so they are handled as one *block*.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from math import prod
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Cover(Generic[T]):
    """Demands, and the blocks that have been taken so far. Groups, blocks and demands are known by their numbers."""

    def __init__(self, demands: Iterable[Iterable[tuple[T, ...]]], cost: Callable[[T], float] = lambda _: 1.0) -> None:
        numbers: dict[tuple[T, ...], int] = {}
        self.demands = [list(dict.fromkeys(numbers.setdefault(g, len(numbers)) for g in groups)) for groups in demands]
        holders: dict[T, list[int]] = defaultdict(list)
        for items, group in numbers.items():
            for item in items:
                holders[item].append(group)
        by_groups: dict[tuple[int, ...], list[T]] = defaultdict(list)
        for item, groups in holders.items():
            by_groups[tuple(groups)].append(item)

        self.blocks = list(by_groups.values())
        self.costs = [sum(map(cost, items)) for items in self.blocks]
        self.groups: list[list[int]] = [[] for _ in numbers]
        self._groups_of = list(by_groups)
        for block, held_by in enumerate(self._groups_of):
            for group in held_by:
                self.groups[group].append(block)
        self._demands_of: list[list[int]] = [[] for _ in numbers]
        for demand, groups in enumerate(self.demands):
            for group in groups:
                self._demands_of[group].append(demand)

        self.taken: set[int] = set()
        self._left = [len(items) for items in numbers]

    def is_met(self, demand: int) -> bool:
        return not all(map(self._left.__getitem__, self.demands[demand]))

    def unmet(self) -> Iterator[int]:
        """Each demand that is not met by the time its turn comes."""
        return (demand for demand in range(len(self.demands)) if not self.is_met(demand))

    def missing(self, group: int) -> list[int]:
        return [block for block in self.groups[group] if block not in self.taken]

    def price(self, group: int) -> float:
        return sum(self.costs[block] for block in self.missing(group))

    def take(self, blocks: Iterable[int]) -> None:
        for block in blocks:
            self.taken.add(block)
            for group in self._groups_of[block]:
                self._left[group] -= len(self.blocks[block])

    def _release(self, block: int) -> None:
        self.taken.remove(block)
        for group in self._groups_of[block]:
            self._left[group] += len(self.blocks[block])

    def degree(self, block: int, weights: Sequence[float]) -> float:
        """How many open conflicts an item of this block is in, each with the weight of its demand.

        A conflict is a choice of one item from each group of a demand, and is open while none of those is taken.
        """
        return sum(
            weights[demand] * prod(self._left[other] for other in self.demands[demand] if other != group)
            for group in self._groups_of[block]
            for demand in self._demands_of[group]
        )

    def needing(self, block: int) -> int | None:
        """A demand that would no longer be met without this taken block."""
        whole = [group for group in self._groups_of[block] if not self._left[group]]
        self._release(block)
        demand = next((d for group in whole for d in self._demands_of[group] if not self.is_met(d)), None)
        self.take([block])
        return demand

    def put_back(self) -> dict[T, int]:
        """Release the needless blocks, the dearest first. Map each item still taken to a demand that needs it."""
        needed: dict[T, int] = {}
        for block in sorted(self.taken, key=lambda block: (-self.costs[block], block)):
            if (demand := self.needing(block)) is None:
                self._release(block)
            else:
                needed |= dict.fromkeys(self.blocks[block], demand)
        return needed
