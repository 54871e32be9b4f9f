from miner.sources.files.arrays import hashes, strings

TERMS = ["", "<e:a>", "<e:eight", "é" * 128, "x" * 257]
RELEASED = [0, 3662262246574543932, 1672673283270961064, 2454457882944427395, 6064891987940721526]


def test_hashes_are_those_that_stored_checkpoints_rest_on():
    assert hashes(strings(TERMS)).tolist() == RELEASED
    assert hashes(strings(TERMS[::-1] * 2)[1:]).tolist() == (RELEASED[::-1] * 2)[1:]
    assert [hashes(strings([term]))[0] for term in TERMS] == RELEASED
