"""Texts that a regular expression is likely to match."""

import random
import re
import string
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

_TRIES = 100
_MAX_REPEATS = 1000
_CHARACTERS = string.ascii_letters + string.digits + string.punctuation + " "
_CATEGORIES = {"CATEGORY_DIGIT": string.digits, "CATEGORY_SPACE": " ", "CATEGORY_WORD": string.ascii_letters}


def likely_matches(pattern: re.Pattern[str]) -> Iterator[str]:
    """The same few texts in every run. They are guesses, which the caller must test."""
    tree = import_module("re._parser").parse(pattern.pattern)
    rng = random.Random(0)
    return ("".join(_guess(tree, rng, _MAX_REPEATS)) for _ in range(_TRIES))


def _guess(tree: Iterable[tuple[Any, Any]], rng: random.Random, most: int) -> Iterator[str]:
    for op, arg in tree:
        match op.name:
            case "LITERAL" | "RANGE":
                code = arg if op.name == "LITERAL" else rng.randint(*arg)
                yield "" if 0xD800 <= code <= 0xDFFF else chr(code)
            case "IN" if arg[0][0].name != "NEGATE":
                yield from _guess([rng.choice(arg)], rng, most)
            case "CATEGORY":
                yield rng.choice(_CATEGORIES.get(arg.name, _CHARACTERS))
            case "IN" | "NOT_LITERAL" | "ANY":
                yield rng.choice(_CHARACTERS)
            case "BRANCH":
                yield from _guess(rng.choice(arg[1]), rng, most)
            case "SUBPATTERN":
                yield from _guess(arg[-1], rng, most)
            case "MAX_REPEAT":
                low, high, part = arg
                times = min(rng.randint(low, min(high, low + 3)), most)
                for _ in range(times):
                    yield from _guess(part, rng, most // times)
