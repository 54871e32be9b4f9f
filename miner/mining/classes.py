"""Classes that cannot have an instance, with their justifications."""

from collections.abc import Sequence
from typing import NamedTuple

from miner.assertions.growth import grow_around
from miner.mining.context import Context
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, names
from miner.patterns.generalise import Generaliser
from miner.patterns.pattern import Pattern
from miner.problems import Gap
from miner.rdf.vocabulary import is_builtin
from miner.reasoning.explanation import Explanation, Status
from miner.reasoning.hierarchy import not_plainly_satisfiable, refute_classes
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
    program, reasoner = context.program, context.reasoner
    keys = (program.predicates.keys[p][1] for p in program.predicates.having(Role.NAME) if p in program.consumed)
    classes = sorted(n for n in keys if isinstance(n, Name) and n.sort == Sort.CLASS and not is_builtin(n.term))
    classes = [cls for cls in classes if only in (None, cls)]
    kinds = {Kind(Side.CLASS, cls.term) for cls in classes}
    tied = find_carriers(program, kinds).summoning if program.nominals and kinds else set()
    data, gaps = _around_nominals(context, tied) if tied and with_data is not False else ([], set())
    if data and with_data is None and reasoner.is_inconsistent([*program.axioms, *data]):
        data = []

    def module_of(cls: Name) -> Module:
        probe = Part(Form(Op.TYPE, (SOMEONE, cls)))
        if Kind(Side.CLASS, cls.term) in tied:
            return Module(program, [probe, *map(Part, data)], program.nominals)
        return Module(program, [probe])

    refuted: set[Name] = set()
    budget = context.budgets.reasoning()

    def clear(open_questions: Sequence[Explanation]) -> None:
        asked = {cls: e for e in open_questions for cls in names(e.module.parts[0].assertion.args[1:])}
        verdict = reasoner.unsatisfiable([*(program.axioms[n] for n in program.used_axioms), *data], asked)
        refuted.update(verdict or ())
        for cls in () if verdict is None else asked.keys() - verdict:
            asked.pop(cls).status = Status.COMPLETE
        refute_classes(program, asked, budget.share(budget.steps * 3 // 4))

    context.options.progress("Judging classes", 0, None)
    if not program.is_hard:
        classes = not_plainly_satisfiable(program, classes, module_of, budget.share(budget.steps // 2))
    explanations = dict(zip(classes, reasoner.explain(map(module_of, classes), budget, clear), strict=True))
    reasoner.finish(explanations.values() if may_search else ())
    gaps |= context.gaps_of(explanations.values(), "{} classes")

    found, generaliser = [], Generaliser(reasoner)
    for done, (cls, explanation) in enumerate(explanations.items()):
        context.options.progress("Generalising", done, len(explanations))
        if (justifications := _justifications(generaliser, cls, explanation)) or explanation.found or cls in refuted:
            found.append(Unsatisfiable(cls, justifications))
    return Judged(with_roots(found), gaps | context.gaps_of_generalising(generaliser))


def _around_nominals(context: Context, probed: set[Kind]) -> tuple[list[Form], set[Gap]]:
    relevance = find_relevance(context.program, None if context.in_use is None else context.in_use | probed)
    nominals, limit = [name.term for name in context.program.nominals], context.options.max_module_size
    assertions, is_cut, notes = grow_around(context.source, relevance, nominals, limit)
    message = (
        f"Classes were judged with only {limit:,} of the assertions around the individuals that the schema names."
        " A larger --max-module-size uses more."
    )
    return list(map(assertion_form, assertions[:limit])), notes.gaps | ({Gap("module", message)} if is_cut else set())


def _justifications(generaliser: Generaliser, cls: Name, explanation: Explanation) -> list[ClassJustification]:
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
