"""Comparing a run with a baseline.

A count beside a gap is a lower bound. So growth is certain only if the baseline is exact, and mending only if the run
is.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from miner.catalogue.baseline import Baseline, support_of_unlisted
from miner.catalogue.changes import ORDER, CauseChange, Change, Comparison, UnsatisfiableChange
from miner.catalogue.model import Catalogue, Cause, Graph
from miner.catalogue.wording import supports_in
from miner.mining.confirmation import CountedCause
from miner.mining.context import Context
from miner.mining.counts import Counts
from miner.mining.findings import Findings
from miner.mining.labels import labels_of
from miner.mining.unsatisfiable import PLURALS
from miner.owl.forms import Name, Sort, names
from miner.patterns.digests import cause_digest
from miner.problems import Gap, may_hide_names
from miner.rdf.prefixes import with_coined
from miner.rdf.terms import is_blank

OF_INPUT = frozenset({"axiom", "file", "import", "key", "line", "literal", "rule"})
"""Gaps that leave something out of the graph, but leave the counts over the rest exact."""
_DESCRIBED = 100


class Met(NamedTuple):
    """What a run met, whether or not its catalogue lists it."""

    causes: Sequence[CauseChange]
    unsatisfiable: Mapping[Sort, Collection[Name]]
    """Only the sorts that were judged."""
    lacks_causes: bool = False
    lacks_sorts: Collection[Sort] = ()
    """These two tell where a check may have missed something, though it counted the catalogued anti-patterns."""


def cause_supports(causes: Iterable[CountedCause]) -> dict[str, int]:
    """The record of all causes that a catalogue keeps."""
    return {digest: _support(some) for digest, some in sorted(_by_digest(causes).items())}


def mined_against(baseline: Baseline, catalogue: Catalogue, findings: Findings) -> Catalogue:
    judged = PLURALS if findings.is_schema_judged else ()
    unsatisfiable = {sort: [found.name for found in findings.schema.of_sort(sort)] for sort in judged}
    met = Met(cause_changes(baseline, findings.counts), unsatisfiable)
    graph = replace(catalogue.graph, comparison=compare(baseline, catalogue, met))
    return replace(catalogue, graphs=(with_labels_of_changes(graph, baseline, met, findings.context),))


def with_labels_of_changes(graph: Graph, baseline: Baseline, met: Met, context: Context) -> Graph:
    terms = {name.term for change in met.causes for name in names(change.axioms)}
    terms.update(term for change in met.causes for triple in change.example for term in triple)
    now = {name.term for some in met.unsatisfiable.values() for name in some}
    terms |= now.symmetric_difference(name.term for sort in PLURALS for name in _unsatisfiable(baseline.graph, sort))
    labels = labels_of(context.source, terms - graph.labels.keys(), context.options.language)
    return replace(graph, labels={**graph.labels, **labels}, prefixes=with_coined(graph.prefixes, terms))


def cause_changes(baseline: Baseline, counts: Counts) -> list[CauseChange]:
    """The run must still be open, for the examples."""
    now = _by_digest(counts.causes)
    listed = {_digest(cause): cause for cause in reversed(baseline.graph.causes)}
    changes = [
        change._replace(anti_pattern=listed[change.cause].anti_pattern)
        if change.cause in listed and not change.after
        else change
        for change in _differences(baseline, now)
        if change.before != change.after
    ]
    changes.sort(
        key=lambda c: (ORDER.index(c.direction), -abs(c.after - c.before), c.cause or "", c.anti_pattern or "")
    )
    worse = sum(change.after > change.before for change in changes)
    described = [*range(min(worse, _DESCRIBED)), *range(worse, len(changes))[:_DESCRIBED]]
    shown = {at: min(now[digest], key=_rank) for at in described if (digest := changes[at].cause or "") in now}
    examples = counts.examples(shown.values(), 1) if shown else {}
    for at in described:
        if counted := shown.get(at):
            axioms = counted.cause.axioms_in_order()
            changes[at] = changes[at]._replace(axioms=axioms, example=next(iter(examples[counted]), ()))
        elif cause := listed.get(changes[at].cause or ""):
            changes[at] = changes[at]._replace(axioms=cause.axioms, example=next(iter(cause.examples), ()))
    return changes


def _differences(baseline: Baseline, now: Mapping[str, Sequence[CountedCause]]) -> Iterator[CauseChange]:
    """Without a record of all causes, those that the baseline does not list are compared by anti-pattern."""
    before, unlisted = baseline.graph.cause_supports, Counter[str]()
    is_recorded = before is not None
    if before is None:
        before, listed = Counter[str](), Counter[str]()
        for cause in baseline.graph.causes:
            before[_digest(cause)] += cause.support
            listed[cause.anti_pattern] += cause.support
        unlisted = Counter({id: baseline.support(id) or 0 for id in listed}) - listed
    others = Counter[str]()
    for digest, some in now.items():
        id = min(counted.pattern.id for counted in some)
        if digest in before or id not in unlisted:
            is_known = is_recorded or digest in before or _is_all_listed(baseline, id)
            yield CauseChange(digest, id, before.get(digest, 0), _support(some), is_known)
        else:
            for counted in some:
                others[counted.pattern.id] += counted.support
    yield from (CauseChange(digest, None, support, 0) for digest, support in before.items() if digest not in now)
    yield from (CauseChange(None, id, unlisted[id], others[id]) for id in unlisted | others)


def _is_all_listed(baseline: Baseline, anti_pattern: str) -> bool:
    causes = (cause for cause in baseline.graph.causes if cause.anti_pattern == anti_pattern)
    return baseline.support(anti_pattern) == sum(cause.support for cause in causes)


def _by_digest(causes: Iterable[CountedCause]) -> dict[str, list[CountedCause]]:
    found = defaultdict(list)
    for counted in causes:
        axioms, body = counted.cause
        found[cause_digest(axioms, body.assertions, body.conditions)].append(counted)
    return dict(found)


def _digest(cause: Cause) -> str:
    return cause_digest(cause.axioms, cause.assertions, cause.conditions)


def _rank(counted: CountedCause) -> tuple[int, list[str]]:
    """Which of the causes that share a digest is shown does not depend on the order in which they were found."""
    return -counted.support, sorted(map(repr, counted.cause.axioms))


def _support(causes: Iterable[CountedCause]) -> int:
    return sum(counted.support for counted in causes)


def compare(baseline: Baseline, catalogue: Catalogue, met: Met) -> Comparison:
    then, now = baseline.graph, catalogue.graph
    were_counted, are_counted = not _hides_contradictions(then, now), not _hides_contradictions(now, then)
    # A check that could not tell conflicts apart has exact supports for anti-patterns, but not for causes.
    was_exact = were_counted and not (then.check and then.conflicts is None)
    is_exact = are_counted and not met.lacks_causes
    causes = [
        change._replace(is_certain=change.is_certain and (was_exact if change.after > change.before else is_exact))
        for change in met.causes
    ]
    unsatisfiable = list(_unsatisfiable_changes(then, now, met))
    changes = _changes(baseline, catalogue)

    # Exact causes tell all that their anti-patterns could.
    telling = {query.id for query in catalogue.queries}
    if not (was_exact and is_exact):
        telling |= {entry.id for entry in catalogue.anti_patterns if entry.kind == "contradiction"}
    uncompared = [q for q in catalogue.queries if q.support[now.name] and baseline.supports.get(q.id) is None]
    certainties = [
        *(change.is_certain for change in causes if change.after > change.before),
        *(change.is_certain for change in unsatisfiable if change.direction == "new"),
        *(were_counted for change in changes if change.after > change.before and change.anti_pattern in telling),
        *[True] * (then.verdict == "consistent" and now.verdict == "inconsistent"),
    ]
    is_open = certainties or (uncompared and not were_counted) or not is_exact or _lacks_names(now, then, met)
    caveats = [*_caveats(then, now, met, was_exact=was_exact)]
    caveats += ["Some plain queries that match are not compared, since the baseline has no count."] * bool(uncompared)
    is_worse = True if any(certainties) else None if is_open else False
    return Comparison(
        baseline.catalogue, then.name, is_worse, changes, tuple(causes), tuple(unsatisfiable), tuple(caveats)
    )


def _changes(baseline: Baseline, catalogue: Catalogue) -> tuple[Change, ...]:
    after = {id: support_of_unlisted(catalogue.graph, kind) for id, kind in baseline.kinds.items()}
    after |= supports_in(catalogue, catalogue.graph)
    before = {entry.id: baseline.support(entry.id, entry.kind) for entry in catalogue.anti_patterns} | baseline.supports
    pairs = ((id, before[id], new) for id, new in after.items())
    changes = (Change(id, old, new) for id, old, new in pairs if old is not None and new is not None and old != new)
    return tuple(sorted(changes, key=lambda change: (-abs(change.after - change.before), change.anti_pattern)))


def _unsatisfiable_changes(then: Graph, now: Graph, met: Met) -> Iterator[UnsatisfiableChange]:
    was_exact = not then.check and not _hides_names(then, now)
    found: list[UnsatisfiableChange] = []
    for sort, after in met.unsatisfiable.items():
        if _was_judged(then, sort):
            before = _unsatisfiable(then, sort)
            is_exact = sort not in met.lacks_sorts and not _hides_names(now, then)
            found += [UnsatisfiableChange(name, "new", was_exact) for name in set(after) - before]
            found += [UnsatisfiableChange(name, "gone", is_exact) for name in before.difference(after)]
    # The label of a blank node tells nothing.
    yield from sorted((c for c in found if not is_blank(c.name.term)), key=lambda c: (c.direction != "new", c.name))


def _unsatisfiable(graph: Graph, sort: Sort) -> set[Name]:
    listed = graph.unsatisfiable_classes if sort == Sort.CLASS else graph.unsatisfiable_properties
    return {Name(sort, found.term) for found in listed}


def _was_judged(graph: Graph, sort: Sort) -> bool:
    return graph.classes_judged if sort == Sort.CLASS else graph.properties_judged


def _lacks_names(now: Graph, then: Graph, met: Met) -> bool:
    compared = [sort for sort in met.unsatisfiable if _was_judged(then, sort)]
    return any(sort in met.lacks_sorts or _hides_names(now, then) for sort in compared)


def _own_gaps(graph: Graph, other: Graph) -> list[Gap]:
    """Where both sides leave out input of one kind, what they did read is compared."""
    shared = OF_INPUT.intersection(gap.kind for gap in other.gaps)
    return [gap for gap in graph.gaps if gap.kind not in shared]


def _hides_contradictions(graph: Graph, other: Graph) -> bool:
    return any(gap.affects == "contradictions" for gap in _own_gaps(graph, other))


def _hides_names(graph: Graph, other: Graph) -> bool:
    """Whether an unsatisfiable class or property may be missing, and not just some justifications of one."""
    return may_hide_names(_own_gaps(graph, other))


def _caveats(then: Graph, now: Graph, met: Met, *, was_exact: bool) -> Iterator[str]:
    if then.cause_supports is None and then.cause_count > len(then.causes):
        yield (
            f"The baseline lists {len(then.causes):,} of its {then.cause_count:,} causes, and has no record of the"
            " others. They are compared by anti-pattern, where one that grows can hide behind one that shrinks."
        )
    elif then.cause_supports is None and then.justifications:
        yield "The baseline has no record of all causes, so those that it lists are compared, and its anti-patterns."
    if then.check:
        yield "The baseline was checked, not mined, so it may lack what its catalogue lacked."
    if _own_gaps(then, now) or (not was_exact and met.causes):
        yield "The baseline's counts are lower bounds, so what seems new or grown may have been there."
    if _own_gaps(now, then):
        yield "This run's counts are lower bounds, so what seems mended may remain, and something new may be missing."
    elif met.lacks_causes or met.lacks_sorts:
        yield (
            "Only catalogued anti-patterns could be counted in full, so what seems mended may remain, and something"
            " new may be missing. `miner mine --baseline` looks further."
        )
    if len(_own_gaps(now, then)) < len(now.gaps):
        yield "Both sides leave out input that could not be used. The rest is compared."
    if skipped := [plural for s, plural in PLURALS.items() if not (s in met.unsatisfiable and _was_judged(then, s))]:
        yield f"Unsatisfiable {' and '.join(skipped)} are not compared, since one side did not judge them."
