"""Sets of characters, and those that XSD's regular expressions have names for."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from miner.owl.datatypes.built_in import NAME_LETTERS, NAME_MARKS

_END = 0x110000


@dataclass(frozen=True)
class Characters:
    """The code points at which membership changes: `[a-c]` has the edges 97 and 100."""

    edges: tuple[int, ...] = ()

    @staticmethod
    def of(spans: Iterable[range]) -> "Characters":
        edges: list[int] = []
        for span in sorted(filter(None, spans), key=lambda span: span.start):
            if edges and span.start <= edges[-1]:
                edges[-1] = max(edges[-1], span.stop)
            else:
                edges += span.start, span.stop
        return Characters(tuple(edges))

    @staticmethod
    def between(first: str, last: str) -> "Characters":
        return Characters.of([range(ord(first), ord(last) + 1)])

    @staticmethod
    def among(text: Iterable[str]) -> "Characters":
        return Characters.of(range(code, code + 1) for code in map(ord, text))

    def spans(self) -> Iterator[range]:
        return map(range, self.edges[::2], self.edges[1::2])

    def __bool__(self) -> bool:
        return bool(self.edges)

    def __contains__(self, code: int) -> bool:
        return bisect_right(self.edges, code) % 2 == 1

    def __invert__(self) -> "Characters":
        return Characters(tuple(sorted({*self.edges} ^ {0, _END})))

    def __or__(self, other: "Characters") -> "Characters":
        return Characters.of([*self.spans(), *other.spans()])

    def __sub__(self, other: "Characters") -> "Characters":
        return ~(~self | other)

    def __and__(self, other: "Characters") -> "Characters":
        return self - ~other


ASCII = Characters((0, 0x80))
SURROGATES = Characters((0xD800, 0xE000))


def partition(sets: Sequence[Characters]) -> list[Characters]:
    """All characters, in the fewest groups such that each of the sets has a group wholly or not at all."""
    groups: dict[tuple[bool, ...], list[range]] = defaultdict(list)
    for start, stop in pairwise(sorted({0, _END}.union(*(one.edges for one in sets)))):
        groups[tuple(start in one for one in sets)].append(range(start, stop))
    return list(map(Characters.of, groups.values()))


@cache
def escaped(letter: str) -> Characters:
    r"""What \s, \d, \w, \i or \c stands for. A capital stands for all other characters."""
    match letter:
        case "s":
            return Characters.among(" \t\n\r")
        case "d":
            return with_property("Nd")
        case "w":
            return ~(with_property("P") | with_property("Z") | with_property("C"))
        case "i":
            return _listed(f":A-Z_a-z{NAME_LETTERS}")
        case "c":
            return escaped("i") | _listed(f"-.0-9{NAME_MARKS}")
    return ~escaped(letter.lower())


@cache
def with_property(name: str) -> Characters:
    """A category such as Lu, or a block such as IsGreek, in Python's version of Unicode. Raises KeyError."""
    from elementpath.regex import unicode_block, unicode_category

    subset = unicode_block(name[2:]) if name.startswith("Is") else unicode_category(name)
    return Characters.of(range(item, item + 1) if isinstance(item, int) else range(*item) for item in subset.codepoints)


def _listed(text: str) -> Characters:
    """The characters of a text such as `_a-z`."""
    spans = re.findall("(.)(?:-(.))?", text)
    return Characters.of(range(ord(first), ord(last or first) + 1) for first, last in spans)
