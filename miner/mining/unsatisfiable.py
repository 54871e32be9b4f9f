"""Classes that cannot have an instance and properties that cannot have a link, with their justifications.

All are decided before any is explained, and then the roots go first.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from miner.mining.budget_policy import STEPS_PER_NEW_STATEMENT, STEPS_PER_PROPOSAL, STEPS_TO_START_HERMIT
from miner.mining.context import Context
from miner.mining.derived_classes import explain_many
from miner.mining.probing import Probes, constrained
from miner.owl.forms import Form, Name, Sort
from miner.patterns.generalise import Generaliser
from miner.patterns.pattern import Pattern
from miner.problems import OF_JUSTIFICATIONS, Gap
from miner.reasoning.budget import MORE_BUDGET, Budget
from miner.reasoning.explanation import Explanation, Status, explain_in_rounds, explain_plainly
from miner.reasoning.hierarchy import Verdicts, refute_classes
from miner.reasoning.subsets import minimal

PLURALS = {Sort.CLASS: "classes", Sort.PROPERTY: "properties"}


class Justification(NamedTuple):
    axioms: frozenset[Form]
    assertions: tuple[Form, ...]
    pattern: Pattern


class Unsatisfiable(NamedTuple):
    name: Name
    justifications: list[Justification]
    is_root: bool = True
    """False if one of its justifications strictly contains one of another class or property: mend that one first."""


class Judged(NamedTuple):
    unsatisfiable: Sequence[Unsatisfiable] = ()
    gaps: frozenset[Gap] = frozenset()

    def of_sort(self, sort: Sort) -> list[Unsatisfiable]:
        return [found for found in self.unsatisfiable if found.name.sort == sort]


def judge_schema(
    context: Context, *, with_data: bool | None, only: Collection[Name] | None = None, may_search: bool = True
) -> Judged:
    """Unless it `may_search`, HermiT is not asked for the justifications that the own engine leaves open."""
    reasoner, budgets, progress = context.reasoner, context.budgets, context.options.progress
    progress("Judging classes and properties", 0, None)
    names = [name for name in constrained(context.program) if only is None or name in only]
    probes, deciding = Probes(context, names, with_data), budgets.reasoning()
    if not (doubtful := probes.doubtful(names)):
        return Judged(gaps=frozenset(probes.gaps(())))
    probes.narrow(doubtful)
    context = replace(context, program=probes.program)
    verdicts = _decide(context, probes, doubtful, deciding)
    explanations = {name: Explanation(probes.module(name)) for name in verdicts.undecided}
    progress("Judging classes and properties", len(names) - len(explanations), len(names))
    explain_in_rounds(list(explanations.values()), deciding)
    for name, explanation in explanations.items():
        if (is_refuted := any(0 in label for label in explanation.found)) or explanation.is_complete:
            verdicts.note(name, is_satisfiable=not is_refuted)

    (roots, below), explaining = verdicts.unsatisfiable(), budgets.reasoning(share_of_time=2 / 3)
    explanations = {
        name: explanations.get(name) or Explanation(probes.module(name))
        for name in (*roots, *below, *verdicts.undecided)
    }
    of_roots, derived = ({name: explanations[name] for name in some} for some in (roots, below))
    progress("Explaining classes and properties", 0, len(roots) + len(below))
    _explain(context, of_roots, explaining.share(explaining.steps // (2 if below else 1)))
    progress("Explaining classes and properties", len(roots), len(roots) + len(below))
    are_many = budgets.are_many_derived(len(below))
    share = explaining.share(explaining.steps // (4 if are_many else 1))
    if are_many and not context.program.is_hard:
        explain_many(probes, derived, share)
    else:
        _explain(context, derived, share)
    reasoner.finish(explanations.values() if may_search else ())

    justifications, gaps = _generalised(context, explanations)
    # HermiT applies keys to the start of a link, so what its search finds counts only once it is confirmed.
    refuted = {*roots, *below, *(name for name, some in justifications.items() if some)}
    for sort, plural in PLURALS.items():
        own = [(name in refuted, e) for name, e in explanations.items() if name.sort == sort]
        gaps |= context.gaps_of([e for is_in, e in own if not is_in], f"{{}} {plural} may be unsatisfiable")
        gaps |= context.gaps_of([e for is_in, e in own if is_in], f"{OF_JUSTIFICATIONS} {{}} unsatisfiable {plural}")
    gaps = deciding.deadline.blamed(gaps, "the judging of classes and properties") | probes.gaps(doubtful)

    unexplained = {name for name in below if not explanations[name].is_complete}
    found = with_roots([Unsatisfiable(name, justifications[name]) for name in sorted(refuted)])
    return Judged([one._replace(is_root=one.is_root and one.name not in unexplained) for one in found], frozenset(gaps))


def _decide(context: Context, probes: Probes, names: Sequence[Name], budget: Budget) -> Verdicts:
    """Those that one saturation for all has left: by a quick one for each, by a solver, and the remainder by HermiT."""
    verdicts, is_hard = Verdicts(context.program, names), context.program.is_hard
    likely = probes.plainly_doubtful(verdicts.undecided) if is_hard else verdicts.undecided
    verdicts.try_quickly(set(likely), probes.module, budget.share(budget.steps // 2))
    if verdicts.undecided and verdicts.unsatisfiable().roots:
        # What is unsatisfiable passes its contradiction to the witnesses that it shares, and casts doubt on others.
        for name in set(verdicts.undecided).difference(probes.doubtful(verdicts.undecided)):
            verdicts.note(name, is_satisfiable=True)
    verdicts.try_with_a_solver(probes.module, budget.share(STEPS_TO_START_HERMIT if is_hard else budget.steps // 2))
    if verdicts.undecided and context.reasoner.has_hermit():
        for name, verdict in probes.ask_hermit(verdicts.undecided).items():
            verdicts.note(name, is_satisfiable=verdict)
    return verdicts


def _explain(context: Context, explanations: Mapping[Name, Explanation], budget: Budget) -> None:
    """Where cases are needed, each gets one justification before any gets all."""
    explain_plainly(list(explanations.values()), budget.share(budget.steps * 2 // 3))
    if context.program.is_hard:
        unexplained = {name: e for name, e in explanations.items() if not e.found and e.status == Status.CUT}
        refute_classes(context.program, unexplained, budget.share(budget.steps // 2))
    explain_in_rounds(list(explanations.values()), budget)


def _generalised(
    context: Context, explanations: Mapping[Name, Explanation]
) -> tuple[dict[Name, list[Justification]], set[Gap]]:
    """Once the budget is spent, each gets just its smallest justification."""
    generaliser, budget = Generaliser(context.reasoner), context.budgets.reasoning()
    justifications: dict[Name, list[Justification]] = {name: [] for name in explanations}
    is_cut = False
    for done, (name, explanation) in enumerate(explanations.items()):
        context.options.progress("Generalising", done, len(explanations))
        for positions, axioms in explanation.justifications():
            if (justifications[name] or budget.deadline.has_passed) and not budget.spend(0):
                is_cut = True
                break
            assertions = tuple(explanation.module.parts[at].assertion for at in positions[1:])
            judged = generaliser.statements_judged
            if positions[:1] == (0,) and (pattern := generaliser.pattern_of(axioms, assertions, name)):
                justifications[name].append(Justification(axioms, assertions, pattern))
            budget.spend(STEPS_PER_PROPOSAL + STEPS_PER_NEW_STATEMENT * (generaliser.statements_judged - judged))
    message = f"Some justifications of classes or properties were not generalised. {MORE_BUDGET}"
    return justifications, context.gaps_of_generalising(generaliser) | ({Gap("budget", message)} if is_cut else set())


def with_roots(found: Sequence[Unsatisfiable]) -> list[Unsatisfiable]:
    """A class is a root whatever the properties are, so that one class at least always is."""
    numbers: dict[Form, int] = {}
    sets = [
        [frozenset(numbers.setdefault(s, len(numbers)) for s in (*j.axioms, *j.assertions)) for j in one.justifications]
        for one in found
    ]
    of_classes = [own for one, own in zip(found, sets, strict=True) if one.name.sort == Sort.CLASS]
    rivals = {Sort.CLASS: of_classes, Sort.PROPERTY: sets}
    least = {sort: set(minimal(chain.from_iterable(rivals[sort]))) for sort in {one.name.sort for one in found}}
    return [one._replace(is_root=least[one.name.sort].issuperset(own)) for one, own in zip(found, sets, strict=True)]
