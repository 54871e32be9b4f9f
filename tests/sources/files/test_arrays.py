import numpy as np
import pytest

from miner.sources.files import arrays
from miner.sources.files.arrays import hashes, strings

TERMS = ["", "<e:a>", "<e:eight", "é" * 128, "x" * 257]
RELEASED = [0, 3662262246574543932, 1672673283270961064, 2454457882944427395, 6064891987940721526]


def test_hashes_are_those_that_stored_checkpoints_rest_on():
    assert hashes(strings(TERMS)).tolist() == RELEASED
    assert hashes(strings(TERMS[::-1] * 2)[1:]).tolist() == (RELEASED[::-1] * 2)[1:]
    assert [hashes(strings([term]))[0] for term in TERMS] == RELEASED


@pytest.mark.parametrize("kept_bits", [2**64 - 1, 0xFF, 0b11 << 62], ids=["all", "last", "colliding"])
def test_distinct_strings_stay_apart_and_in_order_whatever_their_hashes(kept_bits, monkeypatch):
    monkeypatch.setattr(arrays, "hashes", lambda *terms: hashes(*terms) & np.uint64(kept_bits))
    terms = strings([f"<e:{number % 37}>" for number in range(500)])
    rows = np.arange(499, 0, -3)
    dictionary, found, position = arrays.distinct(terms, rows)
    assert (len(dictionary), dictionary.take(position)) == (37, terms.take(rows))
    assert found.tolist() == arrays.hashes(dictionary).tolist() == sorted(found.tolist())
