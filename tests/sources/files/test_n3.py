import pytest

from miner.problems import MinerError
from tests.samples import PREFIXES, triples_of


@pytest.mark.parametrize("name", ["data.n3", "data.ttl", "data"])
def test_n3_without_rules_is_read_whole(read, write, name):
    triples, notes = read(write(name, PREFIXES + ":a = :b ; is :p of :c ; has :q :d ."))
    assert triples == set(triples_of(":a owl:sameAs :b ; :q :d . :c :p :a ."))
    assert not notes.gaps


@pytest.mark.parametrize(
    "more",
    [
        "{ ?x a :A } => { ?x a :B } .",
        "{ :a a :B } <= { :a a :C } .",
        "{ :a a :B } .",
        "@forAll :x, <y> . { :x a :A } => false .",
        '"text" :p :a .',
        "?x a :B .",
    ],
)
def test_what_is_no_rdf_is_a_gap_and_asserts_nothing(read, write, more):
    triples, notes = read(write("data.n3", f"{PREFIXES}\n{more}\n:a a :A ."))
    assert triples == set(triples_of(":a a :A ."))
    assert {gap.kind for gap in notes.gaps} == {"rule"}


def test_the_empty_prefix_needs_no_declaration(read, write):
    path = write("data.n3", ":a = :b .")
    assert {subject for subject, _, _ in read(path)[0]} == {f"<{path.as_uri()}#a>"}


def test_a_syntax_error_names_its_line(read, write):
    with pytest.raises(MinerError, match="line 7"):
        read(write("data.n3", PREFIXES + ":a = :b .\n:a :p ; ."))


def test_a_quantifier_in_a_string_is_text(read, write):
    triples, notes = read(write("data.n3", '<e:a> = <e:b> . @forSome <e:a> . <e:a> <e:p> """\n@forAll :x .\n""" .'))
    assert ("<e:a>", "<e:p>", r'"\n@forAll :x .\n"') in triples
    assert (len(triples), notes.gaps) == (2, set())
