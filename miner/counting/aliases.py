"""How far `owl:sameAs` links are followed.

Between two names of a clique of 14 lie over a billion paths, and each makes another justification. Where the links form
a tree there is one. So each class of names gets a *reach*, the number of links up to which all its paths are walked:

>>> one, other = np.triu_indices(14, 1)
>>> reach_of(np.zeros(14, np.int64), one, other, np.ones(14, np.bool_), Walks(paths=2_000, links=100)).tolist()
[3]
>>> reach_of(np.zeros(14, np.int64), one[:13], other[:13], np.ones(14, np.bool_), Walks(2_000, 100)).tolist()
[100]
"""

from typing import NamedTuple

import numpy as np

from miner.indexing import Mask, Numbers, order_of, ranks

_HARMLESS_CYCLES = 6
"""Each independent cycle at most doubles the paths."""
_LEAST_REACH = 2
_SHORT = 8
_LINKS_PER_PATH = 100_000


class Walks(NamedTuple):
    paths: int
    """From one name, where the links form many cycles."""
    links: int
    """In one justification."""


def reach_of(alias: Numbers, one: Numbers, other: Numbers, says_more: Mask, walks: Walks) -> Numbers:
    """The reach of each class. `alias` is the class of each node, and `one` and `other` are the ends of the links."""
    names, starts = np.bincount(alias), np.bincount(alias, says_more).astype(np.int64)
    # Paths in a tree are few, but those of a long line take its cube to write down.
    reach = np.minimum(np.maximum(_LINKS_PER_PATH * walks.paths // np.maximum(names * starts, 1), _SHORT), walks.links)

    nodes = np.flatnonzero((cycles_of(alias, one) > _HARMLESS_CYCLES)[alias])
    degree = np.bincount(np.append(one, other), minlength=len(alias))[nodes]
    order = order_of(alias[nodes], -degree)
    owner, degree = alias[nodes[order]], degree[order]
    place, paths, total = ranks(owner), np.ones(len(names)), np.zeros(len(names))
    allowed = np.maximum(names << _HARMLESS_CYCLES, walks.paths)
    for length in range(int(place.max(initial=-1)) + 1):
        # No more paths have this length than if each step left the next busiest name.
        here = np.flatnonzero(place == length)
        classes = owner[here]
        paths[classes] *= np.minimum(degree[here] - (length > 0), names[classes] - 1 - length)
        total[classes] += paths[classes]
        classes = classes[total[classes] > allowed[classes]]
        reach[classes], paths[classes] = np.minimum(reach[classes], max(length, _LEAST_REACH)), 0
        if not paths[owner[here]].any():
            break
    return np.asarray(reach)


def cycles_of(alias: Numbers, one: Numbers) -> Numbers:
    """The number of independent cycles in each class."""
    names = np.bincount(alias)
    return np.bincount(alias[one], minlength=len(names)) - names + 1
