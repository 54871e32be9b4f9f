"""The sentences of a plan."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from miner.catalogue.plan_model import Sentence
from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.planning.weakening import maximum_of
from miner.relevance.influence import name_of
from miner.sources.protocol import Kind, Side, Usage

CANNOT_TELL: Sentence = (" That is too little to tell.",)
_LISTED = 3


class Amount(NamedTuple):
    count: float  # type: ignore[assignment]
    usage: Usage | None
    is_sampled: bool

    def of(self, total: int | None, one: str, many: str) -> str:
        """Such as "76 of the 147 things"."""
        is_exact = not self.is_sampled and (self.usage is None or self.usage.is_exact)
        count = number(min(self.count, total or self.count), is_exact=not self.is_sampled)
        if total is None:
            return f"{count} {one if round(self.count) == 1 else many}".capitalize()
        if round(self.count) >= total and is_exact:
            return f"The only {one}" if total == 1 else f"Both {many}" if total == 2 else f"All {total:,} {many}"
        return f"{count.capitalize()} of {'the ' * is_exact}{number(total, is_exact=is_exact)} {many}"

    def verb(self, one: str, many: str) -> str:
        return one if round(self.count) == 1 else many


def number(count: float, *, is_exact: bool = True) -> str:
    """
    >>> number(12_345), number(12_345, is_exact=False)
    ('12,345', 'about 12,000')
    """
    return f"{round(count):,}" if is_exact else f"about {round(float(f'{count:.2g}')):,}"


def listed(trees: Sequence[Tree], last: str = "and") -> Sentence:
    shown: list[str | Tree] = (
        [*trees] if len(trees) <= _LISTED + 1 else [*trees[:_LISTED], f"{len(trees) - _LISTED} more"]
    )
    parts = [part for tree in shown[:-1] for part in (tree, ", ")][:-1]
    return (*parts, *[f" {last} "] * bool(parts), *shown[-1:])


def amendment(axiom: Form, replacements: Sequence[Form]) -> Sentence:
    return ("Weaken ", axiom, " to ", *listed(replacements), ".") if replacements else ("Drop ", axiom, ".")


def fan(hub: Tree, members: Sequence[Tree]) -> Sentence:
    below = "subclasses" if hub[0] == Sort.CLASS else "sub-properties"
    return ("Make ", *listed(members), f" {below} of ", hub, ", not its equivalents.")


def made_the_same(members: Sequence[Tree]) -> Sentence:
    return (" As they stand, the axioms make ", *listed(members), " one and the same.")


def users_that_fail(amount: Amount, kind: Kind, rivals: Collection[Name | None], axiom: Form) -> Sentence:
    nouns = {Side.CLASS: ("instance of ", "instances of "), Side.IN: ("object of ", "objects of ")}
    one, many = nouns.get(kind.side, ("thing that has a ", "things that have a "))
    who = amount.of(amount.usage and amount.usage.holders, one, many), name_of(kind)
    named = sorted(rival for rival in rivals if rival)
    if named and len(named) == len(rivals):
        verbs = ("has a value of", "have values of") if named[0].sort == Sort.DATATYPE else ("is also", "are also")
        return (*who, f" {amount.verb(*verbs)} ", *listed(named, "or"), ", which this rules out.")
    if maximum_of(axiom) is not None or axiom.op == Op.INVERSE_FUNCTIONAL:
        return (*who, f" {amount.verb('has', 'have')} more values than this allows.")
    return (*who, f" {amount.verb('is', 'are')} in a contradiction through this.")
