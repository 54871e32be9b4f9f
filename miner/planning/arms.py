"""The *arms* of each cause: for each kind of assertion in it, the route that the kind takes through its axioms."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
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
        routes = Routes(program, {axiom for cause in ledger.causes for axiom in cause.axioms})
        starts = {kind: tuple(predicates_of(program, kind, bridging=True)) for kind in (*ledger.kinds, *ledger.usage)}
        class_of_seat = ledger.class_of[ledger.dispute]
        self.slot, firsts = numbered(class_of_seat, ledger.kind)
        """For each seat."""
        self.kinds = [ledger.kinds[at] for at in ledger.kind[firsts].tolist()]
        """For each slot."""
        self.users: dict[Direction, set[Kind]] = defaultdict(set)
        """For each direction that some arm has, the kinds that use it, in a conflict or not."""
        self.of_cause: list[list[Arm]] = [[] for _ in ledger.causes]

        @cache
        def route_of(kind: Kind, axioms: frozenset[Form]) -> tuple[Direction, ...]:
            for direction in (route := (*routes.of(starts[kind], axioms), *_restrictions_on(kind, axioms))):
                self.users[direction].add(kind)
            return route

        bounds = bounds_of(ledger.class_of_cause, len(ledger.classes)).tolist()
        for slot, (number, kind) in enumerate(zip(class_of_seat[firsts].tolist(), self.kinds, strict=True)):
            for cause in range(bounds[number], bounds[number + 1]):
                self.of_cause[cause].append(Arm(slot, route_of(kind, ledger.causes[cause].axioms)))
        for direction, kinds in routes.users(starts).items():
            if direction in self.users:
                self.users[direction].update(kinds)


def _restrictions_on(kind: Kind, axioms: Iterable[Form]) -> list[Direction]:
    """`C subClassOf p max 1` is used by the links of p too, and only those put it to the test."""
    prop = Name(Sort.PROPERTY, kind.term)
    found = (axiom for axiom in axioms if axiom.op == Op.SUBCLASS and kind.side in (Side.OUT, Side.VALUE))
    return [Direction(axiom, prop) for axiom in found if isinstance(last := axiom.args[1], Form) and prop in last.args]
