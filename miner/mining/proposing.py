"""The second stage: let the reasoner explain the census, and propose what to count."""

from functools import partial
from typing import NamedTuple

from miner.discovery.census import merge_censuses
from miner.discovery.explaining import Proposals, explain_local_types, explain_skeletons
from miner.mining.batches import census_again
from miner.mining.context import Context
from miner.mining.fetching import Fetched
from miner.mining.workers import Workers
from miner.owl.forms import Form
from miner.problems import Gap
from miner.reasoning.module import SOMEONE, Module

_MORE = "A larger --budget finds more."


class Proposed(NamedTuple):
    proposals: Proposals
    of_schema: list[frozenset[Form]]
    """Sets of axioms that are inconsistent without any assertion."""
    gaps: set[Gap]
    is_swamped: bool
    """Something has more justifications than can be listed, so nothing can make the result complete."""


def propose(context: Context, fetched: Fetched, workers: Workers) -> Proposed:
    relevance, reasoner, progress = context.relevance, context.reasoner, context.options.progress
    progress("Explaining local types", 0, None)
    proposals = explain_local_types(fetched.census, relevance, reasoner, budget := context.budgets.reasoning())
    gaps, unfinished = _gaps(context, proposals, "The classes and links of single individuals"), proposals.unfinished
    of_local_types = budget.deadline.blamed(gaps, "the reasoning about single individuals")

    progress("Explaining extended modules", 0, None)
    budget, census = context.budgets.reasoning(), fetched.census
    no_data = Module(relevance.program, [], [SOMEONE, *relevance.program.nominals])
    [alone], missed = context.explain([no_data], budget.share(budget.steps // 2), "The schema by itself")
    for attempt, limits in enumerate(context.budgets.skeletons(relevance.program)):
        if attempt:
            extended = [batch for batch in fetched.batches if batch.is_extended]
            census = merge_censuses(list(workers.map(partial(census_again, relevance, limits), extended)))
        more = explain_skeletons(census, limits.copies, relevance, reasoner, budget)
        proposals.update(more)
        if not more.needs_more_twins or more.has_skipped or any(e.is_crowded for e in more.unfinished):
            break
    gaps = missed | _gaps(context, more, "{} extended modules")
    if cut := census.skeletons.cut:
        gaps.add(
            Gap(
                "module",
                f"{len(cut):,} extended modules, such as that of {context.prefixes.short(min(cut))}, have more than"
                f" {limits.size:,} assertions and were cut. A larger --max-module-size keeps them whole.",
            )
        )
    if more.needs_more_twins and not gaps and not of_local_types:
        message = f"Justifications with over {limits.copies:,} like neighbours of one individual may be missing."
        gaps.add(Gap("module", f"{message} A larger --max-module-size finds more."))
    gaps = of_local_types | budget.deadline.blamed(gaps, "the reasoning about extended modules")
    is_swamped = any(e.is_crowded and not e.is_complete for e in (*unfinished, alone, *more.unfinished))
    return Proposed(proposals, [axioms for _, axioms in alone.supports()], gaps, is_swamped)


def _gaps(context: Context, proposals: Proposals, what: str) -> set[Gap]:
    gaps = context.gaps_of(proposals.unfinished, what)
    if proposals.has_skipped:
        gaps.add(Gap("budget", f"{what.replace('{}', 'Some')} have more shapes than the budget can explain. {_MORE}"))
    return gaps
