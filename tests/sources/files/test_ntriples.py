import bz2
import random

import pyoxigraph
import pytest

from miner.indexing import matches
from miner.problems import MinerError
from miner.sources.files import limits, ntriples, parsers
from miner.sources.files.arrays import strings
from miner.sources.files.term_spelling import PLAIN_IRI, is_legal
from tests.samples import CASES, ex

GOOD = f"{ex('a')} {ex('p')} {ex('b')} .\n"
XSD = "http://www.w3.org/2001/XMLSchema#"
IN_IRI = [*"aZ0/#%:?@é中😀 [|{'.-\t\x7f\x85\ufffe\ue000", "%20", "//", "\\u00E9", "\\u0020", "\\U0001F600"]
IN_TEXT = [
    *"a é😀\t<>.#'@^\x00\x08\x7f\x85\ufffe",
    " .",
    " <a>",
    " _:b",
    r"\"",
    r"\\",
    r"\n",
    r"\t",
    r"\'",
    r"\u0041",
    r"\b",
    *[r"\u00e9", r"\u6771", r"\U0001F600", r"\uFFFE", r"\u0085", r"\u0022", r"u00e9", r"東"],
]
SUFFIXES = ["", "", "@en", "@EN-gb", "@de-1996", "@ar--rtl", "@toolongforatag", "^^<http://example.org/t>", "^^<a b>"]
SUFFIXES += [f"^^<{XSD}{name}>" for name in ("string", "short", "int", "strin\\u0067")]


def random_iri(rng):
    start = rng.choice(["http://example.org/"] * 6 + ["http://", "urn:", "x:/", ""])
    return f"<{start}{''.join(rng.choices(IN_IRI if rng.random() < 0.2 else 'abc', k=rng.randrange(4)))}>"


def random_line(rng, quads):
    def node():
        return random_iri(rng) if rng.random() < 0.8 else rng.choice(["_:b", "_:b.1", "_:0a", "_:é", "_:a-"])

    def text():
        return f'"{"".join(rng.choices(IN_TEXT, k=rng.randrange(4)))}"{rng.choice(SUFFIXES)}'

    if rng.random() < 0.05:
        return rng.choice(["\n", "  \n", "\r\n", "# a b c .\n", f"#{GOOD}"])
    terms = [node(), random_iri(rng), rng.choice([node, text])(), *[node()] * (quads and rng.random() < 0.7)]
    line = "".join(term + rng.choice([" "] * 20 + ["\t", "  "]) for term in terms)
    return rng.choice([""] * 20 + [" "]) + line + "." + rng.choice(["\n"] * 9 + ["\r\n", " \n", " # <x> .\n"])


def lenient(text, syntax):
    quads = pyoxigraph.parse(text, syntax, lenient=True)
    return [tuple(str(term).removeprefix("DEFAULT") for term in quad) for quad in quads]


def rows(block):
    return [
        (part.terms[s].as_py(), part.predicates[p].as_py(), part.terms[o].as_py(), part.graphs[g].as_py())
        for part in block.parts
        for s, p, o, g in zip(part.subject, part.predicate, part.object, part.graph, strict=True)
    ]


@pytest.mark.parametrize("syntax", [pyoxigraph.RdfFormat.N_TRIPLES, pyoxigraph.RdfFormat.N_QUADS], ids=["nt", "nq"])
@pytest.mark.parametrize("seed", range(10))
def test_the_fast_path_gives_the_triples_of_the_lenient_parser(seed, syntax):
    rng = random.Random(seed)
    text = "".join(random_line(rng, syntax == pyoxigraph.RdfFormat.N_QUADS) for _ in range(1000)).encode()
    block = ntriples.parse_block(bytearray(text), syntax)
    assert sorted(rows(block)) == sorted(lenient(text, syntax))
    assert not block.bad_lines
    assert [len(part) > 50 for part in block.parts] == [True, True], "both paths are taken"


@pytest.mark.parametrize("syntax", [pyoxigraph.RdfFormat.N_TRIPLES, pyoxigraph.RdfFormat.N_QUADS], ids=["nt", "nq"])
@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_line_is_bad_exactly_if_the_lenient_parser_refuses_it(seed, syntax):
    rng = random.Random(seed)
    lines, expected, bad = [], [], []
    while len(lines) < 1000:
        line = bytearray(random_line(rng, syntax == pyoxigraph.RdfFormat.N_QUADS).encode())
        at = rng.randrange(len(line))
        line[at : at + (at + 1 < len(line)) * rng.randrange(2)] = rng.choice(
            [b"", b" ", b'"', b"<", b">", b".", b"\xff"]
        )
        line = bytes(line.rstrip(b"\n")) + b"\n"
        try:
            expected += lenient(line, syntax)
        except SyntaxError:
            if b"\\" in line:  # stray escapes in IRIs are mended
                continue
            bad.append(len(lines))
        lines.append(line)
    block = ntriples.parse_block(bytearray(b"".join(lines)), syntax)
    assert sorted(rows(block)) == sorted(expected)
    assert [number for number, _ in block.bad_lines] == bad


def test_the_spellings_of_public_dumps_need_no_parser(monkeypatch):
    monkeypatch.setattr(ntriples, "_parse", pytest.fail)
    objects = {
        r'"\"\u00E9\" \\u00E9\n \U0001F600 東"@be-Tarask': r'"\"é\" \\u00E9\n 😀 東"@be-tarask',
        f'"a <b>"^^<{XSD}string>': '"a <b>"',
        '"a <b>"': '"a <b>"',
        r"<e:caf\u00e9>": "<e:café>",
    }
    text = "".join(f"<e:café> <e:p> {written} .\n" for written in objects)
    block = ntriples.parse_block(text.encode(), pyoxigraph.RdfFormat.N_QUADS)
    assert [row[2] for row in rows(block)] == list(objects.values())
    assert len(block.parts[0].terms) == 3


def test_turtle_as_dbpedia_publishes_it_is_read_by_line(read, write, monkeypatch):
    monkeypatch.setattr(parsers, "shallow_turtle", pytest.fail)
    text = f"# started 2016-10-01T00:00:00Z\n{GOOD}# <BAD URI: a b> <e:p> <e:o> .\n# completed\n"
    triples, notes = read(write("labels_en.ttl.bz2", bz2.compress(text.encode())))
    assert (len(triples), notes.gaps, notes.warnings) == (1, set(), set())


def test_every_plain_iri_is_legal():
    rng = random.Random(0)
    iris = [f"<{rng.choice(['http://', 'a:', ''])}{''.join(rng.choices(IN_IRI, k=4))}>" for _ in range(20_000)]
    plain = [iri for iri, is_plain in zip(iris, matches(strings(iris), PLAIN_IRI), strict=True) if is_plain]
    assert len(plain) > 100
    assert all(map(is_legal, plain))


@pytest.mark.parametrize("options", [{}, {"memory_limit": 1}], ids=["one block", "many blocks"])
def test_bad_lines_are_gaps_by_number_and_swallow_nothing(read, write, options):
    last = f"{ex('c')} {ex('p')} {ex('d')} ."
    path = write("dump.nt", GOOD * 99 + f'{ex("a")} {ex("p")} "open\n' + GOOD * 99 + f"{ex('a')} <open\n" + last)
    triples, notes = read(path, **options)
    assert triples == {(ex("a"), ex("p"), ex("b")), (ex("c"), ex("p"), ex("d"))}
    assert [gap.message.split(": ")[0] for gap in sorted(notes.gaps)] == [f"{path}, line 100", f"{path}, line 200"]


def test_many_bad_lines_are_counted(read, write):
    _, notes = read(write("dump.nt", GOOD * 200 + "junk\n" * 50))
    assert len(notes.gaps) == 21
    assert any("30 more lines" in gap.message for gap in notes.gaps)


def test_strict_stops_at_a_bad_line(read, write):
    with pytest.raises(MinerError, match="line 2"):
        read(write("dump.nt", GOOD + "junk\n" + GOOD), strict=True)


def test_a_file_in_which_no_line_parses_is_an_error(read, write):
    with pytest.raises(MinerError, match=r"line 1.*Is this RDF"):
        read(write("dump.nt", "a,b,c\n1,2,3\n"))


def test_illegal_iris_are_kept_with_a_warning_by_line(read):
    triples, notes = read(CASES / "invalid-iris.nt")
    assert len(triples) == 8
    assert ex('The_"Gull"') in {subject for subject, _, _ in triples}
    assert [warning.split(", line ")[1][0] for warning in sorted(notes.warnings)] == ["4", "5", "6"]
    assert not notes.gaps


def test_an_endless_line_is_refused(read, write, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 2000)
    with pytest.raises(MinerError, match="a line is longer"):
        read(write("dump.nt", GOOD * 2 + "x" * 10_000), memory_limit=1)


@pytest.mark.parametrize("name", ["data.nt", "data.nq", "data.ttl", "data"])
def test_the_version_of_rdf_is_no_gap(read, write, name):
    triples, notes = read(write(name, f'VERSION "1.2" # new\r\n{GOOD}'))
    assert (len(triples), notes.gaps) == (1, set())


@pytest.mark.parametrize("term", ['"Müller"', "<e:Müller>", "_:Müller"])
def test_a_line_in_a_legacy_encoding_is_a_gap_that_says_so(read, write, term):
    triples, notes = read(write("data.nt", f"{GOOD}<e:a> <e:p> {term} .\n".encode("cp1252")))
    assert len(triples) == 1
    assert ["line 2: this is not UTF-8" in gap.message for gap in notes.gaps] == [True]
