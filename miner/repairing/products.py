"""The conflicts of one round, as products, in an order and a spelling that do not depend on how they were found."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from miner.counting.listing import Product
from miner.mining.findings import Findings
from miner.rdf.terms import Triple
from miner.repairing.draft import canonical


def gather(findings: Findings) -> list[Product]:
    """As many products as the budget has steps. Those beyond it are met in the next round."""

    @cache
    def tidy(group: tuple[Triple, ...]) -> tuple[Triple, ...]:
        return tuple(sorted(set(map(canonical, group))))

    def tidied(products: Iterable[Product]) -> Iterator[Product]:
        for product in products:
            groups = tuple(sorted(set(map(tidy, product))))
            # Each assertion of a lone group clashes by itself, and may need a fix of its own kind.
            yield from [((triple,),) for triple in groups[0]] if len(groups) == 1 else [groups]

    return sorted(set(islice(tidied(findings.counts.products()), findings.context.options.budget)))


def assertions_of(products: Iterable[Product]) -> set[Triple]:
    return {triple for group in {group for product in products for group in product} for triple in group}
