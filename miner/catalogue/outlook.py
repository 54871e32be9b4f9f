"""How far a plan gets, in the numbers and phrases that the terminal, the Markdown summary and the site share."""

from miner.catalogue.model import Graph
from miner.catalogue.plan_model import PlanStep
from miner.catalogue.wording import counted, percent


def whole(graph: Graph) -> int:
    """How many justifications, or unsatisfiable classes and properties, there are before the first step."""
    return max((step.cleared + step.left for step in graph.plan), default=0)


def amount(graph: Graph, number: int) -> str:
    """The number with the unit of the plan, such as "12 justifications" or "3 unsatisfiable classes"."""
    if graph.justifications:
        return counted(number, "justification")
    if not graph.unsatisfiable_properties:
        return counted(number, "unsatisfiable class", "unsatisfiable classes")
    if not graph.unsatisfiable_classes:
        return counted(number, "unsatisfiable property", "unsatisfiable properties")
    return counted(number, "unsatisfiable class or property", "unsatisfiable classes and properties")


def headline(graph: Graph) -> str:
    """Such as "3 steps clear 91% of the 26,495 justifications, and 12 clear all"."""
    total, plan = whole(graph), graph.plan
    # The few are those after which the plan is furthest ahead of an even pace.
    pace = (total - plan[-1].left) / len(plan)
    few = max(range(len(plan), 0, -1), key=lambda steps: total - plan[steps - 1].left - steps * pace)

    def cleared(steps: int) -> str:
        left = plan[steps - 1].left
        return percent(total - left, total, digits=0) if left else "all"

    part = "the" if total == 1 and not plan[few - 1].left else f"{cleared(few)} of the"
    first = f"{counted(few, 'step')} clear{'s' * (few == 1)} {part} {amount(graph, total)}"
    return first if cleared(few) == cleared(len(plan)) else f"{first}, and {len(plan):,} clear {cleared(len(plan))}"


def has_more_axioms(step: PlanStep) -> bool:
    """Whether it changes axioms that its action does not spell out."""
    return not {*step.axioms, *step.replacements} <= set(step.action)


def caveat(graph: Graph) -> str:
    """What the gaps mean for the plan, if anything."""
    if any(gap.kind == "sample" for gap in graph.gaps):
        return "The plan and the causes are from a sample."
    if any(gap.affects == "contradictions" or not graph.justifications for gap in graph.gaps):
        return "There are gaps, so the counts are lower bounds."
    return ""
