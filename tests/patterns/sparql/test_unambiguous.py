import random
import re

from miner.owl.datatypes.matching import matcher_of
from miner.owl.datatypes.regex import spelled
from miner.patterns.sparql.unambiguous import unambiguous
from tests.xsd_patterns import ALPHABET, random_pattern, random_text


def for_python(pattern):
    """The rewritten pattern over `ALPHABET`, for an engine that backtracks; None if it stays as it is."""

    def spell_class(members):
        return "[" + "".join(re.escape(c) for c in ALPHABET if ord(c) in members) + "~]"

    matcher = matcher_of(pattern)
    regex = unambiguous(matcher.regex, matcher.groups, 1200)
    return None if regex is matcher.regex else re.compile(spelled(regex, spell_class, 1000))


def test_a_rewritten_pattern_matches_the_same_texts():
    rng, rewritten = random.Random(2), 0
    for pattern in (random_pattern(rng)[0] for _ in range(80)):
        if compiled := for_python(pattern):
            rewritten += 1
            for text in (random_text(rng) for _ in range(50)):
                assert bool(compiled.fullmatch(text)) == matcher_of(pattern).matches(text), (pattern, text)
    assert rewritten >= 15


def test_backtracking_comes_to_an_end():
    for pattern in ("([a-z]+ ?)+", "(a*)*b", "(a|aa)+b", r"(\w|\w\w)+ "):
        assert not for_python(pattern).fullmatch("a" * 500 + "_")


def test_a_pattern_with_one_reading_stays():
    assert for_python(r"[a-z]+( [a-z]+)*\d{2}") is None
