"""Proofs of many modules at once. Each leaf has a bit for every *world* that it is in.

Leaves 0 and 1 clash here, but no world has them both:

>>> proof = [Inference((), (10,), leaf=0), Inference((), (11,), leaf=1), Inference((10, 11), ())]
>>> len(within_worlds(proof, {0: 0b01, 1: 0b11})), len(within_worlds(proof, {0: 0b01, 1: 0b10}))
(3, 0)
"""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import TypeAlias

from miner.reasoning.proof import Fact, Inference, Leaf, Proof

WorldBits: TypeAlias = int
"""A bit for each world. Leaves that share no world are never combined."""

EVERYWHERE: WorldBits = -1


def within_worlds(proof: Proof, worlds: Mapping[Leaf, WorldBits]) -> list[Inference]:
    """The inferences that can fire, and lead to a clash, in one and the same world."""
    premises, conclusions = [i.premises for i in proof], [i.conclusions for i in proof]
    fires = _closure(premises, conclusions, [worlds.get(inference.leaf, EVERYWHERE) for inference in proof])
    return [inference for inference, where in zip(proof, _closure(conclusions, premises, fires), strict=True) if where]


def _closure(
    needs: Sequence[Sequence[Fact]], gives: Sequence[Sequence[Fact]], allowed: Sequence[WorldBits]
) -> list[WorldBits]:
    """For each step, those of its allowed worlds in which all that it needs is given."""
    users: dict[Fact, list[int]] = defaultdict(list)
    for step, facts in enumerate(needs):
        for fact in facts if allowed[step] else ():
            users[fact].append(step)
    holds: dict[Fact, WorldBits] = defaultdict(int)
    taken, is_waiting = [0] * len(needs), [not facts for facts in needs]
    queue = deque(step for step, facts in enumerate(needs) if not facts)
    while queue:
        is_waiting[step := queue.popleft()] = False
        taken[step] = where = reduce(and_, map(holds.__getitem__, needs[step]), allowed[step])
        for fact in gives[step] if where else ():
            if (more := holds[fact] | where) != holds[fact]:
                holds[fact] = more
                for user in users[fact]:
                    if not is_waiting[user]:
                        is_waiting[user] = True
                        queue.append(user)
    return taken


def told_apart(leaves: Sequence[Leaf], worlds: Mapping[Leaf, WorldBits], limit: int) -> list[list[Leaf]] | None:
    """The largest sets of these leaves that some world has; None if over `limit` worlds differ in them.

    >>> told_apart([0, 1, 2, 3], {0: 0b011, 1: 0b001, 2: 0b100}, limit=10)
    [[0, 1, 3], [2, 3]]
    """
    groups = [reduce(or_, worlds.values(), 1)]
    for bits in (worlds[leaf] for leaf in leaves if leaf in worlds):
        if len(groups := [part for group in groups for part in (group & bits, group & ~bits) if part]) > limit:
            return None
    sets = [{leaf for leaf in leaves if worlds.get(leaf, EVERYWHERE) & group} for group in groups]
    return [sorted(some) for some in sets if not any(some < other for other in sets)]
