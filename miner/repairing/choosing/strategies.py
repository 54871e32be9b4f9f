"""Which positions each strategy fixes. Positions of one block score alike, so a block is chosen as a whole."""

import heapq
from collections.abc import Callable, Sequence
from random import Random

from miner.repairing.choosing.cover import Cover
from miner.repairing.fixing.fixes import Position


def greedy(cover: Cover[Position], has_evident_fix: Callable[[Position], bool]) -> None:
    """Product by product, the first positions that an existing individual can take; or else the cheapest.

    Where costs differ, having such a fix does not make a dearer position go before a cheaper one.
    """
    for demand in cover.unmet():
        groups = [cover.missing(group) for group in sorted(cover.demands[demand], key=cover.price)]
        limit = _unit_cost(cover, groups[0][0])
        eligible = (blocks for blocks in groups if _unit_cost(cover, blocks[0]) <= limit)
        evident = (blocks for blocks in eligible if all(has_evident_fix(cover.blocks[block][0]) for block in blocks))
        cover.take(next(evident, groups[0]))


def at_random(cover: Cover[Position], random: Random) -> None:
    """Product by product, any positions. The less one costs, the likelier it is."""
    for demand in cover.unmet():
        groups = [cover.missing(group) for group in cover.demands[demand]]
        [blocks] = random.choices(groups, [1 / _unit_cost(cover, blocks[0]) for blocks in groups])
        cover.take(blocks)


def rank(cover: Cover[Position], justifications: Sequence[float], has_evident_fix: Callable[[Position], bool]) -> None:
    """Product by product, the fix that leaves fewest justifications. Evidence for a fix settles a tie."""
    for demand in cover.unmet():
        while not cover.is_met(demand):
            blocks = [block for group in cover.demands[demand] for block in cover.missing(group)]
            scores = [_score(cover, block, justifications) for block in blocks]
            highest = max(scores)
            best = [block for block, score in zip(blocks, scores, strict=True) if score == highest]
            evident = (block for block in best if len(best) > 1 and has_evident_fix(cover.blocks[block][0]))
            cover.take([next(evident, best[0])])


def mcd(cover: Cover[Position], justifications: Sequence[float]) -> None:
    """Always the position that is in most justifications of the whole graph."""
    queue = [(-_score(cover, block, justifications), block) for block in range(len(cover.blocks))]
    heapq.heapify(queue)
    while queue:
        # Scores only fall, so one that is still what it was is still the highest.
        former, block = heapq.heappop(queue)
        if (score := _score(cover, block, justifications)) == -former:
            cover.take([block])
        elif score:
            heapq.heappush(queue, (-score, block))


def _score(cover: Cover[Position], block: int, justifications: Sequence[float]) -> float:
    return cover.degree(block, justifications) / _unit_cost(cover, block)


def _unit_cost(cover: Cover[Position], block: int) -> float:
    return cover.costs[block] / len(cover.blocks[block])
