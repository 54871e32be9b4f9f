"""Putting the statements of a justification in the order in which a person would read them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from miner.owl.forms import Form, Name, Op, Sort, is_assertion, names

CLASHING_OPS = frozenset(
    {Op.DISJOINT, Op.ALL_DISJOINT_CLASSES, Op.DISJOINT_PROPERTY, Op.ALL_DISJOINT_PROPERTIES, Op.ASYMMETRIC}
    | {Op.IRREFLEXIVE, Op.ALL_DIFFERENT, Op.NEGATIVE_LINK}
)


def steps(statements: Sequence[Form], start: Name | None = None) -> list[tuple[int, Form]]:
    """Each assertion, followed by the axioms that build on it, and at last those that clash, with their depths.

    Axioms about `start` come first. Ties keep the given order.
    """
    mentioning: dict[Name, list[Form]] = defaultdict(list)
    for statement in statements:
        if not is_assertion(statement) and statement.op not in CLASHING_OPS:
            for name in names([statement]):
                if name != start:  # Each axiom about it begins a line of reasoning of its own.
                    mentioning[name].append(statement)

    def priority(statement: Form) -> tuple[bool, bool, bool]:
        return statement.op in CLASHING_OPS, statement.args[0] != start, not is_assertion(statement)

    depths: dict[Form, int] = {}
    pending = [(0, statement) for statement in sorted(statements, key=priority)][::-1]
    while pending:
        depth, statement = pending.pop()
        if statement not in depths:
            depths[statement] = depth
            shared = [name for name in names([statement]) if name.sort in (Sort.CLASS, Sort.PROPERTY, Sort.DATATYPE)]
            pending += [(depth + 1, axiom) for name in reversed(shared) for axiom in reversed(mentioning.pop(name, []))]
    return [(depth, statement) for statement, depth in depths.items()]


def in_order(statements: Iterable[Form], start: Name | None = None) -> tuple[Form, ...]:
    """The statements in the order of `steps`, whichever order they are given in."""
    return tuple(statement for _, statement in steps(sorted(statements), start))
