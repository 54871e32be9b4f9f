import random
from collections import Counter

import pytest

from miner.owl.datatypes import ILL_TYPED, OPAQUE, contains, is_atomic, samples, value_of
from miner.owl.datatypes.built_in import DATATYPES
from tests.literals import LITERALS, datatype, random_range, restricted, typed


def inside(one, **options):
    found, sure = samples([one], **options)
    assert sure
    return [term for term in found if contains(one, term)]


@pytest.mark.parametrize(
    ("one", "size"),
    [
        (datatype("boolean"), 2),
        (restricted("integer", minExclusive=typed("1.5", "decimal"), maxInclusive=typed("4", "integer")), 3),
        (restricted("byte", minInclusive=typed("126", "integer")), 2),
        (restricted("decimal", minInclusive=typed("1/3", "rational"), maxInclusive=typed("1/3", "rational")), 0),
        (restricted("float", minExclusive=typed("0", "float"), maxExclusive=typed("1.4e-45", "float")), 0),
        (restricted("double", minInclusive=typed("0", "double"), maxInclusive=typed("-0", "double")), 2),
        (restricted("string", maxLength=typed("0", "integer")), 1),
        (restricted("hexBinary", length=typed("1", "integer")), 256),
        (restricted("language", length=typed("1", "integer")), 52),
        (restricted("gYear", minInclusive=typed("1999", "gYear"), maxInclusive=typed("1999", "gYear")), 1),
        (
            restricted(
                "date", minExclusive=typed("2000-01-01Z", "date"), maxExclusive=typed("2000-01-01-00:03", "date")
            ),
            2,
        ),
        (restricted("time", minInclusive=typed("12:00:00", "time"), maxInclusive=typed("12:00:00", "time")), 1),
    ],
)
def test_a_small_range_gives_all_its_values(one, size):
    assert len(inside(one, each=300)) == size


def test_named_values_are_given_only_where_a_cell_runs_out():
    named = [typed("1", "boolean"), typed("0", "integer")]
    assert inside(datatype("boolean"), named=named) == [typed("false", "boolean"), typed("1", "boolean")]
    integers = inside(datatype("integer"), named=named)
    assert len(integers) == 9
    assert value_of(named[1]) not in map(value_of, integers)


def test_values_without_a_literal_have_samples():
    everything = [datatype(term) for term in DATATYPES]
    found, sure = samples(everything)
    assert sure
    assert sum(not any(contains(one, term) for one in everything) for term in found) == 9
    assert sum(contains(datatype("real"), term) and not contains(datatype("rational"), term) for term in found) == 9


@pytest.mark.parametrize("pattern", ["a(b|c)", r"[A-Z]{3}-\d+", r"\p{Lu}[^a]*@.+"])
def test_a_pattern_gives_samples_but_no_guarantee(pattern):
    one = restricted("string", pattern=typed(pattern, "string"))
    found, sure = samples([one])
    assert {contains(one, term) for term in found} == {True, False}
    assert not sure


@pytest.mark.parametrize("seed", range(150))
def test_every_cell_that_known_literals_reach_is_sampled(seed):
    rng = random.Random(seed)
    ranges = [random_range(rng, near) for near in rng.choices(list(DATATYPES), k=2) for _ in range(3)]
    assert all(map(is_atomic, ranges))
    found, sure = samples(ranges, each=4)
    assert len(set(map(value_of, found)) - {ILL_TYPED, OPAQUE}) == len(found)

    def cells(literals):
        return Counter(tuple(contains(one, term) for one in ranges) for term in literals)

    known = {value_of(term): term for term in LITERALS if value_of(term) not in (ILL_TYPED, OPAQUE)}
    sampled = cells(found)
    assert not sure or all(sampled[cell] >= min(size, 4) for cell, size in cells(known.values()).items())
