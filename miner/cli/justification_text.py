"""The justifications of `miner explain`, as indented steps."""

from collections.abc import Iterator

from miner.catalogue.wording import code_span
from miner.cli.summary import counted
from miner.mining.explain import Explained, Justification, Step
from miner.owl.forms import Op
from miner.owl.text import describe
from miner.rdf.labelled import labelled
from miner.rdf.prefixes import Prefixes

_DEEPEST = 12
_TITLES = {
    "contradiction": "Contradiction",
    "unsatisfiable-class": "The class can have no instance",
    "unsatisfiable-property": "The property can have no link",
}


def as_text(explained: Explained) -> Iterator[str]:
    spell = labelled(explained.prefixes, explained.labels)
    yield f"{spell(explained.term)}: {_outcome(explained)}"
    for number, justification in enumerate(explained.justifications, 1):
        yield f"\n{number}. {_title(justification)}"
        for step in justification.steps:
            indent = "  " * min(step.depth, _DEEPEST)
            yield f"   {indent}{describe(step.statement, spell)}  [{_origins(step, explained)}]"


def as_markdown(explained: Explained) -> Iterator[str]:
    spell = labelled(explained.prefixes, explained.labels)
    yield f"## {code_span(spell(explained.term))}\n\n{_outcome(explained).capitalize()}"
    for number, justification in enumerate(explained.justifications, 1):
        yield f"\n### {number}. {_title(justification)}\n"
        for step in justification.steps:
            indent = "  " * min(step.depth, _DEEPEST)
            yield f"{indent}- {code_span(describe(step.statement, spell))} in {code_span(_origins(step, explained))}"


def _outcome(explained: Explained) -> str:
    if not explained.count:
        return (
            "no justification was found, but there are gaps." if explained.gaps else "no contradiction in its module."
        )
    shown = len(explained.justifications)
    total = ("at least " if explained.gaps else "") + counted(explained.count, "justification")
    smallest = "this is the smallest" if shown == 1 else f"these are the {shown:,} smallest"
    return f"{total}." if shown == explained.count else f"{total}, of which {smallest}."


def _title(justification: Justification) -> str:
    pattern = justification.pattern
    what = _TITLES[pattern.kind]
    if any(condition.op == Op.ILL_TYPED for condition in pattern.conditions):
        what = "The literal is ill-typed"
    return f"{what} (anti-pattern {pattern.id})"


def _origins(step: Step, explained: Explained) -> str:
    short = Prefixes(explained.prefixes).short
    return "; ".join(f"{source}, graph {short(graph)}" if graph else source for source, graph in step.origins) or "?"
