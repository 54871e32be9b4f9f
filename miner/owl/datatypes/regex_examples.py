"""Texts that a regular expression is likely to match."""

import random
from collections.abc import Iterator
from functools import lru_cache

from miner.owl.datatypes.characters import SURROGATES, Characters
from miner.owl.datatypes.regex import Choice, Regex, Repeat

_TRIES = 100
_MAX_REPEATS = 2000
_PRINTABLE = Characters.between(" ", "~")


def likely_matches(regex: Regex) -> Iterator[str]:
    """The same few texts in every run. They are guesses, which the caller must test."""
    rng = random.Random(0)
    return ("".join(_guess(regex, rng, _MAX_REPEATS)) for _ in range(_TRIES))


def _guess(regex: Regex, rng: random.Random, room: int) -> Iterator[str]:
    match regex:
        case Choice(branches):
            for part in rng.choice(branches):
                yield from _guess(part, rng, room)
        case Repeat(part, least, most):
            times = min(rng.randint(least, least + 3 if most is None else min(most, least + 3)), room)
            for _ in range(times):
                yield from _guess(part, rng, room // times)
        case Characters() if spans := _plainest(regex):
            yield chr(rng.choice(rng.choice(spans)))


@lru_cache(maxsize=256)
def _plainest(members: Characters) -> list[range]:
    return list(((members & _PRINTABLE) or (members - SURROGATES)).spans())
