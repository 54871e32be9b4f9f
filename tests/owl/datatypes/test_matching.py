import random
import re

import pytest

from miner.owl.datatypes.matching import matcher_of
from miner.rdf.terms import literal
from tests.xsd_patterns import PATTERNS, random_pattern, random_text


@pytest.mark.parametrize("pattern", PATTERNS)
def test_escapes_classes_and_counts_mean_what_xsd_says(pattern):
    matching, others = PATTERNS[pattern]
    assert list(filter(matcher_of(pattern).matches, matching + others)) == matching


def test_random_patterns_match_what_their_spelled_out_twins_do():
    rng, matches = random.Random(0), 0
    for _ in range(100):
        pattern, twin = random_pattern(rng)
        for text in (random_text(rng) for _ in range(30)):
            assert matcher_of(pattern).matches(text) == bool(re.fullmatch(twin, text)), (pattern, text)
            matches += bool(re.fullmatch(twin, text))
    assert matches > 300


def test_counts_hold_on_both_sides_of_any_length():
    for count in (255, 256, 257, 1000, 2001):
        for pattern in (f"(a?){{{count}}}", f"a{{1,{count}}}"):
            assert [matcher_of(pattern).matches("a" * (count + n)) for n in (-1, 0, 1)] == [True, True, False]
        assert [matcher_of(f"a{{{count},}}").matches("a" * (count + n)) for n in (-1, 0, 1)] == [False, True, True]


@pytest.mark.parametrize("pattern", ["(a*)*b", "(a|a)+b", "(a|aa){1,60000}b", "(.*a){20}b"])
def test_no_pattern_backtracks(pattern):
    assert not matcher_of(pattern).matches("a" * 3000)


MALFORMED = r"( ) [ [] [^] a] a** a+? (?:a) (?i)a \1 \b \ a{2,1} a{,2} {1} [b-a] [a-\d] [[a]] \p{Xx} \p{IsNone} \u0041"


@pytest.mark.parametrize("pattern", [*MALFORMED.split(), "((a{999}){999}){999}", "(" * 500 + ")" * 500])
def test_a_pattern_that_cannot_be_handled_has_no_matcher(pattern):
    assert matcher_of(pattern) is None


def restricted(pattern):
    facet = f"[ xsd:pattern {literal(pattern)} ]"
    return f":d rdfs:range [ owl:onDatatype xsd:string ; owl:withRestrictions ({facet}) ] ."


def test_a_text_outside_the_pattern_is_a_contradiction(mine_turtle):
    graph = mine_turtle(restricted(r"\w+") + ':x :d "a+b", "हिन्दी", "a_b" .')
    assert (graph.justifications, graph.complete) == (1, True)


@pytest.mark.parametrize("pattern", [r"(?i)a\b", "((a{999}){999}){999}"])
def test_a_pattern_that_cannot_be_handled_is_a_gap(mine_turtle, pattern):
    graph = mine_turtle(restricted(pattern) + ':x :d "b" .')
    assert graph.verdict == "unknown"
    assert any("pattern" in gap.message for gap in graph.gaps)
