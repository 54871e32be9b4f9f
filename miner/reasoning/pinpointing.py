"""Enumerating the minimal sets of leaves that refute a proof, by propagating labels.

A label of a fact is a minimal set of leaves from which the fact follows (Kazakov and Skočovský, 2018). Disjunctions
are handled as in an assumption-based truth maintenance system (de Kleer, 1986): each conclusion is labelled with the
choice of it, and once every choice of a disjunction has led to a clash, the choices drop out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from heapq import heappop, heappush, nsmallest
from itertools import count
from operator import and_
from typing import NamedTuple, TypeAlias

from miner.reasoning.budget import Budget
from miner.reasoning.proof import NO_LEAF, Fact, Inference, Leaf, Proof, leaves
from miner.reasoning.subsets import SetTrie
from miner.reasoning.world_bits import EVERYWHERE, WorldBits

Label: TypeAlias = frozenset[int]

GUESS: Leaf = 1 << 29
"""The leaf that stands for all guesses. It sorts after every other leaf, and before the choices."""
_CHOICE = 1 << 30
_CLASH: Fact = -1
_CHOOSING, _GUESSING = 1 << 20, 1 << 21
"""Added to the size of a label to give its place in the queue."""
_LOOKS_PER_STEP, _ITEMS_PER_STEP, _VISITS_PER_STEP, _NODES_PER_STEP = 32, 16, 12, 3
"""A step buys a few microseconds, or under a kilobyte."""
_STEPS_PER_SALVAGE = 500


class _Step(NamedTuple):
    """An inference with one conclusion, and all that it adds to a label."""

    premises: tuple[Fact, ...]
    conclusion: Fact
    adds: Label
    worlds: WorldBits


def justifications_of(
    proof: Proof,
    budget: Budget,
    worlds: Mapping[Leaf, WorldBits] | None = None,
    known: Iterable[Label] = (),
    watch: Callable[[Label], None] | None = None,
) -> Iterator[Label]:
    """Yield each minimal set of leaves that refutes the proof, unless it contains one that is `known`.

    They come smallest first, except that those which need a choice follow those which need none. Last come those that
    rest on a guess, which contain `GUESS`. So a later one can lie within an earlier one. Stops early, and leaves
    `budget` spent, rather than run without bound. `watch` is shown every label that is formed.
    """
    propagation = _Propagation(proof, budget, worlds or {}, watch)
    for label in known:
        propagation.tries[_CLASH].add(label)
    return propagation.run()


def first_justification(proof: Proof, worlds: Mapping[Leaf, WorldBits] | None = None) -> Label | None:
    """The leaves of the earliest derivation of a clash that needs neither guess nor choice. It need not be minimal."""
    reasons: dict[Fact, tuple[Inference, WorldBits]] = {}
    for inference in proof:
        if inference.guess or len(inference.conclusions) > 1 or not all(p in reasons for p in inference.premises):
            continue
        here = (worlds or {}).get(inference.leaf, EVERYWHERE)
        if not (where := reduce(and_, (reasons[premise][1] for premise in inference.premises), here)):
            continue
        if inference.conclusions:
            reasons.setdefault(inference.conclusions[0], (inference, where))
            continue
        used = [inference]
        for step in used:
            used += [reasons.pop(premise)[0] for premise in step.premises if premise in reasons]
        return frozenset(leaves(used))
    return None


class _Propagation:
    def __init__(
        self, proof: Proof, budget: Budget, worlds: Mapping[Leaf, WorldBits], watch: Callable[[Label], None] | None
    ) -> None:
        self.budget, self.watch = budget, watch
        self.queue: list[tuple[int, int, Fact, Label, WorldBits]] = []
        self.tickets = count()
        self.labels: dict[Fact, dict[WorldBits, list[Label]]] = defaultdict(dict)
        self.tries: dict[Fact, SetTrie] = defaultdict(SetTrie)
        self.users: dict[Fact, list[_Step]] = defaultdict(list)
        self.disjunction_of: dict[int, int] = {}
        budget.spend(len(proof))
        for inference in proof:
            for step in self._steps(inference, worlds.get(inference.leaf, EVERYWHERE)):
                for premise in step.premises:
                    self.users[premise].append(step)
                if not step.premises:
                    self._push(step.conclusion, step.adds, step.worlds)

    def _steps(self, inference: Inference, worlds: WorldBits) -> Iterator[_Step]:
        premises = tuple(dict.fromkeys(inference.premises))
        adds = frozenset((inference.leaf, GUESS) if inference.guess else (inference.leaf,)) - {NO_LEAF}
        if len(inference.conclusions) < 2:
            yield _Step(premises, inference.conclusions[0] if inference.conclusions else _CLASH, adds, worlds)
            return
        first = _CHOICE + len(self.disjunction_of)
        choices = range(first, first + len(inference.conclusions))
        for choice, conclusion in zip(choices, inference.conclusions, strict=True):
            self.disjunction_of[choice] = first
            yield _Step(premises, conclusion, adds | {choice}, worlds)
        yield _Step(tuple(map(_refuted, choices)), _CLASH, frozenset(), EVERYWHERE)

    def run(self) -> Iterator[Label]:
        clashes, salvage = self.tries[_CLASH], self.budget.steps // _STEPS_PER_SALVAGE
        while self.queue and self.budget.spend():
            _, _, fact, label, worlds = heappop(self.queue)
            known = self.tries[fact]
            is_old = known.has_subset_of(label) or (fact != _CLASH and clashes.has_subset_of(label))
            if visits := (known.visits + clashes.visits) // _VISITS_PER_STEP:
                self.budget.spend(visits)
                known.visits = clashes.visits = 0
            if is_old:
                continue
            self.budget.spend(known.add(label) // _NODES_PER_STEP)
            if fact != _CLASH:
                self.labels[fact].setdefault(worlds, []).append(label)
                for step in self.users.get(fact, ()):
                    self._combine(step, fact, label | step.adds, worlds & step.worlds)
            elif (last := max(label, default=0)) >= _CHOICE:
                self._push(_refuted(last), label - {last}, worlds)
            else:
                yield label
        # Where the budget is spent, the queue holds justifications that only wait for their turn.
        waiting = (item for item in self.queue if item[2] == _CLASH and item[0] < _CHOOSING)
        for _, _, _, label, _ in nsmallest(salvage, waiting):
            if not clashes.has_subset_of(label):
                clashes.add(label)
                yield label

    def _combine(self, step: _Step, fact: Fact, label: Label, worlds: WorldBits) -> None:
        """Join a new label of one premise with all labels of the others."""
        others = [self.labels.get(premise) for premise in step.premises if premise != fact]
        if not worlds or not all(others):
            return
        partial = [(label, worlds)]
        for groups in filter(None, others):
            joined: list[tuple[Label, WorldBits]] = []
            for start, here in partial:
                fitting = [(group, both) for there, group in groups.items() if (both := here & there)]
                joined += (kept := self._unions(start, fitting))
                looked_at = sum([len(group) for group, _ in fitting]) // _ITEMS_PER_STEP
                if not self.budget.spend(len(kept) + looked_at + len(groups) // _LOOKS_PER_STEP):
                    return
            partial = joined
        for whole, where in partial:
            self._push(step.conclusion, whole, where)

    def _unions(self, start: Label, groups: list[tuple[list[Label], WorldBits]]) -> list[tuple[Label, WorldBits]]:
        """With each label, but none above the least. Premises often share a reason, and one way to it will do."""
        for group, worlds in () if self.watch else groups:
            if any(map(start.issuperset, group)):
                return [(start, worlds)]
        options = [(label - start, worlds) for group, worlds in groups for label in group]
        if len(options) > 1:
            if self.watch:
                for more, _ in options:
                    self.watch(start | more)
            least = min(options, key=lambda option: len(option[0]))
            options = [least, *[option for option in options if not least[0] <= option[0]]]
        return [(start | more, worlds) for more, worlds in options]

    def _push(self, fact: Fact, label: Label, worlds: WorldBits) -> None:
        if self.watch:
            self.watch(label)
        rank = len(label)
        if rank >= _ITEMS_PER_STEP:
            self.budget.spend(rank // _ITEMS_PER_STEP)
        if self.disjunction_of and (choices := [item for item in label if item >= _CHOICE]):
            if len({self.disjunction_of[choice] for choice in choices}) < len(choices):
                return
            rank += _CHOOSING
        if GUESS in label:
            rank += _GUESSING
        heappush(self.queue, (rank, next(self.tickets), fact, label, worlds))


def _refuted(choice: int) -> Fact:
    """The fact that a choice leads to a clash."""
    return -choice
