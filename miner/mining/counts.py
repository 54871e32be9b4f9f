"""Counting, and the one interface to its result: the causes that occur, how often, and where.

The counter tells how often each folding of each proposal occurs, and gives an example. Foldings whose examples have the
same body are one *class* of conflicts: no axiom can tell them apart. So a class is counted once however many templates
reach it, and its example decides for all which of the proposed sets of axioms make a justification with it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from miner.assertions.modules import Modules
from miner.counting.index import LEAST_COPIES, Index, index_of
from miner.counting.join import Effort
from miner.counting.listing import Conflict, Product, conflicts_at, list_conflicts, list_products
from miner.counting.tally import Chosen, Tally, merged
from miner.counting.templates import Queries, Steps
from miner.deadlines import InTime, gap_of_time
from miner.indexing import Numbers, unique
from miner.mining import batches
from miner.mining.batches import Stored
from miner.mining.budget_policy import Budgets
from miner.mining.confirmation import ConflictClass, CountedCause, Folding, confirm
from miner.mining.context import Context
from miner.mining.proposing import Proposed
from miner.mining.workers import Workers
from miner.owl.forms import Form, Name, Sort, assertion_form, names
from miner.patterns.causes import traits_of
from miner.problems import Gap
from miner.rdf.terms import Term


@dataclass(frozen=True)
class Counts:
    classes: Sequence[ConflictClass]
    """Those that are the conflict of some justification."""
    gaps: frozenset[Gap]
    is_inconsistent: bool
    """This can be known even where no justification could be confirmed to be minimal."""
    batches: Sequence[Stored]
    matched: Mapping[Stored, int]
    """For each batch that was counted, the arcs of its matches."""
    queries: Queries
    of_products: Numbers
    """The templates that have matches, and clash wherever their open-ended links end."""
    schema_is_inconsistent: bool
    budgets: Budgets
    is_exhaustive: bool
    """No join was stopped."""
    workers: Workers

    @cached_property
    def causes(self) -> list[CountedCause]:
        return list({counted: None for conflicts in self.classes for counted in conflicts.causes})

    def of_patterns(self, ids: Collection[str]) -> "Counts":
        """The counts of these anti-patterns alone."""
        classes = (c._replace(causes=[f for f in c.causes if f.pattern.id in ids]) for c in self.classes)
        return replace(self, classes=[conflicts for conflicts in classes if conflicts.causes])

    def with_individual(self, individual: Name) -> "Counts":
        """The counts of the justifications that mention an individual, which the run must have been `about`."""
        classes, causes = [], dict[CountedCause, CountedCause]()
        for conflicts in self.classes:
            is_in = individual in names(map(assertion_form, conflicts.example))
            kept = [f for f in conflicts.causes if is_in or individual in f.cause.body.excluded]
            classes.append(conflicts._replace(causes=[causes.setdefault(f, replace(f, support=0)) for f in kept]))
            for counted in classes[-1].causes:
                counted.support += conflicts.size
        return replace(self, classes=[conflicts for conflicts in classes if conflicts.causes])

    def axiom_supports(self) -> Counter[Form]:
        """The number of justifications that each axiom is in."""
        supports: Counter[Form] = Counter()
        for counted in self.causes:
            for axiom in counted.cause.axioms:
                supports[axiom] += counted.support
        return supports

    def count_conflicts(self) -> int:
        return sum(conflicts.size for conflicts in self.classes)

    def conflicts(self) -> Iterator[tuple[Conflict, list[CountedCause]]]:
        """Stream each conflict once, with the causes of its justifications."""
        yield from (((), conflicts.causes) for conflicts in self.classes if conflicts.folding is None)
        for number, conflict in self._listed(range(len(self.classes))):
            yield conflict, self.classes[number].causes

    def products(self) -> Iterator[Product]:
        """Stream products that together cover every conflict. A repair must remove a whole group of each."""
        yield from [()] * self.schema_is_inconsistent
        queries = self.queries.only(self.of_products)
        for batch in self.batches if queries.frames else ():
            modules = batch.modules()
            index = self._index(modules, None)
            yield from list_products(
                modules.table, index, queries, self.budgets.joining(is_bounded=not self.is_exhaustive)
            )
        covered = set(self.of_products.tolist())
        others = [at for at, c in enumerate(self.classes) if c.folding and c.folding.key[0] not in covered]
        yield from (tuple((triple,) for triple in conflict) for _, conflict in self._listed(others))

    def examples(self, wanted: Collection[CountedCause], count: int) -> dict[CountedCause, list[Conflict]]:
        """Up to `count` conflicts of each of these causes."""
        found: dict[CountedCause, dict[Conflict, None]] = {counted: {} for counted in wanted}
        asked = {at: some for at, c in enumerate(self.classes) if (some := [f for f in c.causes if f in found])}

        def note(number: int, conflict: Conflict) -> None:
            for counted in asked.get(number, ()):
                found[counted].update({conflict: None} if len(found[counted]) < count else {})
            if all(len(found[counted]) >= min(count, counted.support) for counted in asked.get(number, ())):
                asked.pop(number, None)

        for number in list(asked):
            note(number, self.classes[number].example)
        for batch in self.batches:
            if due := [at for at in asked if (folding := self.classes[at].folding) and folding.batch <= batch.number]:
                table, effort = batch.table.get(), self.budgets.joining()
                index = batch.index.get() if count <= LEAST_COPIES else self._index(batch.modules(), count)
                for number, conflict in list_conflicts(table, index, self.queries, self.chosen(due), effort, count):
                    note(number, conflict)
                    if not asked:
                        break
        return {counted: list(conflicts) for counted, conflicts in found.items()}

    def chosen(self, numbers: Collection[int]) -> Chosen:
        """The foldings of these classes, as the counter takes them."""
        keys: dict[Steps, list[list[int]]] = defaultdict(list)
        for number in numbers:
            if folding := self.classes[number].folding:
                keys[folding.steps].append([number, *folding.key])
        tables = {steps: np.array(rows, np.int64).T for steps, rows in keys.items()}
        return {steps: (table[1:], table[0]) for steps, table in tables.items()}

    def _index(self, modules: Modules, copies: int | None) -> Index:
        return index_of(modules, self.queries, self.budgets.walks(), copies)

    def _listed(self, numbers: Collection[int]) -> Iterator[tuple[int, Conflict]]:
        chosen, seen = self.chosen(numbers), set[Conflict]()
        for batch in self.batches if chosen else ():
            modules, effort = batch.modules(), self.budgets.joining(is_bounded=not self.is_exhaustive)
            index = self._index(modules, None)
            for number, conflict in list_conflicts(modules.table, index, self.queries, chosen, effort):
                if conflict not in seen:
                    seen.update([conflict] if self.classes[number].symmetries > 1 else [])
                    yield number, conflict


def count(
    context: Context, stored: Sequence[Stored], proposed: Proposed, workers: Workers, about: Collection[Term] = ()
) -> Counts:
    """Count and confirm the templates. Conflicts that mention an individual of `about` are counted apart."""
    budgets, progress = context.budgets, context.options.progress
    templates, axioms = list(proposed.proposals.axioms), list(proposed.proposals.axioms.values())
    used = {axiom for sets in axioms for some in sets for axiom in some} if context.relevance.program.nominals else ()
    named = {name.term for name in traits_of(used).constants if name.sort == Sort.INDIVIDUAL}
    queries = Queries.of(templates, named.union(about))
    efforts, in_time = list[Effort](), InTime(stored if templates else (), budgets.deadline.share(1 / 4))

    def tallies() -> Iterator[Tally]:
        work = partial(batches.count, queries, budgets.walks(), budgets.joining().spare)
        for done, (tally, effort) in enumerate(workers.map(work, in_time), 1):
            progress("Counting", done, len(stored))
            efforts.append(effort)
            yield tally

    foldings = _with_examples(merged(tallies()), stored)
    classes, gaps = confirm(context, foldings, axioms, proposed.of_schema, queries.names)
    if reaches := {reach for effort in efforts for reach in effort.reaches}:
        gaps.add(_gap_of_aliases(min(reaches), budgets))
    if in_time.is_cut:
        gaps.add(gap_of_time(f"the counting after {len(efforts):,} of {len(stored):,} batches"))
    if is_spent := any(effort.is_spent for effort in efforts):
        gaps.add(Gap("budget", "Some large justifications were too many to count. A larger --budget counts more."))
    unsure = {at for at, template in enumerate(templates) if template in proposed.proposals.unsure}
    matched = {folding.key[0] for folding in foldings}
    return Counts(
        classes=classes,
        gaps=frozenset(gaps),
        is_inconsistent=bool(classes or proposed.of_schema or matched - unsure),
        batches=stored[: len(efforts)] if foldings else [],
        matched={batch: effort.matched for batch, effort in zip(stored, efforts, strict=False)},
        queries=queries,
        of_products=np.array(sorted(matched - unsure), np.int64),
        schema_is_inconsistent=bool(proposed.of_schema),
        budgets=budgets,
        is_exhaustive=not is_spent,
        workers=workers,
    )


def _with_examples(tally: Tally, stored: Sequence[Stored]) -> list[Folding]:
    """Each batch is opened once, for the examples that it has."""
    foldings = []
    for number in sorted({number for totals in tally.values() for number in unique(totals.batch).tolist()}):
        table = stored[number].table.get()
        for steps, (keys, matches, batch, example) in tally.items():
            if len(here := np.flatnonzero(batch == number)):
                found = zip(keys.T[here].tolist(), matches[here], conflicts_at(table, example[:, here]), strict=True)
                foldings += [Folding(steps, key, count, number, conflict) for key, count, conflict in found]
    return foldings


def _gap_of_aliases(reach: int, budgets: Budgets) -> Gap:
    kind, option = ("module", "--max-module-size") if reach >= budgets.module_size else ("budget", "--budget")
    return Gap(
        kind,
        f"Some names are joined by more paths of owl:sameAs than can be followed. The counts are exact for"
        f" justifications with up to {reach:,} such links. A larger {option} follows longer paths.",
    )
