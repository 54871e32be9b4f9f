"""What a new user is told: in the help, and after the usual slips."""

import os
import signal
import subprocess
import sys
import threading
from collections import Counter

import pytest

from miner.cli import cli
from tests.manual import HARBOUR
from tests.proxy import Proxy
from tests.samples import CASES, PREFIXES


@pytest.mark.parametrize("name", cli.commands)
def test_the_summary_of_a_command_fits_its_line(name):
    assert not cli.commands[name].get_short_help_str(limit=64).endswith("...")


@pytest.mark.parametrize("name", cli.commands)
def test_help_lists_and_describes_every_option(run, name):
    status, out, _ = run(name, "--help")
    options = [parameter for parameter in cli.commands[name].params if parameter.param_type_name == "option"]
    assert status == 0
    assert [option.name for option in options if not option.help or option.opts[-1] not in out] == []
    assert "x>" not in out


def test_an_option_of_several_commands_is_described_alike():
    described = {
        (parameter.opts[-1], getattr(parameter, "help", None))
        for command in cli.commands.values()
        for parameter in command.params
    }
    counts = Counter(name for name, _ in described)
    assert [name for name, count in counts.items() if count > 1] == ["--output"]  # `shapes` writes one file


@pytest.mark.parametrize("address", ["localhost:8890/sparql", "example.org/sparql", "127.0.0.1:3030"])
def test_an_endpoint_without_its_scheme_is_told_to_have_one(run, tmp_path, address):
    status, _, err = run("mine", address, "-o", tmp_path / "out")
    assert (status, "starts with http://" in err) == (2, True)


def test_a_file_may_be_named_like_an_endpoint(run, tmp_path):
    (tmp_path / "query").write_bytes(HARBOUR.read_bytes())
    assert run("mine", tmp_path / "query", "-o", tmp_path / "out")[0] == 1


def test_check_says_which_argument_comes_first(run, tmp_path):
    status, _, err = run("check", HARBOUR, "builtin", "-o", tmp_path / "out")
    assert (status, "before the sources" in err) == (2, True)


def test_a_sample_of_files_is_not_ignored_in_silence(run, tmp_path):
    _, out, err = run("mine", HARBOUR, "-o", tmp_path / "out", "--sample", 1)
    assert "11 justifications" in out
    assert "warning: --sample applies to endpoints only" in err


def test_ctrl_c_advises_resume_and_that_finishes_the_run(run, oxigraph, tmp_path):
    sent = threading.Event()

    def interrupt_after_a_batch(request, reply):
        if any(tmp_path.glob(".out.checkpoint/*.arrow")) and not sent.is_set():
            sent.set()
            os.kill(process.pid, signal.SIGINT)
        return reply

    with Proxy(oxigraph.url, interrupt_after_a_batch) as proxy:
        arguments = ["mine", proxy.url, "--graph", oxigraph.load(HARBOUR), "-o", tmp_path / "out"]
        arguments += ["--batch-size", "1", "--workers", "1"]
        # A test run in the background inherits an order to ignore SIGINT.
        script = "import signal, miner.cli; signal.signal(signal.SIGINT, signal.default_int_handler); miner.cli.main()"
        process = subprocess.Popen([sys.executable, "-c", script, *arguments], stderr=subprocess.PIPE, text=True)
        _, err = process.communicate()
        assert (process.returncode, "Add --resume" in err) == (130, True)
        _, out, err = run(*arguments, "--resume")
    assert ("11 justifications" in out, err) == (True, "")


def test_a_closed_pipe_is_not_taken_for_a_contradiction(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = ["mine", CASES / "consistent.ttl", "-o", tmp_path / "out"]
    ended = subprocess.run([sys.executable, "-c", "import miner.cli; miner.cli.main()", *arguments], stdout=writing)
    os.close(writing)
    assert ended.returncode == 141


def test_an_endpoint_gets_prefixes_unless_a_file_declares_them(run, oxigraph):
    endpoint = oxigraph.url, "--graph", oxigraph.load(HARBOUR)
    assert "   harbour:Petrel a harbour:Ferry" in run("explain", "harbour:Petrel", *endpoint)[1]
    assert "   :Petrel a :Ferry" in run("explain", ":Petrel", HARBOUR, *endpoint)[1]


def test_causes_that_differ_only_in_their_route_appear_once(run, tmp_path):
    routes = ":A rdfs:subClassOf :B, :C . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D ."
    (path := tmp_path / "graph.ttl").write_text(f"{PREFIXES} {routes} :D owl:disjointWith :E . :x a :A, :E .")
    _, out, _ = run("mine", path, "-o", tmp_path / "out")
    causes = out.partition("Top causes")[2].partition("Axioms in")[0]
    assert [causes.count(text) for text in (":x a :A", "disjointWith", "subClassOf", "and 1 more")] == [1, 1, 2, 1]
