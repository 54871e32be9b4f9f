"""Deciding a few assertions against the whole schema."""

from collections.abc import Hashable, Iterable

from miner.mining.context import Context
from miner.owl.forms import assertion_form
from miner.rdf.terms import Triple
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.module import SOMEONE, Module, Part
from miner.repairing.outlines import outline


class Judge:
    """Asks the built-in reasoner, once for each outline. A conflict that it misses is found in the next round."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._nominals = {name.term for name in context.relevance.program.nominal_set}
        self._verdicts: dict[Hashable, bool] = {}

    def is_inconsistent(self, triples: Iterable[Triple]) -> bool:
        program, triples = self._context.program, list(triples)
        if (key := outline(triples, self._nominals, self._context.relevance.cells)) not in self._verdicts:
            module = Module(program, [Part(assertion_form(triple)) for triple in triples], [SOMEONE, *program.nominals])
            budget = small_budget(min(len(module.parts), 100))
            budget.steps += len(program.axioms)
            leaves = range(len(module.parts) + len(program.axioms))
            self._verdicts[key] = Decision(module, budget).is_consistent(leaves) is False
        return self._verdicts[key]
