"""Why the assertions of a step are taken to be wrong, in words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from miner.catalogue.plan_model import Sentence
from miner.indexing import Numbers
from miner.owl.forms import Op, Sort, Tree, assertion_form, names
from miner.planning import sentences
from miner.planning.arms import Arms
from miner.planning.ledger import Ledger
from miner.rdf.terms import Triple
from miner.rdf.vocabulary import OWL
from miner.relevance.influence import name_of
from miner.sources.protocol import Side

_MAJORITY = 1.2


class Wording(NamedTuple):
    action: Sentence
    evidence: Sentence
    alternative: Sentence = ()


class Reasons:
    """For the losing assertions at some seats."""

    def __init__(self, ledger: Ledger, arms: Arms, seats: Numbers) -> None:
        self._ledger, self._arms, self._seats = ledger, arms, seats
        self._kinds = [ledger.kinds[at] for at, _ in Counter(sorted(ledger.kind[seats].tolist())).most_common()]
        self._names = list(dict.fromkeys(map(name_of, self._kinds)))
        self._noun = {Side.CLASS: "instance", Side.VALUE: "value"}.get(self._kinds[0].side, "link")

    def words(self, examples: Sequence[Triple]) -> Wording:
        ledger, seats, name = self._ledger, self._seats, self._names[0]
        count = ledger.assertions_at(seats)
        many = sentences.number(count, is_exact=not ledger.is_sampled)
        if len(self._names) > 1:
            action = (f"Mend the other {many} assertions, of ", *sentences.listed(self._names), ".")
            return Wording(action, ("Each is outvoted by what else is said, and no class or property has many.",))
        what = (f"{many} {self._noun}s of ", name) if round(count) > 1 else (assertion_form(examples[0]),)
        if self.are_reversed():
            evidence = self._sentence(seats, "fits", "fit", " neither end, and would fit both the other way round.")
            return Wording(("Reverse " + "the link " * (round(count) == 1), *what, "."), evidence)

        fault = ledger.fault[ledger.class_of[ledger.dispute[seats]]] * (self._noun == "value")
        # Twins are one party, so a dispute among them has fewer seats than its conflicts have assertions.
        dispute, sizes = ledger.dispute[seats], np.array([len(conflicts.example) for conflicts in ledger.classes])
        is_mutual = np.bincount(dispute)[dispute] > 1
        is_mutual |= (np.bincount(ledger.dispute)[dispute] < sizes[ledger.class_of[dispute]]) & (
            ledger.size[ledger.party[seats]] > 1
        )
        ways = [seats[fault == 2], seats[fault == 1], seats[(fault == 0) & is_mutual], seats[(fault == 0) & ~is_mutual]]
        way = int(np.argmax(list(map(ledger.assertions_at, ways))))
        evidence, alternative = (self._ill_typed, self._outside, self._mutual, self._outvoted)[way](ways[way])
        if is_mixed := ledger.assertions_at(ways[way]) < 0.99 * count:
            evidence += (" The others go wrong in other ways.",)
        if way == 2 and not is_mixed:
            return Wording(("Choose among ", *what, ", which rule each other out."), evidence)
        verb = "Correct " if self._noun == "value" else "Remove " if name.term == OWL.sameAs else "Correct or remove "
        return Wording((verb, *what, "."), evidence + sentences.CANNOT_TELL * bool(alternative), alternative)

    def are_reversed(self) -> bool:
        """Whether most of the links lose at both ends, where each end has what the other would need."""
        ledger, seats = self._ledger, self._seats
        sides = np.array([kind.side for kind in ledger.kinds])[ledger.kind[seats]]
        one, other = (ledger.member[ledger.members_at(seats[sides == side])] for side in (Side.OUT, Side.IN))
        if len(self._names) > 1 or 2 * len(np.intersect1d(one, other)) <= len(np.union1d(one, other)):
            return False
        own = set(self._arms.slot[seats].tolist())
        needed, had = defaultdict[Side, set[Tree]](set), defaultdict[Side, set[Tree]](set)
        for arms in map(self._arms.of_cause.__getitem__, ledger.causes_at(seats)):
            for slot, route in (arm for arm in arms if arm.slot in own):
                side = self._arms.kinds[slot].side
                needed[side].update(direction.start for direction in route if direction.start)
                had[side].update(d.start for arm in arms if arm.slot != slot for d in arm.route if d.start)
        return bool(needed[Side.OUT] & had[Side.IN] and needed[Side.IN] & had[Side.OUT])

    def _ill_typed(self, seats: Numbers) -> tuple[Sentence, Sentence]:
        return self._sentence(seats, "is", "are", " ill-typed."), ()

    def _outside(self, seats: Numbers) -> tuple[Sentence, Sentence]:
        conditions = (c for cause in self._ledger.causes_at(seats) for c in self._ledger.causes[cause].body.conditions)
        due = {name for name in names(c for c in conditions if c.op == Op.OUTSIDE) if name.sort == Sort.DATATYPE}
        ranges = sentences.listed(sorted(due), "or")
        return self._sentence(seats, "is", "are", " outside the range that applies, of ", *ranges, "."), ()

    def _mutual(self, seats: Numbers) -> tuple[Sentence, Sentence]:
        return self._sentence(seats, "contradicts", "contradict", " each other, and nothing tells which are right."), ()

    def _outvoted(self, seats: Numbers) -> tuple[Sentence, Sentence]:
        """If what they contradict has no majority, that is the alternative."""
        ledger = self._ledger
        opposed = np.flatnonzero(
            np.isin(ledger.dispute, ledger.dispute[seats]) & ~np.isin(ledger.party, ledger.party[self._seats])
        )
        if not len(opposed):
            causes = map(ledger.causes.__getitem__, ledger.causes_at(seats))
            if not (axioms := Counter(axiom for cause in causes for axiom in sorted(cause.axioms, key=repr))):
                return self._sentence(seats, "can", "can", " never hold."), ()
            more = f" together with {len(axioms) - 1:,} more of the axioms" * (len(axioms) > 1)
            return self._sentence(seats, "contradicts", "contradict", " ", axioms.most_common(1)[0][0], f"{more}."), ()
        others = ledger.assertions_at(opposed)
        commonest = name_of(ledger.kinds[int(np.bincount(ledger.kind[opposed]).argmax())])
        against = sentences.number(others, is_exact=not ledger.is_sampled)
        noun = "other assertion, of " if round(others) == 1 else "other assertions, such as those of "
        evidence = self._sentence(seats, "contradicts", "contradict", f" {against} {noun}", commonest, ".")
        if others > _MAJORITY * ledger.assertions_at(seats):
            return evidence, ()
        return evidence, (f"Or {'that one is' if round(others) == 1 else 'those are'} wrong instead.",)

    def _sentence(self, seats: Numbers, verb: str, plural: str, *rest: str | Tree) -> Sentence:
        """Such as "3 of the 20 links of p contradict …"."""
        ledger, usage = self._ledger, self._ledger.usage.get(self._kinds[0])
        amount = sentences.Amount(ledger.assertions_at(seats), usage, ledger.is_sampled)
        some = amount.of(usage and usage.assertions, f"{self._noun} of ", f"{self._noun}s of ")
        return (some, self._names[0], f" {amount.verb(verb, plural)}", *rest)
