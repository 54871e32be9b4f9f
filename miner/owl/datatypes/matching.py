r"""Matching an `xsd:pattern` in time linear in the text, with RE2.

RE2 knows neither XSD's classes nor their subtraction, and \w alone takes it thousands of states. So each character is
first replaced by the number of its group, among the few groups that the pattern can tell apart.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache, lru_cache

import re2

from miner.owl.datatypes.characters import Characters, partition
from miner.owl.datatypes.regex import Regex, classes, for_short_texts, parse, size, spelled

_MAX_CELLS = 2_000_000
"""A pattern's size times its groups. Up to here its program fits into `_MEMORY`."""
_FEW_GROUPS = 10
_MAX_COUNT = 1000  # RE2's limit
_MEMORY = 1 << 28
_SHORT = 256


class Matcher:
    """Raises ValueError for a pattern that is not well-formed, or too large."""

    def __init__(self, pattern: str) -> None:
        self.regex = parse(pattern)
        self.groups = partition(list(dict.fromkeys(classes(self.regex))))
        if size(self.regex) * max(_FEW_GROUPS, len(self.groups)) > _MAX_CELLS:
            raise ValueError("the pattern repeats too much")
        self._numbers = _GroupNumbers(self.groups)
        self._tests: dict[int, Callable[[bytes], object]] = {}

    def matches(self, text: str) -> bool:
        """Whether the whole text matches."""
        # Large counts take seconds to compile, so each waits for a text that is long enough to reach it.
        length = max(_SHORT, 1 << len(text).bit_length())
        if length not in self._tests:
            self._tests[length] = self._compiled(for_short_texts(self.regex, length))
        return self._tests[length](text.translate(self._numbers).encode()) is not None

    def _compiled(self, regex: Regex) -> Callable[[bytes], object]:
        @cache
        def spell_class(members: Characters) -> str:
            numbers = [number for number, group in enumerate(self.groups) if group.edges[0] in members]
            return "[" + ("".join(f"\\x{{{number:x}}}" for number in numbers) or r"^\x00-\x{10ffff}") + "]"

        options = re2.Options()
        options.max_mem, options.log_errors = _MEMORY, False
        compiled = re2.compile(spelled(regex, spell_class, _MAX_COUNT).encode(), options)
        return lambda text: compiled.fullmatch(text)


class _GroupNumbers(dict[int, int]):
    """A table for `str.translate` that is filled as characters are met."""

    def __init__(self, groups: list[Characters]) -> None:
        self._starts = sorted((span.start, number) for number, group in enumerate(groups) for span in group.spans())

    def __missing__(self, code: int) -> int:
        self[code] = self._starts[bisect_right(self._starts, code, key=lambda start: start[0]) - 1][1]
        return self[code]


@lru_cache(maxsize=1024)
def matcher_of(pattern: str) -> Matcher | None:
    """None for a pattern that cannot be handled."""
    try:
        return Matcher(pattern)
    except ValueError:
        return None
