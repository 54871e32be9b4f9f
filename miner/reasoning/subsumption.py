"""Which class lies below which, by the rules of OWL 2 EL (Kazakov, Krötzsch and Simančík, 2014), but for ranges.

Classes and expressions are the numbered nodes of a graph, in which a path leads from each to its subsumers. The rules
add edges to it. A new edge of a cycle ends at a domain or at a *condition*: an expression that some axiom says to be
sufficient, or a part of one. So only the nodes above those are visited, and each remembers just its conditions.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import networkx as nx

from miner.indexing import strong_components
from miner.owl.forms import THING, Form, Name, Op, Tree
from miner.reasoning.budget import Budget
from miner.reasoning.stated_equivalences import CLASS_STEPS, PROPERTY_STEPS, stated_steps

Node: TypeAlias = int
_THING: Node = 0
_SUBSUMERS_PER_STEP = 10


class Edge(NamedTuple):
    """Why one node is directly below another."""

    axioms: tuple[Form, ...] = ()
    classes: tuple[tuple[Node, Node], ...] = ()
    properties: tuple[tuple[Tree, Tree], ...] = ()
    """These two are its premises: in each pair, the first is below the second."""
    age: int = 0
    """It rests on edges of a smaller number. A stated edge has 0."""


_BY_FORM = Edge()


class Subsumption:
    def __init__(self, axioms: Iterable[Form]) -> None:
        self.above: list[dict[Node, Edge]] = []
        self.names: dict[Node, Name] = {}
        self._nodes: dict[object, Node] = {}
        self._links: dict[Node, tuple[Tree, Node]] = {}
        """The property and filler of each `p some C`."""
        self._operands: dict[Node, frozenset[Node]] = {}
        self._conditions: set[Node] = set()
        self._domains: dict[Tree, list[tuple[Node, Form]]] = defaultdict(list)
        self._chains: list[tuple[Tree, Tree, Tree, Form]] = []
        self._properties: nx.DiGraph[Tree] = nx.DiGraph()
        self._supers, self._compositions = cache(self._find_supers), cache(self._find_compositions)
        self._age = 0
        self._node(THING)
        for axiom in axioms:
            self._add(axiom)

        self._seconds = {chain[1] for chain in self._chains}
        self._sufficient_links: dict[Node, list[Node]] = defaultdict(list)
        """The conditions `p some C`, by C."""
        self._intersections: dict[Node, list[Node]] = defaultdict(list)
        """The conditions `A and B`, each by one operand: a link if it has one, since that is rarer than a genus."""
        for node in sorted(self._conditions):
            if node in self._links:
                self._sufficient_links[self._links[node][1]].append(node)
            elif self._operands.get(node):
                self._intersections[max(self._operands[node], key=lambda o: (o in self._links, o))].append(node)

    def _add(self, axiom: Form) -> None:
        op, args = axiom
        if op in CLASS_STEPS:
            edge, is_both_ways = Edge((axiom,)), CLASS_STEPS[op]
            sub = self._node(args[0], is_condition=isinstance(args[0], Form))
            sup = self._node(args[1], is_condition=is_both_ways and isinstance(args[1], Form))
            self.above[sub].setdefault(sup, edge)
            if is_both_ways:
                self.above[sup].setdefault(sub, edge)
        elif op in PROPERTY_STEPS:
            self._properties.add_edges_from((sub, sup, {"axiom": axiom}) for sub, sup, _ in stated_steps([axiom]))
        elif op == Op.DOMAIN:
            self._domains[args[0]].append((self._node(args[1]), axiom))
        elif op == Op.TRANSITIVE:
            self._chains.append((args[0], args[0], args[0], axiom))
        elif op == Op.CHAIN and len(args) == 3:
            self._chains.append((args[1], args[2], args[0], axiom))

    def _node(self, tree: Tree, *, is_condition: bool = False) -> Node:
        """Expressions that differ only in the order of their operands are one node."""
        if isinstance(tree, Name):
            node = self._numbered(tree)
            self.names[node] = tree
        elif tree.op == Op.SOME:
            node = self._link(tree.args[0], self._node(tree.args[1], is_condition=is_condition))
        elif tree.op in (Op.AND, Op.OR, Op.ONE_OF):
            operands = frozenset([self._node(operand, is_condition=is_condition) for operand in tree.args])
            node = self._numbered((tree.op, operands))
            if tree.op == Op.AND:
                self._operands[node] = operands
                self.above[node].update(dict.fromkeys(operands, _BY_FORM))
            elif tree.op == Op.OR:
                for operand in operands:
                    self.above[operand][node] = _BY_FORM
        else:
            node = self._numbered((tree.op, *map(self._node, tree.args)))
        if is_condition:
            self._conditions.add(node)
        return node

    def _link(self, prop: Tree, filler: Node) -> Node:
        self._links[node := self._numbered((Op.SOME, prop, filler))] = prop, filler
        return node

    def _numbered(self, key: object) -> Node:
        if (node := self._nodes.setdefault(key, len(self.above))) == len(self.above):
            self.above.append({})
        return node

    def _find_supers(self, prop: Tree) -> dict[Tree, None]:
        return dict.fromkeys(nx.dfs_preorder_nodes(self._properties, prop) if prop in self._properties else [prop])

    def _find_compositions(self, first: Tree, second: Tree) -> list[tuple[Tree, Tree, Tree, Form]]:
        return [chain for chain in self._chains if chain[0] in self._supers(first) and chain[1] in self._supers(second)]

    def saturate(self, budget: Budget) -> bool:
        """Add the edges that follow, and tell whether the budget allowed all."""
        needs = [(node, sup) for node, sups in enumerate(self.above) for sup in sups]
        needs += [(node, filler) for node, (_, filler) in self._links.items()]
        # Any order is right. In this one few nodes are visited twice: from the top, and each link after its filler.
        rank = defaultdict(int, enumerate(2 * number for number in strong_components(needs, len(self.above))))
        for node, (_, filler) in self._links.items():
            rank[node] = rank[filler] + 1
        subsumers: dict[Node, set[Node]] = {}
        users: dict[Node, list[Node]] = {}
        queue: list[tuple[int, Node]] = []
        queued: set[Node] = set()

        def enqueue(node: Node) -> None:
            if node not in queued:
                queued.add(node)
                heappush(queue, (rank[node], node))

        def demand(nodes: list[Node]) -> None:
            for node in nodes:
                if node not in subsumers:
                    subsumers[node] = {_THING, node} if self._is_remembered(node) else {_THING}
                    enqueue(node)
                    link = self._links.get(node)
                    for needed in [*self.above[node], link[1]] if link else self.above[node]:
                        users.setdefault(needed, []).append(node)
                        nodes.append(needed)

        demand([*sorted(self._conditions), *(domain for some in self._domains.values() for domain, _ in some)])
        while queue:
            queued.remove(node := heappop(queue)[1])
            own, above = subsumers[node], self.above[node]
            known = len(own)
            own.update(*[subsumers[sup] for sup in above])
            for sup, edge in self._inferences(node, subsumers, rank.__getitem__):
                if sup != node and sup not in above:
                    self._age += 1
                    above[sup] = Edge(*edge[:3], self._age)
                    demand([sup])
                    users.setdefault(sup, []).append(node)
                    own |= subsumers[sup]
            if len(own) > known:
                for user in users.get(node, ()):
                    enqueue(user)
            if not budget.spend(1 + len(own) * max(len(above), 1) // _SUBSUMERS_PER_STEP):
                return False
        return True

    def _is_remembered(self, node: Node) -> bool:
        """A condition is, and so is a link that can be the second of a chain."""
        link = self._links.get(node)
        return node in self._conditions or bool(link and not self._seconds.isdisjoint(self._supers(link[0])))

    def _inferences(
        self, node: Node, subsumers: dict[Node, set[Node]], rank: Callable[[Node], int]
    ) -> Iterator[tuple[Node, Edge]]:
        """The caller adds each edge, and the subsumers that it brings, before the next is looked for.

        X ⊑ A    X ⊑ B
        ──────────────
          X ⊑ A ⊓ B
        """
        own, known = subsumers[node], 0
        if node in self._links:
            nearest_first = sorted(subsumers[self._links[node][1]], key=rank, reverse=True)
            yield from self._inferences_of_link(node, own, nearest_first)
        while known < len(own):
            known = len(own)
            for operand in self._intersections.keys() & own:
                for whole in self._intersections[operand]:
                    if whole not in own and self._operands[whole] <= own:
                        yield whole, Edge(classes=tuple((node, part) for part in self._operands[whole]))

    def _inferences_of_link(self, node: Node, own: set[Node], of_filler: list[Node]) -> Iterator[tuple[Node, Edge]]:
        """C ⊑ D    p ⊑ q       C ⊑ ∃q.D    p ∘ q ⊑ r       p has the domain D
        ──────────────       ─────────────────────       ──────────────────
         ∃p.C ⊑ ∃q.D              ∃p.C ⊑ ∃r.D                 ∃p.C ⊑ D
        """
        prop, filler = self._links[node]
        supers = self._supers(prop)
        for general in filter(self._sufficient_links.__contains__, of_filler):
            for link in self._sufficient_links[general]:
                if link not in own and self._links[link][0] in supers:
                    yield link, Edge((), ((filler, general),), ((prop, self._links[link][0]),))
        for general in filter(self._links.__contains__, of_filler) if self._chains else ():
            then, end = self._links[general]
            for first, second, whole_way, axiom in self._compositions(prop, then):
                if (link := self._link(whole_way, end)) not in own:
                    yield link, Edge((axiom,), ((filler, general),), ((prop, first), (then, second)))
        for sup in supers:
            for domain, axiom in self._domains.get(sup, ()):
                yield domain, Edge((axiom,), (), ((prop, sup),))

    def axioms_along(self, path: Sequence[Node], budget: Budget) -> list[Form]:
        """Those on which the edges of a path rest."""
        edges, axioms = list(pairwise(path)), dict[Form, None]()
        seen = set(edges)
        for sub, sup in edges:
            edge = self.above[sub][sup]
            axioms.update(dict.fromkeys(edge.axioms))
            for pair in edge.properties:
                way = nx.shortest_path(self._properties, *pair) if pair[0] != pair[1] else []
                axioms.update({self._properties.edges[step]["axiom"]: None for step in pairwise(way)})
            for start, end in edge.classes:
                fresh = [step for step in self._steps(start, end, edge.age, budget) if step not in seen]
                edges += fresh
                seen.update(fresh)
        return list(axioms)

    def _steps(self, start: Node, end: Node, age: int, budget: Budget) -> Iterator[tuple[Node, Node]]:
        """A shortest path over older edges. Everything is below owl:Thing without one."""
        came_from, reached = {start: start}, [start]
        for node in reached:
            if end in came_from or end == _THING:
                break
            fresh = [sup for sup, edge in self.above[node].items() if edge.age < age and sup not in came_from]
            came_from.update(dict.fromkeys(fresh, node))
            reached += fresh
        budget.spend(len(reached))
        while end != start and end in came_from:
            yield came_from[end], end
            end = came_from[end]
