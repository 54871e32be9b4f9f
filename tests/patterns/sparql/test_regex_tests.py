"""The published test of a pattern agrees with the miner's own, on every store."""

import random

from miner.owl.datatypes.matching import matcher_of
from miner.owl.forms import Form, Name, Op, Sort
from miner.patterns.sparql import cause_query
from miner.rdf.terms import literal
from tests.literals import restricted
from tests.patterns.sparql.running import served
from tests.samples import ex
from tests.xsd_patterns import PATTERNS, random_pattern, random_text

X, V = Name(Sort.INDIVIDUAL, "?x1"), Name(Sort.LITERAL, "?v1")


def judged(store, cases):
    """For each pattern, those of its texts that the store finds within it, and those that it finds outside."""
    lines = (f":{n} :p{k} {literal(text)} ." for k, texts in enumerate(cases.values()) for n, text in enumerate(texts))
    graph = served(store, "\n".join(lines))

    def found(number, pattern, op):
        link = Form(Op.LINK, (X, Name(Sort.PROPERTY, ex(f"p{number}")), V))
        rows = graph.rows(cause_query([link], [Form(op, (V, restricted("string", pattern=literal(pattern))))]))
        return [cases[pattern][n] for n in sorted(int(row["x1"].rpartition("/")[2]) for row in rows)]

    return {pattern: (found(k, pattern, Op.WITHIN), found(k, pattern, Op.OUTSIDE)) for k, pattern in enumerate(cases)}


def test_escapes_classes_and_counts(store):
    assert judged(store, {pattern: inside + outside for pattern, (inside, outside) in PATTERNS.items()}) == PATTERNS


def test_random_patterns(store):
    rng = random.Random(1)
    cases = {random_pattern(rng)[0]: [random_text(rng) for _ in range(20)] for _ in range(10)}
    for pattern, found in judged(store, cases).items():
        inside = list(filter(matcher_of(pattern).matches, cases[pattern]))
        assert found == (inside, [text for text in cases[pattern] if text not in inside]), pattern
