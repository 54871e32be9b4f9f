import pytest

from miner import MinerError
from miner.repairing.dialogue import Answer
from tests.repairing.graphs import CONFUSED, SCHEMA, changes, short

THREE = SCHEMA + ":a a :Band . :b a :Band . :c a :Band . :x :bornIn :a . :y :bornIn :a , :b . :z :bornIn :c ."


def choosing(action, word, *, everywhere=False, asked=None):
    def ask(question):
        if asked is not None:
            asked.append(question)
        return Answer(next(f for f in question.fixes if f.action == action and word in short(f.old)), everywhere)

    return ask


def test_the_sound_fixes_are_offered_and_then_the_deletions(repair):
    asked = []
    result = repair(CONFUSED, ask=choosing("replace", "bornIn", asked=asked))
    [question] = asked
    assert [fix.action for fix in question.fixes] == ["fresh", "replace", "fresh", "delete", "delete"]
    assert changes(result) == {"ann bornIn Boston_(band)": "ann bornIn Boston"}


def test_each_conflict_is_asked_about(repair):
    asked = []
    result = repair(THREE, ask=choosing("delete", "bornIn", asked=asked))
    assert [question.instances for question in asked] == [4, 3, 2, 1]
    assert (len(result.changes), result.verdict) == (4, "consistent")


@pytest.mark.parametrize(
    ("action", "word", "wanted"),
    [
        ("delete", "Band", dict.fromkeys(["a a Band", "b a Band", "c a Band"])),
        ("fresh", "bornIn", {f"{x} bornIn {y}": f"{x} bornIn *" for x, y in ("xa", "ya", "yb", "zc")}),
    ],
)
def test_one_answer_can_serve_every_instance_of_a_cause(repair, action, word, wanted):
    asked = []
    assert changes(repair(THREE, ask=choosing(action, word, everywhere=True, asked=asked))) == wanted
    assert len(asked) == 1


def test_an_answer_for_all_spares_what_is_protected(repair):
    asked = []

    def ask(question):
        asked.append(question)
        return Answer(question.fixes[-1], everywhere=True)

    result = repair(THREE, protect=[":z :bornIn :c"], ask=ask)
    assert changes(result).keys() == {"x bornIn a", "y bornIn a", "y bornIn b", "c a Band"}
    assert len(asked) == 2


def test_the_rest_can_be_left_to_the_strategy_which_keeps_the_answers(repair):
    answers = iter([choosing("fresh", "bornIn"), lambda _: None])
    result = changes(repair(THREE, ask=lambda question: next(answers)(question)))
    assert result.pop("x bornIn a") == "x bornIn *"
    assert list(result.values()) == [None] * 3


def test_an_answer_that_was_not_offered_is_refused(repair):
    with pytest.raises(MinerError, match="not among the fixes"):
        repair(THREE, ask=lambda question: Answer(question.fixes[0]._replace(new=None)))
