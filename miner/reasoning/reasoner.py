"""The own engine first, and HermiT for what it leaves open."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from functools import partial
from typing import Literal, TypeAlias, TypeVar

from miner.deadlines import NEVER, Deadline
from miner.owl.forms import THING, Form, Name, Op, subtrees
from miner.owl.schema import Declarations
from miner.owl.text import describe
from miner.problems import Gap, MinerError
from miner.rdf.terms import Term
from miner.reasoning import hermit
from miner.reasoning.budget import MORE_BUDGET, Budget
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.explanation import (
    Explanation,
    Status,
    any_too_many,
    explain,
    explain_in_rounds,
    explain_plainly,
    first_share,
)
from miner.reasoning.module import Module
from miner.reasoning.proof import Leaf

Choice: TypeAlias = Literal["auto", "own", "hermit"]
T = TypeVar("T")

_HARD = frozenset({Op.MIN, Op.MAX, Op.EXACTLY, Op.ONE_OF, Op.RESTRICTED, Op.ALL, Op.NOT, Op.OR})
_CONFIRMATION_SECONDS = 5.0
_SECONDS_TO_START = 2.0


class Reasoner:
    """`choice` "hermit" insists on HermiT, and has it judge every justification too. It searches within `asking`."""

    def __init__(
        self,
        declarations: Declarations,
        choice: Choice = "auto",
        timeout: float = 30.0,
        deadline: Deadline = NEVER,
        asking: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> None:
        if choice == "hermit" and (obstacle := hermit.unavailable()):
            raise MinerError(obstacle)
        self.declarations, self.choice = declarations, choice
        self._seconds_left, self._deadline = timeout, deadline
        self._free_seconds = timeout / 3
        """For translating. Beyond these it counts as HermiT's time, or a search of many questions might never end."""
        self._asking, self._may_search = asking, True

    def without_search(self) -> "Reasoner":
        """For a run that nothing can make complete: HermiT gets no modules."""
        reasoner = copy(self)
        reasoner._may_search = False
        return reasoner

    def explain(self, modules: Iterable[Module], budget: Budget) -> list[Explanation]:
        """Explain modules with the own engine.

        A hard module in which a quick look shows no clash is likely to have none, which HermiT sees much sooner.
        """
        explanations = [Explanation(module) for module in modules]
        explain_plainly(explanations, budget.share(budget.steps * 2 // 3))
        hard = [e for e in explanations if e.is_searchable and e.module.program.is_hard and not e.found]
        quick = budget.share(budget.steps // 3)
        for explanation in hard:
            explain(explanation, quick.share(first_share(explanation.module) // 4))
        for explanation in (e for e in hard if not e.is_complete and not e.found):
            if self.has_hermit():
                statements = list(map(explanation.module.statement, _involved(explanation)))
                if self.satisfiable(statements, [THING], share=1 / 2).get(THING):
                    explanation.status, explanation.was_asked = Status.COMPLETE, True
        explain_in_rounds(explanations, budget)
        return explanations

    def finish(self, explanations: Collection[Explanation]) -> None:
        """Let HermiT complete the explanations that the own engine could not, while its time lasts.

        If one has more justifications than can be listed, no search can make them all complete, and none is tried.
        """
        if any_too_many(explanations):
            return
        for explanation in explanations:
            is_beyond = explanation.status == Status.UNDECIDED or explanation.module.program.is_hard
            if not explanation.is_complete and is_beyond and explanation.is_searchable and self.has_hermit():
                explanation.search([_involved(explanation)], partial(self._ask, explanation.module))

    def _ask(self, module: Module, leaves: Collection[Leaf]) -> bool | None:
        """Whether the leaves are consistent, by HermiT, or by the own engine where HermiT knows no such datatype."""

        def question(seconds: float) -> bool | None:
            statements = [module.statement(leaf) for leaf in leaves]
            verdict = hermit.is_consistent(statements, self.declarations, seconds)
            return self._own_verdict(statements) if verdict is None else verdict

        return self._timed(question)

    def satisfiable(
        self, statements: Collection[Form], classes: Sequence[Name], share: float = 1.0
    ) -> dict[Name, bool]:
        """HermiT's verdicts on many classes at once, as far as it gets in a share of its time."""
        verdicts = self._timed(lambda left: hermit.satisfiable(statements, self.declarations, classes, share * left))
        return verdicts or {}

    def is_justification(self, statements: Iterable[Form], fixed: Form | None = None) -> bool | None:
        """Whether the statements, with the one that is `fixed`, are inconsistent and have none to spare."""
        module = Module.of([*statements, *filter(None, [fixed])], self.declarations)
        everything = range(len(module.parts) + len(module.program.axioms))
        decision = Decision(module, small_budget(len(everything)))
        spared = [leaf for leaf in everything if module.statement(leaf) != fixed]
        is_certain = True
        for dropped in (None, *spared):
            leaves = [leaf for leaf in everything if leaf != dropped]
            verdict = decision.is_consistent(leaves)
            if (verdict is None or self.choice == "hermit") and self._can_use_hermit():
                statements = [module.statement(leaf) for leaf in leaves]
                second = hermit.is_consistent(statements, self.declarations, _CONFIRMATION_SECONDS)
                verdict = second if verdict is None else verdict if second in (None, verdict) else None
            if verdict is None:
                is_certain = False
            elif verdict == (dropped is None):
                return False
        return True if is_certain else None

    def is_inconsistent(self, statements: Collection[Form]) -> bool:
        """Whether these few statements are known to be inconsistent."""
        verdict = self._own_verdict(statements)
        if verdict is None and self._can_use_hermit():
            verdict = hermit.is_consistent(statements, self.declarations, _CONFIRMATION_SECONDS)
        return verdict is False

    def gap(self, unfinished: Sequence[Explanation], what: str, spell: Callable[[Term], str]) -> Gap:
        """Say why there may be more justifications for `what`, and what would find them."""
        message = f"{what}: the budget was spent, and larger justifications may be missing. {MORE_BUDGET}"
        undecided = [e for e in unfinished if e.status == Status.UNDECIDED]
        if not (undecided or any(e.is_searchable and e.module.program.is_hard for e in unfinished)):
            return Gap("budget", message)
        doubtful = {
            e.module.statement(leaf)
            for e in (undecided or unfinished)[:20]
            for leaf in e.doubtful or _involved(e)
            if leaf >= len(e.module.parts)
        }
        hard = sorted(describe(a, spell) for a in doubtful if any(tree[0] in _HARD for tree in subtrees(a)))
        listed = "; ".join((hard or sorted(describe(a, spell) for a in doubtful))[:3])
        more = f" and {len(hard) - 3:,} more" if len(hard) > 3 else ""
        if undecided:
            return Gap("reasoner", f"{what}: the own engine cannot decide {listed}{more}. {self.advice()}")
        return Gap("budget", f"{message} The hard axioms are {listed}{more}. {self.advice()}" if hard else message)

    def advice(self) -> str:
        if self.choice == "own":
            return "Use --reasoner auto to let HermiT try."
        if not self._may_search:
            return "HermiT was not asked, since other justifications are too many to list."
        if self._seconds_left <= _SECONDS_TO_START:
            return hermit.unavailable() or "HermiT ran out of time; a larger --reasoner-timeout may help."
        if self._seconds < self._seconds_left:
            return hermit.unavailable() or "HermiT gave no verdict either; a larger --time-limit may help."
        return hermit.unavailable() or "HermiT gave no verdict either."

    def _own_verdict(self, statements: Collection[Form]) -> bool | None:
        module = Module.of(statements, self.declarations)
        return Decision(module, small_budget(min(len(statements), 100))).is_consistent(range(len(statements)))

    def _can_use_hermit(self) -> bool:
        return self.choice != "own" and self._deadline.left > _SECONDS_TO_START and hermit.unavailable() is None

    @property
    def _seconds(self) -> float:
        """For the next question. The last seconds of a time limit are too few to start Java."""
        return min(self._seconds_left, (self._deadline.left - _SECONDS_TO_START) / 2)

    def has_hermit(self) -> bool:
        return self._may_search and self._seconds > 0 and self._can_use_hermit()

    def _timed(self, question: Callable[[float], T]) -> T | None:
        if (seconds := self._seconds) <= 0:
            return None
        # HermiT has a thread of its own, so what this thread computes is the translation for it.
        start, computed = time.monotonic(), time.thread_time()
        with self._asking():
            answer = question(seconds)
        free = min(time.thread_time() - computed, self._free_seconds)
        self._free_seconds -= free
        self._seconds_left -= time.monotonic() - start - free
        return answer


def _involved(explanation: Explanation) -> list[Leaf]:
    """The leaves that a justification can have: as saturation found them, or else by their predicates alone."""
    if explanation.involved is not None:
        return explanation.involved
    module = explanation.module
    program = module.program.reached_from(part.assertion for part in module.parts)
    return [*range(len(module.parts)), *(len(module.parts) + number for number in program.used_axioms)]
