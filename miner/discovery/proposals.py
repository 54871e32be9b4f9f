"""From a census to proposals: templates that contradict some axioms, wherever they match.

Explaining only proposes. A template may have no match, or one that is no longer minimal once its links fold together.
But every justification of the graph is a match of some template, with one of the sets of axioms proposed for it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from miner.counting.templates import Template
from miner.discovery.census import Census
from miner.discovery.overlays import Joining, Overlay, is_frame
from miner.discovery.shared_saturation import doubtful_types
from miner.owl.forms import Form
from miner.reasoning.budget import Budget
from miner.reasoning.explanation import Explanation
from miner.reasoning.module import View
from miner.reasoning.reasoner import Reasoner
from miner.relevance.relevance import Relevance

_WORLDS_AT_ONCE = 1 << 16
_STEPS_PER_PART = 2
FEW_FEATURES = 50


@dataclass
class Proposals:
    axioms: dict[Template, set[frozenset[Form]]] = field(default_factory=lambda: defaultdict(set))
    unsure: set[Template] = field(default_factory=set)
    """HermiT found these, and may have compared a literal of which the template only says that there is one."""
    unfinished: list[Explanation] = field(default_factory=list)
    has_skipped: bool = False
    """The budget was spent before every world had been looked at."""
    needs_more_twins: bool = False

    def update(self, other: "Proposals") -> None:
        """Take in the templates of the other."""
        for template, axioms in other.axioms.items():
            self.axioms[template] |= axioms
        self.unsure |= other.unsure


def explain_local_types(
    census: Census, relevance: Relevance, reasoner: Reasoner, budget: Budget, of_clearing: Budget
) -> Proposals:
    """What clashes on one individual, or between the links of one pair.

    Under a large ontology each type has many witnesses and few types clash, so most are cleared first, all at once.
    """
    types = census.local_types
    if len(types.pieces) > FEW_FEATURES and relevance.local.plain is not relevance.local:
        literals = {cell: some[0] for cell, some in census.literals.items()}
        types = doubtful_types(types, relevance.local, literals, of_clearing)
    chunks = types.grouped(is_frame, _WORLDS_AT_ONCE)
    overlays = (Overlay.of(worlds, relevance.local, census.literals) for worlds in chunks)
    proposals = _explain(list(overlays), Joining(), reasoner, budget, first_share=7 / 8)
    for worlds in census.bundles.grouped(lambda _: False, _WORLDS_AT_ONCE):
        overlay = Overlay.of(worlds, relevance.pairs, census.literals, View.WHOLE)
        ample = Budget(budget.steps + 100 * len(overlay.slots) + 100_000, deadline=budget.deadline)
        _record(proposals, [overlay], reasoner.explain([overlay.module], ample), Joining())
    return proposals


def explain_skeletons(
    census: Census, copies: int, relevance: Relevance, reasoner: Reasoner, budget: Budget
) -> Proposals:
    """What clashes across bridges, or through axioms that name something. The census has `copies` twins of a crowd."""
    groups = sorted(census.skeletons.worlds.grouped(is_frame, _WORLDS_AT_ONCE), key=lambda worlds: worlds.largest)
    overlays = (Overlay.of(worlds, relevance.program, census.literals, copies=copies) for worlds in groups)
    afforded = _afforded(overlays, budget)
    proposals = _explain(
        afforded, Joining(relevance.carriers.pairing, census.fanout), reasoner, budget, first_share=1 / 2
    )
    proposals.has_skipped |= len(afforded) < len(groups)
    return proposals


def _explain(
    overlays: Sequence[Overlay], joining: Joining, reasoner: Reasoner, budget: Budget, first_share: float
) -> Proposals:
    """The union of some worlds can be much harder than any of them. Those are then explained one by one."""
    proposals = Proposals()
    unions = [overlay for overlay in overlays if overlay.module.worlds]
    is_hard = any(overlay.module.program.is_hard for overlay in unions)
    first = unions if is_hard else overlays
    share = budget.share(int(budget.steps * first_share)) if is_hard else budget
    explanations = reasoner.explain([overlay.module for overlay in first], share)
    failed = [o for o, e in zip(first, explanations, strict=True) if is_hard and not e.is_complete and not e.is_crowded]

    apart = [world for overlay in failed for world in overlay.apart()]
    afforded = _afforded(apart, budget)
    rest = [*(overlay for overlay in overlays if is_hard and not overlay.module.worlds), *afforded]
    explanations += reasoner.explain([overlay.module for overlay in rest], budget)
    reasoner.finish(explanations)
    _record(proposals, [*first, *rest], explanations, joining)
    replaced = {id(overlay.module) for overlay in failed}
    proposals.unfinished = [e for e in proposals.unfinished if id(e.module) not in replaced]
    proposals.has_skipped = len(afforded) < len(apart)
    return proposals


def _afforded(overlays: Iterable[Overlay], budget: Budget) -> list[Overlay]:
    share = budget.share(budget.steps // 4)
    return list(takewhile(lambda overlay: share.spend(_STEPS_PER_PART * len(overlay.slots)), overlays))


def _record(
    proposals: Proposals, overlays: Sequence[Overlay], explanations: Sequence[Explanation], joining: Joining
) -> None:
    for overlay, explanation in zip(overlays, explanations, strict=True):
        for template, axioms in overlay.proposals(explanation, joining):
            proposals.axioms[template].add(axioms)
            if explanation.was_asked or not explanation.is_complete:
                proposals.unsure.update([template] * any(f.cell and other < 0 for _, f, other in template))
        proposals.unfinished += [] if explanation.is_complete else [explanation]
        proposals.needs_more_twins |= overlay.needs_more_twins(explanation)
