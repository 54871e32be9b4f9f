"""A round of an update-based strategy."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from math import prod
from random import Random
from typing import TypeAlias

from miner.counting.listing import Product
from miner.rdf.terms import is_literal
from miner.repairing.choosing import strategies
from miner.repairing.choosing.cover import Cover
from miner.repairing.choosing.optimum import take_cheapest
from miner.repairing.fixing.fixes import Position
from miner.repairing.repair_result import Fix, Strategy
from miner.repairing.round import Round, least_deletion

NO_UPDATE = "no sound update: fell back to deletion"
_COST_OF_RETYPING = 0.001
"""It loses nothing, so it goes before any other fix."""

Demand: TypeAlias = tuple[Product, list[tuple[Position, ...]]]
Fixing: TypeAlias = Callable[[Position, Position], Fix]
"""Is given a position as it was chosen, and as it stands once the other position of its assertion is fixed."""


def update(round: Round, strategy: Strategy, random: Random) -> None:
    """Break every product of the round: by deletion where no position is left to fix, and else as the strategy says."""
    demands = [(one, round.positions.of(one, round.protection.changeable(one))) for one in round.products]
    deletion = least_deletion([product for product, groups in demands if not groups], round.protection, round.cost)
    round.delete(deletion, NO_UPDATE)
    if gone := deletion.needed:
        demands = [
            (product, [tuple(position for position in group if position.assertion not in gone) for group in groups])
            for product, groups in demands
            if not any(all(triple in gone for triple in group) for group in product)
        ]

    chosen = _choose(round, demands, strategy, random)
    places = {triple: list(some) for triple, some in groupby(sorted(chosen), key=lambda position: position.assertion)}
    surroundings = round.fixer.surroundings
    surroundings.leaving.update(places)
    # A fixed assertion keeps its other end. Show that to all fixes, with a fresh individual at the end that changes.
    for positions in places.values():
        surroundings.add(_fixed(round, positions, lambda _, now: round.fixer.fresh(now))[-1].new)

    fix_of = _fixing(round, sorted(chosen), strategy, random)
    for triple, positions in places.items():
        fixes = _fixed(round, positions, fix_of)
        surroundings.add(fixes[-1].new)
        round.draft.record(fixes, round.causes.witness(chosen[positions[0]], triple, surroundings.leaving))


def _fixed(round: Round, positions: Sequence[Position], fix_of: Fixing) -> list[Fix]:
    """The fixes of one or both positions of an assertion, the second made to the outcome of the first."""
    fixes, current = [], positions[0].assertion
    for position in positions:
        if is_literal(position.term):
            fixes.append(round.positions.retyping(position, current))
        else:
            fixes.append(fix_of(position, position._replace(assertion=current)))
        current = fixes[-1].new or current
    return fixes


def _choose(round: Round, demands: Sequence[Demand], strategy: Strategy, random: Random) -> dict[Position, Product]:
    """The positions to fix, each with a product that needs it."""

    def cost(position: Position) -> float:
        return _COST_OF_RETYPING if is_literal(position.term) else round.cost(position.assertion)

    @cache
    def has_evident_fix(position: Position) -> bool:
        return is_literal(position.term) or any(round.fixer.evident(position))

    cover = Cover((groups for _, groups in demands), cost)
    if strategy in ("greedy", "rank"):
        round.fixer.prepare(block[0] for block in cover.blocks)
    match strategy:
        case "greedy":
            strategies.greedy(cover, has_evident_fix)
        case "random":
            strategies.at_random(cover, random)
        case "rank":
            strategies.rank(cover, list(_justifications(round, demands)), has_evident_fix)
        case "mcd":
            strategies.mcd(cover, list(_justifications(round, demands)))
        case _:
            take_cheapest(cover)
    return {position: demands[demand][0] for position, demand in cover.put_back().items()}


def _justifications(round: Round, demands: Sequence[Demand]) -> Iterator[float]:
    """The weight of each demand: its justifications, estimated from its first conflict, per choice of positions."""
    for product, groups in demands:
        causes = len(round.causes.of(group[0] for group in product)) or 1
        yield causes * prod(map(len, product)) / prod(map(len, groups))


def _fixing(round: Round, positions: Sequence[Position], strategy: Strategy, random: Random) -> Fixing:
    """How the strategy fixes those of these positions that hold an individual."""
    fixer = round.fixer
    if strategy == "trivial":
        return lambda _, now: fixer.fresh(now)
    if strategy == "random":
        drawn = fixer.draw([position for position in positions if not is_literal(position.term)], random)
        return lambda chosen, now: fixer.first_sound(now, drawn[chosen])
    fixer.prepare(positions)
    return lambda _, now: fixer.best(now)
