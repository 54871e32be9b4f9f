"""The step that mends the losing assertions of one class or property."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from miner.catalogue.plan import PlanStep, Sentence
from miner.indexing import Numbers, distinct, present
from miner.owl.forms import Form, Name, Op, Sort, Tree, assertion_form, names
from miner.patterns.sparql.listing import Role, listing_query
from miner.planning import wording
from miner.planning.ledger import Ledger, Standing
from miner.planning.suspicion import Suspicion
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.protocol import Kind, Side

_EXAMPLES = 5
_MOST_SHAPES = 8
_LONGEST_LIST = 2_000

Look = Callable[[Numbers, int | None], list[Triple]]
"""Is given rows of the ledger's members, and returns so many of their assertions, or all, in order."""


class Group(NamedTuple):
    seats: Numbers
    loss: float


class AssertionSteps:
    def __init__(self, ledger: Ledger, suspicion: Suspicion, look: Look) -> None:
        self._ledger, self._suspicion, self._look = ledger, suspicion, look
        terms = [(kind.side == Side.CLASS, kind.term) for kind in ledger.kinds]
        self._term = np.array([terms.index(term) for term in terms], np.int64)
        """The same for the kinds of one class or property."""

    def largest(self, standing: Standing) -> Group:
        term = self._term[self._ledger.kind[standing.seat]]
        losses = np.round(np.bincount(term, standing.loss), 6)
        return Group(standing.seat[standing.loses & (term == losses.argmax())], losses.max())

    def take(self, seats: Numbers, standing: Standing) -> tuple[PlanStep, Numbers, bool]:
        """The step, its assertions among the members, and whether it reverses them."""
        ledger, before = self._ledger, self._ledger.left()
        is_mended = present(len(ledger.size), ledger.party[seats])
        members, reverses = self._members(seats), self._is_reversed(seats)
        count = len(members) * float(ledger.scale[seats].mean())
        examples = self._look(members, _EXAMPLES)
        opposed = standing.seat[present(len(ledger.class_of), ledger.dispute[seats])[ledger.dispute[standing.seat]]]
        action, evidence, alternative = self._words(
            seats, opposed[~is_mended[ledger.party[opposed]]], count, examples, reverses
        )
        select = self._query(seats, members)
        ledger.is_mended |= is_mended
        step = PlanStep(
            kind="assertions",
            action=action,
            evidence=evidence + wording.CANNOT_TELL * bool(alternative),
            cleared=before - (left := ledger.left()),
            left=left,
            is_certain=not alternative,
            alternative=alternative,
            assertions=round(count),
            examples=tuple(examples),
            select=select,
        )
        return step, members, reverses

    def _members(self, seats: Numbers) -> Numbers:
        """The assertions of the parties at these seats, each once."""
        ledger = self._ledger
        rows = np.flatnonzero(present(len(ledger.size), ledger.party[seats])[ledger.party_of_member])
        return np.asarray(rows[distinct(ledger.member[rows])])

    def _words(
        self, seats: Numbers, opposed: Numbers, count: float, examples: Sequence[Triple], reverses: bool
    ) -> tuple[Sentence, Sentence, Sentence]:
        ledger = self._ledger
        kinds = [ledger.kinds[at] for at in np.argsort(-np.bincount(ledger.kind[seats]), kind="stable").tolist()]
        kinds = kinds[: len(np.unique(ledger.kind[seats]))]
        names = list(dict.fromkeys(map(wording.name_of, kinds)))
        amount = wording.Amount(count, ledger.usage.get(kinds[0]), ledger.is_sampled)
        many = wording.number(count, is_exact=not ledger.is_sampled)
        if len(names) > 1:
            action = (f"Mend the other {many} assertions, of ", *wording.listed(names), ".")
            return action, ("Each loses against what else is said, and no class or property has many.",), ()

        [name], side = names, kinds[0].side
        noun = {Side.CLASS: "instance", Side.VALUE: "value"}.get(side, "link")
        what = (f"{many} {noun}s of ", name) if round(count) > 1 else (assertion_form(examples[0]),)
        some = amount.of(amount.usage and amount.usage.assertions, f"{noun} of ", f"{noun}s of "), name
        if reverses:
            evidence = (
                *some,
                f" {amount.verb('fits', 'fit')} neither end, and would fit both the other way round.",
            )
            return ("Reverse " + "the link " * (round(count) == 1), *what, "."), evidence, ()
        if len(np.unique(ledger.dispute[seats])) * 1.6 <= len(seats):
            evidence = (*some, " contradict each other, and nothing tells which are right.")
            return ("Choose among ", *what, ", which rule each other out."), evidence, ()
        verb = "Correct " if side == Side.VALUE else "Remove " if name.term == OWL.sameAs else "Correct or remove "
        reason, alternative = self._reason(seats, opposed, amount)
        return (verb, *what, "."), (*some, *reason), alternative

    def _reason(self, seats: Numbers, opposed: Numbers, amount: wording.Amount) -> tuple[Sentence, Sentence]:
        """What the assertions contradict; and that as the alternative, if it has no majority."""
        ledger = self._ledger
        causes = [ledger.causes[cause] for cause in self._causes(seats)]
        if all(any(c.op == Op.ILL_TYPED for c in cause.shape.conditions) for cause in causes):
            return (f" {amount.verb('is', 'are')} ill-typed.",), ()
        outside = {c.args[1] for cause in causes for c in cause.shape.conditions if c.op == Op.OUTSIDE}
        if outside and all(any(c.op == Op.OUTSIDE for c in cause.shape.conditions) for cause in causes):
            datatypes = sorted({name for name in names(outside) if name.sort == Sort.DATATYPE})
            return (f" {amount.verb('is', 'are')} outside the ", *wording.listed(datatypes, "or"), " that is due."), ()
        if not len(opposed):
            axioms = Counter(axiom for cause in causes for axiom in sorted(cause.axioms, key=repr))
            if not axioms:
                return (" can never hold.",), ()
            more = f" together with {len(axioms) - 1:,} more of the axioms" * (len(axioms) > 1)
            return (f" {amount.verb('contradicts', 'contradict')} ", axioms.most_common(1)[0][0], f"{more}."), ()
        others = len(self._members(opposed)) * float(ledger.scale[seats].mean())
        commonest = wording.name_of(ledger.kinds[int(np.bincount(ledger.kind[opposed]).argmax())])
        against = wording.number(others, is_exact=not ledger.is_sampled)
        noun = "other assertion, of " if round(others) == 1 else "other assertions, such as those of "
        reason = (f" {amount.verb('contradicts', 'contradict')} {against} {noun}", commonest, ".")
        if others > 1.2 * amount.count:
            return reason, ()
        return reason, (f"Or {'that one is' if round(others) == 1 else 'those are'} wrong instead.",)

    def _causes(self, seats: Numbers) -> list[int]:
        ledger = self._ledger
        is_in = present(len(ledger.classes), ledger.class_of[ledger.dispute[seats]])
        return list(np.flatnonzero(is_in[ledger.class_of_cause] & ledger.is_open).tolist())

    def _is_reversed(self, seats: Numbers) -> bool:
        """Whether most of the links lose at both ends, where each end has what the other would need."""
        ledger, suspicion = self._ledger, self._suspicion
        sides = np.array([kind.side for kind in ledger.kinds])[ledger.kind[seats]]
        if len(np.unique(self._term[ledger.kind[seats]])) > 1:
            return False
        one, other = (ledger.member[self._members(seats[sides == side])] for side in (Side.OUT, Side.IN))
        if 2 * len(np.intersect1d(one, other)) <= len(np.union1d(one, other)):
            return False
        own = set(suspicion.slots_of(seats).tolist())
        needed, had = defaultdict[Side, set[Tree]](set), defaultdict[Side, set[Tree]](set)
        for arms in map(suspicion.arms.__getitem__, self._causes(seats)):
            for slot, route in (arm for arm in arms if arm[0] in own):
                side = ledger.kinds[suspicion.kind_of_slot[slot]].side
                needed[side].update(direction.start for direction in route if direction.start)
                had[side].update(d.start for other, theirs in arms if other != slot for d in theirs if d.start)
        return bool(needed[Side.OUT] & had[Side.IN] and needed[Side.IN] & had[Side.OUT])

    def _query(self, seats: Numbers, members: Numbers) -> str:
        """The commonest shapes of the conflicts, with lists of the assertions that they miss, or have too many."""
        ledger, slot = self._ledger, self._suspicion.slots_of(np.arange(len(self._ledger.party)))
        chosen, left, roles = list[int](), seats, list[Role]()
        while len(left) and len(chosen) < _MOST_SHAPES:
            chosen.append(int(np.bincount(slot[left]).argmax()))
            first = left[slot[left] == chosen[-1]][:1]
            roles += self._roles(self._causes(first)[0], ledger.kinds[ledger.kind[first[0]]])
            left = left[~present(len(ledger.size), ledger.party[slot == chosen[-1]])[ledger.party[left]]]
        matched = self._members(np.flatnonzero(np.isin(slot, chosen)))
        missed = members[~np.isin(ledger.member[members], ledger.member[matched])]
        spare = matched[~np.isin(ledger.member[matched], ledger.member[members])]
        if len(missed) + len(spare) >= len(members) and len(members) <= _LONGEST_LIST and not ledger.is_sampled:
            roles, missed, spare = [], members, spare[:0]
        if len(missed) + len(spare) > _LONGEST_LIST or ledger.is_sampled:
            return listing_query(roles, [], [], is_exact=False)
        return listing_query(roles, self._look(missed, None), self._look(spare, None), is_exact=True)

    def _roles(self, cause: int, kind: Kind) -> Iterator[Role]:
        """The assertions of the cause that have this kind, for an individual that another assertion is about too."""
        axioms, shape = self._ledger.causes[cause]
        fitting = [assertion for assertion in shape.assertions if _term_of(assertion) == kind.term]

        def meets(assertion: Form) -> bool:
            holder = assertion.args[-1 if kind.side == Side.IN else 0]
            return any(holder in other.args for other in shape.assertions if other != assertion)

        for assertion in [*filter(meets, fitting)] or fitting:
            yield Role(assertion, (*sorted(axioms, key=repr), *shape.assertions), shape.conditions)


def _term_of(assertion: Form) -> Term:
    named = assertion.args[1]
    own = {Op.SAME: OWL.sameAs, Op.DIFFERENT: OWL.differentFrom}.get(assertion.op)
    return own or (named.term if isinstance(named, Name) else RDF.type)
