"""From a support, in which one link stands for all of its kind, back to the graph's own assertions."""

from collections.abc import Iterator, Sequence
from itertools import product

from miner.modules.extension import cell
from miner.modules.matching import Matcher
from miner.modules.partitions import partitions
from miner.modules.plan import Hook
from miner.modules.relevance import Relevance
from miner.owl.forms import Form, assertion_form, assertion_triple
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.module import Part, View
from miner.sources.protocol import Side, assertion, ends


def instances(
    parts: Sequence[Part], named: set[Term], matcher: Matcher, relevance: Relevance, budget: Budget
) -> Iterator[frozenset[Form]]:
    """Instances of the parts, at least one for each way in which their hidden ends coincide with each other, with
    the individuals that the parts show, or with those `named` by the axioms."""
    shown = named | {name.term for part in parts for name in part.individuals}
    hooks: list[Hook] = []
    literals: list[list[Form]] = []
    for part in parts:
        if part.is_pendant:
            individual, kind, other = list(ends(assertion_triple(part.assertion)))[part.view == View.OBJECT]
            if kind.side == Side.VALUE:
                wanted, values = cell(relevance, kind, other), sorted(matcher.ends(((individual, kind),)))
                alike = [value for value in values if cell(relevance, kind, value) == wanted]
                literals.append([assertion_form(assertion(individual, kind, value)) for value in alike])
            else:
                hooks.append((individual, kind))

    fixed = frozenset(part.assertion for part in parts if not part.is_pendant)
    for blocks in partitions(hooks, lambda block: bool(matcher.ends(block))):
        options = [[*sorted(shown & matcher.ends(b)), *matcher.first_ends(b, len(blocks), shown)] for b in blocks]
        met = set()
        for picks in product(*options):
            if not budget.spend():
                return
            coincidence = tuple(pick if pick in shown else None for pick in picks)
            if len(set(picks)) == len(picks) and coincidence not in met:
                met.add(coincidence)
                links = [assertion(*hook, pick) for block, pick in zip(blocks, picks, strict=True) for hook in block]
                yield from (fixed.union(map(assertion_form, links), values) for values in product(*literals))
