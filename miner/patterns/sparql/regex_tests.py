r"""An `xsd:pattern` as a test that means the same on every store.

Stores disagree on \w, on the version of Unicode behind \p{L}, and on subtraction, and a repeated class with hundreds of
ranges exceeds their limits. So the test names characters outright: it first replaces those beyond ASCII by
stand-ins, one for each group that the pattern can tell apart, and then matches with small classes.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from miner.owl.datatypes.characters import ASCII, SURROGATES, Characters
from miner.owl.datatypes.matching import matcher_of
from miner.owl.datatypes.regex import Choice, Regex, Repeat, for_short_texts, lengths, size, spelled
from miner.patterns.sparql.syntax import FALSE, TRUE, all_of, any_of, choice, negated
from miner.patterns.sparql.unambiguous import unambiguous
from miner.rdf.sparql import string

_MAX_SIZE = 1200
"""Of an expression that every store compiles."""
_MAX_COUNT = 1000
_FEW_EDGES = 4
"""A group with no more is written out in the classes."""
_SHORT_LENGTHS = (1000, 250, 60, 15)
_PLAIN = Characters.between("0", "9") | Characters.between("A", "Z") | Characters.between("a", "z")
_VISIBLE = Characters.between("!", "~") - Characters.among("$\\")
_ANY = r"[\s\S]"
_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


@lru_cache(maxsize=256)
def pattern_tests(v: str, pattern: str) -> tuple[str, str]:
    """Whether the literal's text surely matches, and whether it surely does not."""
    matcher = matcher_of(pattern)
    assert matcher
    alphabet, text = _Alphabet(matcher.groups), f"STR({v})"
    for replaced, stand_in in alphabet.replacements:
        # Without STR, Virtuoso's next REPLACE would take bytes for characters.
        text = f"STR(REPLACE({text},\n  {_string(_class(replaced))}, {_string(stand_in)}))"

    regex, length = matcher.regex, f"STRLEN(STR({v}))"
    fits = reach = TRUE
    if size(regex) > _MAX_SIZE:
        least, most = lengths(regex)
        fits = all_of(f"{length} >= {least}", TRUE if most is None else f"{length} <= {most}")
        regex = _without_count(regex) or regex
    if size(regex) > _MAX_SIZE:
        limit = next((n for n in _SHORT_LENGTHS if size(for_short_texts(regex, n)) <= _MAX_SIZE), None)
        if limit is None:
            return FALSE, negated(fits)
        regex, reach = for_short_texts(regex, limit), f"{length} <= {limit}"

    # The result is ";" for a match and "" otherwise. An engine that gives up leaves the text, and so passes neither
    # test. Besides, Virtuoso's REPLACE reads characters, where its REGEX reads bytes.
    regex = unambiguous(regex, matcher.groups, _MAX_SIZE)
    body = spelled(regex, cache(lambda members: _class(alphabet.image(members))), _MAX_COUNT)
    verdict = f'REPLACE(CONCAT(";", {text}, ";"),\n  {_string(f"^(;){body};$|^{_ANY}+")}, "$1")'
    yes, no = (choice(reach, f"{verdict} = {result}", FALSE) for result in ('";"', '""'))
    return all_of(fits, yes), any_of(negated(fits), no)


class _Alphabet:
    """The stand-ins are ASCII, since Virtuoso garbles any other replacement.

    A group that has no such character borrows one from another group, which replaces it beforehand.
    """

    def __init__(self, groups: Sequence[Characters]) -> None:
        groups = [group - SURROGATES for group in groups]
        own = {group: chr(plain.edges[0]) for group in groups if (plain := (group & _PLAIN) or (group & _VISIBLE))}
        spare = (chr(code) for span in (_VISIBLE - Characters.among(own.values())).spans() for code in span)
        wanting = (group for group in groups if group not in own and len((group - ASCII).edges) > _FEW_EDGES)
        self._borrowed = dict(zip(wanting, spare, strict=False))
        lent = Characters.among(self._borrowed.values())
        stand_ins = (own | self._borrowed).items()
        self.replacements = [(gone, one) for group, one in stand_ins if (gone := group & (~ASCII | lent))]
        self._kept = ~Characters.of(span for gone, _ in self.replacements for span in gone.spans()) - SURROGATES

    def image(self, members: Characters) -> Characters:
        """What these characters are once the replacements are made."""
        borrowed = (stand_in for group, stand_in in self._borrowed.items() if group.edges[0] in members)
        return (members & self._kept) | Characters.among(borrowed)


def _without_count(regex: Regex) -> Regex | None:
    """The expression with `*` for its one count, if the length of a text then tells whether the count is kept."""
    if not isinstance(regex, Choice) or len(regex.branches) != 1:
        return None
    [parts] = regex.branches
    varying = [part for part in parts if not _has_one_length(part)] or [max(parts, key=size)]
    if len(varying) > 1:
        return None
    [loose] = varying
    freed: Regex | None
    if isinstance(loose, Repeat):
        freed = Repeat(loose.part, 0, None) if _has_one_length(loose.part) else None
    else:
        freed = _without_count(loose)
    return None if freed is None else Choice((tuple(freed if part is loose else part for part in parts),))


def _has_one_length(regex: Regex) -> bool:
    least, most = lengths(regex)
    return least == most


def _class(members: Characters) -> str:
    if not members:
        return r"[^\s\S]"
    if 0 in members:  # not every store takes a NUL in a query
        return f"[^{_spans(~members - SURROGATES)}]" if ~members else _ANY
    spans = _spans(members)
    return spans if len(spans) == 1 and spans.isalnum() else f"[{spans}]"


def _spans(members: Characters) -> str:
    ends = ((span[0], span[-1]) for span in members.spans())
    return "".join(_member(a) + ("" if a == b else "-" * (b > a + 1) + _member(b)) for a, b in ends)


def _member(code: int) -> str:
    character = chr(code)
    return f"\\{character}" if character in "\\[]^-" else _ESCAPES.get(character, character)


def _string(text: str) -> str:
    return re.sub("[^ -~]", lambda match: f"\\U{ord(match[0]):08X}", string(text))
