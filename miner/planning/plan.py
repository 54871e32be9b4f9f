"""The plan for a graph with contradictions: always the step that settles most, on what the steps before it leave."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from miner.catalogue.plan_model import Equivalence, PlanStep
from miner.owl.forms import Form
from miner.planning import sentences, weakening
from miner.planning.arms import Arms
from miner.planning.assertion_steps import AssertionSteps, Look
from miner.planning.axiom_steps import CLOSE, AxiomSteps
from miner.planning.diagnosis import Diagnoser, Diagnosis, fans_of
from miner.planning.ledger import Ledger
from miner.planning.routes import Direction
from miner.rdf.terms import Triple
from miner.reasoning.program import Program

_MOST_AXIOM_STEPS = 15
_MOST_GROUPS = 5
"""Of assertions, before one last step takes the rest."""
_ENOUGH_STEPS, _SMALL_GROUP = 7, 5
"""After so many steps, smaller groups are left to that last one too."""
_WORTH_OF_AN_AXIOM = 4
"""One edit is easier than many, so an evident one goes before a group of assertions up to so many times as large."""


class Planned(NamedTuple):
    step: PlanStep
    assertions: Sequence[Triple] = ()
    """All that it mends, if they were asked for, and as far as they are in the sample."""
    is_sampled: bool = False
    reverses: bool = False


def plan_for_conflicts(
    ledger: Ledger,
    program: Program,
    groups: Iterable[Equivalence],
    kept: Collection[Form],
    look: Look,
    *,
    with_assertions: bool,
) -> Iterator[Planned]:
    yield from map(Planned, _for_the_schema_alone(ledger, kept))
    arms = Arms(ledger, program)
    diagnoser = Diagnoser(ledger, arms, fans_of(groups, program.axioms), kept)
    axioms, assertions = AxiomSteps(ledger, arms, program.axioms), AssertionSteps(ledger, arms, look)
    amended = mended = 0
    while len((standing := ledger.standing()).seat):
        diagnoses = diagnoser.ranked(standing) if amended < _MOST_AXIOM_STEPS else []
        group = assertions.largest(standing)
        is_last = mended >= _MOST_GROUPS or (amended + mended >= _ENOUGH_STEPS and group.loss < _SMALL_GROUP)
        if diagnosis := _next_diagnosis(diagnoses, 0 if is_last else group.loss):
            amended += 1
            yield Planned(axioms.take(diagnosis, diagnoses))
        else:
            mended += 1
            step, members, reverses = assertions.take(standing.seat[standing.loses] if is_last else group.seats)
            yield Planned(step, look(members, None) if with_assertions else (), ledger.is_sampled, reverses)


def _next_diagnosis(diagnoses: Sequence[Diagnosis], loss_of_a_group: float) -> Diagnosis | None:
    """A fan goes early, since it spreads every other mistake; unless a likelier axiom explains its conflicts."""
    for fan in (diagnosis for diagnosis in diagnoses if diagnosis.is_fan and diagnosis.is_evident):
        if not any(fan.overlap(other) > 0.9 for other in diagnoses if other.score > fan.score and not other.is_fan):
            return fan
    for close in takewhile(lambda one: one.score >= CLOSE * diagnoses[0].score, diagnoses):
        if round((_WORTH_OF_AN_AXIOM if close.is_evident else 1) * close.loss - loss_of_a_group, 6) >= 0:
            return close
    return None


def _for_the_schema_alone(ledger: Ledger, kept: Collection[Form]) -> Iterator[PlanStep]:
    """Justifications without assertions have no users to count. The axiom that is in most of them goes."""
    own = [at for at, cause in enumerate(ledger.causes) if not cause.body.assertions]
    while still := [some for at in own if ledger.is_open[at] and (some := ledger.causes[at].axioms.difference(kept))]:
        [(axiom, count)] = Counter(axiom for axioms in still for axiom in sorted(axioms, key=repr)).most_common(1)
        others = sorted(frozenset.intersection(*(axioms for axioms in still if axiom in axioms)) - {axiom}, key=repr)
        before = ledger.left()
        ledger.is_open &= np.array([axiom not in cause.axioms for cause in ledger.causes])
        yield PlanStep(
            kind="axioms",
            action=sentences.amendment(axiom, weakening.other_direction(Direction(axiom))),
            evidence=(f"The schema contradicts itself, and this is in {count:,} of the {len(still):,} ways it does.",)
            + sentences.CANNOT_TELL * bool(others),
            cleared=before - (left := ledger.left()),
            left=left,
            is_certain=not others,
            alternative=("Or ", *sentences.listed(others, "or"), " is wrong instead.") if others else (),
            axioms=(axiom,),
        )
