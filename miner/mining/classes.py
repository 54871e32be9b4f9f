"""Classes that cannot have an instance, with their justifications."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from miner.assertions.growth import grow_around
from miner.assertions.table import Table
from miner.discovery.probes import doubtful
from miner.mining.context import Context
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, names
from miner.patterns.generalise import Generaliser
from miner.patterns.pattern import Pattern
from miner.problems import Gap
from miner.rdf.vocabulary import is_builtin
from miner.reasoning.explanation import Explanation, Status
from miner.reasoning.hierarchy import refute_classes, sort_out
from miner.reasoning.module import SOMEONE, Module, Part
from miner.reasoning.rules import Role
from miner.reasoning.subsets import minimal
from miner.relevance.carriers import find_carriers
from miner.relevance.relevance import find_relevance
from miner.sources.protocol import Kind, Side


class ClassJustification(NamedTuple):
    axioms: frozenset[Form]
    assertions: tuple[Form, ...]
    pattern: Pattern


class Unsatisfiable(NamedTuple):
    cls: Name
    justifications: list[ClassJustification]
    is_root: bool = True
    """False if one of its justifications strictly contains one of another class: mend that class first."""


class Judged(NamedTuple):
    unsatisfiable: list[Unsatisfiable]
    gaps: set[Gap]


def judge_classes(
    context: Context, *, with_data: bool | None, only: Name | None = None, may_search: bool = True
) -> Judged:
    """Give each class an instance in turn. Assertions matter only through the individuals that the schema names.

    They count `with_data`, which is meant for consistent data. None leaves it to whether those at hand are consistent.
    Unless it `may_search`, HermiT is not asked for the justifications that the own engine leaves open.
    """
    program, reasoner, budgets, progress = context.program, context.reasoner, context.budgets, context.options.progress
    progress("Judging classes", 0, None)
    keys = (program.predicates.keys[p][1] for p in program.predicates.having(Role.NAME) if p in program.consumed)
    classes = sorted(n for n in keys if isinstance(n, Name) and n.sort == Sort.CLASS and not is_builtin(n.term))
    kinds = [Kind(Side.CLASS, cls.term) for cls in classes if only in (None, cls)]
    tied = find_carriers(program, kinds).summoning if program.nominals and kinds else set()
    around, gaps = around_nominals(context, tied if with_data is not False else set())
    data = list(map(assertion_form, around.triples(np.arange(min(len(around), budgets.module_size)))))
    if data and with_data is None and reasoner.is_inconsistent([*program.axioms, *data]):
        around, data = Table.of_triples([]), []
    kinds = doubtful(kinds, program, around, budgets.shared_inferences(program))
    if len(around) > len(data) and not tied.isdisjoint(kinds):
        gaps.add(gap_of_nominals(budgets.module_size))

    def module_of(cls: Name) -> Module:
        probe = Part(Form(Op.TYPE, (SOMEONE, cls)))
        if Kind(Side.CLASS, cls.term) in tied:
            return Module(program, [probe, *map(Part, data)], program.nominals)
        return Module(program, [probe])

    classes, budget = [Name(Sort.CLASS, kind.term) for kind in kinds], budgets.reasoning()
    undecided, roots, below = sort_out(program, classes, module_of, budgets.reasoning())
    refuted = {*roots, *below}

    def clear(open_questions: Sequence[Explanation]) -> None:
        asked = {cls: e for e in open_questions for cls in names(e.module.parts[0].assertion.args[1:])}
        unknown = [cls for cls in asked if cls not in refuted]
        statements = [*(program.axioms[number] for number in program.used_axioms), *data]
        if unknown and (verdict := reasoner.unsatisfiable(statements, unknown)) is not None:
            refuted.update(verdict)
            for cls in set(unknown) - verdict:
                asked.pop(cls).status = Status.COMPLETE
        refute_classes(program, asked, budget.share(budget.steps * 3 // 4))

    explanations: dict[Name, Explanation] = {}
    for some, share in ((roots, 1 / 2), (undecided, 2 / 3), (below, 1)):
        progress("Explaining classes", len(explanations), len(roots) + len(undecided) + len(below))
        steps = budget.steps if len(explanations) + len(some) == len(classes) else int(share * budget.steps)
        explanations |= zip(some, reasoner.explain(map(module_of, some), budget.share(steps), clear), strict=True)
    reasoner.finish(explanations.values() if may_search else ())
    refuted.update(cls for cls, explanation in explanations.items() if explanation.found)
    gaps |= context.gaps_of(
        [e for cls, e in explanations.items() if cls not in refuted], "{} classes may be unsatisfiable"
    )
    gaps |= context.gaps_of(
        [explanations[cls] for cls in sorted(refuted)], "The justifications of {} unsatisfiable classes"
    )

    generaliser, found = Generaliser(reasoner), []
    for done, cls in enumerate(sorted(refuted)):
        progress("Generalising", done, len(refuted))
        found.append(Unsatisfiable(cls, justifications_of(generaliser, cls, explanations[cls])))
    unexplained = {cls for cls in below if not explanations[cls].is_complete}
    found = [one._replace(is_root=one.is_root and one.cls not in unexplained) for one in with_roots(found)]
    return Judged(found, gaps | context.gaps_of_generalising(generaliser))


def around_nominals(context: Context, probed: set[Kind]) -> tuple[Table, set[Gap]]:
    """The assertions that an instance with one of these kinds can come into touch with."""
    if not probed:
        return Table.of_triples([]), set()
    relevance = find_relevance(context.program, None if context.in_use is None else context.in_use | probed)
    nominals, limit = [name.term for name in context.program.nominals], context.budgets.assertions_around
    assertions, is_cut, notes = grow_around(context.source, relevance, nominals, limit)
    return Table.of_triples(assertions, relevance.cells), notes.gaps | ({gap_of_nominals(limit)} if is_cut else set())


def gap_of_nominals(limit: int) -> Gap:
    message = f"The schema was judged with only {limit:,} of the assertions around the individuals that it names."
    return Gap("module", f"{message} A larger --max-module-size uses more.")


def justifications_of(generaliser: Generaliser, cls: Name, explanation: Explanation) -> list[ClassJustification]:
    found = []
    for positions, axioms in explanation.supports():
        assertions = tuple(explanation.module.parts[position].assertion for position in positions[1:])
        if positions[:1] == (0,) and (pattern := generaliser.pattern_of(axioms, assertions, cls)):
            found.append(ClassJustification(axioms, assertions, pattern))
    return found


def with_roots(classes: Sequence[Unsatisfiable]) -> list[Unsatisfiable]:
    numbers: dict[Form, int] = {}
    sets = [
        [
            frozenset(numbers.setdefault(s, len(numbers)) for s in (*j.axioms, *j.assertions))
            for j in found.justifications
        ]
        for found in classes
    ]
    least = set(minimal(statements for own in sets for statements in own))
    return [found._replace(is_root=least.issuperset(own)) for found, own in zip(classes, sets, strict=True)]
