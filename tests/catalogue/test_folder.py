from pathlib import Path

import pytest

from miner.catalogue.folder import check_writable, staged
from miner.problems import MinerError


def write(folder, files):
    with staged(folder) as staging:
        for name, content in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(content)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".miner")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_new_run_replaces_the_miners_files_and_keeps_the_users(tmp_path):
    write(tmp_path / "out", {"index.html": "old", "queries/old.rq": "old", "modules.nq": "old"})
    (tmp_path / "out/CNAME").write_text("mine")
    (tmp_path / "out/queries/own.rq").write_text("mine")
    for _ in range(2):
        write(tmp_path / "out", {"index.html": "new", "queries/new.rq": "new"})
    expected = {"index.html": "new", "queries/new.rq": "new", "CNAME": "mine", "queries/own.rq": "mine"}
    assert contents(tmp_path / "out") == expected


def test_a_file_of_the_users_is_never_replaced(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(MinerError, match="not written by the miner"):
        write(tmp_path, {"index.html": "new", "catalogue.json": "new"})
    assert contents(tmp_path) == {"index.html": "mine"}


@pytest.mark.parametrize("failing", range(5))
def test_a_failure_while_replacing_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failing):
    write(tmp_path / "out", {"a": "old", "b/c": "old"})
    calls, rename = iter(range(99)), Path.rename

    def unreliable(source, target):
        if next(calls) == failing:
            raise OSError("no space left")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", unreliable)
    with pytest.raises(OSError, match="no space"):
        write(tmp_path / "out", {"a": "new", "b/c": "new"})
    assert contents(tmp_path) == {"out/a": "old", "out/b/c": "old"}


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(MinerError, match="is a file"):
        check_writable(tmp_path / "out/site", [])
