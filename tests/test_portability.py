"""The commands give the same bytes in every run, and keep to the rules of Windows."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tests import commands


class Run(NamedTuple):
    printed: str
    errors: str
    written: dict


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Two runs of all commands, which differ in the order of Python's sets and in the encoding of their pipes."""
    folders = {encoding: tmp_path_factory.mktemp(encoding) for encoding in ("utf-8", "cp1252")}
    processes = {
        encoding: commands.start(folder, PYTHONHASHSEED=str(seed), PYTHONIOENCODING=encoding)
        for seed, (encoding, folder) in enumerate(folders.items(), 1)
    }
    runs = {}
    for encoding, folder in folders.items():
        streams = [stream.decode(encoding) for stream in processes[encoding].communicate()]
        files = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        runs[encoding] = Run(*streams, files)
    return runs


def lines(run, word):
    return [line for line in run.errors.splitlines() if word in line]


def test_every_command_ends_as_it_should(runs):
    for run in runs.values():
        assert lines(run, "status ") == [f"status {status}" for status in commands.STATUSES.values()], run.errors


def test_the_same_bytes_are_written_under_any_hash_seed(runs):
    one, other = (run.written for run in runs.values())
    assert len(one) > 100
    assert [path for path in one.keys() | other.keys() if one.get(path) != other.get(path)] == []


def test_the_same_is_printed_but_that_a_code_page_gets_escapes_for_what_it_lacks(runs):
    assert "\\u0141ód\\u017a" in runs["cp1252"].printed
    assert runs["cp1252"].printed == runs["utf-8"].printed.encode("cp1252", "backslashreplace").decode("cp1252")


def test_no_text_file_is_opened_in_the_encoding_of_the_locale(runs):
    assert lines(runs["utf-8"], "EncodingWarning") == []


def test_no_file_is_renamed_or_removed_while_it_is_open_or_mapped(runs):
    assert lines(runs["utf-8"], "refused") == []


@pytest.mark.parametrize("use", ["file", "mmap.mmap(file.fileno(), 0); file.close()"])
def test_the_imitation_of_windows_sees_a_file_in_use(tmp_path, use):
    script = f"""import mmap, os, shutil, sys, tests.windows; tests.windows.report_files_in_use()
os.chdir(sys.argv[1]); os.mkdir("a"); file = open("a/b", "w+b", 0); file.write(b"c"); kept = {use}
os.rename("a", "d"); shutil.rmtree("d")"""
    ended = subprocess.run([sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[1], capture_output=True)
    assert [line.split()[1] for line in ended.stderr.splitlines()] == [b"os.rename", b"os.remove"]
