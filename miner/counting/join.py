"""Matching all templates of a frame in one join.

A partial match is a column of nodes, and its place in the trie of the templates' features. Each step extends all of
them by the arcs of one variable that the trie allows. So 20,000 pairs of clashing features cost one join, not 20,000.

Twins are taken in the order of their ranks, and a match stands for all that differ from it only in the twins: the first
of n counts n times, the second n − 1 times. A hub with 3,000 twins by one link and 2,000 by another has one match.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from miner.counting.index import Aliases, Groups, Index
from miner.counting.templates import Frame, Queries, Steps
from miner.indexing import NONE, Mask, Numbers, numbered, positions, present, spread_in_pieces

_CELLS_AT_ONCE = 1 << 20
_ROWS_PER_PAIR = 50
_ROWS_PER_ARC = 200


class Matches(NamedTuple):
    """Matches of one structure. Each is a column of the two matrices."""

    steps: Steps
    """Those of the frame, and the `owl:sameAs` links over which it is spread. Variables are rows of `nodes`."""
    template: Numbers
    nodes: Numbers
    picks: Numbers
    """An arc for each step; for an open-ended one its whole group, until the match is completed."""

    @property
    def is_open_ended(self) -> Mask:
        """For each row of `picks`."""
        return np.array([[other == NONE] for _, other in self.steps], np.bool_)

    def where(self, columns: Numbers) -> "Matches":
        return Matches(self.steps, self.template[columns], self.nodes.take(columns, 1), self.picks.take(columns, 1))


@dataclass
class Effort:
    """What joins may do, and where they had to stop. Work that is quadratic in a hub is never stopped."""

    spare: int
    """The partial matches that larger frames may make besides that."""
    is_spent: bool = False
    reaches: set[int] = field(default_factory=set)
    """The numbers of `owl:sameAs` links beyond which some paths were not followed."""
    matched: int = 0
    """The arcs of all matches that were tallied, which tells how much work it is to list them again."""


class _Partial(NamedTuple):
    steps: Steps
    place: Numbers
    nodes: Numbers
    picks: Numbers
    done: int = 0
    """Steps of the frame."""
    variables: tuple[int, ...] = (0,)
    """The row of `nodes` for each variable of the frame."""
    names: tuple[int, ...] = (0,)
    """The rows that are names of the anchor."""
    is_walking: bool = False
    """The last name has been reached for the sake of the next step."""

    def where(self, rows: Numbers) -> "_Partial":
        return self._replace(place=self.place[rows], nodes=self.nodes.take(rows, 1), picks=self.picks.take(rows, 1))


def find_matches(index: Index, queries: Queries, effort: Effort, free: int = 0) -> Iterator[Matches]:
    """With open-ended slots left open. The first `free` twins are taken in any order, which gives as many examples."""
    is_held = present(len(queries.labels), index.groups.label)
    sizes = np.diff(index.groups.rows[index.groups.of_owner]).astype(np.float64)
    names = np.bincount(index.aliases.of_node).astype(np.float64) if index.aliases else sizes[:0]
    fair = int(_ROWS_PER_PAIR * (sizes @ sizes + names @ names)) + _ROWS_PER_ARC * len(index.edge)
    for frame in queries.frames:
        frame = frame.where(np.asarray(is_held[frame.labels].all(axis=0)))
        if len(frame.templates) and (len(frame.steps) <= 2 or not effort.is_spent):
            yield from _Join(index, frame, len(queries.labels), effort, fair, free).run()


def completed(index: Index, matches: Matches, effort: Effort, free: int = 0) -> Iterator[Matches]:
    """Give each open-ended slot its ends. Those get rows of `nodes` after the variables, with `NONE` for a class."""
    open_ended = [at for at, (_, other) in enumerate(matches.steps) if other == NONE]
    previous = _previous(index, free)

    def ended(matches: Matches, at: int) -> Iterator[Matches]:
        steps, template, nodes, picks = matches
        bounds, size = index.groups.rows, _CELLS_AT_ONCE // len(nodes)
        for rows, arcs in spread_in_pieces(bounds[picks[at]], bounds[picks[at] + 1], size):
            kept = _is_in_turn(previous, index.other[arcs], nodes, rows)
            rows, arcs = rows[kept], arcs[kept]
            ended = picks.take(rows, 1)
            ended[at] = arcs
            yield Matches(steps, template[rows], np.vstack([nodes.take(rows, 1), index.other[arcs]]), ended)

    trail, fair = [iter([matches])], _ROWS_PER_ARC * len(matches.template)
    while trail:
        if (some := next(trail[-1], None)) is None:
            trail.pop()
        elif len(trail) > len(open_ended):
            yield some
        elif len(trail) > 2 and (fair := _paid(effort, fair, len(some.template))) < 0:
            return
        elif len(some.template):
            trail.append(ended(some, open_ended[len(trail) - 1]))


class _Join:
    def __init__(self, index: Index, frame: Frame, labels: int, effort: Effort, fair: int, free: int) -> None:
        self.index, self.frame, self.labels, self.effort, self.fair = index, frame, labels, effort, fair
        self.previous, self.free = _previous(index, free), free
        self.trie: list[Numbers] = []
        """For each step, the sorted keys of a place and a label that may follow. Positions are the next places."""
        place = np.zeros(len(frame.templates), np.int64)
        for label in frame.labels:
            key = place * labels + label
            place, firsts = numbered(key)
            self.trie.append(key[firsts])
        self.templates = frame.templates[firsts]

    def run(self) -> Iterator[Matches]:
        index, groups = self.index, self.index.groups
        is_anchor = index.graph.is_root if self.free else index.anchors > 0
        is_first = present(self.labels, self.trie[0])[groups.label]
        anchors = np.flatnonzero(present(len(is_anchor), groups.owner[is_first]) & is_anchor)
        start = _Partial((), np.zeros_like(anchors), anchors[np.newaxis], np.zeros((0, len(anchors)), np.int64))
        trail = [iter([start])]
        while trail:
            if (partial := next(trail[-1], None)) is None:
                trail.pop()
                continue
            if len(self.frame.steps) > 2:
                if (fair := _paid(self.effort, self.fair, len(partial.place))) < 0:
                    return
                self.fair = fair
            if len(partial.place) and partial.done == len(self.frame.steps):
                yield Matches(partial.steps, self.templates[partial.place], partial.nodes, partial.picks)
            elif len(partial.place):
                trail.append(self._successors(partial))

    def _successors(self, partial: _Partial) -> Iterator[_Partial]:
        """A slot of a frame that spreads is held by a name so far, or by one at the end of a path from such a name."""
        groups, aliases = self.index.groups, self.index.aliases if self.frame.spreads and partial.done else None
        names = partial.names if aliases else (partial.variables[self.frame.steps[partial.done][0]],)
        for holder in () if partial.is_walking else names:
            for rows, group, place in self._allowed(groups, partial.nodes[holder], partial):
                yield from self._filled(partial.where(rows)._replace(place=place), holder, group)
        if aliases:
            partial = self._with_prospects(partial, aliases)
            for name in names[-1:] if partial.is_walking else names:
                yield from self._filled_next_door(partial, name, aliases)
                node, size = partial.nodes[name], _CELLS_AT_ONCE // len(partial.nodes)
                for rows, found in spread_in_pieces(aliases.bounds[node], aliases.bounds[node + 1], size):
                    yield self._walked(partial, rows, name, aliases.onward[found], aliases)[0]

    def _filled(self, partial: _Partial, holder: int, group: Numbers) -> Iterator[_Partial]:
        """Take the frame's next step, with these groups of the holder."""
        other, some = self.frame.steps[partial.done][1], partial._replace(done=partial.done + 1, is_walking=False)
        if other == NONE:
            yield some._replace(steps=(*some.steps, (holder, NONE)), picks=np.vstack([some.picks, group]))
        elif other < len(some.variables):
            yield from self._closed(some, holder, group, some.variables[other])
        else:
            some, bounds = some._replace(variables=(*some.variables, len(some.nodes))), self.index.groups.rows
            for rows, arcs in spread_in_pieces(bounds[group], bounds[group + 1], _CELLS_AT_ONCE // len(some.nodes)):
                yield self._extended(some, rows, holder, arcs)[0]

    def _filled_next_door(self, partial: _Partial, name: int, aliases: Aliases) -> Iterator[_Partial]:
        """Walk a last link and take the next step at once, so that of a hub's names only those that clash are met."""
        bounds, size = aliases.near.rows, _CELLS_AT_ONCE // len(partial.nodes)
        for rows, near, place in self._allowed(aliases.near, partial.nodes[name], partial):
            for which, found in spread_in_pieces(bounds[near], bounds[near + 1], size):
                some, kept = self._walked(partial, rows[which], name, aliases.near_link[found], aliases)
                some = some._replace(place=place[which[kept]])
                yield from self._filled(some, len(partial.nodes), aliases.near_group[found[kept]])

    def _allowed(self, groups: Groups, owner: Numbers, partial: _Partial) -> Iterator[tuple[Numbers, Numbers, Numbers]]:
        """Each match with each group of its owner whose label may come next, and the place that this leads to."""
        keys, size = self.trie[partial.done], _CELLS_AT_ONCE // len(partial.nodes)
        is_wanted = present(self.labels, keys % self.labels)
        for rows, group in spread_in_pieces(groups.of_owner[owner], groups.of_owner[owner + 1], size):
            kept = np.flatnonzero(is_wanted[label := groups.label[group]])
            place = positions(keys, partial.place[rows[kept]] * self.labels + label[kept])
            kept, place = kept[place != NONE], place[place != NONE]
            yield rows[kept], group[kept], place

    def _extended(self, partial: _Partial, rows: Numbers, holder: int, arcs: Numbers) -> tuple[_Partial, Numbers]:
        """These matches with a new variable at the end of these arcs; and which of them that suits."""
        node = self.index.other[arcs]
        is_new = (partial.nodes.take(rows, 1) != node).all(axis=0)
        kept = np.flatnonzero(is_new & _is_in_turn(self.previous, node, partial.nodes, rows))
        some = partial.where(rows[kept])
        nodes, picks = np.vstack([some.nodes, node[kept]]), np.vstack([some.picks, arcs[kept]])
        return some._replace(steps=(*some.steps, (holder, len(some.nodes))), nodes=nodes, picks=picks), kept

    def _closed(self, partial: _Partial, holder: int, group: Numbers, other: int) -> Iterator[_Partial]:
        """With each arc of these groups that ends at a variable."""
        keys, wanted = self.index.arc_keys, group * len(self.index.name) + partial.nodes[other]
        starts, stops = np.searchsorted(keys, wanted), np.searchsorted(keys, wanted, side="right")
        for rows, arcs in spread_in_pieces(starts, stops, _CELLS_AT_ONCE):
            some = partial.where(rows)
            yield some._replace(steps=(*some.steps, (holder, other)), picks=np.vstack([some.picks, arcs]))

    def _with_prospects(self, partial: _Partial, aliases: Aliases) -> _Partial:
        """The matches whose next slot a name can hold that they have not reached. In a tree, one look is enough."""
        alias, bounds = aliases.of_node[partial.nodes[0]], aliases.groups.rows
        has_prospect = partial.is_walking & (aliases.reach[alias] >= len(partial.names)) & aliases.is_tree[alias]
        open_rows = np.flatnonzero(~has_prospect)
        asked = partial.where(open_rows)
        for rows, group, _ in self._allowed(aliases.groups, alias[open_rows], asked):
            is_new = (asked.nodes.take(rows, 1) != aliases.holder[bounds[group]]).all(axis=0)
            has_prospect[open_rows[rows[is_new | (bounds[group + 1] - bounds[group] > 1)]]] = True
        return partial.where(np.flatnonzero(has_prospect))

    def _walked(
        self, partial: _Partial, rows: Numbers, name: int, links: Numbers, aliases: Aliases
    ) -> tuple[_Partial, Numbers]:
        """`_extended` by another name, as far as the reach goes."""
        some, kept = self._extended(partial, rows, name, links)
        some = some._replace(names=(*partial.names, len(partial.nodes)), is_walking=True)
        near = np.flatnonzero(aliases.reach[aliases.of_node[some.nodes[0]]] >= len(partial.names))
        if len(near) == len(kept):
            return some, kept
        self.effort.reaches.add(len(partial.names) - 1)
        return some.where(near), kept[near]


def _previous(index: Index, free: int) -> Numbers:
    """For each node, the twin that must be taken before it."""
    return np.append(np.where(index.twins.rank < free, NONE, index.twins.previous), NONE)


def _is_in_turn(previous: Numbers, node: Numbers, nodes: Numbers, rows: Numbers) -> Mask:
    """Whether each node is the first of its twins, or the one before it is among the nodes of its match."""
    is_in_turn = previous[node] == NONE
    later = np.flatnonzero(~is_in_turn)
    is_in_turn[later] = (nodes.take(rows[later], 1) == previous[node[later]]).any(axis=0)
    return np.asarray(is_in_turn)


def _paid(effort: Effort, fair: int, rows: int) -> int:
    """What is left of a fair share after these rows; below 0 if the spare ones do not make up for it."""
    effort.spare -= max(rows - fair, 0)
    if rows > fair and effort.spare < 0:
        effort.is_spent = True
        return -1
    return max(fair - rows, 0)
