"""The step that mends the losing assertions of one class or property."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from miner.catalogue.plan_model import PlanStep
from miner.indexing import Numbers, present
from miner.owl.forms import Form, Name, Op
from miner.patterns.sparql.plan_query import Place, listing_query
from miner.planning.arms import Arms
from miner.planning.evidence import Reasons
from miner.planning.ledger import Ledger, Standing
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.protocol import Kind, Side

_EXAMPLES = 5
_MOST_SHAPES = 8
_LONGEST_LIST = 1_000

Look = Callable[[Numbers, int | None], list[Triple]]
"""Is given rows of the ledger's members, and returns so many of their assertions, or all, in order."""


class Losers(NamedTuple):
    seats: Numbers
    loss: float


class AssertionSteps:
    def __init__(self, ledger: Ledger, arms: Arms, look: Look) -> None:
        self._ledger, self._arms, self._look = ledger, arms, look
        terms = [(kind.side == Side.CLASS, kind.term) for kind in ledger.kinds]
        first = {term: at for at, term in reversed(list(enumerate(terms)))}
        self._term = np.array([first[term] for term in terms], np.int64)
        """The same for the kinds of one class or property."""

    def largest(self, standing: Standing) -> Losers:
        term = self._term[self._ledger.kind[standing.seat]]
        losses = np.round(np.bincount(term, standing.loss), 6)
        return Losers(standing.seat[standing.loses & (term == losses.argmax())], losses.max())

    def take(self, seats: Numbers) -> tuple[PlanStep, Numbers, bool]:
        """The step, its assertions among the members, and whether it reverses them."""
        ledger, before = self._ledger, self._ledger.left()
        members, reasons = ledger.members_at(seats), Reasons(ledger, self._arms, seats)
        examples, select, reverses = self._look(members, _EXAMPLES), self._query(seats, members), reasons.are_reversed()
        action, evidence, alternative = reasons.words(examples)
        ledger.mend(seats)
        step = PlanStep(
            kind="assertions",
            action=action,
            evidence=evidence,
            cleared=before - (left := ledger.left()),
            left=left,
            is_certain=not alternative,
            alternative=alternative,
            assertions=round(ledger.assertions_at(seats)),
            examples=tuple(examples),
            select=select,
        )
        return step, members, reverses

    def _query(self, seats: Numbers, members: Numbers) -> str:
        """The commonest bodies of the conflicts, with lists of the assertions that they miss, or have too many."""
        ledger, slot = self._ledger, self._arms.slot
        chosen, left, places = list[int](), seats, list[Place]()
        while len(left) and len(chosen) < _MOST_SHAPES:
            chosen.append(int(np.bincount(slot[left]).argmax()))
            first = left[slot[left] == chosen[-1]][:1]
            places += self._places(ledger.causes_at(first)[0], ledger.kinds[ledger.kind[first[0]]])
            left = left[~present(len(ledger.size), ledger.party[slot == chosen[-1]])[ledger.party[left]]]
        matched = ledger.members_at(np.flatnonzero(present(len(self._arms.kinds), np.array(chosen, int))[slot]))
        missed = members[~np.isin(ledger.member[members], ledger.member[matched])]
        spare = matched[~np.isin(ledger.member[matched], ledger.member[members])]
        if len(missed) + len(spare) >= len(members) and len(members) <= _LONGEST_LIST and not ledger.is_sampled:
            places, missed, spare = [], members, spare[:0]
        if len(missed) + len(spare) > _LONGEST_LIST or ledger.is_sampled:
            return listing_query(places, [], [], is_exact=False)
        return listing_query(places, self._look(missed, None), self._look(spare, None), is_exact=True)

    def _places(self, cause: int, kind: Kind) -> Iterator[Place]:
        """The assertions of the cause that have this kind, for an individual that another assertion is about too."""
        axioms, body = self._ledger.causes[cause]
        fitting = [assertion for assertion in body.assertions if _term_of(assertion) == kind.term]

        def meets(assertion: Form) -> bool:
            holder = assertion.args[-1 if kind.side == Side.IN else 0]
            return any(holder in other.args for other in body.assertions if other != assertion)

        for assertion in [*filter(meets, fitting)] or fitting:
            yield Place(assertion, (*sorted(axioms, key=repr), *body.assertions), body.conditions)


def _term_of(assertion: Form) -> Term:
    named = assertion.args[1]
    own = {Op.SAME: OWL.sameAs, Op.DIFFERENT: OWL.differentFrom}.get(assertion.op)
    return own or (named.term if isinstance(named, Name) else RDF.type)
