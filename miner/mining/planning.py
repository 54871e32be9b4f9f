"""From findings to a plan. Of a large graph, a few batches stand for all."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, partial

import numpy as np

from miner.catalogue.plan_model import Equivalence
from miner.counting.join import Effort
from miner.counting.parties import Disputes, find_disputes
from miner.counting.tally import Chosen
from miner.counting.templates import Queries
from miner.indexing import Numbers, end_to_end
from miner.mining.batches import Stored
from miner.mining.findings import Findings
from miner.owl.forms import Form
from miner.planning.assertion_steps import Look
from miner.planning.ledger import AlikeConflicts, Ledger, Sample
from miner.planning.plan import Planned, plan_for_conflicts
from miner.planning.roots import plan_for_roots
from miner.rdf.terms import Triple
from miner.reasoning.stated_equivalences import stated_equivalences, stated_pair

_ENOUGH_BYTES = 20 << 20
"""The plan samples so many of single modules, and as many of extended ones: some 300,000 assertions."""
_ENOUGH_ARCS = 300_000
"""It takes fewer if their matches have so many arcs."""
_MOST_ARCS = 2_000_000
"""A batch with more has a hub, so it is like no other. It stands for itself, and its matches are thinned."""


def plan_of(
    findings: Findings, groups: Collection[Equivalence], kept: Collection[Form] = (), *, with_assertions: bool = False
) -> list[Planned]:
    """`groups` are the unintended equivalences. No step changes an axiom that is `kept`."""
    context, counts, found = findings.context, findings.counts, findings.schema.unsatisfiable
    context.options.progress("Planning", 0, None)
    if counts.classes:
        ledger, look = _ledger(findings)
        program = context.relevance.program
        if found:  # A group with an unsatisfiable member is not listed, and speaks against its axioms all the more.
            stated = stated_equivalences(filter(stated_pair, program.axioms))
            groups = [*groups, *(Equivalence(*group) for group in stated)]
        return list(plan_for_conflicts(ledger, program, groups, kept, look, with_assertions=with_assertions))
    justifications = {one.name: [justification.axioms for justification in one.justifications] for one in found}
    roots = {one.name for one in found if one.is_root}
    return list(map(Planned, plan_for_roots(context.program, justifications, roots, kept))) if found else []


def _ledger(findings: Findings) -> tuple[Ledger, Look]:
    counts = findings.counts
    scales = _sample(counts.batches, counts.matched)
    work = partial(_disputes, counts.queries, counts.chosen(range(len(counts.classes))), counts.budgets.joining().spare)
    tasks = [(batch, counts.matched[batch] > _MOST_ARCS) for batch in scales]
    samples = list(map(Sample, counts.workers.map(work, tasks), scales.values()))
    classes = [AlikeConflicts(c.size, c.symmetries, [f.cause for f in c.causes], c.example) for c in counts.classes]
    kinds = [feature.kind for feature in counts.queries.labels]

    batches, table = list(scales), cache(lambda batch: batch.table.get())
    batch_of = np.repeat(np.arange(len(samples)), [len(sample.disputes.members.row) for sample in samples])
    row_of = end_to_end(sample.disputes.members.row for sample in samples)

    def look(members: Numbers, limit: int | None) -> list[Triple]:
        members = members[:limit]
        rows = ((batches[at], row_of[members[batch_of[members] == at]]) for at in np.unique(batch_of[members]).tolist())
        return sorted(triple for batch, some in rows for triple in table(batch).triples(some))

    return Ledger(classes, samples, kinds, findings.usage()), look


def _sample(batches: Sequence[Stored], matched: Mapping[Stored, int]) -> dict[Stored, float]:
    """Some batches, each with how many it stands for. Individuals are given to batches by their hashes."""
    scales = {batch: 1.0 for batch in batches if matched[batch] > _MOST_ARCS}
    for is_extended in (False, True):
        alike = [batch for batch in batches if batch.is_extended == is_extended and batch not in scales]
        sizes = np.cumsum([batch.table.path.stat().st_size for batch in alike])
        arcs = np.cumsum([matched[batch] for batch in alike])
        taken = alike[: min(np.searchsorted(sizes, _ENOUGH_BYTES), np.searchsorted(arcs, _ENOUGH_ARCS)) + 1]
        scales |= {batch: float(sizes[-1] / sizes[len(taken) - 1]) for batch in taken}
    return scales


def _disputes(queries: Queries, chosen: Chosen, spare: int, task: tuple[Stored, bool]) -> Disputes:
    batch, is_thinned = task
    return find_disputes(batch.table.get(), batch.index.get(), queries, chosen, Effort(spare), is_thinned=is_thinned)
