"""Deciding a few assertions against the whole schema."""

from collections.abc import Hashable, Iterable, Iterator

from miner.mining.context import Context
from miner.owl.forms import Sort, assertion_form, names
from miner.rdf.terms import Triple
from miner.reasoning.decision import Decision, small_budget
from miner.reasoning.module import SOMEONE, Module, Part
from miner.reasoning.values import literal_key


class Judge:
    """It asks the own engine, once for each silhouette. What that leaves open is found when the patch is verified."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._verdicts: dict[Hashable, bool] = {}

    def is_inconsistent(self, triples: Iterable[Triple]) -> bool:
        program = self._context.program
        module = Module(program, [Part(assertion_form(triple)) for triple in triples], [SOMEONE, *program.nominals])
        if (key := self._silhouette(module)) not in self._verdicts:
            budget = small_budget(min(len(module.parts), 100))
            budget.steps += len(program.axioms)
            leaves = range(len(module.parts) + len(program.axioms))
            self._verdicts[key] = Decision(module, budget).is_consistent(leaves) is False
        return self._verdicts[key]

    def _silhouette(self, module: Module) -> tuple[Hashable, ...]:
        """The assertions with numbers for the names that no axiom has, and cells for the literals."""
        relevance, numbers = self._context.relevance, dict[Hashable, int]()

        def outline(part: Part) -> Iterator[Hashable]:
            for name in names(part.assertion.args):
                if name.sort == Sort.LITERAL:
                    yield relevance.cells.of(str(part.assertion.args[1][1]), name.term)
                    yield numbers.setdefault(literal_key(name.term), len(numbers))
                elif name.sort == Sort.INDIVIDUAL and name not in relevance.program.nominal_set:
                    yield numbers.setdefault(name, len(numbers))
                else:
                    yield name

        return tuple((part.assertion.op, *outline(part)) for part in module.parts)
