"""A comparison in words, for the terminal, the Markdown summary and the site."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from miner.catalogue.changes import ORDER, CauseChange, Comparison, UnsatisfiableChange
from miner.catalogue.wording import abridged, counted
from miner.owl.forms import Sort, Tree, assertion_form

_WORDS = {"new": "new", "up": "grown", "down": "shrunk", "gone": "mended"}


class Line(NamedTuple):
    """One change. Each reader spells the trees in its own way."""

    text: str
    parts: list[tuple[str, list[Tree]]]


def headline(comparison: Comparison) -> str:
    """Such as "1 new cause, 2 perhaps mended causes, 1 new unsatisfiable class"."""
    tally: Counter[tuple[str, str, str]] = Counter()
    for change in _ordered(comparison):
        tally[_word(change), *_nouns(change)] += 1
    if phrases := [counted(n, f"{word} {one}", f"{word} {many}") for (word, one, many), n in tally.items()]:
        return ", ".join(phrases)
    return {True: "more matches", False: "nothing is new or has grown", None: "no change was seen"}[comparison.is_worse]


def lines(comparison: Comparison) -> Iterator[Line]:
    """What is new or has grown comes first. Causes that have one example and changed alike make one line."""
    alike: dict[object, list[CauseChange | UnsatisfiableChange]] = {}
    for change in _ordered(comparison):
        key: object = change
        if isinstance(change, CauseChange) and change.example:
            key = change.example, change.before, change.after, change.is_certain
        alike.setdefault(key, []).append(change)
    for change, *others in alike.values():
        text = f"{_word(change)} {_nouns(change)[0]}".capitalize()
        if isinstance(change, UnsatisfiableChange):
            yield Line(text, [(change.name.sort.value, [change.name])])
            continue
        text += f": from {change.before:,} to {counted(change.after, 'justification')}"
        text += f", anti-pattern {change.anti_pattern}" * bool(change.anti_pattern)
        text += f", and as many by each of {counted(len(others), 'other route')}" * (len(others) > 1)
        text += ", and as many by another route" * (len(others) == 1)
        example = list(map(assertion_form, change.example))
        axioms = [abridged(axiom, (*change.axioms, *example)) for axiom in change.axioms]
        parts: list[tuple[str, list[Tree]]] = [("example", [*example]), ("axioms", [*axioms])]
        yield Line(text, [(label, trees) for label, trees in parts if trees])


def _ordered(comparison: Comparison) -> list[CauseChange | UnsatisfiableChange]:
    changes: list[CauseChange | UnsatisfiableChange] = [*comparison.causes, *comparison.unsatisfiable]
    return sorted(changes, key=lambda c: (c.direction in ("down", "gone"), not c.is_certain, ORDER.index(c.direction)))


def _word(change: CauseChange | UnsatisfiableChange) -> str:
    return "perhaps " * (not change.is_certain) + _WORDS[change.direction]


def _nouns(change: CauseChange | UnsatisfiableChange) -> tuple[str, str]:
    if isinstance(change, CauseChange):
        return ("cause", "causes") if change.cause else ("group of unlisted causes", "groups of unlisted causes")
    if change.name.sort == Sort.CLASS:
        return "unsatisfiable class", "unsatisfiable classes"
    return "unsatisfiable property", "unsatisfiable properties"
