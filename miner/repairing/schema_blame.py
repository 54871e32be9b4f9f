"""Whether it is the schema, rather than the data, that had better be mended."""

from contextlib import closing

from miner.mining.findings import Findings, find
from miner.owl.forms import Op
from miner.repairing.products import gather
from miner.repairing.protection import Protection
from miner.repairing.repair_result import Blame
from miner.repairing.round import least_deletion
from miner.sources import patched

_MIN_CONFLICTS = 3
"""With fewer, any axiom is behind most."""
_STEPS = frozenset({Op.SUBCLASS, Op.SUBPROPERTY, Op.EQUIVALENT_CLASS, Op.EQUIVALENT_PROPERTY, Op.DOMAIN, Op.RANGE})


def blame(findings: Findings, conflicts: int, deletions: int, protection: Protection) -> Blame | None:
    """Mine the graph without the axiom that is in most justifications, and report it if most conflicts go with it."""
    supports = findings.counts.axiom_supports()
    if conflicts < _MIN_CONFLICTS or not supports:
        return None
    # Of axioms that always occur together, the one that forbids says more than the steps that lead to it.
    axiom = max(supports, key=lambda axiom: (supports[axiom], axiom.op not in _STEPS, repr(axiom)))
    context = findings.context
    if 2 * supports[axiom] <= conflicts or axiom not in context.schema.axioms:
        return None
    kept = {triple for other, triples in context.schema.axioms.items() if other != axiom for triple in triples}
    with (
        closing(patched(context.source, set(context.schema.axioms[axiom]) - kept, ())) as view,
        find(view, context.options, classes=False) as without,
    ):
        left = without.counts.count_conflicts()
        # After a gap in mining, conflicts that merely went unseen would be laid at the axiom's door.
        if 2 * left >= conflicts or without.of_reasoning or without.of_fetching.gaps or without.context.notes.gaps:
            return None
        products = [product for product in gather(without) if protection.changeable(product)]
    return Blame(axiom, left, deletions, len(least_deletion(products, protection).needed))
