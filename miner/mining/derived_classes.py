"""Explaining the classes below a root, where they are hundreds. One slip in the Gene Ontology makes 324.

If each has few justifications, all are found. If not, the result has a gap whatever is done, and one justification for
each class is worth more than hundreds for some.
"""

from collections.abc import Mapping
from dataclasses import replace

from miner.mining.probing import Probes
from miner.owl.forms import Name
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation, explain, explain_in_rounds, first_share
from miner.reasoning.hierarchy import one_justification, refute_classes
from miner.reasoning.program import Program

_FEW_UNFINISHED = 4
_STEPS_PER_PROBE = 50


def explain_many(probes: Probes, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """The most general class comes first among the explanations. The program must not be hard."""
    unfinished = []
    for explanation in [*explanations.values()][::-1]:  # The most special are the likeliest to have too many.
        explain(explanation, budget.share(first_share(explanation.module)))
        unfinished += [] if explanation.is_complete else [explanation]
        if len(unfinished) == _FEW_UNFINISHED:
            refute_classes(probes.program, {name: e for name, e in explanations.items() if not e.found}, budget)
            _avoid_common_axioms(probes, explanations, budget)
            return
    explain_in_rounds(unfinished, budget)


def _avoid_common_axioms(probes: Probes, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """To the plan, an axiom that is in every justification clears all classes. Add one without it, if there is one."""
    found = [axioms for explanation in explanations.values() for axioms in _axioms_of(explanation)]
    common = set.intersection(*found) if found else set()
    while common and budget.spend(_STEPS_PER_PROBE * len(explanations)):
        common.remove(axiom := min(common))
        program = _without(axiom, probes.program)
        for explanation in map(explanations.__getitem__, probes.doubtful_by(program, list(explanations))):
            if justification := one_justification(replace(explanation.module, program=program), budget):
                explanation.found.add(justification)
                common.intersection_update(*_axioms_of(explanation))
                break


def _axioms_of(explanation: Explanation) -> list[set[int]]:
    """The numbers of the axioms of each justification."""
    parts = len(explanation.module.parts)
    return [{leaf - parts for leaf in leaves if leaf >= parts} for leaves in explanation.found]


def _without(axiom: int, program: Program) -> Program:
    return program.where(lambda rule: rule.axiom != axiom)
