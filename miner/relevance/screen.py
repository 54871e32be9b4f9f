"""The marks by which a source tells the individuals that may be the site of a local clash (`Screen`).

A clash needs all of its premises. For two of them, one bit records which kinds can lead to the first, and which to the
second. Bits may be shared, and premises left out: either only makes more candidates.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import reduce
from itertools import count
from operator import or_
from typing import NamedTuple, TypeVar

from miner.reasoning.program import Program
from miner.reasoning.rules import EQUAL, LITERAL, NAMED, THING, Atom, Predicate, Witness, Y
from miner.relevance.influence import Influence, influence, link_influence, pair_step, predicates_of
from miner.sources.protocol import ASKED, Kind, Marks, Side

N = TypeVar("N", bound=Hashable)
_BITS = ASKED.bit_length() - 1


class Screening(NamedTuple):
    marks: dict[Kind, Marks]
    serves: dict[Kind, int]
    """The bits of the clashes in which a kind can take part. It has `ASKED` if it can make a literal of another kind
    clash with a range, as a domain does that leads to a universal restriction. For its own literals,
    `OddLiterals.serves` must add that bit."""


def make_screen(local: Program, pairs: Program, kinds: Collection[Kind]) -> Screening:
    """For the kinds that matter to the rules about one individual, or to those about a pair."""
    bits, free = count(), free_predicates(local)
    bodies = [[atom.predicate for atom in rule.body] for rule in local.rules if not rule.head]
    always = 1 << next(bits) if any(map(free.issuperset, bodies)) else 0
    graph, of_data = influence(local.rules), local.predicates.of_data
    has, opposes, serves = _marks(graph, bodies, bits, free)
    odd = graph.leading_to(premise for body in bodies if of_data.issuperset(body) for premise in body)
    equating = graph.leading_to([EQUAL])  # An equality can bring any two premises together.
    serves |= dict.fromkeys(equating, 2**_BITS - 1)
    asked = odd | equating
    asked_of_values = _beyond_their_literal(local, graph, asked) if any(k.side == Side.VALUE for k in kinds) else asked
    pair_clashes = [
        [(atom.predicate, turned ^ (atom.args[0] == Y)) for atom in rule.body]
        for rule in pairs.rules
        if not rule.head
        for turned in (False, True)
    ]
    of_pairs = _marks(link_influence(pairs.rules), pair_clashes, bits)

    screening = Screening({}, {})
    for kind in kinds:
        given = local.consumed.intersection(predicates_of(local, kind, bridging=False))
        step = pair_step(pairs, kind)
        link = None if step is None else (step, kind.side == Side.IN)
        if given or link:
            *marks, served = (
                reduce(or_, (own.get(p, 0) for p in given), always | (paired.get(link, 0) if link else 0))
                for own, paired in zip((has, opposes, serves), of_pairs, strict=True)
            )
            is_asked = not (asked_of_values if kind.side == Side.VALUE else asked).isdisjoint(given)
            screening.marks[kind], screening.serves[kind] = Marks(*marks), served | ASKED * is_asked
    return screening


def _beyond_their_literal(local: Program, graph: Influence[Predicate], effects: set[Predicate]) -> set[Predicate]:
    """The predicates that lead to these effects other than by what they say of a literal, or of the link to it.

    Two literals of one individual never meet in its local type. A literal and a witness may, and then anything counts.
    """
    if any(isinstance(arg, Witness) and arg.is_data for rule in local.rules for _, args in rule.head for arg in args):
        return effects

    def is_handed_on(cause: Atom, effect: Atom) -> bool:
        is_about_a_value = len(cause.args) == 2 or cause.predicate in local.predicates.of_data
        return is_about_a_value and cause.args[-1] in (effect.args if effect.predicate == EQUAL else effect.args[-1:])

    steps = ((cause, effect) for rule in local.rules for effect in rule.head for cause in rule.body)
    return graph.leading_to(c.predicate for c, e in steps if e.predicate in effects and not is_handed_on(c, e))


def free_predicates(program: Program) -> set[Predicate]:
    """The predicates that may hold without any assertion."""
    return {THING, LITERAL, NAMED} | {atom.predicate for rule in program.firing(()) for atom in rule.head}


def _marks(
    graph: Influence[N], clashes: Sequence[Sequence[N]], bits: Iterable[int], free: Collection[N] = ()
) -> list[dict[N, int]]:
    """What each node has, opposes and serves. The premises that most clashes share get the bits, so few are needed.

    A `free` premise makes no candidate. It still serves its clash, since an assertion is one more reason for it.
    """
    popularity = Counter(premise for clash in clashes for premise in clash)
    numbers = iter(bits)
    has: dict[N, int] = defaultdict(lambda: 1 << next(numbers) % _BITS)
    opposes: dict[N, int] = defaultdict(int)
    serves: dict[N, int] = defaultdict(int)
    for clash in clashes:
        if ranked := sorted((premise for premise in clash if premise not in free), key=popularity.__getitem__):
            opposes[ranked[0]] |= (bit := has[ranked[-1]])
            for premise in clash:
                serves[premise] |= bit
    return [graph.inherited(marks) for marks in (has, opposes, serves)]
