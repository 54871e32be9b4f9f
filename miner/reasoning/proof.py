"""Derivation graphs over numbered facts. Nothing here knows of OWL."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

Fact: TypeAlias = int
Leaf: TypeAlias = int
NO_LEAF: Leaf = -1


class Inference(NamedTuple):
    """Given the leaf and all premises, one of the conclusions holds. Without conclusions it is a clash.

    A guess assumes more than is known. So a refutation without guesses is real, and where not even the guesses lead
    to one, there is none.
    """

    premises: tuple[Fact, ...]
    conclusions: tuple[Fact, ...]
    leaf: Leaf = NO_LEAF
    guess: bool = False


Proof: TypeAlias = Sequence[Inference]


def closure(needs: Sequence[Sequence[Fact]], gives: Sequence[Sequence[Fact]]) -> list[int]:
    """The positions, in order, of the steps that can be taken: each needs some facts, and then gives others."""
    waiting: dict[Fact, list[int]] = defaultdict(list)
    for step, facts in enumerate(needs):
        for fact in facts:
            waiting[fact].append(step)
    missing = list(map(len, needs))
    taken = [step for step, count in enumerate(missing) if not count]
    for step in taken:
        for fact in gives[step]:
            if fact in waiting:
                for user in waiting.pop(fact):
                    missing[user] -= 1
                    if not missing[user]:
                        taken.append(user)
    return sorted(taken)


def fired(proof: Proof) -> list[Inference]:
    """The inferences whose premises can all be concluded."""
    return [proof[step] for step in closure([i.premises for i in proof], [i.conclusions for i in proof])]


def needed(proof: Proof) -> list[Inference]:
    """The inferences whose conclusions can all lead to a clash."""
    return [proof[step] for step in closure([i.conclusions for i in proof], [i.premises for i in proof])]


def has_cases(proof: Proof) -> bool:
    return any(len(inference.conclusions) > 1 for inference in proof)


def pruned(proof: Proof) -> list[Inference]:
    """A proof whose inferences can all fire, less those that no refutation can use, whichever leaves are given."""
    if all(inference.conclusions for inference in proof):
        return []
    kept = needed(proof)
    is_horn = not has_cases(proof)  # Only a dropped disjunction can take a needed fact with it.
    while not is_horn and len(smaller := fired(kept)) < len(kept):
        kept = needed(smaller)
    return kept


def through(proof: Proof, is_wanted: Callable[[Leaf], bool]) -> list[Inference]:
    """The proof less the clashes that rest on no wanted leaf. With disjunctions all may be needed, and stay."""
    if has_cases(proof):
        return list(proof)
    users: dict[Fact, list[Inference]] = defaultdict(list)
    for inference in proof:
        for premise in inference.premises:
            users[premise].append(inference)
    resting = [inference for inference in proof if is_wanted(inference.leaf)]
    for inference in resting:
        for conclusion in inference.conclusions:
            resting += users.pop(conclusion, ())
    clashes = {inference for inference in resting if not inference.conclusions}
    return needed([inference for inference in proof if inference.conclusions or inference in clashes])


def leaves(proof: Proof) -> list[Leaf]:
    return sorted({inference.leaf for inference in proof} - {NO_LEAF})
