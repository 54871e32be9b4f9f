"""`--sample N`: a first look whose cost depends on N, and not on the graph.

Each search looks through a *window*, the first few assertions of each of some kinds, and takes its finds from those
kinds in turn. A hub keeps a few of its links. Any assertions of a graph show only real contradictions, and a sample
always has a gap, so here a wrong or partial answer does no harm: nothing is counted, and any store is asked alike.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, islice, product, zip_longest
from math import ceil
from typing import TypeVar
from zlib import crc32

from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.sources.endpoint.batch import chunks
from miner.sources.endpoint.blank_nodes import Blanks
from miner.sources.endpoint.candidates import clashes_of
from miner.sources.endpoint.graph_patterns import DIRECTIONS, MAX_TERMS, GraphPattern
from miner.sources.endpoint.paging import Pager
from miner.sources.endpoint.replies import Incomplete, count_in
from miner.sources.endpoint.scanning import Scanner, of_subjects
from miner.sources.protocol import ALIASES, Kind, Screen, Side, ends, rows_of
from miner.sources.source_options import SourceOptions

_WINDOW = 200
"""The assertions that one search has the store look at, for each of N."""
_SHARE_OF_OTHERS = 1 / 4
"""Of N: how many odd literals and holders of two values are taken. Aliases, of which fewer clash, get twice that."""
_LEAST = 10
"""So many kinds are looked at, and so many finds of those searches are taken, however small N is."""
_GROWTH = 4
"""For each of N, the individuals that extended modules may take in."""
_LINKS_OF_A_HUB = 15
"""In each direction. They are shared out among its properties in proportion, but each keeps one."""
_SECONDS, _SECONDS_FOR_EACH = 15.0, 0.1
"""For one request: at least, and for each of N."""
_ROUNDS = 3
_WINDOWS_AT_ONCE = 10
_HUB_LINKS_AT_ONCE = 40

T = TypeVar("T")
R = TypeVar("R")


def patience(options: SourceOptions) -> float | None:
    """The seconds that a sample waits for a request. It can do without any that reads the whole graph."""
    return None if options.sample is None else min(options.timeout, max(_SECONDS, _SECONDS_FOR_EACH * options.sample))


class Sampler:
    def __init__(self, size: int, pager: Pager, scanner: Scanner, blanks: Blanks, notes: Notes) -> None:
        self._size, self._few = size, max(ceil(size * _SHARE_OF_OTHERS), _LEAST)
        self._window = _WINDOW * max(size, _LEAST)
        self._pager, self._scanner, self._blanks, self._notes = pager, scanner, blanks, notes
        self._patterns = pager.patterns
        self._grown: set[Term] = set()
        self._can_count = True
        self._is_used: dict[Kind, int] = {}

    @cached_property
    def has_room_for_blanks(self) -> bool:
        """Whether to fetch the triples with blank nodes, which most stores can only send all together."""
        return self._pager.ground_only or self._blanks.are_at_most(self._window)

    def scan(self, kinds: Collection[Kind] | None) -> list[Triple]:
        if kinds is None:
            self._mark()
            return self._all([(self._patterns.everything(), self._window)])
        if not (chosen := self._largest(of_subjects(kinds))):
            return []
        each = ceil(max(self._size, _LEAST) / len(chosen))
        windows = [self._patterns.window(part, each) for part in _parts(chosen, _WINDOWS_AT_ONCE)]
        return self._all((window, each * _WINDOWS_AT_ONCE) for window in windows)

    def odd_literals(self, harmless: Mapping[Kind, Collection[Term]]) -> list[Triple]:
        chosen, alike = self._largest(harmless), defaultdict(list)
        for kind in chosen:
            alike[frozenset(harmless[kind])].append(kind)

        def search(kinds: Sequence[Kind]) -> list[Triple]:
            odd = partial(self._patterns.odd_literals, harmless=harmless[kinds[0]])
            return self._found(odd, kinds, len(chosen), self._few)

        parts = [part for kinds in alike.values() for part in _parts(kinds, ceil(len(chosen) / _WINDOWS_AT_ONCE))]
        return _in_turn(chain.from_iterable(self._each(search, parts)), lambda triple: triple[1], self._few)

    def aliases(self) -> set[Triple]:
        """Links to names that have a second one, and the other links of those names."""
        links = self._found(self._patterns.live_aliases_within, [min(ALIASES)], 1, 2 * self._few)
        return {*links, *self.around({term for link in links for term in link[::2]}, ALIASES)}

    def repeating(self, groups: Sequence[Collection[Kind]]) -> list[Term]:
        chosen = self._largest(set[Kind]().union(*groups))
        repeating = self._patterns.repeating if self._patterns.dialect.is_trusted else lambda window: window
        search = partial(self._found, repeating, among=len(chosen), limit=self._few)
        found = chain.from_iterable(self._each(search, _parts(chosen, _WINDOWS_AT_ONCE)))
        return [holder for holder, _, _ in _in_turn(found, lambda triple: triple[1], self._few)]

    def candidates(self, screen: Screen) -> list[Term]:
        """For each clash, the holders of its rarer kinds that have one of the others too."""
        self._mark()
        clashes = clashes_of(screen)
        tasks: list[tuple[Sequence[Kind], int, Sequence[Kind]]] = []
        sizes = self._sizes(screen)
        for clash in clashes:
            rarer, others = sorted(clash, key=lambda kinds: sum(sizes[kind] for kind in kinds))
            chosen = self._largest(rarer, 1 / len(clashes))
            others = tuple(filter(sizes.get, others))
            tasks += product(_parts(chosen, _WINDOWS_AT_ONCE), [len(chosen)], filter(None, _by_direction(others)))

        def search(task: tuple[Sequence[Kind], int, Sequence[Kind]]) -> list[tuple[Hashable, Term]]:
            kinds, among, others = task
            opposed = partial(self._patterns.opposed, wanted=self._patterns.wanted(others, None))
            found = self._found(opposed, kinds, among, max(ceil(3 * self._size / len(tasks)), _LEAST))
            return [((others[0], term), root) for root, _, term in found]

        strata = {root: stratum for stratum, root in chain.from_iterable(self._each(search, tasks))}
        return _in_turn(strata, strata.__getitem__, self._size)

    def admitted(self, roots: Collection[Term]) -> list[Term]:
        """Those of the roots of extended modules for which there is room."""
        room = _GROWTH * max(self._size, _LEAST) - len(self._grown)
        self._grown.update(islice((root for root in roots if root not in self._grown), room))
        return [root for root in roots if root in self._grown]

    def around(self, roots: Collection[Term], kinds: Collection[Kind]) -> set[Triple]:
        """The assertions of these kinds about the roots, but of a hub's links only a few."""
        self._mark()
        found: list[Triple] = []
        for some in filter(None, _by_direction(kinds)):
            wanted, is_incoming = self._patterns.wanted(some, None), some[0].side == Side.IN
            for chunk in chunks(roots, self._patterns):
                around = self._patterns.around(chunk, wanted)
                hubs = {} if some[0].side == Side.CLASS else self._hubs(around, is_incoming)
                if small := [root for root in chunk if root not in hubs]:
                    found += self._all([(self._patterns.around(small, wanted), 2 * _LINKS_OF_A_HUB * len(small))])
                links = [(hub, *link) for hub, kept in hubs.items() for link in kept.items()]
                found += self._all(
                    (self._patterns.some_links(part, is_incoming), sum(limit for _, _, limit in part))
                    for part in _parts(links, _HUB_LINKS_AT_ONCE)
                )
        return {triple for triple in found if any(kind in kinds for _, kind, _ in ends(triple))}

    def _hubs(self, around: GraphPattern, is_incoming: bool) -> dict[Term, dict[Term, int]]:
        """For each hub, how many links it keeps by each property."""
        counts: dict[Term, dict[Term, int]] = defaultdict(dict)
        for root, prop, count in self._all([(self._patterns.degrees(around, is_incoming), self._pager.page_size)]):
            is_named = self._patterns.is_addressable(root) and self._patterns.is_addressable(prop)
            if is_named and (number := count_in(count)) is not None:
                counts[root][prop] = number
        return {
            root: {prop: max(_LINKS_OF_A_HUB * count // total, 1) for prop, count in sorted(by_property.items())}
            for root, by_property in sorted(counts.items())
            if (total := sum(by_property.values())) > _LINKS_OF_A_HUB
        }

    def _largest(self, kinds: Collection[Kind], share: float = 1) -> list[Kind]:
        """The most used kinds. A hash breaks ties, since the first by name would all be of one vocabulary."""
        if kinds:
            self._mark()
        sizes = self._sizes(kinds)
        used = sorted(filter(sizes.get, kinds), key=lambda kind: (-sizes[kind], crc32(kind.term.encode()), kind))
        return used[: max(ceil(share * self._size), _LEAST)]

    def _sizes(self, kinds: Collection[Kind]) -> dict[Kind, int]:
        """How many assertions each kind has. Once the store has failed to count, 1 for each that may be in use."""
        if self._can_count and (sizes := self._scanner.sizes(kinds)) is not None:
            return {kind: size or int(not self._is_told_of(kind)) for kind, size in sizes.items()}
        self._can_count = False
        unknown = sorted(set(kinds) - self._is_used.keys())
        self._is_used |= dict.fromkeys(unknown, 1)
        with suppress(Incomplete):
            for part in _parts(list(filter(self._is_told_of, unknown)), MAX_TERMS):
                used = {row.get("term") for row in self._pager.select(self._patterns.in_use(part))}
                self._is_used |= {kind: int(kind.term in used) for kind in part}
        return {kind: self._is_used[kind] for kind in kinds}

    def _is_told_of(self, kind: Kind) -> bool:
        """Whether a kind that the store does not count or name is surely not in use."""
        return self._patterns.dialect.is_trusted and self._patterns.is_addressable(kind.term)

    def _found(
        self, search: Callable[[GraphPattern], GraphPattern], kinds: Sequence[Kind], among: int, limit: int
    ) -> list[Triple]:
        """The finds in a window of these kinds, which are some of so many that the search looks at.

        A common mistake may fill the reply, so the kinds that it crowded out are searched again.
        """
        found: list[Triple] = []
        size = ceil(self._window / among)
        for _ in range(_ROUNDS):
            try:
                found += (more := self._first(search(self._patterns.window(kinds, size)), limit))
            except Incomplete:  # the first assertions have to do
                return found + self._all([(self._patterns.window(kinds, ceil(limit / len(kinds))), limit)])
            shown = {term for triple in more for term in triple[1:]}
            kinds = [kind for kind in kinds if kind.term not in shown]
            if len(more) < limit or not kinds:
                break
        return found

    def _all(self, requests: Iterable[tuple[GraphPattern, int]]) -> list[Triple]:
        def first(request: tuple[GraphPattern, int]) -> list[Triple]:
            try:
                return self._first(*request)
            except Incomplete as trouble:
                self._pager.report("the sample", trouble, self._notes)
                return []

        return list(chain.from_iterable(self._each(first, requests)))

    def _each(self, ask: Callable[[T], list[R]], tasks: Iterable[T]) -> Iterable[list[R]]:
        return self._pager.in_time(self._pager.client.each(ask, tasks), self._notes)

    def _first(self, pattern: GraphPattern, limit: int) -> list[Triple]:
        return sorted(rows_of(self._pager.first(pattern, limit, self._notes)))

    def _mark(self) -> None:
        address = self._pager.client.address
        self._notes.gap("sample", f"{address} was only sampled, for at most {self._size:,} candidates.")


def _by_direction(kinds: Collection[Kind]) -> list[list[Kind]]:
    return [sorted(kind for kind in kinds if kind.side in sides) for sides in DIRECTIONS]


def _parts(items: Sequence[T], size: int) -> list[Sequence[T]]:
    """Dealt out like cards, so that each part has large kinds and small ones."""
    count = ceil(len(items) / size)
    return [items[start::count] for start in range(count)]


def _in_turn(items: Iterable[T], stratum: Callable[[T], Hashable], count: int) -> list[T]:
    """The first of each stratum, then the second of each, and so on.

    >>> _in_turn(["a1", "a2", "a3", "b1"], lambda item: item[0], 3)
    ['a1', 'b1', 'a2']
    """
    strata = defaultdict(list)
    for item in items:
        strata[stratum(item)].append(item)
    return [item for turn in zip_longest(*strata.values()) for item in turn if item is not None][:count]
