"""From the foldings that occur to classes of conflicts, and to the causes of their justifications."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from miner.counting.listing import Conflict
from miner.counting.templates import Steps
from miner.mining.budget_policy import STEPS_PER_NEW_STATEMENT, STEPS_PER_PROPOSAL
from miner.mining.context import Context
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, names
from miner.patterns.causes import Body, Cause, Traits, body_of, traits_of
from miner.patterns.generalise import Generaliser
from miner.patterns.pattern import Pattern
from miner.problems import Gap
from miner.rdf.terms import Term
from miner.reasoning.budget import MORE_BUDGET
from miner.reasoning.value_cases import literal_key
from miner.relevance.cells import Cells


@dataclass(eq=False)
class CountedCause:
    """A cause that occurs in the graph."""

    cause: Cause
    pattern: Pattern
    support: int = 0


class Folding(NamedTuple):
    """A folding (see `counting/tally.py`) that has matches, with their number and one example."""

    steps: Steps
    key: Sequence[int]
    """It starts with the template."""
    matches: int
    batch: int
    """The first that has it."""
    example: Conflict


class ConflictClass(NamedTuple):
    """Conflicts that no axiom can tell apart."""

    folding: Folding | None
    """It counts them: each conflict is `symmetries` of its matches. None if the schema alone is inconsistent."""
    symmetries: int
    causes: list[CountedCause]

    @property
    def size(self) -> int:
        return -(-self.folding.matches // self.symmetries) if self.folding else 1

    @property
    def example(self) -> Conflict:
        return self.folding.example if self.folding else ()


def confirm(
    context: Context,
    foldings: Iterable[Folding],
    proposed: Sequence[Collection[frozenset[Form]]],
    of_schema: Collection[frozenset[Form]],
    individuals: Collection[Term],
) -> tuple[list[ConflictClass], set[Gap]]:
    """`proposed` has the sets of axioms of each template, and `individuals` are those that they name."""
    budget, generaliser = context.budgets.reasoning(), Generaliser(context.reasoner)
    named, cells = frozenset(individuals), context.relevance.cells

    @cache
    def body(assertions: frozenset[Form], traits: Traits) -> Body:
        return body_of(assertions, traits, context.schema.declarations)

    alike: dict[Body, list[Folding]] = {}
    for folding in sorted(foldings, key=lambda folding: (len(folding.example), folding.example)):
        if not budget.spend(len(folding.example)):
            break
        assertions = frozenset(map(assertion_form, folding.example))
        alike.setdefault(body(*_in_full(assertions, named, cells)), []).append(folding)
    is_cut, first, budget = budget.spent, budget, context.budgets.reasoning()

    # A template that is not minimal may miss some conflicts of the class, where it follows a link that is no bridge.
    proposals = [(ConflictClass(None, 1, []), set(of_schema))] + [
        (
            ConflictClass(max(some, key=lambda folding: folding.matches), finest.symmetries, []),
            {axioms for folding in some for axioms in proposed[folding.key[0]]},
        )
        for finest, some in alike.items()
    ]
    causes: dict[Cause, CountedCause] = {}
    # Small conflicts go first, and of those the commonest, so that a spent budget has bought the most.
    for done, (conflicts, sets) in enumerate(sorted(proposals, key=lambda one: (len(one[0].example), -one[0].size))):
        context.options.progress("Generalising", done, len(proposals))
        assertions, judged = frozenset(map(assertion_form, conflicts.example)), generaliser.statements_judged
        for axioms in sets:
            if pattern := generaliser.pattern_of(axioms, assertions):
                cause = Cause(axioms, body(assertions, traits_of(axioms)))
                conflicts.causes.append(counted := causes.setdefault(cause, CountedCause(cause, pattern)))
                counted.support += conflicts.size
        cost = STEPS_PER_PROPOSAL * len(sets) + STEPS_PER_NEW_STATEMENT * (generaliser.statements_judged - judged)
        if not budget.spend(cost) and done + 1 < len(proposals):
            is_cut = True
            break
    gaps = context.gaps_of_generalising(generaliser)
    if is_cut:
        gaps.add(Gap("budget", f"The budget was spent before all causes were told apart. {MORE_BUDGET}"))
    gaps = (budget if budget.spent else first).deadline.blamed(gaps, "generalising")
    return [conflicts for conflicts, _ in proposals if conflicts.causes], gaps


def _in_full(assertions: frozenset[Form], named: Collection[Term], cells: Cells) -> tuple[frozenset[Form], Traits]:
    """With all that an axiom could tell apart: named individuals and literals, cells, and equal values."""
    ends = set(names(assertions))
    constants = {name for name in ends if name.sort == Sort.INDIVIDUAL and name.term in named}
    if not (literals := [name.term for name in ends if name.sort == Sort.LITERAL]):
        return assertions, Traits(frozenset(constants))
    for literal in literals if cells.named else ():
        constants.update(Name(Sort.LITERAL, term) for term in cells.spellings.get(literal_key(literal), ()))
    within = (Form(Op.WITHIN, (Name(Sort.LITERAL, v), Name(Sort.CONSTANT, cells.of("", v)))) for v in literals)
    return assertions.union(within), Traits(frozenset(constants), compares=True)
