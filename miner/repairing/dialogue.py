"""Asking a person which fix to make, conflict by conflict."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import prod
from typing import NamedTuple, TypeAlias

from miner.counting.listing import Product
from miner.problems import MinerError
from miner.rdf.terms import Triple, is_literal
from miner.repairing.choosing.position_fixing import NO_UPDATE
from miner.repairing.draft import class_or_property
from miner.repairing.fixing.fixes import Position
from miner.repairing.repair_result import Action, Fix, Witness
from miner.repairing.round import Round
from miner.sources.protocol import ends

_REPLACEMENTS_OFFERED = 3
_CHOSEN = "chosen in the dialogue"


@dataclass(frozen=True)
class Question:
    witness: Witness
    fixes: tuple[Fix, ...]
    """The sound fixes, and then the deletions."""
    instances: int
    """About how many conflicts of this cause are open, this one included."""


class Answer(NamedTuple):
    fix: Fix
    everywhere: bool = False
    """Make the like fix in every instance of the cause."""


Ask: TypeAlias = Callable[[Question], Answer | None]
"""None leaves this conflict, and all that remain, to the strategy."""


def converse(round: Round, ask: Ask) -> bool:
    """Ask about the products of a round, the commonest cause first. Tell whether more questions are welcome."""
    by_cause: dict[object, list[Product]] = {}
    for product in round.products:
        witness = round.causes.witness(product, product[0][0])
        by_cause.setdefault((witness.axioms, witness.anti_pattern), []).append(product)

    for products in sorted(by_cause.values(), key=lambda products: -sum(map(_size, products))):
        for number, product in enumerate(products):
            while all(rest := _rest(round, product)):
                witness = round.causes.witness(rest, rest[0][0])
                fixes = tuple(_offers(round, rest))
                instances = sum(_size(_rest(round, other)) for other in products[number:])
                if (answer := ask(Question(witness, fixes, instances))) is None:
                    return False
                if answer.fix not in fixes:
                    raise MinerError("the answer is not among the fixes that were offered.")
                _make(round, answer.fix, rest)
                if answer.everywhere:
                    _repeat(round, answer.fix, rest, products[number:])
    return True


def _size(product: Product) -> int:
    return prod(map(len, product))


def _rest(round: Round, product: Product) -> Product:
    """The product less what has been changed. If a changed assertion still clashes, the next round shows it."""
    return tuple(tuple(triple for triple in group if triple not in round.draft.steps) for group in product)


def _offers(round: Round, product: Product) -> Iterator[Fix]:
    changeable = round.protection.changeable(product)
    positions = [group[0] for group in round.positions.of(product, changeable)]
    round.fixer.prepare(positions)
    for position in positions:
        if is_literal(position.term):
            yield round.positions.retyping(position, position.assertion)
        else:
            yield from islice(round.fixer.evident(position), _REPLACEMENTS_OFFERED)
            yield round.fixer.fresh(position)
    yield from (Fix(Action.DELETE, group[0]) for group in changeable)


def _make(round: Round, fix: Fix, product: Product) -> None:
    reason = f"{_CHOSEN}; {fix.reason}" if fix.reason else _CHOSEN
    round.draft.record([fix._replace(reason=reason)], round.causes.witness(product, fix.old))
    round.fixer.surroundings.leaving.add(fix.old)
    round.fixer.surroundings.add(fix.new)


def _repeat(round: Round, model: Fix, answered: Product, products: Sequence[Product]) -> None:
    """Make the like fix of the assertions that play the same part in each product, unless they are protected."""
    part = _parts(answered)[next(at for at, group in enumerate(answered) if model.old in group)]
    targets = [(product, at) for product in products for at, other in enumerate(_parts(product)) if other == part]
    if model.action == Action.REPLACE and model.position is not None:
        round.fixer.prepare([Position(triple, model.position) for product, at in targets for triple in product[at]])
    for product, at in targets:
        if all(rest := _rest(round, product)) and rest[at] in round.protection.changeable(rest):
            for triple in rest[at]:
                single = (*rest[:at], (triple,), *rest[at + 1 :])
                _make(round, _like(round, model, single, triple), single)


def _parts(product: Product) -> list[tuple[str, ...]]:
    """What tells the groups of a product apart: the class or property of each, and the end where it meets another."""
    shared = [set.intersection(*({x for x, _, _ in ends(triple)} for triple in group)) for group in product]
    counts = Counter(term for terms in shared for term in terms)
    firsts = [group[0] for group in product]
    words = list(map(class_or_property, firsts))
    return [
        (word, *(end for end, term in (("subject", s), ("object", o)) if words.count(word) > 1 and counts[term] > 1))
        for word, (s, _, o) in zip(words, firsts, strict=True)
    ]


def _like(round: Round, model: Fix, product: Product, triple: Triple) -> Fix:
    if model.position is None:
        return Fix(Action.DELETE, triple)
    offered = [group[0] for group in round.positions.of(product, [(triple,)])]
    if not offered:
        return Fix(Action.DELETE, triple, reason=NO_UPDATE)
    position = min(offered, key=lambda position: position.place != model.position)
    if is_literal(position.term):
        return round.positions.retyping(position, triple)
    return round.fixer.fresh(position) if model.action == Action.FRESH else round.fixer.best(position)
