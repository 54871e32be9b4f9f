"""Long n-ary axioms."""

import random
from itertools import combinations

import pytest

import miner
from miner.reasoning.axiom_rules import translate
from tests.samples import triples_of
from tests.statements import statements_of

KINDS = ["AllDifferent", "AllDisjointClasses", "AllDisjointProperties"]


def axiom(kind, size):
    return f"[] a owl:{kind} ; owl:members ({' '.join(f':m{n}' for n in range(size))}) ."


@pytest.mark.parametrize("kind", KINDS)
def test_a_member_takes_few_rules(kind):
    assert len(translate(*statements_of(triples_of(axiom(kind, 1000)))).rules) < 2500


@pytest.mark.parametrize("size", [13, 17, 200])
@pytest.mark.parametrize(
    ("kind", "meeting"),
    [
        ("AllDifferent", ":x{k} :f :m{a}, :m{b} ."),
        ("AllDisjointClasses", ":x{k} a :m{a}, :m{b} ."),
        ("AllDisjointProperties", ":x{k} :m{a} :y ; :m{b} :y . :y :m{b} :z{k} . :z{k} :m{a} :y ."),
        ("AllDisjointProperties", ":x{k} :m{a} 1, 2 ; :m{b} 1.0 . :y{k} :m{a} 1 ; :m{b} 2 ."),
    ],
)
def test_any_two_members_clash_and_none_does_alone(mine_turtle, kind, meeting, size):
    chance = random.Random(size)
    members = chance.sample(range(size), size)
    pairs = list(zip(members[::2], members[1::2], strict=False))
    if size < 20 and kind != "AllDifferent":  # equalities that share a member would also clash with each other
        pairs = list(combinations(range(size), 2))
    data = " ".join(meeting.format(k=k, a=a, b=b) for k, (a, b) in enumerate([*pairs, (0, 0)]))
    graph = mine_turtle(f":f a owl:FunctionalProperty . {axiom(kind, size)} {data}")
    assert (graph.justifications, graph.gaps) == (len(pairs), ())


def test_a_long_axiom_is_written_out_only_in_the_trees(write, tmp_path):
    miner.mine(write(f"{axiom('AllDifferent', 2000)} :m1500 owl:sameAs :m900 ."), output=tmp_path / "out")
    assert ":m1500, :m900, … 1,993 more" in (tmp_path / "out" / "summary.md").read_text(encoding="utf-8")
    assert sum(file.stat().st_size for file in (tmp_path / "out").rglob("*")) < 1_000_000
