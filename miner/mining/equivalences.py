"""The unintended equivalences of a run."""

from miner.catalogue.plan import Equivalence
from miner.mining.findings import Findings
from miner.reasoning.equivalences import stated_equivalences


def equivalences_of(findings: Findings) -> tuple[Equivalence, ...]:
    unsatisfiable = {found.name for found in findings.schema.unsatisfiable}
    return tuple(Equivalence(*group) for group in stated_equivalences(findings.context.schema.axioms, unsatisfiable))
