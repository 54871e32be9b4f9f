"""The syntax of XSD's regular expressions: https://www.w3.org/TR/xmlschema11-2/#regexs."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from miner.owl.datatypes.characters import Characters, escaped, with_property

_MAX_DEPTH = 50
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}


@dataclass(frozen=True)
class Choice:
    """Any of the branches, each of which is a sequence."""

    branches: tuple[tuple["Regex", ...], ...]


@dataclass(frozen=True)
class Repeat:
    part: "Regex"
    least: int
    most: int | None


Regex: TypeAlias = Characters | Choice | Repeat


def parse(pattern: str) -> Regex:
    """Raises ValueError for what is no regular expression of XSD, such as a lazy quantifier or a back-reference.

    One liberty is taken, since it is common and has one meaning: any ASCII punctuation may be escaped, as in `\\/`.
    """
    parser = _Parser(pattern)
    regex = parser.choice(0)
    parser.expect(r"\Z")
    return regex


def classes(regex: Regex) -> Iterator[Characters]:
    match regex:
        case Choice(branches):
            yield from (found for branch in branches for part in branch for found in classes(part))
        case Repeat(part):
            yield from classes(part)
        case _:
            yield regex


def size(regex: Regex) -> int:
    """How many parts it has once its repeats are written out."""
    match regex:
        case Choice(branches):
            return max(1, sum(size(part) for branch in branches for part in branch))
        case Repeat(part, least, most):
            return size(part) * max(1, least, most or 0)
    return 1


def lengths(regex: Regex) -> tuple[int, int | None]:
    """Bounds on the lengths of the texts that match."""
    match regex:
        case Choice(branches):
            parts = [list(map(lengths, branch)) for branch in branches]
            is_bounded = all(most is not None for branch in parts for _, most in branch)
            longest = max(sum(most or 0 for _, most in branch) for branch in parts)
            return min(sum(least for least, _ in branch) for branch in parts), longest if is_bounded else None
        case Repeat(part, least, most):
            shortest, widest = lengths(part)
            return least * shortest, None if most is None or widest is None else most * widest
    return 1, 1


def for_short_texts(regex: Regex, length: int) -> Regex:
    """An expression with smaller counts that matches the same texts of up to this length: a{2,9999} becomes a{2,}."""
    match regex:
        case Choice(branches):
            return Choice(tuple(tuple(for_short_texts(part, length) for part in branch) for branch in branches))
        case Repeat(part, least, most):
            shortest = lengths(part)[0]
            if least * shortest > length:
                return Characters()
            is_out_of_reach = most is None or (most + 1) * max(1, shortest) > length
            return Repeat(for_short_texts(part, length), least if shortest else 0, None if is_out_of_reach else most)
    return regex


def spelled(regex: Regex, spell_class: Callable[[Characters], str], max_count: int) -> str:
    """The expression in the syntax that most engines share.

    Counts are split, so that those around any one class multiply to `max_count` at most.
    """
    match regex:
        case Choice(branches):
            texts = ("".join(spelled(part, spell_class, max_count) for part in branch) for branch in branches)
            return f"(?:{'|'.join(texts)})"
        case Repeat(part, least, most):
            step = min(max_count, max(1, least, most or 0))
            text = spelled(part, spell_class, max_count // step)
            text = f"(?:{text})" if isinstance(part, Repeat) else text
            pieces, is_filled = [], False
            while max(least, most or 0) > step:
                # Once a piece takes any number up to `step`, the next take all or none, which compiles far sooner.
                whole = f"(?:{_counted(text, step, step)})?"
                pieces.append(whole if is_filled else _counted(text, min(least, step), step))
                is_filled = least == 0
                least, most = max(0, least - step), None if most is None else most - step
            return "".join([*pieces, _counted(text, least, most)])
    return spell_class(regex)


def _counted(text: str, least: int, most: int | None) -> str:
    signs = {counts: sign for sign, counts in _QUANTIFIERS.items()} | {(1, 1): ""}
    count = str(least) if least == most else f"{least},{'' if most is None else most}"
    return text + signs.get((least, most), f"{{{count}}}")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def take(self, token: str) -> re.Match[str] | None:
        if match := re.compile(token, re.DOTALL).match(self._text, self._at):
            self._at = match.end()
        return match

    def expect(self, token: str) -> re.Match[str]:
        if not (match := self.take(token)):
            raise self._error()
        return match

    def _error(self) -> ValueError:
        return ValueError(f"no regular expression of XSD, at character {self._at + 1}")

    def choice(self, depth: int) -> Choice:
        branches: list[list[Regex]] = [[]]
        while not self.take(r"(?=\)|\Z)"):
            if self.take(r"\|"):
                branches.append([])
            else:
                branches[-1].append(self._repeated(self._atom(depth)))
        return Choice(tuple(map(tuple, branches)))

    def _atom(self, depth: int) -> Regex:
        if depth < _MAX_DEPTH and self.take(r"\("):
            inner = self.choice(depth + 1)
            self.expect(r"\)")
            return inner
        if self.take(r"\["):
            return self._class(depth)
        if self.take(r"\."):
            return ~Characters.among("\n\r")
        named = self._named_class()
        return Characters.among(self._character(r"[^\\?*+{}()\]]")) if named is None else named

    def _repeated(self, atom: Regex) -> Regex:
        if sign := self.take("[?*+]"):
            return Repeat(atom, *_QUANTIFIERS[sign[0]])
        if not (counts := self.take(r"\{([0-9]+)(,([0-9]*))?\}")):
            return atom
        least = int(counts[1])
        most = int(counts[3]) if counts[3] else None if counts[2] else least
        if most is not None and most < least:
            raise self._error()
        return Repeat(atom, least, most)

    def _class(self, depth: int) -> Characters:
        """What follows a `[`. In `[^a-[b]]` the negation comes first, and then the subtraction."""
        is_negated = self.take(r"\^")
        members = self._class_part()
        while not (end := self.take(r"\]|-\[")):
            members |= self._class_part()
        members = ~members if is_negated else members
        if end[0] != "]":
            if depth >= _MAX_DEPTH:
                raise self._error()
            members -= self._class(depth + 1)
            self.expect(r"\]")
        return members

    def _class_part(self) -> Characters:
        if (named := self._named_class()) is not None:
            return named
        first = last = self._character(r"[^\\\[\]]")
        if self.take(r"-(?![\[\]]|-\[)"):
            last = self._character(r"[^\\\[\]]")
        if last < first:
            raise self._error()
        return Characters.between(first, last)

    def _named_class(self) -> Characters | None:
        if letter := self.take(r"\\([sdwicSDWIC])"):
            return escaped(letter[1])
        if not (name := self.take(r"\\([pP])\{([A-Za-z0-9-]+)\}")):
            return None
        try:
            return with_property(name[2]) if name[1] == "p" else ~with_property(name[2])
        except KeyError:
            raise self._error() from None

    def _character(self, plain: str) -> str:
        if escape := self.take(r"\\([nrt!-/:-@\[-`{-~])"):
            return _CONTROLS.get(escape[1], escape[1])
        return self.expect(plain)[0]
