"""Templates: the conjunctive queries that the counter answers, many at once.

A template is a list of slots, each an assertion about a variable. Its variables stand for different nodes. An
*open-ended* slot does not say where its link ends: at a variable, at the end of another such slot, or anywhere else.

>>> ferry, company = Feature(Side.CLASS, "<Ferry>"), Feature(Side.CLASS, "<Company>")
>>> slots = [Slot(7, company), Slot(3, Feature(Side.OUT, "<callsAt>"), 7), Slot(3, ferry)]
>>> [(holder, feature.term, other) for holder, feature, other in template_of(slots, anchors=[3])]
[(0, '<Ferry>', -1), (0, '<callsAt>', 1), (1, '<Company>', -1)]

A template about one individual also matches where its slots are spread over names that `owl:sameAs` links join.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

import numpy as np

from miner.assertions.modules import Graph
from miner.assertions.table import SAME_AS, Feature
from miner.indexing import NONE, Mask, Numbers, numbered
from miner.rdf.terms import Term
from miner.sources.protocol import Side

TIE = Feature(Side.OUT, "", "")
"""Links each root to a node that stands for its module. Through it, a template reaches what no assertion links."""


class Slot(NamedTuple):
    holder: int
    feature: Feature
    other: int = NONE
    """The variable at which a link ends; `NONE` for a class, a self-link or an open-ended link."""


Template: TypeAlias = tuple[Slot, ...]
"""Variables are numbered in the order of the slots. Variable 0, the anchor, must be a root of its module."""
Steps: TypeAlias = tuple[tuple[int, int], ...]
"""The structure of a template: for each slot, its holder and its other end."""


@dataclass(frozen=True)
class Fanout:
    """For each feature, how many arcs its groups have: the sum of their sizes, and of the squares of those."""

    arcs: Counter[Feature] = field(default_factory=Counter)
    pairs: Counter[Feature] = field(default_factory=Counter)

    @staticmethod
    def of(graph: Graph) -> "Fanout":
        _, holder, feature, _ = graph.arcs()
        group, firsts = numbered(holder, feature)
        sums = (np.bincount(feature[firsts], np.bincount(group) ** power, len(graph.features)) for power in (1, 2))
        return Fanout(*(+Counter(dict(zip(graph.features, map(int, some), strict=True))) for some in sums))

    def __add__(self, other: "Fanout") -> "Fanout":
        return Fanout(self.arcs + other.arcs, self.pairs + other.pairs)

    def magnitude(self, feature: Feature) -> int:
        """Of the size of the group that a random arc is in. It is rough, so that like templates get one frame."""
        return (self.pairs[feature] // max(self.arcs[feature], 1)).bit_length() // 3


def template_of(slots: Collection[Slot], anchors: Iterable[int], fanout: Fanout | None = None) -> Template:
    """Put slots in an order in which they can be joined. Each connected part starts at the first of its `anchors`."""
    if all(slot.other == NONE for slot in slots) and len({slot.holder for slot in slots}) == 1:
        return tuple([Slot(0, feature) for _, feature, _ in sorted(slots)])
    return tuple(in_join_order(slots, anchors, fanout or Fanout()).values())


def in_join_order(slots: Collection[Slot], anchors: Iterable[int], fanout: Fanout) -> dict[Slot | int, Slot]:
    """The slots of the template, each under the one that it was made from; a tie under a number.

    What only narrows the matches down comes first, then the link that leads to the fewest nodes, from the latest one.
    """
    around: dict[int, list[tuple[Feature, int, Slot]]] = defaultdict(list)
    for slot in slots:
        around[slot.holder].append((slot.feature, slot.other, slot))
        if slot.other != NONE:
            around[slot.other].append((slot.feature.mirror, slot.holder, slot))
    numbers: dict[int, int] = {}
    ordered: dict[Slot | int, Slot] = {}
    waiting: list[tuple[int, int, Feature, int, Slot]] = []

    def reach(variable: int) -> None:
        for feature, other, slot in sorted(around[variable]):
            if other != NONE and other not in numbers:
                heappush(waiting, (fanout.magnitude(feature), -numbers[variable], feature, other, slot))
            elif slot not in ordered:
                ordered[slot] = Slot(numbers[slot.holder], slot.feature, numbers.get(slot.other, NONE))

    tie = max(around) + 1
    for anchor in anchors:
        if anchor in numbers:
            continue
        if ordered:
            ordered.setdefault(tie, Slot(0, TIE, numbers.setdefault(tie, len(numbers))))
            ordered[anchor] = Slot(numbers[tie], TIE.mirror, len(numbers))
        numbers[anchor] = len(numbers)
        reach(anchor)
        while waiting:
            _, holder, feature, other, slot = heappop(waiting)
            if other not in numbers:
                ordered[slot] = Slot(-holder, feature, numbers.setdefault(other, len(numbers)))
                reach(other)
    return ordered


@dataclass(frozen=True)
class Frame:
    """Templates that differ only in their features."""

    steps: Steps
    spreads: bool
    """They are about one individual, which may have several names."""
    templates: Numbers
    labels: Numbers
    """A row for each step, and a column for each template."""

    def where(self, templates: Mask) -> "Frame":
        return replace(self, templates=self.templates[templates], labels=self.labels[:, templates])


@dataclass(frozen=True)
class Queries:
    """Templates by their number, as a worker needs them."""

    frames: Sequence[Frame]
    """The smallest first."""
    labels: Mapping[Feature, int]
    names: Sequence[Term]
    """The individuals that must be told from all others."""

    @staticmethod
    def of(templates: Sequence[Template], names: Collection[Term] = (), *, spread: bool = True) -> "Queries":
        """Unless they may `spread`, the templates match only as they stand."""
        labels = {SAME_AS: 0}
        alike: dict[tuple[Steps, bool], list[list[int]]] = defaultdict(list)
        for number, template in enumerate(templates):
            spreads = spread and all(not x and (y == NONE or f.side == Side.VALUE) for x, f, y in template)
            row = [number, *[labels.setdefault(slot.feature, len(labels)) for slot in template]]
            alike[tuple([(slot.holder, slot.other) for slot in template]), spreads].append(row)
        tables = {key: np.array(alike[key], np.int64).T for key in sorted(alike, key=lambda key: (len(key[0]), key))}
        return Queries([Frame(*key, table[0], table[1:]) for key, table in tables.items()], labels, sorted(names))

    def only(self, templates: Numbers) -> "Queries":
        frames = (frame.where(np.isin(frame.templates, templates)) for frame in self.frames)
        return replace(self, frames=[frame for frame in frames if len(frame.templates)])

    @property
    def width(self) -> int:
        """The most twins that one match can use."""
        return max((len(frame.steps) * (1 + frame.spreads) + 1 for frame in self.frames), default=0)
