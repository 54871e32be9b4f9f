"""One round of repair: the products that mining found, and what is needed to fix them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from miner.counting.listing import Product
from miner.rdf.terms import Triple
from miner.repairing.cause_index import Causes
from miner.repairing.choosing.cover import Cover
from miner.repairing.choosing.optimum import take_cheapest
from miner.repairing.draft import Draft
from miner.repairing.fixing.fixes import Fixer
from miner.repairing.fixing.positions import Positions
from miner.repairing.protection import Protection
from miner.repairing.repair_result import Action, Fix


class Deletion(NamedTuple):
    needed: dict[Triple, Product]
    """Each assertion to delete, with a product that comes back without that."""
    lower_bound: int


def least_deletion(
    products: Sequence[Product], protection: Protection, cost: Callable[[Triple], float] = lambda _: 1.0
) -> Deletion:
    cover = Cover(map(protection.changeable, products), cost)
    bound = ceil(take_cheapest(cover) - 1e-4)
    return Deletion({triple: products[demand] for triple, demand in cover.put_back().items()}, bound)


@dataclass(frozen=True)
class Round:
    products: Sequence[Product]
    draft: Draft
    causes: Causes
    protection: Protection
    positions: Positions
    fixer: Fixer
    cost: Callable[[Triple], float]

    def delete(self, deletion: Deletion, reason: str = "") -> None:
        for triple, product in deletion.needed.items():
            witness = self.causes.witness(product, triple, deletion.needed)
            self.draft.record([Fix(Action.DELETE, triple, reason=reason)], witness)
        self.fixer.surroundings.leaving.update(deletion.needed)
