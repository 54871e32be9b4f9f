"""The marks by which a source tells the individuals that may be the site of a local clash (`Screen`).

A clash needs all of its premises. For two of them, one bit records which kinds can lead to the first, and which to the
second. Bits may be shared, and premises left out: either only makes more suspects.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import reduce
from itertools import count
from operator import or_
from typing import TypeVar

from miner.reasoning.program import Program
from miner.reasoning.rules import LITERAL, NAMED, THING, Predicate, Y
from miner.relevance.influence import Influence, influence, link_influence, pair_step, predicates_of
from miner.sources.protocol import Kind, Marks, Side

N = TypeVar("N", bound=Hashable)
_BITS = 64


def make_screen(local: Program, pairs: Program, kinds: Collection[Kind]) -> dict[Kind, Marks]:
    """Marks for the kinds that matter to the rules about one individual, or to those about a pair."""
    bits = count()
    free = free_predicates(local)
    clashes = [
        [atom.predicate for atom in rule.body if atom.predicate not in free] for rule in local.rules if not rule.head
    ]
    always = 0 if all(clashes) else 1 << next(bits)
    has, opposes = _marks(influence(local.rules), list(filter(None, clashes)), bits)
    pair_clashes = [
        [(atom.predicate, turned ^ (atom.args[0] == Y)) for atom in rule.body]
        for rule in pairs.rules
        if not rule.head
        for turned in (False, True)
    ]
    pair_has, pair_opposes = _marks(link_influence(pairs.rules), pair_clashes, bits)

    screen = {}
    for kind in kinds:
        given = local.consumed.intersection(predicates_of(local, kind, bridging=False))
        step = pair_step(pairs, kind)
        link = None if step is None else (step, kind.side == Side.IN)
        if given or link:
            screen[kind] = Marks(
                reduce(or_, (has.get(p, 0) for p in given), always | (pair_has.get(link, 0) if link else 0)),
                reduce(or_, (opposes.get(p, 0) for p in given), always | (pair_opposes.get(link, 0) if link else 0)),
            )
    return screen


def free_predicates(program: Program) -> set[Predicate]:
    """The predicates that may hold without any assertion."""
    return {THING, LITERAL, NAMED} | {atom.predicate for rule in program.firing(()) for atom in rule.head}


def _marks(
    graph: Influence[N], clashes: Sequence[Sequence[N]], bits: Iterable[int]
) -> tuple[dict[N, int], dict[N, int]]:
    """The premises that most clashes share get the bits, so that few are needed."""
    popularity = Counter(premise for clash in clashes for premise in clash)
    numbers = iter(bits)
    has: dict[N, int] = defaultdict(lambda: 1 << next(numbers) % _BITS)
    opposes: dict[N, int] = defaultdict(int)
    for clash in clashes:
        ranked = sorted(clash, key=popularity.__getitem__)
        opposes[ranked[0]] |= has[ranked[-1]]
    return graph.inherited(has), graph.inherited(opposes)
