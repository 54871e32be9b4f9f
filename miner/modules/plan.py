"""How a shape is matched: which variables are bound one by one, in which order, and which stay at the rim."""

from collections import defaultdict
from typing import TypeAlias

from miner.modules.region import Region
from miner.modules.shape import Shape
from miner.owl.forms import Form, Op, Sort, assertion_triple, names
from miner.rdf.terms import Term
from miner.sources.protocol import Kind, Side, ends

Hook: TypeAlias = tuple[Term, Kind]
"""The links of one kind on one individual, or on one variable."""


class Plan:
    """The variables of a shape, and its constants, with what each must have."""

    def __init__(self, shape: Shape) -> None:
        self.kinds: dict[Term, list[Kind]] = defaultdict(list)
        self.hooks: dict[Term, list[Hook]] = defaultdict(list)
        self.conditions: dict[Term, list[Form]] = defaultdict(list)
        self._literals = {name.term for name in names(shape.assertions) if name.sort == Sort.LITERAL}
        triples = [assertion_triple(statement) for statement in shape.assertions]
        for subject, prop, obj in triples:
            sides = [(subject, Kind(Side.VALUE, prop), obj)] if obj in self._literals else ends((subject, prop, obj))
            for variable, kind, other in sides:
                self.kinds[variable].append(kind)
                if other:
                    self.hooks[other].append((variable, kind))
        for condition in shape.conditions:
            for name in names(condition.args):
                self.conditions[name.term].append(condition)
        self.values: dict[Term, list[tuple[Term, Kind]]] = defaultdict(list)
        """For each variable, the literals whose value it must have."""
        for literal in sorted(self._literals):
            equal = {n.term for c in self.conditions[literal] if c.op == Op.SAME_VALUE for n in names(c.args)}
            for holder, kind in self.hooks[literal]:
                self.values[holder] += [(other, kind) for other in sorted({literal, *equal})]

        rim: list[Term] = []
        for variable, kinds in self.kinds.items():
            anchors = {x for x, _ in self.hooks[variable]}
            only_links = len(self.hooks[variable]) == len(kinds)
            if variable[0] == "?" and only_links and len(anchors) == 1 and anchors.isdisjoint(rim):
                rim.append(variable)
        self.rim = [self.hooks[variable] for variable in rim]
        self.inner = [triple for triple in triples if triple[0] not in rim and triple[2] not in rim]
        self._inner_variables = sorted((self.kinds.keys() | self._literals) - set(rim))

    def is_literal(self, variable: Term) -> bool:
        return variable in self._literals

    def order(self, region: Region) -> list[Term]:
        """Start at the rarest variable, and go on along links."""

        def rarity(variable: Term) -> float:
            sizes = [len(region.neighbours[kind]) for kind in self.kinds.get(variable, ())]
            return float("inf") if not sizes else min(sizes) if variable[0] == "?" else 0

        following = defaultdict(list)
        for variable in self._inner_variables:
            for anchor, _ in self.hooks[variable] + self.values[variable]:
                following[anchor].append(variable)
        order: dict[Term, None] = {}
        for start in sorted(self._inner_variables, key=rarity):
            pending = [start]
            for variable in pending:
                if variable not in order:
                    order[variable] = None
                    pending += following[variable]
        return list(order)
