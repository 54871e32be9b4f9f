"""Property chains and transitivity, compiled into class axioms.

This is the automaton construction of Horrocks and Sattler, "Decidability of SHIQ with complex role inclusion axioms"
(2004). HermiT has its own, but refuses a whole ontology for one irregular chain or one cardinality on a composite
property. With the chains compiled away it takes them all, and any inconsistency that it then finds is a real one.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import networkx as nx

from miner.owl.forms import Form, Name, Op, Tree

MAX_NESTING = 50
MAX_AUTOMATA = 20_000


class Role(NamedTuple):
    """A property, or its inverse."""

    name: Name
    inverted: bool = False

    @property
    def inverse(self) -> "Role":
        return Role(self.name, not self.inverted)


def role(prop: Tree) -> Role:
    return Role(prop) if isinstance(prop, Name) else role(prop.args[0]).inverse


class Chains:
    def __init__(self, statements: Collection[Form], spell: Callable[[Role], str], fresh: Callable[[], str]) -> None:
        self.axioms: list[str] = []
        self.complete = True
        """Whether every chain was followed. An irregular one is followed only for a few steps."""
        self._spell = spell
        self._fresh = fresh
        self._hierarchy: nx.DiGraph[Role] = nx.DiGraph()
        self._chains: dict[Role, list[list[Role]]] = defaultdict(list)
        self._starts: dict[tuple[Role, str], str] = {}
        self._unfolding: list[Role] = []
        for statement in statements:
            for chain, head in _inclusions(statement):
                self._include(chain, head)
                self._include([step.inverse for step in reversed(chain)], head.inverse)
        self._composite = set(self._chains).union(*(nx.descendants(self._hierarchy, head) for head in self._chains))
        self._equivalents = {
            member: sorted(group) for group in nx.strongly_connected_components(self._hierarchy) for member in group
        }

    def is_composite(self, prop: Role) -> bool:
        """Whether a path of several links can imply one of this role."""
        return prop in self._composite

    def only(self, prop: Role, target: str) -> str:
        """A class from whose members every path that implies the role ends in `target`."""
        direct = f"ObjectAllValuesFrom({self._spell(prop)} {target})"
        if prop not in self._composite:
            return direct
        if (prop, target) in self._starts:
            return self._starts[prop, target]
        same = self._equivalents[prop]
        if same[0] in self._unfolding or len(self._unfolding) >= MAX_NESTING or len(self._starts) >= MAX_AUTOMATA:
            self.complete = False
            return direct
        start = self._starts[prop, target] = self._fresh()
        self._unfolding.append(same[0])
        self._automaton(same, start, target)
        self._unfolding.pop()
        return start

    def _automaton(self, same: list[Role], start: str, target: str) -> None:
        end = self._fresh()
        self._step(end, [], target)
        self.axioms.append(f"SubClassOf({start} ObjectAllValuesFrom({self._spell(same[0])} {end}))")
        for member in same:
            for below in self._hierarchy.predecessors(member):
                if below in self._composite and below not in same:
                    self._step(start, [below], end)
            for chain in self._chains.get(member, ()):
                if len(chain) == 2 and chain[0] in same and chain[1] in same:
                    self._step(end, [], start)
                elif chain[0] in same:
                    self._step(end, chain[1:], end)
                elif chain[-1] in same:
                    self._step(start, chain[:-1], start)
                else:
                    self._step(start, chain, end)

    def _step(self, source: str, path: Sequence[Role], target: str) -> None:
        for prop in reversed(path):
            target = self.only(prop, target)
        self.axioms.append(f"SubClassOf({source} {target})")

    def _include(self, chain: list[Role], head: Role) -> None:
        if len(chain) == 1:
            self._hierarchy.add_edge(chain[0], head)
        else:
            self._hierarchy.add_node(head)
            self._chains[head].append(chain)


def _inclusions(statement: Form) -> list[tuple[list[Role], Role]]:
    match statement:
        case Form(Op.SUBPROPERTY, (p, q)):
            return [([role(p)], role(q))]
        case Form(Op.EQUIVALENT_PROPERTY, (p, q)):
            return [([role(p)], role(q)), ([role(q)], role(p))]
        case Form(Op.INVERSE_OF, (p, q)):
            return [([role(p)], role(q).inverse), ([role(q).inverse], role(p))]
        case Form(Op.SYMMETRIC, (p,)):
            return [([role(p)], role(p).inverse)]
        case Form(Op.TRANSITIVE, (p,)):
            return [([role(p), role(p)], role(p))]
        case Form(Op.CHAIN, (p, *chain)):
            return [(list(map(role, chain)), role(p))]
    return []
