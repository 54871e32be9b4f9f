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


def fired(proof: Proof) -> list[Inference]:
    """The inferences whose premises can all be concluded."""
    waiting: dict[Fact, list[int]] = defaultdict(list)
    missing = [len(inference.premises) for inference in proof]
    for index, inference in enumerate(proof):
        for premise in inference.premises:
            waiting[premise].append(index)
    ready = [index for index, count in enumerate(missing) if not count]
    for index in ready:
        for conclusion in proof[index].conclusions:
            for user in waiting.pop(conclusion, ()):
                missing[user] -= 1
                if not missing[user]:
                    ready.append(user)
    return [inference for inference, count in zip(proof, missing, strict=True) if not count]


def needed(proof: Proof) -> list[Inference]:
    """The inferences whose conclusions can all lead to a clash."""
    reverse = [Inference(i.conclusions, i.premises, position) for position, i in enumerate(proof)]
    return [proof[inference.leaf] for inference in fired(reverse)]


def pruned(proof: Proof) -> list[Inference]:
    """The proof less the inferences that no refutation can use, whichever leaves are given."""
    if all(inference.conclusions for inference in proof):
        return []
    kept = needed(proof)
    while len(smaller := fired(kept)) < len(kept):
        kept = needed(smaller)
    return kept


def through(proof: Proof, is_wanted: Callable[[Leaf], bool]) -> list[Inference]:
    """The proof less the clashes that rest on no wanted leaf. With disjunctions all may be needed, and stay."""
    if any(len(inference.conclusions) > 1 for inference in proof):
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
