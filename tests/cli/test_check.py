import pytest

from tests.samples import CASES


@pytest.fixture
def mined(run, tmp_path):
    assert "Top families\n  1  " in run("mine", CASES / "asymmetric.ttl", "-o", tmp_path / "asymmetric")[1]
    return tmp_path / "asymmetric"


def test_a_match_fails_the_run(run, mined, tmp_path):
    status, out, _ = run("check", mined, CASES / "asymmetric.ttl", "-o", tmp_path / "out")
    assert status == 1
    assert "1 of 1 catalogued anti-pattern occurs." in out
    assert "Against asymmetric: no change" in out


def test_no_match_says_that_only_mine_gives_a_verdict(run, mined, tmp_path):
    status, out, _ = run("check", mined, CASES / "consistent.ttl", "-o", tmp_path / "out", "--name", "g")
    assert status == 0
    for text in (out, (tmp_path / "out" / "summary.md").read_text()):
        assert "No catalogued anti-pattern occurs." in text
        assert "Only `miner mine` gives a verdict of consistency." in text
        assert "1 gone" in text


def test_an_uncounted_anti_pattern_is_a_gap(run, tmp_path):
    run("mine", CASES / "all-chain.ttl", "-o", mined := tmp_path / "mined")
    status, out, err = run("check", mined, CASES / "all-chain.ttl", "-o", tmp_path / "out", "--budget", 1)
    assert (status, "No catalogued" in out) == (3, False)
    assert "gap: The budget was spent" in err


def test_a_missing_catalogue_is_an_error(run, tmp_path):
    status, _, err = run("check", tmp_path / "lost", CASES / "asymmetric.ttl", "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "does not exist" in err


def test_publish_warns_of_a_name_that_is_taken(run, mined, tmp_path):
    status, out, err = run("publish", mined, mined, "-o", tmp_path / "site")
    assert (status, (tmp_path / "site" / "index.html").exists()) == (0, True)
    assert "1 anti-pattern in 2 graphs." in out
    assert "so this one is 'asymmetric (2)'" in err
