"""The positions at which an update can break a product of conflicts.

`:x a :Ship . :y :captain :x` is broken by another subject for the first, or another object for the second: the
positions at which they join. Another term for :y would change nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import TypeAlias

from miner.counting.listing import Product
from miner.mining.context import Context
from miner.owl.forms import Op, Sort, names
from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import RDF
from miner.repairing.cause_index import Causes
from miner.repairing.draft import Draft
from miner.repairing.fixing.fixes import Position
from miner.repairing.fixing.judge import Judge
from miner.repairing.fixing.retyping import retyped
from miner.repairing.repair_result import Action, Fix

Group: TypeAlias = tuple[Triple, ...]

_SOMEONE_ELSE = "_:someone else"


class Positions:
    def __init__(self, context: Context, judge: Judge, causes: Causes, draft: Draft) -> None:
        self._judge, self._causes, self._draft = judge, causes, draft
        self._named = {name.term for name in context.program.nominals}
        self._ranges: dict[Term, list[Term]] = defaultdict(list)
        for axiom in context.schema.axioms:
            if axiom.op == Op.RANGE:
                self._ranges[str(axiom.args[0][1])] += [n.term for n in names(axiom.args) if n.sort == Sort.DATATYPE]
        self._shared: dict[Group, list[tuple[Position, ...]]] = {}
        self.retypings: dict[Position, Term] = {}
        """The new literal for each literal's position that has been offered."""

    def of(self, product: Product, changeable: Collection[Group]) -> list[tuple[Position, ...]]:
        """Groups of mutable positions, of which each breaks the product once all of it is fixed."""
        shared = [positions for group in product for positions in self._shared_by(group)]
        counts = Counter(positions[0].term for positions in shared)
        joins = {term for term, count in counts.items() if count > 1 or term in self._named}
        joined = [positions for positions in shared if positions[0].term in joins]
        if len(joins) > 1 or any(p[0].assertion[0] == p[0].assertion[2] for p in joined):
            # Assertions may meet by chance, as two links that clash at their subject and have the same object.
            joined = [positions for positions in joined if self._breaks(product, positions[0], _SOMEONE_ELSE)] or joined
        literals = [
            found for group in product if is_literal(group[0][2]) and (found := self._retypable(product, group))
        ]
        allowed = {group[0] for group in changeable}
        return [
            positions
            for positions in literals + joined
            if positions[0].assertion in allowed and self._are_mutable(positions)
        ]

    def retyping(self, position: Position, current: Triple) -> Fix:
        """The fix of a literal's position. `current` is its assertion, whose subject may have been fixed since."""
        return Fix(Action.RETYPE, current, (*current[:2], self.retypings[position]), "the value is kept", 2)

    def _are_mutable(self, positions: tuple[Position, ...]) -> bool:
        pinned = self._draft.pinned
        return not pinned or all(place not in pinned.get(triple, ()) for triple, place in positions)

    def _shared_by(self, group: Group) -> list[tuple[Position, ...]]:
        """For each individual that all assertions of the group have, its positions in them."""
        if group not in self._shared:
            first = group[0]
            places = [0] if first[1] == RDF.type or is_literal(first[2]) else [0, 2]
            self._shared[group] = [
                (Position(first, place), *(Position(t, 0 if t[0] == first[place] else 2) for t in group[1:]))
                for place in places
                if all(first[place] in triple[::2] for triple in group)
            ]
        return self._shared[group]

    def _breaks(self, product: Product, position: Position, term: Term) -> bool:
        others = [group[0] for group in product if position.assertion not in group]
        return not self._judge.is_inconsistent([position.holding(term), *others])

    def _retypable(self, product: Product, group: Group) -> tuple[Position, ...]:
        """The positions of the group's literals, if retyping breaks the product for every one."""
        found = {}
        for position in (Position(triple, 2) for triple in group):
            known = self.retypings.get(position)
            candidates = [known] if known else self._candidates(product, position.assertion)
            if (new := next((new for new in candidates if self._breaks(product, position, new)), None)) is None:
                return ()
            found[position] = new
        self.retypings |= found
        return tuple(found)

    def _candidates(self, product: Product, triple: Triple) -> Iterator[Term]:
        """The literal in the datatypes of its property's range, and then in those that the cause names."""
        axioms = sorted(self._causes.witness(product, triple).axioms, key=repr)
        named = [name.term for name in names(axioms) if name.sort == Sort.DATATYPE]
        return filter(None, (retyped(triple[2], datatype) for datatype in self._ranges[triple[1]] + named))
