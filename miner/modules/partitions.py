"""Counting the ways to pick different members from several sets, without listing them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import factorial, prod
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Partition: TypeAlias = tuple[tuple[T, ...], ...]


def partitions(items: Sequence[T], fits: Callable[[tuple[T, ...]], bool] = bool) -> Iterator[Partition[T]]:
    """Each way to split the items into blocks that fit. A block that fits must still fit with fewer items."""
    if not items:
        yield ()
        return
    for blocks in partitions(items[:-1], fits):
        yield (*blocks, (items[-1],))
        for at, block in enumerate(blocks):
            if fits(larger := (*block, items[-1])):
                yield (*blocks[:at], larger, *blocks[at + 1 :])


def distinct_picks(items: Sequence[T], overlap: Callable[[tuple[T, ...]], bool]) -> Iterator[tuple[int, Partition[T]]]:
    """The terms of inclusion and exclusion over partitions, as (coefficient, blocks).

    The number of picks is the sum, over these terms, of the coefficient times the product of the sizes of the blocks'
    intersections. For two sets that is |A|·|B| − |A ∩ B|. `overlap` may rule out blocks whose intersection is empty.
    """
    for blocks in partitions(items, overlap):
        yield prod(_moebius(len(block)) for block in blocks), blocks


@cache
def _moebius(size: int) -> int:
    return factorial(size - 1) * (1 if size % 2 else -1)
