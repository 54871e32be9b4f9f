"""The step that drops or weakens the axioms that the evidence is against."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from miner.catalogue.plan_model import PlanStep, Sentence
from miner.indexing import Mask, Numbers, distinct, unique
from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.planning import sentences, weakening
from miner.planning.arms import Arms
from miner.planning.diagnosis import Diagnosis
from miner.planning.ledger import Ledger
from miner.planning.routes import Direction
from miner.rdf.terms import is_literal, split_literal
from miner.sources.protocol import Side

CLOSE = 0.7
"""A diagnosis with this share of the best score is an alternative to it."""
_LEAST_SHARE_OF_A_RIVAL = 0.1
_MOST_RIVALS = 3
_TIE: Sentence = (" That fits the alternative as well.",)


class Amendment(NamedTuple):
    replacements: list[Form]
    causes: Mask
    """Those that it clears."""
    action: Sentence


class AxiomSteps:
    def __init__(self, ledger: Ledger, arms: Arms, axioms: Iterable[Form]) -> None:
        self._ledger, self._arms, self._hierarchy = ledger, arms, weakening.Hierarchy(axioms)

    def take(self, diagnosis: Diagnosis, diagnoses: Sequence[Diagnosis]) -> PlanStep:
        ledger, before = self._ledger, self._ledger.left()
        axioms, rivals = list(dict(diagnosis.directions)), self._rivals(diagnosis)
        evidence, amendment = self._evidence(diagnosis, rivals), self._amendment(diagnosis, rivals)
        others = [other for other in diagnoses if other.directions[0].axiom not in axioms]
        if len(amendment.replacements) == 1 and (filler := weakening.filler_of(axioms[0])):
            alike = (
                o for o in others if weakening.filler_of(o.directions[0].axiom) == filler and not o.overlap(diagnosis)
            )
            axioms, amendment = self._with_alike(axioms[0], amendment, alike)
        runner_up = next((other for other in others if diagnosis.overlap(other) > 0.5), None)
        alternative: Sentence = ()
        is_certain = diagnosis.is_evident
        if runner_up and runner_up.score >= CLOSE * diagnosis.score:
            alternative = ("Or ", runner_up.directions[0].axiom, " is wrong instead.")
            is_certain &= runner_up.score < 0.9 * diagnosis.score
        elif not is_certain:
            alternative = ("Or the axiom is right, and those few assertions are wrong.",)
        ledger.is_open &= ~amendment.causes
        return PlanStep(
            kind="axioms",
            action=amendment.action,
            evidence=evidence + (() if is_certain else _TIE if diagnosis.is_evident else sentences.CANNOT_TELL),
            cleared=before - (left := ledger.left()),
            left=left,
            is_certain=bool(is_certain),
            alternative=alternative,
            axioms=tuple(axioms),
            replacements=tuple(amendment.replacements),
        )

    def _with_alike(
        self, axiom: Form, amendment: Amendment, others: Iterable[Diagnosis]
    ) -> tuple[list[Form], Amendment]:
        """Domains and ranges that would all be widened in the same way are one decision."""
        axioms, (replacements, causes, action) = [axiom], amendment
        wider = weakening.demanded_by(replacements[0])
        for other in others:
            own = self._amendment(other, self._rivals(other))
            if list(map(weakening.demanded_by, own.replacements)) == [wider]:
                axioms.append(other.directions[0].axiom)
                replacements, causes = replacements + own.replacements, causes | own.causes
        if len(axioms) > 1:
            action = (*action[:-1], f", and {len(axioms) - 1} more likewise.")
        return axioms, Amendment(replacements, causes, action)

    def _amendment(self, diagnosis: Diagnosis, rivals: dict[int, Name | None]) -> Amendment:
        axiom, start = direction = diagnosis.directions[0]
        if diagnosis.is_fan and start is not None:
            weaker = [axiom for direction in diagnosis.directions for axiom in weakening.other_direction(direction)]
            return Amendment(weaker, diagnosis.causes, sentences.fan(start, [axiom.args[0] for axiom in weaker]))
        replacements, causes = weakening.other_direction(direction) * (len(diagnosis.directions) == 1), diagnosis.causes
        if filler := weakening.filler_of(axiom):
            shares, above = self._shares(rivals), self._hierarchy.above(filler)
            common = [
                rival for rival, share in shares.most_common() if share >= _LEAST_SHARE_OF_A_RIVAL * shares.total()
            ]
            named = [rival for rival in common if rival and rival.sort == filler.sort and rival not in above]
            if named == common and 0 < len(named) <= _MOST_RIVALS:
                replacements = [weakening.with_filler(axiom, self._hierarchy.covering([filler, *named]))]
                causes = np.isin(np.arange(len(causes)), [cause for cause, rival in rivals.items() if rival in named])
        elif (maximum := weakening.maximum_of(axiom)) is not None:
            replacements = weakening.with_maximum(axiom, max(self._most_values(self._seats(diagnosis)), maximum + 1))
        return Amendment(replacements, causes, sentences.amendment(axiom, replacements))

    def _seats(self, diagnosis: Diagnosis) -> Numbers:
        seats = self._ledger.open_seats()
        return np.asarray(seats[diagnosis.slots[self._arms.slot[seats]]])

    def _rivals(self, diagnosis: Diagnosis) -> dict[int, Name | None]:
        """For each of its causes, the class or datatype that the individual or literal turns out to have instead."""
        ledger, rivals, directions = self._ledger, {}, set(diagnosis.directions)
        for cause in np.flatnonzero(diagnosis.causes).tolist():
            routes = [route for _, route in self._arms.of_cause[cause]]
            others = list(filter(directions.isdisjoint, routes))
            ends = [d for route in routes if route not in others for d in route if d.axiom.op == Op.DISJOINT]
            sides: set[Tree | None] = {side for axiom, start in ends for side in axiom.args if side != start}
            sides = sides or {d.start for route in others for d in route if d.axiom.op == Op.ALL_DISJOINT_CLASSES}
            literals = [obj for _, _, obj in ledger.classes[ledger.class_of_cause[cause]].example if is_literal(obj)]
            if not sides and len(literals) == 1 and weakening.filler_of(diagnosis.directions[0].axiom):
                sides = {Name(Sort.DATATYPE, split_literal(literals[0]).datatype)}
            rivals[cause] = rival if len(sides) == 1 and isinstance(rival := sides.pop(), Name) else None
        return rivals

    def _shares(self, rivals: dict[int, Name | None]) -> Counter[Name | None]:
        """Counted in disputes, since conflicts grow with the square of a hub."""
        ledger, shares = self._ledger, Counter[Name | None]()
        disputes = np.bincount(ledger.class_of[ledger.open_disputes()], minlength=len(ledger.classes))
        by_class = {(int(ledger.class_of_cause[cause]), rival): None for cause, rival in rivals.items()}
        for number, rival in sorted(by_class, key=lambda pair: repr(pair[1])):
            shares[rival] += int(disputes[number])
        return shares

    def _most_values(self, seats: Numbers) -> int:
        """That one individual has at these seats."""
        ledger = self._ledger
        sides = np.array([kind.side for kind in ledger.kinds])[ledger.kind[seats]]
        seats = seats[sides != Side.CLASS]
        seats = seats[distinct(ledger.holder[seats], ledger.party[seats])]
        each = ledger.size[ledger.party[seats]] * ledger.scale[seats] / ledger.ends.individuals[ledger.end[seats]]
        return round(float(np.bincount(ledger.holder[seats], each).max(initial=0)))

    def _evidence(self, diagnosis: Diagnosis, rivals: dict[int, Name | None]) -> Sentence:
        """About the kind of which most are in conflict through it, and the largest share."""
        ledger, seats = self._ledger, self._seats(diagnosis)
        kinds = ledger.kind[seats]
        failing = {at: ledger.individuals(seats[kinds == at]) for at in unique(kinds).tolist()}
        users = {at: ledger.usage.get(ledger.kinds[at]) for at in failing}
        at = max(failing, key=lambda at: failing[at] ** 2 / max(usage.holders if (usage := users[at]) else 1, 1))
        slots = set(self._arms.slot[seats[kinds == at]].tolist())
        own = {cause: r for cause, r in rivals.items() if any(slot in slots for slot, _ in self._arms.of_cause[cause])}
        amount = sentences.Amount(failing[at], users[at], ledger.is_sampled)
        sentence = sentences.users_that_fail(amount, ledger.kinds[at], set(own.values()), diagnosis.directions[0].axiom)
        return sentence + (sentences.made_the_same(_others(diagnosis.directions)) if diagnosis.is_fan else ())


def _others(fan: Sequence[Direction]) -> list[Tree]:
    return [side for axiom, start in fan for side in axiom.args if side != start]
