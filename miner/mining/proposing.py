"""Let the reasoner explain the census, and propose what to count."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from miner.discovery.census import merge_censuses
from miner.discovery.proposals import Proposals, explain_local_types, explain_skeletons
from miner.mining.batches import Stored, census_again
from miner.mining.context import Context
from miner.mining.fetching import Fetched
from miner.mining.workers import Workers
from miner.owl.forms import THING, Form, assertion_form
from miner.problems import Gap
from miner.reasoning.budget import MORE_BUDGET, Budget
from miner.reasoning.explanation import any_too_many
from miner.reasoning.module import SOMEONE, Module


class Proposed(NamedTuple):
    proposals: Proposals
    of_schema: list[frozenset[Form]]
    """Sets of axioms that are inconsistent without any assertion."""
    gaps: set[Gap]
    is_swamped: bool
    """Something has more justifications than can be listed, so nothing can make the result complete."""
    is_schema_decided: bool


def propose(context: Context, fetched: Fetched, workers: Workers) -> Proposed:
    relevance, reasoner, progress = context.relevance, context.reasoner, context.options.progress
    progress("Explaining local types", 0, None)
    budget, of_clearing = context.budgets.reasoning(), context.budgets.shared_inferences(relevance.local)
    proposals = explain_local_types(fetched.census, relevance, reasoner, budget, of_clearing)
    gaps = _gaps(context, proposals, "The classes and links of single individuals")
    gaps = budget.deadline.blamed(gaps, "the reasoning about single individuals")

    progress("Explaining extended modules", 0, None)
    budget, no_data = context.budgets.reasoning(), Module(relevance.program, [], [SOMEONE, *relevance.program.nominals])
    [alone] = reasoner.explain([no_data], budget.share(budget.steps // 2))
    reasoner.finish([alone])
    missed = context.gaps_of([alone], "The schema by itself")
    if any_too_many(proposals.unfinished):
        context = replace(context, reasoner=reasoner.without_search())
    more, of_modules = _of_extended_modules(context, fetched, workers, budget, may_clear=alone.is_complete)
    proposals.update(more)
    gaps |= budget.deadline.blamed(missed | of_modules, "the reasoning about extended modules")
    is_swamped = any_too_many([*proposals.unfinished, alone, *more.unfinished])
    return Proposed(proposals, [axioms for _, axioms in alone.justifications()], gaps, is_swamped, alone.is_complete)


def _of_extended_modules(
    context: Context, fetched: Fetched, workers: Workers, budget: Budget, may_clear: bool
) -> tuple[Proposals, set[Gap]]:
    """Double the twins that are kept until they suffice. If nothing is found, HermiT `may_clear` all at once."""
    relevance, census, proposals = context.relevance, fetched.census, Proposals()
    extended = [batch for batch in fetched.batches if batch.is_extended]
    is_cleared = cache(lambda: may_clear and _are_consistent(context, extended))
    for attempt, limits in enumerate(context.budgets.skeletons(relevance.program)):
        if (attempt or census.skeletons.cut) and not proposals.axioms and is_cleared():
            return Proposals(), set()
        if attempt:
            census = merge_censuses(list(workers.map(partial(census_again, relevance, limits), extended)))
        more = explain_skeletons(census, limits.copies, relevance, context.reasoner, budget)
        proposals.update(more)
        if not more.needs_more_twins or more.has_skipped or any_too_many(more.unfinished):
            break
    proposals.unfinished, gaps = more.unfinished, _gaps(context, more, "{} extended modules")
    if cut := census.skeletons.cut:
        message = (
            f"{len(cut):,} extended modules, such as that of {context.prefixes.short(min(cut))}, have more than"
            f" {limits.size:,} assertions and were cut. A larger --max-module-size keeps them whole."
        )
        gaps.add(Gap("module", message))
    if more.needs_more_twins and not gaps:
        message = f"Justifications with over {limits.copies:,} like neighbours of one individual may be missing."
        gaps.add(Gap("module", f"{message} A larger --max-module-size finds more."))
    return (Proposals(), set()) if gaps and not proposals.axioms and is_cleared() else (proposals, gaps)


def _are_consistent(context: Context, batches: Sequence[Stored]) -> bool:
    program, room, assertions = context.relevance.program, context.budgets.assertions_around, set[Form]()
    if not context.reasoner.has_hermit():
        return False
    for table in (batch.table.get() for batch in batches):
        if (room := room - len(table)) < 0:
            return False
        assertions.update(map(assertion_form, table.triples(np.arange(len(table)))))
    statements = [*(program.axioms[number] for number in program.used_axioms), *sorted(assertions)]
    return context.reasoner.satisfiable(statements, [THING], share=1 / 2).get(THING, False)


def _gaps(context: Context, proposals: Proposals, what: str) -> set[Gap]:
    gaps = context.gaps_of(proposals.unfinished, what)
    if proposals.has_skipped:
        some = what.replace("{}", "Some")
        gaps.add(Gap("budget", f"{some} have more shapes than the budget can explain. {MORE_BUDGET}"))
    return gaps
