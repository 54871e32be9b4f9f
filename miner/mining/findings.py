"""Everything that a run found, with the means to list it for as long as the run is open."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from pathlib import Path
from typing import TypeAlias

from miner.mining.checkpoint import batch_folder
from miner.mining.classes import Unsatisfiable, judge_classes
from miner.mining.context import Context, prepare
from miner.mining.finding import Finding
from miner.mining.local import Local, mine_locally
from miner.mining.options import Options
from miner.mining.travelling import Travelling, mine_travelling
from miner.mining.workers import open_workers
from miner.modules.abstraction import mirrored, stars_of
from miner.modules.shape import Shape
from miner.owl.forms import Form, Sort, assertion_form, names
from miner.patterns.causes import Traits, shape_of
from miner.problems import Notes
from miner.rdf.terms import Triple
from miner.reasoning.budget import Budget
from miner.sources.protocol import Source, assertion

Conflict: TypeAlias = tuple[Triple, ...]
Clash: TypeAlias = tuple[tuple[Triple, ...], ...]
"""Conflicts in factorised form: any choice of one triple from each group is inconsistent with the schema."""

_UNBOUNDED = 1 << 62


@dataclass(frozen=True)
class Findings:
    context: Context
    local: Local
    travelling: Travelling
    unsatisfiable: list[Unsatisfiable]

    @property
    def notes(self) -> Notes:
        return self.context.all_notes()

    @property
    def is_inconsistent(self) -> bool:
        """This can be known even where no justification could be confirmed to be minimal."""
        return bool(self.causes or self.local.clashing or self.travelling.modules)

    @cached_property
    def causes(self) -> list[Finding]:
        return [*self.local.findings.values(), *(f for found in self.travelling.shapes.values() for f in found)]

    def axiom_supports(self) -> Counter[Form]:
        """The number of justifications that each axiom is in."""
        supports: Counter[Form] = Counter()
        for finding in self.causes:
            for axiom in finding.cause.axioms:
                supports[axiom] += finding.support
        return supports

    def count_conflicts(self) -> int:
        local = sum(self.local.counts[star] for star in self.local.stars)
        plain = sum(self.travelling.shapes[shape][0].support for shape in self._plain_shapes)
        return local + plain + sum(not self._is_counted(conflict) for conflict in self._listed)

    def conflicts(self) -> Iterator[tuple[Conflict, list[Finding]]]:
        """Stream each conflict once, with the causes of its justifications."""
        shapes, listed = self.travelling.shapes, self._listed
        for star, triples in self.local.occurrences(list(self.local.stars)):
            found, conflict = self.local.stars[star], tuple(sorted(triples))
            bare = found[0].cause.shape
            yield conflict, [*found, *(shapes.get(bare, ()) if _is_bare(bare) else ()), *listed.get(conflict, ())]
        for shape in self._plain_shapes:
            for conflict in self._occurrences(shape):
                yield conflict, [*shapes[shape], *listed.get(conflict, ())]
        yield from ((conflict, found) for conflict, found in listed.items() if not self._is_counted(conflict))

    def clashes(self) -> Iterator[Clash]:
        """Stream clashes that together cover every conflict. A repair must remove a whole group of each."""
        for counter in self.local.counters():
            for star in self.local.clashing:
                for root, ends in counter.neighbours(star):
                    yield from _clashes(
                        [[[assertion(root, f.kind, end) for f in arm] for end in ends[arm]] for arm in star]
                    )
        matcher = self.travelling.matcher
        for shape in self.travelling.shapes:
            for match in matcher.matches(shape, Budget(_UNBOUNDED)):
                rim = [
                    [[assertion(*h, end) for h in hooks] for end in sorted(matcher.ends(hooks))] for hooks in match.rim
                ]
                for clash in _clashes([[[triple]] for triple in match.assertions] + rim):
                    yield tuple(tuple(stated for t in group for stated in matcher.stated(t)) for group in clash)

    def examples(self, wanted: Collection[Finding], count: int) -> dict[Finding, list[Conflict]]:
        """Up to `count` conflicts of each of these causes."""
        examples: dict[Finding, list[Conflict]] = {finding: [] for finding in wanted}
        stars = {
            star: some for star, found in self.local.stars.items() if (some := [f for f in found if f in examples])
        }
        for counter in self.local.counters():
            for star, found in stars.items():
                conflicts = list(islice(counter.occurrences(star, is_symmetric=mirrored(star) == star), count))
                for finding in found:
                    examples[finding] += conflicts[: count - len(examples[finding])]
            stars = {
                star: found
                for star, found in stars.items()
                if any(len(examples[finding]) < min(count, finding.support) for finding in found)
            }
            if not stars:
                break
        for finding in wanted:
            if finding.cause not in self.local.findings:
                examples[finding] = list(islice(self._occurrences(finding.cause.shape), count))
        return examples

    def _occurrences(self, shape: Shape) -> Iterator[Conflict]:
        """As many as were counted, which is all unless the budget was spent."""
        occurrences = self.travelling.matcher.occurrences(shape, Budget(_UNBOUNDED))
        return islice(occurrences, self.travelling.shapes[shape][0].support)

    @cached_property
    def _local_shapes(self) -> set[Shape]:
        return {cause.shape for cause in self.local.findings}

    @cached_property
    def _plain_shapes(self) -> dict[Shape, None]:
        """The travelling shapes whose conflicts are those of no other shape, and can be counted without listing."""
        return {shape: None for shape in self.travelling.shapes if _is_bare(shape) and shape not in self._local_shapes}

    @cached_property
    def _listed(self) -> dict[Conflict, list[Finding]]:
        """The conflicts of the shapes with constants or literals, which may overlap with any other."""
        listed: dict[Conflict, list[Finding]] = defaultdict(list)
        left = self.context.options.budget
        for shape, found in self.travelling.shapes.items():
            if not _is_bare(shape):
                for conflict in islice(self._occurrences(shape), max(left, 0)):
                    listed[conflict] += found
                left -= found[0].support
        if left < 0:
            self.context.notes.gap(
                "budget", "Not all conflicts were told apart. A larger --budget counts more of them."
            )
        return listed

    def _is_counted(self, conflict: Conflict) -> bool:
        relevance, declarations = self.context.relevance, self.context.schema.declarations
        if any(star in self.local.stars for star in stars_of(conflict, relevance)):
            return True
        assertions = frozenset(map(assertion_form, conflict))
        return bool(self._plain_shapes) and shape_of(assertions, Traits(), declarations) in self._plain_shapes


def _is_bare(shape: Shape) -> bool:
    return not shape.excluded and all(name.sort != Sort.LITERAL for name in names(shape.assertions))


def _clashes(arms: list[list[list[Triple]]]) -> Iterator[Clash]:
    """Given for each arm its alternatives: those of one link form a group, those of several links are spelled out."""
    choices: list[list[list[tuple[Triple, ...]]]] = [
        [[tuple(links[0] for links in arm)]] if len(arm[0]) == 1 else [[(link,) for link in links] for links in arm]
        for arm in arms
        if arm
    ]
    if len(choices) == len(arms):
        yield from (tuple(group for groups in choice for group in groups) for choice in product(*choices))


@contextmanager
def find(
    source: Source, options: Options, checkpoint: Path | None = None, *, classes: bool = True
) -> Iterator[Findings]:
    """Run the route over an open source."""
    context = prepare(source, options)
    with batch_folder(context, checkpoint) as folder:
        with open_workers(options) as workers:
            local = mine_locally(context, workers, folder)
        travelling = mine_travelling(context, local)
        unsatisfiable = []
        if any(not module.parts for module in travelling.modules):
            context.notes.warn("The schema is inconsistent by itself, so its classes were not judged.")
        elif classes:
            unsatisfiable = judge_classes(
                context, with_data=not (local.clashing or travelling.modules or travelling.shapes)
            )
        findings = Findings(context, local, travelling, unsatisfiable)
        context.report_undecided()
        _warn_of_annotations(findings)
        yield findings


def _warn_of_annotations(findings: Findings) -> None:
    context = findings.context
    annotations = context.schema.declarations.annotation_properties
    used = {name for finding in findings.causes for name in names(finding.cause.axioms)} if annotations else set()
    for name in used:
        if name.sort == Sort.PROPERTY and name.term in annotations:
            context.notes.warn(
                f"Some justifications rest on axioms about the annotation property {context.prefixes.short(name.term)}."
                " RDFS applies those, and OWL 2 DL reasoners do not."
            )
