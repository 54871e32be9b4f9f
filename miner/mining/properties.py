"""Properties that cannot have a link, with their justifications."""

from collections.abc import Sequence

import numpy as np

from miner.assertions.table import Table
from miner.discovery.probes import doubtful
from miner.mining.classes import Judged, Unsatisfiable, around_nominals, gap_of_nominals, justifications_of, with_roots
from miner.mining.context import Context
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, names
from miner.patterns.generalise import Generaliser
from miner.patterns.pattern import probed_class
from miner.rdf.terms import iri, literal
from miner.rdf.vocabulary import is_builtin
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation, Status
from miner.reasoning.module import SOMEONE, SOMEONE_ELSE, Module, Part
from miner.reasoning.program import Program
from miner.reasoning.proof import pruned
from miner.reasoning.rules import Role
from miner.reasoning.saturation import saturate
from miner.reasoning.values import cases_of
from miner.relevance.carriers import find_carriers
from miner.sources.protocol import Kind, Side

_OWN = "urn:antipattern-miner:"
_SOME_VALUE = Name(Sort.LITERAL, literal("", iri(f"{_OWN}unknown")))
"""Its datatype is not known, so it may be any value."""
_FEW_STEPS = 200


def judge_properties(
    context: Context,
    *,
    with_data: bool | None,
    only: Name | None = None,
    may_search: bool = True,
    classes: Sequence[Unsatisfiable] = (),
) -> Judged:
    """Give each property one link in turn: between two unnamed individuals, which may be equal, or to any value.

    The arguments are those of `judge_classes`. A property that is unsatisfiable by way of one of `classes` is no root.
    """
    context.options.progress("Judging properties", 0, None)
    program, reasoner, budgets = context.program, context.reasoner, context.budgets
    links = {prop: _link(prop, program) for prop in _constrained(program) if only in (None, prop)}
    kinds = {kind for link in links.values() for kind in _kinds(link)}
    tied = find_carriers(program, kinds).summoning if program.nominals and kinds else set()
    around, gaps = around_nominals(context, tied if with_data is not False else set())
    data = list(map(assertion_form, around.triples(np.arange(min(len(around), budgets.module_size)))))
    if data and with_data is None and reasoner.is_inconsistent([*program.axioms, *data]):
        around, data = Table.of_triples([]), []
    valued = [p for p, link in links.items() if link.args[-1] == _SOME_VALUE and tied.isdisjoint(_kinds(link))]
    fitting = _with_fitting_value(valued, program, budgets.reasoning())
    links = _doubtful({prop: link for prop, link in links.items() if prop not in fitting}, context, around)
    if len(around) > len(data) and any(not tied.isdisjoint(_kinds(link)) for link in links.values()):
        gaps.add(gap_of_nominals(budgets.module_size))

    def module_of(link: Form) -> Module:
        if tied.isdisjoint(_kinds(link)):
            return Module(program, [Part(link)])
        return Module(program, [Part(link), *map(Part, data)], program.nominals)

    modules = {prop: module_of(link) for prop, link in links.items()}
    refuted: set[Name] = set()

    def clear(open_questions: Sequence[Explanation]) -> None:
        """HermiT judges all at once: each property by a new class, whose instances have such a link."""
        asked = {Name(Sort.CLASS, iri(f"{_OWN}probe{at}")): e for at, e in enumerate(open_questions)}
        probes = [Form(Op.SUBCLASS, (cls, probed_class(_property(e)))) for cls, e in asked.items()]
        verdict = reasoner.unsatisfiable([*(program.axioms[n] for n in program.used_axioms), *data, *probes], asked)
        refuted.update(_property(asked[cls]) for cls in verdict or ())
        for cls in () if verdict is None else asked.keys() - verdict:
            asked[cls].status = Status.COMPLETE

    explanations = dict(zip(modules, reasoner.explain(modules.values(), budgets.reasoning(), clear), strict=True))
    refuted.update(prop for prop, explanation in explanations.items() if any(0 in label for label in explanation.found))
    # HermiT applies keys to the start of the link, so what its search finds counts only once it is confirmed.
    reasoner.finish(explanations.values() if may_search else ())
    generaliser = Generaliser(reasoner)
    justifications = {prop: justifications_of(generaliser, prop, e) for prop, e in explanations.items()}
    refuted.update(prop for prop, some in justifications.items() if some)
    undecided = [explanation for prop, explanation in explanations.items() if prop not in refuted]
    gaps |= context.gaps_of(undecided, "{} properties may be unsatisfiable")
    gaps |= context.gaps_of(map(explanations.__getitem__, sorted(refuted)), "The justifications of {} properties")

    found = [Unsatisfiable(prop, justifications[prop]) for prop in sorted(refuted)]
    ranked = with_roots([*found, *classes])[: len(found)] if found else []
    return Judged(ranked, gaps | context.gaps_of_generalising(generaliser))


def _constrained(program: Program) -> list[Name]:
    """The properties whose links can lead to a clash."""
    keys = [program.predicates.keys[predicate] for predicate in program.consumed]
    terms = {key[0] if isinstance(key, tuple) else key for role, key in keys if role in (Role.STEP, Role.HAS)}
    return sorted(Name(Sort.PROPERTY, term) for term in terms if isinstance(term, str) and not is_builtin(term))


def _link(prop: Name, program: Program) -> Form:
    is_data = prop.term in program.declarations.data_properties
    return Form(Op.LINK, (SOMEONE, prop, _SOME_VALUE if is_data else SOMEONE_ELSE))


def _kinds(link: Form) -> list[Kind]:
    _, prop, end = names([link])
    return [Kind(side, prop.term) for side in ([Side.VALUE] if end == _SOME_VALUE else [Side.OUT, Side.IN])]


def _property(explanation: Explanation) -> Name:
    return list(names([explanation.module.parts[0].assertion]))[1]


def _doubtful(links: dict[Name, Form], context: Context, around: Table) -> dict[Name, Form]:
    """The links, less those that one shared saturation shows to be harmless."""
    if not (kinds := [_kinds(link)[0] for link in links.values()]):
        return links
    allowed = context.budgets.shared_inferences(context.program)
    left = {kind.term for kind in doubtful(kinds, context.program, around, allowed)}
    return {prop: link for prop, link in links.items() if prop.term in left}


def _with_fitting_value(properties: Sequence[Name], program: Program, budget: Budget) -> set[Name]:
    """Those that can have one of some sample values. Trying a few costs far less than an unknown one's cases."""
    cases, _ = cases_of([tree for tree, _, _ in program.ranges])
    values = [Name(Sort.LITERAL, case.literal) for case in cases]

    def has_fitting_value(prop: Name) -> bool:
        for at, value in enumerate(values):
            module = Module(program, [Part(Form(Op.LINK, (SOMEONE, prop, value)))])
            share = budget.share(_FEW_STEPS)
            proof = saturate(module, 1, share)
            if share.spent or budget.spent:
                break
            if not pruned(proof):
                values.insert(0, values.pop(at))
                return True
        return False

    # The value that fitted last is tried first, so like ranges go together.
    ranges = {axiom.args[0]: repr(axiom.args[1]) for axiom in program.axioms if axiom.op == Op.RANGE}
    return set(filter(has_fitting_value, sorted(properties, key=lambda prop: ranges.get(prop, ""))))
