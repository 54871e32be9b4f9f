"""The *arms* of each cause: for each kind of assertion in it, the route that the kind takes through its axioms."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from miner.indexing import bounds_of, numbered
from miner.owl.forms import Form, Name, Op, Sort
from miner.planning.ledger import Ledger
from miner.planning.routes import Direction, Routes
from miner.reasoning.program import Program
from miner.relevance.influence import predicates_of
from miner.sources.protocol import Kind, Side


class Arm(NamedTuple):
    slot: int
    route: tuple[Direction, ...]


class Arms:
    """A *slot* is a kind within a class of conflicts."""

    def __init__(self, ledger: Ledger, program: Program) -> None:
        used = set[Form]().union(*(cause.axioms for cause in ledger.causes))
        routes, restrictions = Routes(program, used), _restrictions(used)
        starts = {kind: tuple(predicates_of(program, kind, bridging=True)) for kind in (*ledger.kinds, *ledger.usage)}
        class_of_seat = ledger.class_of[ledger.dispute]
        self.slot, firsts = numbered(class_of_seat, ledger.kind)
        """For each seat."""
        self.kinds = [ledger.kinds[at] for at in ledger.kind[firsts].tolist()]
        """For each slot."""
        self.users: dict[Direction, set[Kind]] = defaultdict(set)
        """For each direction that some arm has, the kinds that use it, in a conflict or not."""
        self.of_cause: list[list[Arm]] = [[] for _ in ledger.causes]

        def route_of(kind: Kind, axioms: frozenset[Form]) -> tuple[Direction, ...]:
            restricting = [direction for direction in restrictions.get(kind, ()) if direction.axiom in axioms]
            return (*routes.of(starts[kind], axioms), *restricting)

        bounds = bounds_of(ledger.class_of_cause, len(ledger.classes)).tolist()
        for slot, (number, kind) in enumerate(zip(class_of_seat[firsts].tolist(), self.kinds, strict=True)):
            for cause in range(bounds[number], bounds[number + 1]):
                self.of_cause[cause].append(Arm(slot, route_of(kind, ledger.causes[cause].axioms)))
        for kind, route in dict.fromkeys((self.kinds[slot], route) for arms in self.of_cause for slot, route in arms):
            for direction in route:
                self.users[direction].add(kind)
        for direction, kinds in routes.users(starts).items():
            if direction in self.users:
                self.users[direction].update(kinds)


def _restrictions(axioms: Iterable[Form]) -> dict[Kind, list[Direction]]:
    """`C subClassOf p max 1` is used by the links of p too, and only those put it to the test."""
    found: dict[Kind, list[Direction]] = defaultdict(list)
    for axiom in sorted((a for a in axioms if a.op == Op.SUBCLASS and isinstance(a.args[1], Form)), key=repr):
        for prop in {arg for arg in axiom.args[1][1] if isinstance(arg, Name) and arg.sort == Sort.PROPERTY}:
            for side in (Side.OUT, Side.VALUE):
                found[Kind(side, prop.term)].append(Direction(axiom, prop))
    return found
