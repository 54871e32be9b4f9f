"""The enumeration on bare proofs, which know nothing of OWL."""

import random
from itertools import combinations, product

import pytest

from miner.reasoning.budget import Budget
from miner.reasoning.marco import search
from miner.reasoning.pinpointing import GUESS, justifications_of
from miner.reasoning.proof import Inference, leaves, pruned
from miner.reasoning.sat import Satisfaction
from miner.reasoning.subsets import minimal

FACTS, LEAVES = range(5), range(7)


def random_proof(seed):
    chance = random.Random(seed)
    return [
        Inference(
            tuple(chance.sample(FACTS, chance.choice([0, 1, 1, 2]))),
            tuple(chance.sample(FACTS, chance.choice([0, 1, 1, 1, 2, 3]))),
            chance.choice(LEAVES),
        )
        for _ in range(12)
    ]


def has_model(proof, given):
    clauses = [inference for inference in proof if inference.leaf in given]
    return any(
        all(not all(true[f] for f in i.premises) or any(true[f] for f in i.conclusions) for i in clauses)
        for true in product([False, True], repeat=len(FACTS))
    )


@pytest.mark.parametrize("seed", range(60))
def test_both_methods_agree_with_truth_tables(seed):
    proof = random_proof(seed)
    subsets = (frozenset(subset) for size in range(len(LEAVES) + 1) for subset in combinations(LEAVES, size))
    expected = set(minimal(subset for subset in subsets if not has_model(proof, subset)))
    assert set(minimal(justifications_of(pruned(proof), Budget(10**6)))) == expected
    clauses = Satisfaction(proof)
    assert set(search(leaves(proof), [], lambda given: clauses.holds(given, Budget(10**6), guesses=True))) == expected


def ladder(rungs):
    """Two ways up each rung, and a shortcut to the top."""
    steps = [Inference((n,), (n + 1,), 2 * n + side) for n in range(rungs) for side in (0, 1)]
    return [Inference((), (0,)), *steps, Inference((0,), (rungs,), 1000), Inference((rungs,), ())]


def test_an_exponential_family_comes_smallest_first_and_stops_with_the_budget():
    budget = Budget(1_000)
    assert list(justifications_of(ladder(40), budget)) == [{1000}]
    assert budget.spent
    assert len(list(justifications_of(ladder(8), Budget(10_000)))) == 2**8 + 1


def test_a_cycle_justifies_nothing():
    proof = [Inference((0,), (1,), 0), Inference((1,), (0,), 1), Inference((1,), (), 2)]
    assert list(justifications_of(proof, Budget(100))) == []


def test_leaves_that_share_no_world_are_not_combined():
    proof = [Inference((), (0,), 0), Inference((), (0,), 1), Inference((), (1,), 2), Inference((0, 1), ())]
    assert list(justifications_of(proof, Budget(100), worlds={0: 0b01, 1: 0b10, 2: 0b10})) == [{1, 2}]


def test_a_guess_is_reported_only_where_it_is_needed():
    proof = [Inference((), (), 0, guess=True), Inference((), (), 0), Inference((), (), 1, guess=True)]
    assert list(justifications_of(proof, Budget(100))) == [{0}, {1, GUESS}]
