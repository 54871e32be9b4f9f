"""The supports of a catalogue's patterns in a graph.

Each justification belongs to exactly one anti-pattern, so one pass of the mining route counts them all at once, and
needs of the graph only what can clash. Where its reasoning is cut short, patterns are matched one by one instead.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from miner.catalogue.baseline import Baseline
from miner.catalogue.model import Graph
from miner.catalogue.wording import counted
from miner.checking.direct import EXAMPLES, Count, count_directly
from miner.mining.comparing import OF_INPUT, Met, cause_changes, cause_supports, with_labels_of_changes
from miner.mining.confirmation import CountedCause
from miner.mining.context import Context
from miner.mining.findings import Findings, find
from miner.mining.options import Options
from miner.mining.probing import constrained
from miner.mining.report import catalogue_of
from miner.mining.unsatisfiable import PLURALS, Judged, Justification, Unsatisfiable, judge_schema, with_roots
from miner.owl.forms import Form, Name, Sort, assertion_form, is_assertion
from miner.patterns.order import in_order
from miner.patterns.pattern import Pattern
from miner.problems import Affects, Gap, may_hide_names
from miner.sources.protocol import Source


class Counted(NamedTuple):
    graph: Graph
    """With the causes, blame and classes of the catalogued anti-patterns alone."""
    supports: Mapping[str, int | None]
    examples: Mapping[str, tuple[tuple[Form, ...], ...]]
    met: Met
    """Of any anti-pattern. It is empty without a baseline."""


def count_patterns(
    patterns: Sequence[Pattern], source: Source, name: str, options: Options, baseline: Baseline | None = None
) -> Counted:
    skipped = {pattern.id: None for pattern in patterns if options.skip_classes and pattern.unsatisfiable}
    patterns = [pattern for pattern in patterns if pattern.id not in skipped]
    ids = {pattern.id for pattern in patterns}
    # Matching settles what the own engine leaves open far sooner than HermiT would.
    with find(source, replace(options, reasoner="own"), classes=False) as findings:
        context, counts = findings.context, findings.counts
        is_whole = not findings.of_reasoning and not context.program.left_out
        sorts = {pattern.unsatisfiable.sort for pattern in patterns if pattern.unsatisfiable}
        judged = _judged(findings, sorts)
        is_settled = not (judged.gaps or context.program.left_out or counts.schema_is_inconsistent)

        def is_mined(pattern: Pattern) -> bool:
            if pattern.unsatisfiable is None:
                return is_whole
            return is_settled and not any(map(is_assertion, pattern.statements))

        direct = _recount([pattern for pattern in patterns if not is_mined(pattern)], context)
        classes = _catalogued_classes(judged.unsatisfiable, ids, direct)
        # Matching does not share the gaps of reasoning.
        catalogued = replace(findings, counts=counts.of_patterns(ids), schema=Judged(classes), of_reasoning=frozenset())
        gaps = catalogued.notes.gaps  # Examples and labels are asked for later, and hide no justification.
        report = catalogue_of(catalogued, name)
        others = [cause for cause in counts.causes if cause.pattern.id not in ids]
        met = _met(findings, baseline, sorts, judged, classes) if baseline else Met((), {})
        labelled = with_labels_of_changes(report.graph, baseline, met, context) if baseline else report.graph

    seen = Counter({entry.id: entry.support[name] or 0 for entry in report.anti_patterns})
    supports = {p.id: direct[p.id].support if p.id in direct else seen[p.id] for p in patterns}
    if any(gap.kind not in OF_INPUT for gap in gaps):
        supports = dict.fromkeys(supports)
    elif uncounted := [pattern for pattern in patterns if supports[pattern.id] is None]:
        message = f"The budget was spent before {counted(len(uncounted), 'anti-pattern')} could be counted."
        affects: Affects = "schema" if all(pattern.unsatisfiable for pattern in uncounted) else "contradictions"
        more = "--budget" if options.time_limit is None else "--budget or --time-limit"
        gaps.add(Gap("budget", f"{message} A larger {more} counts more.", affects))

    for id, count in direct.items():
        seen[id] = max(seen[id], len(count.found), count.support or 0)
    justifications = sum(seen[pattern.id] for pattern in patterns if pattern.unsatisfiable is None)
    graph = replace(
        labelled,
        justifications=justifications,
        conflicts=report.graph.conflicts if is_whole else None,
        cause_supports=cause_supports(counts.causes),
        gaps=tuple(sorted(gaps)),
        warnings=(*report.graph.warnings, *_of_others(others)),
        classes_judged=not options.skip_classes,
        properties_judged=not options.skip_classes,
    )
    return Counted(graph, supports | skipped, _examples(graph, classes, direct), met)


def _judged(findings: Findings, sorts: Collection[Sort]) -> Judged:
    """The names of these sorts that axioms alone make unsatisfiable."""
    if findings.counts.schema_is_inconsistent or not sorts:
        return Judged()
    only = {name for name in constrained(findings.context.program) if name.sort in sorts}
    return judge_schema(findings.context, with_data=False, only=only)


def _met(
    findings: Findings, baseline: Baseline, sorts: set[Sort], judged: Judged, catalogued: Sequence[Unsatisfiable]
) -> Met:
    """Only `sorts` have been judged so far. Something new may be of the other sort, too."""
    changes, is_cut = cause_changes(baseline, findings.counts), bool(findings.of_reasoning)
    if findings.context.options.skip_classes or findings.counts.schema_is_inconsistent:
        return Met(changes, {}, is_cut)
    others = _judged(findings, PLURALS.keys() - sorts)
    names = {found.name for found in (*judged.unsatisfiable, *others.unsatisfiable, *catalogued)}
    lacking = [sort for sort in PLURALS if may_hide_names((judged if sort in sorts else others).gaps)]
    return Met(changes, {sort: [name for name in names if name.sort == sort] for sort in PLURALS}, is_cut, lacking)


def _recount(patterns: Sequence[Pattern], context: Context) -> dict[str, Count]:
    counts: dict[str, Count] = {}
    if patterns:
        found = count_directly(patterns, context.source, context.schema, context.in_use, context.budgets)
        for pattern, count in found:
            counts[pattern.id] = count
            context.options.progress("Matching anti-patterns", len(counts), len(patterns))
    return counts


def _catalogued_classes(
    classes: Iterable[Unsatisfiable], ids: Collection[str], direct: Mapping[str, Count]
) -> list[Unsatisfiable]:
    found: dict[Name, list[Justification]] = defaultdict(list)
    for cls, justifications, _ in classes:
        found[cls] += (j for j in justifications if j.pattern.id in ids and j.pattern.id not in direct)
    for count in direct.values():
        for matched, justification in count.found:
            if matched:
                found[matched].append(justification)
    every = [Unsatisfiable(c, sorted(own, key=lambda j: len(j.pattern.statements))) for c, own in found.items() if own]
    return with_roots(every)


def _of_others(others: Sequence[CountedCause]) -> list[str]:
    if not others:
        return []
    justifications = counted(sum(cause.support for cause in others), "justification")
    kinds = counted(len({cause.pattern.id for cause in others}), "anti-pattern")
    return [f"The graph also has at least {justifications} of {kinds} that the catalogue lacks. Run `miner mine`."]


def _examples(
    graph: Graph, classes: Iterable[Unsatisfiable], direct: Mapping[str, Count]
) -> dict[str, tuple[tuple[Form, ...], ...]]:
    found: dict[str, dict[frozenset[Form], Name | None]] = defaultdict(dict)

    def add(id: str, statements: Iterable[Form], start: Name | None = None) -> None:
        if len(found[id]) < EXAMPLES:
            found[id][frozenset(statements)] = start

    for cause in graph.causes:
        for example in cause.examples:
            add(cause.anti_pattern, [*cause.axioms, *map(assertion_form, example)])
    of_classes = [(unsatisfiable.name, j) for unsatisfiable in classes for j in unsatisfiable.justifications]
    for cls, (axioms, assertions, pattern) in [*of_classes, *(item for c in direct.values() for item in c.found)]:
        add(pattern.id, [*axioms, *assertions], cls)
    return {
        id: tuple(in_order(statements, start) for statements, start in some.items())
        for id, some in sorted(found.items())
    }
