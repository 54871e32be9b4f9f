"""Finding minimal inconsistent subsets with a judge that only answers yes or no (MARCO; Liffiton et al., 2016).

The number of questions grows exponentially with independent conflicts, so this is the last resort.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import TypeAlias

from pysat.solvers import Minisat22

from miner.reasoning.proof import Leaf

Judge: TypeAlias = Callable[[Collection[Leaf]], bool]
"""Tells whether the leaves are consistent, or raises `Undecided`."""


class Undecided(Exception):
    """The judge has no verdict."""


def search(universe: Sequence[Leaf], known: Iterable[frozenset[Leaf]], judge: Judge) -> Iterable[frozenset[Leaf]]:
    """Yield each minimal inconsistent subset of the universe that contains none of those `known`."""
    variable = {leaf: number for number, leaf in enumerate(universe, 1)}
    with Minisat22() as unexplored:
        for justification in known:
            if justification <= variable.keys():
                unexplored.add_clause([-variable[leaf] for leaf in justification])
        while unexplored.set_phases(variable.values()) or unexplored.solve():
            left_out = {-number for number in unexplored.get_model() if number < 0}
            seed = [leaf for leaf in universe if variable[leaf] not in left_out]
            if judge(seed):
                unexplored.add_clause(sorted(left_out))
            else:
                justification = frozenset(shrink(seed, judge))
                unexplored.add_clause([-variable[leaf] for leaf in justification])
                yield justification


def shrink(inconsistent: Sequence[Leaf], judge: Judge) -> list[Leaf]:
    """A minimal inconsistent subset, found by dropping ever shorter runs of leaves."""
    kept = list(inconsistent)
    for exponent in reversed(range(len(kept).bit_length())):
        run = 1 << exponent
        for start in reversed(range(0, len(kept), run)):
            rest = kept[:start] + kept[start + run :]
            if not judge(rest):
                kept = rest
    return kept
