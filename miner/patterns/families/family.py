"""The family and the type of an anti-pattern."""

from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import Literal

from miner.owl.forms import Form, Name, Op, Sort, Tree, subtrees
from miner.patterns.canonical import is_unordered
from miner.patterns.families.derivation import Derivation
from miner.patterns.families.descriptions import words_for_derivation, words_for_parts
from miner.patterns.families.erased_steps import is_step
from miner.patterns.families.forward_chaining import derivation_of
from miner.patterns.pattern import Pattern

_BLANK = "?"
_OF_HIERARCHIES = frozenset({Op.TYPE, Op.SUBCLASS, Op.EQUIVALENT_CLASS, Op.DISJOINT, Op.ALL_DISJOINT_CLASSES})


@dataclass(frozen=True)
class Family:
    id: str
    """A digest of the erased form, so the same in every graph and release."""
    title: str
    explanation: str
    remedy: str
    derivation: Derivation | None = field(default=None, repr=False, compare=False)
    """The erased form of a family without class expressions."""
    parts: frozenset[Form] = field(default=frozenset(), repr=False, compare=False)
    """The erased form of any other family."""


@lru_cache(maxsize=1 << 16)
def family_of(pattern: Pattern) -> Family:
    """Patterns are of one family if they have the same derivation; or, having none, the same erased statements."""
    if pattern.kind != "unsatisfiable-property" and (derivation := derivation_of(pattern)):
        return _derived_family(derivation)
    kept = (s for s in pattern.statements if not is_step(s) or not all(map(_is_anonymous, s.args)))
    conditions = (c for c in pattern.conditions if c.op in (Op.ILL_TYPED, Op.OUTSIDE, Op.OTHER_VALUE))
    if any(statement.op == Op.RULE for statement in pattern.statements):  # Its comparisons are no ranges to violate.
        stated = {tree for statement in pattern.statements for tree in subtrees(statement)}
        conditions = (c for c in conditions if c.op != Op.OUTSIDE or c.args[1] in stated)
    return _composed_family(pattern.kind, frozenset(map(_erased, (*kept, *conditions))))


def type_of(pattern: Pattern) -> Literal["kite", "cycle", "domain/range", "other"]:
    """The type of de Groot et al. (2021). In a kite one class leads to two disjoint ones; in a cycle two classes do."""
    ops = [statement.op for statement in pattern.statements]
    if Op.DOMAIN in ops or Op.RANGE in ops:
        return "domain/range"
    is_plain = all(isinstance(arg, Name) for statement in pattern.statements for arg in statement.args)
    if is_plain and _OF_HIERARCHIES.issuperset(ops) and (Op.DISJOINT in ops or Op.ALL_DISJOINT_CLASSES in ops):
        starts = ops.count(Op.TYPE) + (pattern.unsatisfiable is not None)
        return "kite" if starts == 1 else "cycle" if starts == 2 else "other"
    return "other"


def meaning(pattern: Pattern) -> str:
    """One line that says what a match of the pattern is."""
    family, steps = family_of(pattern), sum(map(is_step, pattern.statements))
    way = f" ({steps} hierarchy step{'s' * (steps > 1)})" if steps else ""
    return f"{family.title}{way}. {family.explanation}"


@lru_cache(maxsize=4096)
def _derived_family(derivation: Derivation) -> Family:
    return Family(_digest(str(derivation)), *words_for_derivation(derivation), derivation)


@lru_cache(maxsize=4096)
def _composed_family(kind: str, parts: frozenset[Form]) -> Family:
    certificate = " ".join([kind, *sorted(set(map(_spelled, parts)))])
    return Family(_digest(certificate), *words_for_parts(kind, parts), parts=parts)


def _digest(certificate: str) -> str:
    return f"f{sha256(certificate.encode()).hexdigest()[:9]}"


def _is_anonymous(tree: Tree) -> bool:
    return isinstance(tree, Form) or tree.is_variable or tree.sort == Sort.PROPERTY


def _erased(statement: Form) -> Form:
    def erased(tree: Tree) -> Tree:
        if isinstance(tree, Name):
            return Name(tree.sort, _BLANK) if tree.is_variable else tree
        return erased(tree.args[0]) if tree.op == Op.INVERSE else _erased(tree)

    return Form(statement.op, tuple(map(erased, statement.args)))


def _spelled(tree: Tree) -> str:
    if isinstance(tree, Name):
        return f"?{tree.sort}" if tree.is_variable else tree.term
    args = [_spelled(arg) for arg in tree.args]
    has_no_order = is_unordered(tree) or tree.op in (Op.AND, Op.OR, Op.ONE_OF)
    return f"{tree.op}({' '.join(sorted(set(args)) if has_no_order else args)})"
