"""From findings to a catalogue."""

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from heapq import nlargest, nsmallest

from miner.catalogue.model import (
    AntiPattern,
    Blame,
    Catalogue,
    Cause,
    Example,
    Graph,
    UnsatisfiableClass,
    UnsatisfiableProperty,
    Unsatisfied,
    Verdict,
)
from miner.mining.blame import find_heaviest
from miner.mining.comparing import cause_supports
from miner.mining.confirmation import CountedCause
from miner.mining.findings import Findings
from miner.mining.labels import with_labels
from miner.mining.planning import plan_of
from miner.mining.unintended_equivalences import equivalences_of
from miner.mining.unsatisfiable import Unsatisfiable
from miner.owl.forms import Sort
from miner.patterns.canonical import spelled
from miner.patterns.order import in_order
from miner.patterns.pattern import Pattern

_CAUSES = 500
_EXAMPLES = 3
_BLAMED = 20


def catalogue_of(findings: Findings, name: str) -> Catalogue:
    context = findings.context
    context.options.progress("Collecting examples", 0, None)
    supports: Counter[str] = Counter()
    patterns: dict[str, Pattern] = {}
    for counted in findings.counts.causes:
        supports[patterns.setdefault(counted.pattern.id, counted.pattern).id] += counted.support
    justifications = supports.total()
    for justification in (j for found in findings.schema.unsatisfiable for j in found.justifications):
        supports[patterns.setdefault(justification.pattern.id, justification.pattern).id] += 1
    ranked = sorted(patterns.values(), key=lambda pattern: (pattern.kind, -supports[pattern.id], pattern.id))

    conflicts = findings.counts.count_conflicts()
    classes = _listed(findings.schema.of_sort(Sort.CLASS), UnsatisfiableClass)
    properties = _listed(findings.schema.of_sort(Sort.PROPERTY), UnsatisfiableProperty)
    with ThreadPoolExecutor(1) as beside:  # The plan keeps one core busy, and the joins of the blame get the others.
        blaming = beside.submit(_blame, findings)
        causes, equivalences = _causes(findings), equivalences_of(findings)
        plan = tuple(planned.step for planned in plan_of(findings, equivalences))
    notes = findings.notes  # A label that cannot be had hides no justification, so it is asked for afterwards.
    verdict: Verdict = "inconsistent" if findings.counts.is_inconsistent else "unknown" if notes.gaps else "consistent"
    graph = Graph(
        name=name,
        verdict=verdict,
        justifications=justifications,
        conflicts=conflicts,
        gaps=tuple(sorted(notes.gaps)),
        warnings=tuple(sorted(notes.warnings)),
        unsatisfiable_classes=classes,
        unsatisfiable_properties=properties,
        properties_judged=findings.is_schema_judged,
        cause_count=len(findings.counts.causes),
        causes=causes,
        cause_supports=cause_supports(findings.counts.causes),
        blame=blaming.result(),
        classes_judged=findings.is_schema_judged,
        equivalences=equivalences,
        plan=plan,
    )
    graph = with_labels(graph, context)
    return Catalogue((graph,), tuple(AntiPattern(pattern, {name: supports[pattern.id]}) for pattern in ranked))


def _causes(findings: Findings) -> tuple[Cause, ...]:
    causes, most = findings.counts.causes, Counter[str]()
    least = min(nlargest(_CAUSES, (counted.support for counted in causes)), default=0)
    for counted in causes:
        most[counted.pattern.id] = max(most[counted.pattern.id], counted.support)
    ranked = sorted((f for f in causes if f.support >= min(least, most[f.pattern.id])), key=_rank)
    greatest = {counted.pattern.id: counted for counted in reversed(ranked)}
    kept = [counted for at, counted in enumerate(ranked) if at < _CAUSES or greatest[counted.pattern.id] is counted]
    examples = findings.counts.examples(kept, _EXAMPLES)

    def cause(counted: CountedCause) -> Cause:
        axioms, body, some = counted.cause.axioms_in_order(), counted.cause.body, tuple(examples[counted])
        return Cause(counted.pattern.id, counted.support, axioms, body.assertions, body.conditions, some)

    return tuple(map(cause, kept))


def _rank(counted: CountedCause) -> tuple[int, int, str, list[str]]:
    """The greatest support first. No two causes rank alike, so the order in which they were found does not show."""
    axioms, body = counted.cause
    statements = sorted(spelled(statement, {}) for statement in (*axioms, *body.assertions, *body.conditions))
    return -counted.support, len(axioms), counted.pattern.id, statements


def _listed(found: Iterable[Unsatisfiable], make: type[Unsatisfied]) -> tuple[Unsatisfied, ...]:
    """Roots first."""
    ordered = sorted(found, key=lambda one: (not one.is_root, one.name.term))
    return tuple(make(one.name.term, len(one.justifications), one.is_root, _examples(one)) for one in ordered)


def _examples(found: Unsatisfiable) -> tuple[Example, ...]:
    smallest = found.justifications[:_EXAMPLES]
    return tuple(Example(j.pattern.id, in_order([*j.axioms, *j.assertions], found.name)) for j in smallest)


def _blame(findings: Findings) -> Blame:
    axioms = findings.counts.axiom_supports()
    assertions, individuals = find_heaviest(findings.counts, _BLAMED)
    return Blame(
        axioms=tuple(nsmallest(_BLAMED, axioms.items(), key=lambda item: (-item[1], item[0]))),
        assertions=tuple(assertions),
        individuals=tuple(individuals),
    )
