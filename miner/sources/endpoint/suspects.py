"""Finding the suspects. The store does it in one pass where it can; otherwise the relevant assertions are read."""

import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from miner.rdf.terms import Term, Triple
from miner.sources.endpoint.patterns import Pattern, Patterns
from miner.sources.protocol import Marks, Screen, ends

MAX_CLASHES = 16
"""Each costs the store two aggregates for every relevant assertion."""
_ALL_BITS = 2**64 - 1


def suspects_pattern(screen: Screen, patterns: Patterns) -> Pattern | None:
    """The listing of all suspects; None if that is too much to ask of a store. The screen must be `pruned`.

    It groups by individual, because Virtuoso runs the join of "has" with "opposes" as a nested loop.
    """
    groups = sorted(set(screen.values()))
    clashes = set()
    for bit in range(64):
        has = tuple(number for number, marks in enumerate(groups) if marks.has >> bit & 1)
        opposes = tuple(number for number, marks in enumerate(groups) if marks.opposes >> bit & 1)
        if has:
            clashes.add((min(has, opposes), max(has, opposes)))
    if len(clashes) > MAX_CLASHES:
        return None
    number_of = {marks: number for number, marks in enumerate(groups)}
    return patterns.suspects({kind: number_of[marks] for kind, marks in screen.items()}, sorted(clashes))


def pruned(screen: Screen) -> Screen:
    """The screen without the bits, and then the kinds, that can make no suspect."""
    had = opposed = 0
    for marks in screen.values():
        had, opposed = had | marks.has, opposed | marks.opposes
    live = had & opposed
    return {
        kind: Marks(has & live, opposes & live) for kind, (has, opposes) in screen.items() if (has | opposes) & live
    }


class Roll:
    """Individuals and their marks, on disk, so that memory does not grow with the graph."""

    def __init__(self, scratch: Path | None) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="miner-", dir=scratch)
        # A generator that owns the roll may be advanced by one thread after another.
        self._db = sqlite3.connect(Path(self._folder.name, "roll.db"), check_same_thread=False)
        self._db.executescript(
            """PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -32000;
            CREATE TABLE roll (term TEXT PRIMARY KEY, has INTEGER, opposes INTEGER) WITHOUT ROWID;"""
        )

    def add(self, suspects: Iterable[Term]) -> None:
        self._mark((term, _ALL_BITS, _ALL_BITS) for term in suspects)

    def add_assertions(self, triples: Iterable[Triple], screen: Screen) -> None:
        found: dict[Term, list[int]] = defaultdict(lambda: [0, 0])
        for triple in triples:
            for individual, kind, _ in ends(triple):
                if marks := screen.get(kind):
                    found[individual][0] |= marks.has
                    found[individual][1] |= marks.opposes
        self._mark((term, has, opposes) for term, (has, opposes) in found.items())

    def __len__(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM roll WHERE has & opposes").fetchone()[0])

    def __iter__(self) -> Iterator[Term]:
        """The suspects, in an order that depends on nothing but their names."""
        return (term for (term,) in self._db.execute("SELECT term FROM roll WHERE has & opposes ORDER BY term"))

    def close(self) -> None:
        self._db.close()
        self._folder.cleanup()

    def _mark(self, rows: Iterable[tuple[Term, int, int]]) -> None:
        self._db.executemany(
            """INSERT INTO roll VALUES (?, ?, ?)
            ON CONFLICT DO UPDATE SET has = has | excluded.has, opposes = opposes | excluded.opposes""",
            ((term, _signed(has), _signed(opposes)) for term, has, opposes in rows),
        )


def _signed(bits: int) -> int:
    return bits - 2**64 if bits >= 2**63 else bits
