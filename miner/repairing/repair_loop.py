"""Mine, fix, and mine the patched graph again, until no conflict is left."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from miner.counting.listing import Product
from miner.mining.findings import Findings, find
from miner.mining.options import Options
from miner.owl.forms import assertion_form
from miner.owl.text import describe
from miner.problems import MinerError, Notes
from miner.rdf.terms import Triple
from miner.repairing.cause_index import Causes
from miner.repairing.choosing.position_fixing import update
from miner.repairing.dialogue import Ask, converse
from miner.repairing.draft import Draft
from miner.repairing.fixing.fixes import Fixer
from miner.repairing.fixing.judge import Judge
from miner.repairing.fixing.namesakes import Evidence
from miner.repairing.fixing.positions import Positions
from miner.repairing.fixing.surroundings import Surroundings
from miner.repairing.plan_following import Following
from miner.repairing.products import assertions_of, gather
from miner.repairing.protection import Protection
from miner.repairing.repair_result import Strategy, Survey, Weights
from miner.repairing.round import Deletion, Round, least_deletion
from miner.repairing.schema_blame import blame
from miner.sources import Source

_FRESH_STARTS = 10
"""How often `delete` chooses anew from all products seen. After that it keeps what it has, and so is sure to end."""


@dataclass(frozen=True)
class Policy:
    strategy: Strategy
    weights: Weights
    seed: int
    fresh_prefix: str
    ask: Ask | None
    announce: Callable[[Survey], None] | None
    following: Following | None = None


class Outcome(NamedTuple):
    before: Survey
    draft: Draft
    rounds: int
    is_inconsistent: bool
    notes: Notes
    """The gaps of the last round, since an earlier one hid nothing that is still there, and the warnings of the first,
    since a later one sees reifiers that have yet to follow their triples."""


def fix_all(source: Source, policy: Policy, protection: Protection, options: Options) -> Outcome:
    with find(source, options, classes=False) as findings:
        repairer = _Repairer(findings, policy, protection)
        before, is_changed = repairer.begin(findings)
        last = findings.counts.is_inconsistent, findings.notes
        warnings = findings.notes.warnings
    rounds = 1
    while is_changed:
        rounds += 1
        with closing(repairer.draft.view(source)) as view, find(view, options, classes=False) as findings:
            is_changed = repairer.go_on(findings)
            last = findings.counts.is_inconsistent, Notes(findings.notes.gaps, warnings)
    last[1].update(repairer.notes)
    return Outcome(before, repairer.draft, rounds, *last)


class _Repairer:
    """What lasts from round to round."""

    def __init__(self, findings: Findings, policy: Policy, protection: Protection) -> None:
        self._context = context = findings.context
        self._policy, self._protection = policy, protection
        self._judge, self._causes = Judge(context), Causes(context.schema.declarations)
        self._evidence = Evidence(context.source, context)
        self._ask, self._random = policy.ask, Random(policy.seed)
        self._plausibility: Mapping[Triple, float] = {}
        self._suggestions: Callable[[Triple], Sequence[Triple]] = lambda _: ()
        self.draft, self.notes = Draft(), Notes()
        self._settled = Draft()
        """The part of the draft that `delete` does not choose anew."""
        self._seen: list[Product] = []
        self._starts = 0

    def begin(self, findings: Findings) -> tuple[Survey, bool]:
        """Survey the graph as it is, and run the first round. Tell too whether that changed anything."""
        context, policy = self._context, self._policy
        products = self._gather(findings)
        context.options.progress("Finding a least deletion", 0, None)
        least, conflicts = least_deletion(products, self._protection), findings.counts.count_conflicts()
        culprit = None if policy.following else blame(findings, conflicts, len(least.needed), self._protection)
        survey = Survey(
            context.source.name, context.prefixes, conflicts, not findings.notes.gaps, least.lower_bound, culprit
        )
        if policy.announce:
            policy.announce(survey)
        if products and policy.weights == "learned":
            from miner.learning.advice import advise

            context.options.progress("Learning what is plausible", 0, None)
            advice = advise(context.source, sorted(assertions_of(products)), policy.seed)
            self._plausibility, self._suggestions = advice.plausibility, advice.replacements
        if products:
            self._fix(findings, products, least if policy.weights == "equal" and not policy.following else None)
        return survey, bool(products)

    def go_on(self, findings: Findings) -> bool:
        """Run a round on the patched graph, and tell whether there was anything to fix."""
        if products := self._gather(findings):
            self._fix(findings, products)
        return bool(products)

    def _gather(self, findings: Findings) -> list[Product]:
        self._context.options.progress("Gathering conflicts", 0, None)
        products = gather(findings)
        self._causes.add(findings.counts.causes)
        assertions = assertions_of(products)
        if back := assertions & self.draft.steps.keys():
            raise MinerError(f"{self._spelled([min(back)])} is found again after its removal. Did the source change?")
        self._protection.look_at(assertions)
        if (following := self._policy.following) and not following.is_whole:
            self._protection.held.update(triple for triple in assertions if not following.step_for(triple))
            return [product for product in products if self._protection.changeable(product)]
        for product in products:
            if not self._protection.changeable(product):
                raise MinerError(self._why_impossible(product))
        return products

    def _fix(self, findings: Findings, products: list[Product], least: Deletion | None = None) -> None:
        options = self._context.options
        options.progress("Choosing fixes", 0, None)
        is_deleting = self._policy.strategy == "delete" and not self._ask
        if is_deleting:
            self._start_anew(products)
        surroundings = Surroundings(findings.context.source, findings.context.relevance, options.budget)
        surroundings.leaving.update(self.draft.steps)
        fixer = Fixer(self._judge, self._evidence, surroundings, self._suggestions, self._policy.fresh_prefix)
        positions = Positions(self._context, self._judge, self._causes, self.draft)
        round = Round(products, self.draft, self._causes, self._protection, positions, fixer, self._cost)
        if self._ask:
            self._ask = self._ask if converse(round, self._ask) else None
            self._settled = self.draft.copy()
        elif is_deleting:
            round.delete(least or least_deletion(self._seen, self._protection, self._cost))
        else:
            update(round, self._policy.strategy, self._random)

    def _start_anew(self, products: list[Product]) -> None:
        """Drop the earlier deletions: one choice for all products seen is smaller than a choice for each round."""
        self._starts += 1
        if self._starts > _FRESH_STARTS:
            self._settled, self._seen = self.draft, []
            self.notes.warn("Conflicts kept coming to light, so some deletions may be needless. Try a larger --budget.")
        self._seen += products
        self.draft = self._settled.copy()

    def _cost(self, triple: Triple) -> float:
        """From 1/2 to 3/2, by plausibility.

        It is never near 0: a wrong class makes all links of its holder look wrong, and must stay cheaper than they.
        """
        is_planned = self._policy.following and self._policy.following.step_for(triple)
        return 0.5 + self._plausibility.get(triple, 0.4 if is_planned else 0.5)

    def _why_impossible(self, product: Product) -> str:
        conflict = [next(triple for triple in group if triple in self._protection.held) for group in product]
        axioms = next((found.cause.axioms for found in self._causes.of(conflict)), frozenset())
        listed = "; ".join(sorted(describe(axiom, self._context.prefixes.short) for axiom in axioms))
        if not product:
            return (
                f"the schema is inconsistent by itself{f' ({listed})' if listed else ''}, and a repair changes"
                " only assertions, unless --plan lets it change the axioms that are not protected."
            )
        return (
            f"no repair is possible, for every assertion of this conflict is protected: {self._spelled(conflict)}"
            f"{f' (against {listed})' if listed else ''}. Protect less, or mend the schema."
        )

    def _spelled(self, triples: Sequence[Triple]) -> str:
        return "; ".join(describe(assertion_form(triple), self._context.prefixes.short) for triple in triples)
