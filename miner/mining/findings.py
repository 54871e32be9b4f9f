"""The route from a source to everything that is wrong with it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from miner.assertions.table import SAME_AS
from miner.mining.checkpoint import open_folders
from miner.mining.context import Context, prepare
from miner.mining.counts import Counts, count
from miner.mining.fetching import fetch_modules
from miner.mining.options import Options
from miner.mining.proposing import Proposed, propose
from miner.mining.unsatisfiable import Judged, judge_schema
from miner.mining.workers import open_workers
from miner.owl.forms import Sort, names
from miner.problems import Gap, Notes
from miner.rdf.terms import Term
from miner.sources.protocol import Kind, Source, Usage


@dataclass(frozen=True)
class Findings:
    """The result of a run. Its conflicts can be listed inside the `with` block, while the batches are on disk."""

    context: Context
    counts: Counts
    of_fetching: Notes
    of_reasoning: frozenset[Gap]
    """What may hide a contradiction among the assertions that were fetched."""
    usage: Callable[[], Mapping[Kind, Usage]]
    """How much the relevant kinds are used, which weighs a plan."""
    schema: Judged = field(default_factory=Judged)
    is_schema_judged: bool = False
    of_source_since: frozenset[Gap] = frozenset()
    """The gaps that the source met only while classes and properties were judged."""

    @property
    def notes(self) -> Notes:
        notes = self.context.notes_with(self.of_reasoning)
        notes.gaps -= self.of_source_since - self.of_reasoning
        notes.update(self.of_fetching)
        of_judging = (self.schema.gaps | self.of_source_since) - notes.gaps
        notes.gaps |= {replace(gap, affects="schema") for gap in of_judging}
        notes.warnings.update(self._warnings())
        return notes

    def _warnings(self) -> Iterator[str]:
        if self.counts.schema_is_inconsistent:
            yield "The schema is inconsistent by itself, so its classes were not judged."
        annotations = self.context.schema.declarations.annotation_properties
        axioms = {axiom for counted in self.counts.causes for axiom in counted.cause.axioms} if annotations else set()
        axioms.update(a for found in self.schema.of_sort(Sort.PROPERTY) for j in found.justifications for a in j.axioms)
        for prop in {name.term for name in names(axioms) if name.sort == Sort.PROPERTY}.intersection(annotations):
            yield (
                f"Some justifications rest on axioms about the annotation property {self.context.prefixes.short(prop)}."
                " RDFS applies those, and OWL 2 DL reasoners do not."
            )


def find(
    source: Source, options: Options, checkpoint: Path | None = None, *, classes: bool = True
) -> AbstractContextManager[Findings]:
    """Run the route over an open source."""
    return run(prepare(source, options), checkpoint, classes=classes)


@contextmanager
def run(
    context: Context, checkpoint: Path | None, *, classes: bool, about: Collection[Term] = ()
) -> Iterator[Findings]:
    """The route. Each stage returns its gaps with its result. A run with `classes` is one that a plan may follow."""
    with (
        open_folders(context, checkpoint) as folders,
        open_workers(context.options) as workers,
        ThreadPoolExecutor(1) as beside,
    ):
        fetched = fetch_modules(context, workers, *folders)
        proposed = propose(context, fetched, workers)
        usage: Callable[[], Mapping[Kind, Usage]] = partial(_usage, context, proposed)
        if classes and proposed.proposals.axioms:  # The source would be idle while the causes are generalised.
            usage = beside.submit(usage).result
        counts = count(context, fetched.batches, proposed, workers, about)
        findings = Findings(context, counts, fetched.notes, counts.gaps | proposed.gaps, usage)
        if classes and not context.options.skip_classes and not counts.schema_is_inconsistent:
            findings = _with_schema_judged(findings, proposed)
        yield findings


def _usage(context: Context, proposed: Proposed) -> Mapping[Kind, Usage]:
    if context.options.sample or context.options.deadline.has_passed:
        return {}
    features = {SAME_AS, *(slot.feature for template in proposed.proposals.axioms for slot in template)}
    return context.source.usage({*context.relevance.kinds, *(feature.kind for feature in features if feature.term)})


def _with_schema_judged(findings: Findings, proposed: Proposed) -> Findings:
    # Data that is not known to be consistent could never show a class satisfiable, and would be reasoned over for each.
    context, with_data = findings.context, not (findings.counts.is_inconsistent or proposed.gaps)
    if not proposed.is_schema_decided:  # no class can then be shown satisfiable, so just look for the others
        context = replace(context, options=replace(context.options, budget=1 + context.options.budget // 4))
    before = set(context.source.notes.gaps)
    judged = judge_schema(context, with_data=with_data, may_search=not proposed.is_swamped)
    since = frozenset(context.source.notes.gaps - before)
    return replace(findings, schema=judged, is_schema_judged=True, of_source_since=since)
