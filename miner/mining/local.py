"""The justifications that lie in the module of one individual: fetch, explain the local types, count."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from miner.mining import batches
from miner.mining.context import Context
from miner.mining.finding import Finding
from miner.mining.workers import Workers
from miner.modules.abstraction import Bundles, Star, example, explain_local_types, folded, mirrored
from miner.modules.counting import Counter, Stake
from miner.modules.literals import holders_of_odd_literals
from miner.modules.local_types import Census, merge_censuses
from miner.modules.partitions import distinct_picks
from miner.modules.shape import Shape
from miner.modules.stars import LITERALS_PER_CELL, Encoding, Stars
from miner.owl.forms import Form, Op
from miner.patterns.causes import Cause, Traits, shape_of, traits_of
from miner.rdf.terms import Triple

_CENSUSES_KEPT = 32
_MAX_FOLDINGS = 1_000
"""Enough for seven links that can all share a neighbour."""


@dataclass
class Local:
    paths: list[Path] = field(default_factory=list)
    findings: dict[Cause, Finding] = field(default_factory=dict)
    stars: dict[Star, list[Finding]] = field(default_factory=dict)
    """The conflicts, with the causes that each is a justification of."""
    counts: dict[Star, int] = field(default_factory=dict)
    clashing: list[Star] = field(default_factory=list)
    """Stars that are inconsistent wherever their arms end."""
    deferred: dict[Star, list[frozenset[Form]]] = field(default_factory=lambda: defaultdict(list))
    """Candidates whose cause depends on how their literals compare, so that they must be looked at one by one."""

    def counters(self) -> Iterator[Counter]:
        return (Counter(Stars.load(path)) for path in self.paths)

    def occurrences(self, stars: Sequence[Star]) -> Iterator[tuple[Star, tuple[Triple, ...]]]:
        for counter in self.counters() if stars else ():
            for star in stars:
                for conflict in counter.occurrences(star, is_symmetric=mirrored(star) == star):
                    yield star, conflict


def mine_locally(context: Context, workers: Workers, folder: Path) -> Local:
    local = Local()
    if censuses := _fetch(context, workers, folder, local):
        census = merge_censuses(censuses)
        context.options.progress("Explaining local types", 0, None)
        bundles = Bundles(census)
        _generalise(context, census, _candidates(context, census, bundles, local), local)
        _count(context, workers, bundles, local)
    return local


def _fetch(context: Context, workers: Workers, folder: Path, local: Local) -> list[Census]:
    source, relevance, progress = context.source, context.relevance, context.options.progress
    if not relevance.screen:
        return []
    progress("Finding suspects", 0, None)
    tasks = source.batches(relevance.screen, also=holders_of_odd_literals(source, relevance))
    encoding = Encoding(sorted(relevance.screen), relevance.cells)
    censuses: list[Census] = []
    for path, census, notes in workers.map(partial(batches.fetch, folder, encoding), tasks):
        local.paths.append(path)
        censuses = [merge_censuses(censuses), census] if len(censuses) == _CENSUSES_KEPT else [*censuses, census]
        context.notes.update(notes)
        progress("Fetching modules", len(local.paths), None)
    return censuses


def _candidates(context: Context, census: Census, bundles: Bundles, local: Local) -> dict[Star, set[frozenset[Form]]]:
    """Each conflict that may occur, seen from one root only, with the sets of axioms that it contradicts."""
    clashes, unfinished = explain_local_types(census, context.relevance, context.reasoner, context.budget())
    context.report_unfinished(unfinished, "The classes and links of single individuals")
    local.clashing = sorted(clashes)
    candidates: dict[Star, set[frozenset[Form]]] = defaultdict(set)
    for star, axiom_sets in clashes.items():
        foldings = list(islice(bundles.foldings(star), _MAX_FOLDINGS + 1))
        if len(foldings) > _MAX_FOLDINGS or sum(bool(arm[0].cell) for arm in star) > LITERALS_PER_CELL:
            context.notes.gap(
                "budget", f"Conflicts of {len(star)} assertions on one individual were too many to tell apart."
            )
            continue
        for folding in foldings:
            candidates[folding] |= axiom_sets
    for star in sorted(candidates):
        if (mirror := mirrored(star)) and mirror < star and mirror in candidates:
            candidates[mirror] |= candidates.pop(star)
    return candidates


def _generalise(context: Context, census: Census, candidates: dict[Star, set[frozenset[Form]]], local: Local) -> None:
    for done, star in enumerate(sorted(candidates)):
        context.options.progress("Generalising", done, len(candidates))
        if (assertions := example(star, census)) is None:
            continue
        shapes: dict[Traits, Shape] = {}
        for axioms in candidates[star]:
            traits = traits_of(axioms)
            if traits not in shapes:
                shapes[traits] = shape_of(frozenset(assertions), traits, context.schema.declarations)
            if any(c.op in (Op.SAME_VALUE, Op.OTHER_VALUE) for c in shapes[traits].conditions):
                local.deferred[star].append(axioms)
            elif pattern := context.generaliser.pattern_of(axioms, assertions):
                cause = Cause(axioms, shapes[traits])
                local.stars.setdefault(star, []).append(local.findings.setdefault(cause, Finding(cause, pattern)))
    local.clashing = [star for star in local.clashing if star not in local.deferred]


def _count(context: Context, workers: Workers, bundles: Bundles, local: Local) -> None:
    sightings = {star: 2 if mirrored(star) == star else 1 for star in local.stars}
    terms: dict[Star, list[tuple[int, Star]]] = defaultdict(list)
    stakes: dict[Star, Stake] = defaultdict(Stake)
    for star, findings in local.stars.items():
        for coefficient, blocks in distinct_picks(star, bundles.can_share):
            terms[star].append((coefficient, product := folded(blocks)))
            stakes[product].add(blocks, coefficient * len(findings) / sightings[star])

    totals = dict.fromkeys(stakes, 0)
    for done, values in enumerate(workers.map(partial(batches.count, stakes), local.paths), 1):
        context.options.progress("Counting", done, len(local.paths))
        for product, value in zip(stakes, values, strict=True):
            totals[product] += value
    for star, findings in local.stars.items():
        local.counts[star] = (
            sum(coefficient * totals[product] for coefficient, product in terms[star]) // sightings[star]
        )
        for finding in findings:
            finding.support += local.counts[star]
    local.stars = {star: findings for star, findings in local.stars.items() if local.counts[star]}
    local.findings = {cause: finding for cause, finding in local.findings.items() if finding.support}
