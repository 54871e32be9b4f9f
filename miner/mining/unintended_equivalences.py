"""The unintended equivalences of a run."""

from miner.catalogue.plan_model import Equivalence
from miner.mining.findings import Findings
from miner.reasoning.defined_equivalences import entailed_equivalences
from miner.reasoning.stated_equivalences import stated_equivalences

_CUT = "Definitions may make more classes equivalent than are listed. A larger {} finds more."


def equivalences_of(findings: Findings) -> tuple[Equivalence, ...]:
    """Definitions are followed only where classes are judged. If that is cut short, the run gets a warning."""
    context, unsatisfiable = findings.context, {found.name for found in findings.schema.unsatisfiable}
    if findings.is_schema_judged:
        groups, is_whole = entailed_equivalences(context.schema, unsatisfiable, context.budgets.reasoning())
        if not is_whole:
            context.notes.warn(
                _CUT.format("--budget" if context.options.time_limit is None else "--budget or --time-limit")
            )
    else:
        groups = stated_equivalences(context.schema.axioms, unsatisfiable)
    return tuple(Equivalence(*group) for group in groups)
