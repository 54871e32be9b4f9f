"""The filters on literals agree with `miner.owl.datatypes`, or fail."""

import random

import pytest

from miner.owl.datatypes import ILL_TYPED, OPAQUE, contains, value_of
from miner.owl.datatypes.built_in import DATATYPES, Space
from miner.owl.datatypes.calendar import MOMENT_SPACES
from miner.owl.forms import Form, Name, Op, Sort
from miner.patterns.sparql import cause_query
from miner.rdf.terms import split_literal
from miner.rdf.vocabulary import OWL, RDF, XSD
from tests.literals import LITERALS, datatype, random_range, restricted, typed
from tests.patterns.sparql.running import served
from tests.samples import ex

X, V, W = Name(Sort.INDIVIDUAL, "?x1"), Name(Sort.LITERAL, "?v1"), Name(Sort.LITERAL, "?v2")
P, Q = Name(Sort.PROPERTY, ex("p")), Name(Sort.PROPERTY, ex("q"))
VALID = [term for term in LITERALS if value_of(term) not in (ILL_TYPED, OPAQUE)]

MOMENTS = [term for term in VALID if value_of(term).space in MOMENT_SPACES]
ONE_PER_INSTANT = {(split_literal(term).datatype, value_of(term).key.instant): term for term in reversed(MOMENTS)}


def is_confused(store, term):
    """Now and then Virtuoso answers for one spelling of an instant with the text of another in the same graph."""
    return store.name == "virtuoso" and term in MOMENTS and term not in ONE_PER_INSTANT.values()


def is_kept(store, term):
    """Oxigraph and Virtuoso turn many an ill-typed literal into a valid one, and Virtuoso refuses bad XML."""
    text, kind, _ = split_literal(term)
    if store.name == "jena" or value_of(term) is not ILL_TYPED:
        return True
    return DATATYPES[kind].space in (Space.STRING, Space.HEX, Space.BOOLEAN) or (kind, text) == (XSD.date, "1900-02-29")


def is_decided(store, term):
    text, kind, _ = split_literal(term)
    if store.name == "virtuoso" and ("uration" in kind or (kind, text) == (XSD.unsignedInt, "2147483648")):
        return False
    if kind == XSD.decimal and text != text.strip():  # Jena takes it for a number
        return False
    is_early_or_late = text.startswith(("-0", "0000", "12000")) and DATATYPES[kind].space != Space.NUMBER
    is_rare = kind in (OWL.rational, RDF.PlainLiteral, RDF.XMLLiteral) or "24:00" in text or not text.isascii()
    return not is_early_or_late and not is_rare


def matching(graph, items, links, *conditions, guarded=()):
    query = cause_query([Form(Op.LINK, (X, *link)) for link in links], conditions, None, guarded=guarded)
    return {items[int(row["x1"].rpartition("/")[2])] for row in graph.rows(query)}


@pytest.fixture
def check(store):
    kept = {term for term in LITERALS if is_kept(store, term) and not is_confused(store, term)}
    graph = served(store, "\n".join(f":{n} :p {term} ." for n, term in enumerate(LITERALS) if term in kept))

    def check(conditions, holds, *, all_found=True, guarded=()):
        found, true = matching(graph, LITERALS, [(P, V)], *conditions, guarded=guarded), set(filter(holds, kept))
        assert found <= true, conditions
        assert not all_found or {term for term in true - found if is_decided(store, term)} == set(), conditions

    return check


def test_literals_without_a_value(check):
    check([Form(Op.ILL_TYPED, (V,))], lambda term: value_of(term) is ILL_TYPED, guarded=[P.term])
    check([Form(Op.OPAQUE, (V,))], lambda term: value_of(term) is OPAQUE, guarded=[P.term])
    check([Form(Op.OPAQUE, (V,))], lambda term: term not in VALID)


def check_range(check, one, all_found=True):
    check([Form(Op.WITHIN, (V, one))], lambda term: contains(one, term), all_found=all_found)
    check([Form(Op.OUTSIDE, (V, one))], lambda term: term in VALID and not contains(one, term), all_found=all_found)


def test_random_ranges(check):
    rng = random.Random(0)
    for near in [*{entry.space: term for term, entry in DATATYPES.items()}.values(), XSD.integer, XSD.string]:
        one = random_range(rng, near)
        has_rare_limit = any(mark in repr(one) for mark in ("uration", '"-0', '"0000', '"12000'))
        check_range(check, one, all_found=not has_rare_limit)


def test_chosen_ranges(check):
    for one in [
        datatype("PlainLiteral"),
        restricted("PlainLiteral", langRange='"en"'),
        restricted("string", pattern='"[a-z-[b]]+"'),
        restricted("string", pattern='"."'),
        restricted("decimal", totalDigits=typed("2", "integer"), fractionDigits=typed("0", "integer")),
        restricted("real", minExclusive=typed("1/3", "rational")),
        restricted("float", minInclusive=typed("0", "float"), maxInclusive=typed("0.1", "float")),
        restricted("double", maxExclusive=typed("INF", "double"), minExclusive=typed("1", "double")),
        restricted("dateTime", minInclusive=typed("2000-01-01T00:00:00Z", "dateTime")),
        restricted("date", maxInclusive=typed("2000-01-01", "date")),
        restricted("base64Binary", length=typed("2", "integer")),
    ]:
        check_range(check, one)


def test_same_and_different_values(store):
    rng = random.Random(0)
    pairs = [rng.sample(VALID, 2) for _ in range(150)] + [(typed("1", "boolean"), typed("yes", "boolean"))]
    for space in Space:
        alike = [term for term in VALID if value_of(term).space == space]
        every = [(a, b) for a in alike for b in alike if a < b]
        same = [(a, b) for a, b in every if value_of(a) == value_of(b)]
        pairs += rng.sample(every, min(len(every), 100)) + rng.sample(same, min(len(same), 30))
    pairs = [tuple(pair) for pair in pairs if not any(is_confused(store, term) for term in pair)]
    graph = served(store, "\n".join(f":{n} :p {a} ; :q {b} ." for n, (a, b) in enumerate(pairs)))
    for op in (Op.SAME_VALUE, Op.OTHER_VALUE):
        found = matching(graph, pairs, [(P, V), (Q, W)], Form(op, (V, W)))
        true = {(a, b) for a, b in pairs if b in VALID and (value_of(a) == value_of(b)) == (op == Op.SAME_VALUE)}
        assert found
        assert found <= true
        # The other stores merge the spellings of one value, and Jena cannot tell a month from thirty days.
        if op == Op.OTHER_VALUE or store.name == "jena":
            missed = {(a, b) for a, b in true - found if "uration" not in a + b}
            assert {pair for pair in missed if all(is_decided(store, term) for term in pair)} == set()


def test_values_beside_a_constant(store, check):
    for term in {value_of(term).space: term for term in VALID if is_decided(store, term)}.values():
        constant = Name(Sort.LITERAL, term)
        for op in (Op.SAME_VALUE, Op.OTHER_VALUE):

            def holds(other, op=op, term=term):
                return other in VALID and (value_of(other) == value_of(term)) == (op == Op.SAME_VALUE)

            check([Form(op, (constant, V))], holds, all_found="uration" not in term)
