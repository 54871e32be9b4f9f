"""Python orders its sets by a seed that differs from run to run. No output may show that order."""

from tests import commands


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_command_prints_and_writes_the_same_bytes_under_any_hash_seed(tmp_path):
    running = [commands.start(tmp_path / seed, PYTHONHASHSEED=seed) for seed in "12"]
    first, second = (process.communicate() for process in running)
    assert commands.statuses(first[1]) == commands.STATUSES, first[1]
    assert first == second
    one, other = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert len(one) > 100
    assert [path for path in one.keys() | other.keys() if one.get(path) != other.get(path)] == []
