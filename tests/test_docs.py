"""Every example of the manual runs, and every link leads somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from miner.cli import cli, main
from tests.manual import GRAPHS, HARBOUR, PAGES, ROOT, examples, tokens, write_stand_ins
from tests.stores import DEFAULT_GRAPH, Oxigraph, Unavailable

ADDRESS = re.compile(r"(?<!--context )\b(?:https?|tcp)://[^\s\"'<>]+")
# .ci/run runs pip, and make for lint, test and demo. The manual says that CI runs no benchmark and no Docker.
RUN_ELSEWHERE = re.compile(r"(\w+=\S+ +)*(make|pip|docker|python -m benchmarks)\b")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def runnable(page):
    return [example for example in examples(page) if not RUN_ELSEWHERE.match(example.text)]


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    write_stand_ins(folder := tmp_path_factory.mktemp("stand-ins"))
    return folder


@pytest.fixture
def on_loopback():
    """Puts servers of the test's own in the place of an example's addresses, so that those are never contacted."""
    with ExitStack() as stack:
        try:
            store = stack.enter_context(Oxigraph())
        except Unavailable as reason:
            pytest.skip(str(reason))
        for graph in (DEFAULT_GRAPH, *GRAPHS):
            store.load(HARBOUR, graph=graph)

        def replaced(match):
            if match[0] in GRAPHS:
                return match[0]
            if match[0].startswith("tcp:"):
                from distributed import LocalCluster

                cluster = LocalCluster(
                    n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
                )
                return stack.enter_context(cluster).scheduler_address
            return store.update_url if match[0].endswith("/update") else store.url

        yield lambda text: ADDRESS.sub(replaced, text)


def run(command, capsys):
    """The exit status, output and errors of a command. A shell is started only for one that needs it."""
    words = shlex.split(command, comments=True)
    if words[0] != "miner" or re.search(r"[|>$*;&]", command):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        shell = ["bash", "-o", "pipefail", "-c", command]
        done = subprocess.run(shell, capture_output=True, text=True, env=os.environ | {"PATH": path})
        return done.returncode, done.stdout, done.stderr
    capsys.readouterr()
    with pytest.raises(SystemExit) as ended:
        main(words[1:])
    return ended.value.code, *capsys.readouterr()


@each([page for page in PAGES if runnable(page)])
def test_the_examples_run_one_after_another(page, stand_ins, on_loopback, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(stand_ins, tmp_path / "work"))
    # The real one takes seconds each time; .ci/wheel checks and publishes it.
    monkeypatch.setattr("miner.catalogue.json_reading.BUILTIN_CATALOGUE", stand_ins / "out/2024")
    for example in runnable(page):
        if example.language == "python":
            exec(compile(on_loopback(example.text), f"an example of {page.name}", "exec"), {})
            continue
        status, out, err = run(on_loopback(example.text), capsys)
        assert status in ((0, 1, 3) if "miner " in example.text else (0,)), f"{example.text}\n{err}"
        assert not re.search("^(error|Traceback)", err, re.MULTILINE), f"{example.text}\n{err}"
        if example.output and "examples/" in example.text:
            assert out == example.output


def test_the_manual_has_an_example_of_every_command():
    commands = "\n".join(example.text for page in PAGES for example in runnable(page) if example.language == "sh")
    assert set(re.findall(r"\bminer (\w+)", commands)) == set(cli.commands)


@each(PAGES)
def test_the_options_and_targets_that_a_page_names_exist(page):
    spans = [token.content for token in tokens(page) if token.type == "code_inline"]
    options = {name for command in cli.commands.values() for parameter in command.params for name in parameter.opts}
    ours = "\n".join(span for span in spans if span.split()[0] in ("miner", *cli.commands) or span.startswith("--"))
    assert set(re.findall(r"--[a-z-]+", ours)) <= {*options, "--help"}
    commands = "\n".join([*spans, *(example.text for example in examples(page) if example.language == "sh")])
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(re.findall(r"\bmake ([\w-]+)", commands)) <= set(targets)


def anchors(page):
    """As GitHub makes them."""
    headings = (token.content for before, token in pairwise(tokens(page)) if before.type == "heading_open")
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_relative_links_and_their_anchors_resolve(page):
    broken = []
    for token in tokens(page):
        link = urlsplit(token.attrs.get("href") or token.attrs.get("src") or "")
        target = page.parent / unquote(link.path) if link.path else page
        if not link.scheme and (not target.exists() or (link.fragment and link.fragment not in anchors(target))):
            broken.append(link.geturl())
    assert broken == []
