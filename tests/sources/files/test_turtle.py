import random

import pyoxigraph
import pytest

from miner.problems import MinerError
from miner.sources.files import parsers, turtle

STATEMENTS = [
    ":a :p :o{n} .",
    ":a :p [ :q ( {n} 2.5 ) ] ;\n :q _:shared, 1.",
    "@prefix : <http://example.org/{n}/> .",
    "PREFIX : <relative{n}#>",
    "@base <http://example.org/base{n}/> .",
    "<s> <p> <../o{n}> .",
    ':a :p """{n} ends.\n:b :p :inside .\n""" .',
    ":a :p '''{n} ends.\n@prefix : <e:inside> .\n''' .",
    ":a :p # a comment that ends.\n :o{n} .",
    ":a :p :dot{n}\\.\n .",
    ":g{n} {{ :a :p :b .\n :a :p :c .\n}}",
    ":g{n} # named.\n {{ :a :p :b }}",
    ":a :p :o{n} {{| :q 1 |}}\n .",
    '# an odd """ .',
    ":a :p :one{n} . # and then\r:a :p :two{n} .",
]


def text_of(seed, count=60):
    rng = random.Random(seed)
    return "@prefix : <e:> .\n" + "".join(rng.choice(STATEMENTS).format(n=n) + "\n" for n in range(count))


def cut_into(monkeypatch, size):
    monkeypatch.setattr(turtle, "_FIRST_PIECE", size)
    monkeypatch.setattr(turtle, "_PIECE", max(size, 60))


def whole(read, path):
    """What one parser finds."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(turtle, "convert", lambda *_: None)
        return read(path, workers=1)[0]


@pytest.mark.parametrize("seed", range(30))
def test_pieces_give_what_the_whole_does(read, write, monkeypatch, seed):
    path = write("data.trig", text_of(seed))
    expected = whole(read, path)
    cut_into(monkeypatch, 1 + 7 * seed)
    assert read(path, workers=1)[0] == expected


@pytest.mark.parametrize("statement", [text for text in STATEMENTS if "\n" in text])
def test_a_piece_that_ends_within_a_statement_does_not_parse(statement):
    lines = statement.format(n=1).encode().splitlines(keepends=True)
    parses = [bool(turtle.convert(b"".join(lines[: n + 1]), (None, {"": "e:"}), 9)) for n in range(len(lines))]
    assert parses == [False] * (len(lines) - 1) + [True]


def test_other_processes_parse_the_pieces_and_follow_a_change_of_prefix(read, write, monkeypatch):
    halves = (f"@prefix : <e:{half}> .\n" + "".join(f":a :p [ :q {n} ] .\n" for n in range(100)) for half in ("x", "y"))
    path = write("data.ttl", "".join(halves))
    expected, parsed_here, parse = whole(read, path), [], pyoxigraph.parse
    cut_into(monkeypatch, 400)
    monkeypatch.setattr(turtle, "_WORTH_A_PROCESS", 0)
    monkeypatch.setattr(parsers, "strict_turtle", pytest.fail)
    monkeypatch.setattr(pyoxigraph, "parse", lambda text, *a, **k: parsed_here.append(text) or parse(text, *a, **k))
    assert read(path, workers=2)[0] == expected
    assert not any(b"<e:x>" in text for text in parsed_here)


def test_a_process_that_fails_loses_nothing(read, write, monkeypatch):
    path = write("data.trig", text_of(0, 12))
    expected = whole(read, path)
    cut_into(monkeypatch, 100)
    monkeypatch.setattr(turtle, "_WORTH_A_PROCESS", 0)
    monkeypatch.setattr(turtle.turtle_piece, "__file__", str(path.with_name("missing.py")))
    assert read(path, workers=2)[0] == expected


def test_a_fault_in_a_later_piece_has_its_line(read, write, monkeypatch):
    cut_into(monkeypatch, 50)
    with pytest.raises(MinerError, match="line 102:"):
        read(write("data.ttl", "@prefix : <e:> .\n" + ":a :p :o .\n" * 100 + ":a :p .\n" + ":a :p :o .\n" * 100))
