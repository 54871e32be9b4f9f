"""Which rules a new fact may set off.

The Gene Ontology defines thousands of classes as `Process and (regulates some …)`. Trying all those rules on every
process would take the square of its size. So a node first gets the rare half of a rule, which then waits there for the
common half (the propagations of ELK: Kazakov et al., 2014).
"""

from collections.abc import Iterator

import numpy as np

from miner.discovery.facts import Atoms, SortedMap
from miner.discovery.rule_forms import RuleForm
from miner.indexing import Numbers, spread_in_pieces

_ROWS_AT_ONCE = 1 << 19
_COMMON = 32
"""A predicate that more rules of one form ask for."""


class Triggers:
    def __init__(self, form: RuleForm, predicates: int) -> None:
        self.form, self._predicates = form, predicates
        sharing = [np.bincount(asks)[asks] for asks in form.asks]
        unary = [at for at, args in enumerate(form.body) if len(args) == 1]
        self._rare = min(unary, key=lambda at: sharing[at].sum(), default=0)
        self._waiting = {
            at: SortedMap()
            for at, args in enumerate(form.body)
            if unary and at != self._rare and form.body[self._rare][0] in args and sharing[at].max() > _COMMON
        }

    def of(self, atoms: Atoms, bounds: Numbers) -> Iterator[tuple[int, Numbers, Numbers]]:
        """Yield a position in the body, some rules, and for each the atom that it asks for there.

        The atoms are the new ones, sorted by predicate, and `bounds` has the first of each predicate.
        """
        form, rare = self.form, self._rare
        for rule, atom in self._asking(rare, bounds):
            for at, waiting in self._waiting.items():
                waiting.insert(atoms.x[atom] * self._predicates + form.asks[at, rule], rule)
            yield rare, rule, atom
        for at, args in enumerate(form.body):
            if at in self._waiting:
                waiting, node = self._waiting[at], atoms.x if args[0] == form.body[rare][0] else atoms.y
                atom = np.flatnonzero(np.isin(atoms.predicate, form.asks[at], kind="table"))
                key = node[atom] * self._predicates + atoms.predicate[atom]
                for which, found in spread_in_pieces(*waiting.spans(key, 1), _ROWS_AT_ONCE):
                    yield at, waiting.values[found], atom[which]
            elif at != rare:
                yield from ((at, rule, atom) for rule, atom in self._asking(at, bounds))

    def _asking(self, at: int, bounds: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
        asks = self.form.asks[at]
        return spread_in_pieces(bounds[asks], bounds[asks + 1], _ROWS_AT_ONCE)
