"""Causes: justifications whose individuals and literals have become variables, and whose axioms are kept."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from miner.owl import datatypes
from miner.owl.forms import ANY_LITERAL, Form, Name, Op, Sort, Tree, form
from miner.owl.schema import Declarations
from miner.owl.swrl import PlainRule, plain_rule
from miner.patterns.canonical import Structure, spelled
from miner.patterns.order import in_order
from miner.patterns.pattern import LETTERS
from miner.reasoning.expression_rules import oriented
from miner.reasoning.value_cases import has_value
from miner.relevance.cells import Cells

_PARTICULARS = (Sort.INDIVIDUAL, Sort.LITERAL)
_COMPARING = frozenset(
    {Op.FUNCTIONAL, Op.INVERSE_FUNCTIONAL, Op.KEY, Op.DISJOINT_PROPERTY, Op.ALL_DISJOINT_PROPERTIES, Op.NEGATIVE_LINK}
    | {Op.MIN, Op.MAX, Op.EXACTLY, Op.HAS_VALUE, Op.ONE_OF}
)


class Body(NamedTuple):
    """Assertions whose individuals and literals are variables, in canonical form: the data half of a cause.

    It occurs wherever its variables can be given different terms, none of them `excluded`, that meet the conditions.
    """

    assertions: tuple[Form, ...]
    conditions: tuple[Form, ...] = ()
    excluded: frozenset[Name] = frozenset()
    """The individuals and literals that the cause's axioms name."""
    symmetries: int = 1


class Cause(NamedTuple):
    axioms: frozenset[Form]
    body: Body

    def axioms_in_order(self) -> tuple[Form, ...]:
        return tuple(s for s in in_order([*self.axioms, *self.body.assertions]) if s in self.axioms)


class Traits(NamedTuple):
    """What axioms can tell about individuals and literals."""

    constants: frozenset[Name] = frozenset()
    ranges: frozenset[Tree] = frozenset()
    compares: bool = False

    def cells(self, declarations: Declarations) -> Cells:
        named = sorted(name.term for name in self.constants if name.sort == Sort.LITERAL)
        return Cells(list(self.ranges), declarations.guarded_properties, named)


def traits_of(trees: Iterable[Tree]) -> Traits:
    found = [traits for traits in map(_traits, trees) if any(traits)]
    if not found:
        return Traits()
    constants, ranges, compares = zip(*found, strict=True)
    return Traits(frozenset().union(*constants), frozenset().union(*ranges), any(compares))


@lru_cache(maxsize=1 << 16)
def _traits(tree: Tree) -> Traits:
    if datatypes.is_atomic(tree):
        return Traits(ranges=frozenset() if tree == ANY_LITERAL else frozenset([tree]))
    if isinstance(tree, Name):
        return Traits(constants=frozenset([tree] if tree.sort in _PARTICULARS else []))
    if tree.op == Op.RULE and isinstance(plain := plain_rule(tree), PlainRule):
        below = traits_of([*plain.body, *plain.head, *(end for pair in plain.unless for end in pair)])
        return below._replace(compares=below.compares or bool(plain.values))
    below = traits_of(tree.args)
    asks_for_one = tree.op == Op.MIN and tree.args[0][1] in ("0", "1")
    compares = (tree.op in _COMPARING and not asks_for_one) or (tree.op == Op.CHAIN and _turns(tree.args[1:]))
    return below._replace(compares=below.compares or compares)


def _turns(chain: Iterable[Tree]) -> bool:
    """Whether two steps have the same object, as in p ∘ q⁻. That may be a value which two literals have."""
    return any(not oriented(one)[1] and oriented(other)[1] for one, other in pairwise(chain))


def body_of(assertions: frozenset[Form], traits: Traits, declarations: Declarations) -> Body:
    """The assertions with variables for all that the axioms do not name, and what matters about their literals."""
    conditions = list(conditions_of(assertions, traits, declarations))
    structure = Structure([*assertions, *conditions], lambda n: n.sort in _PARTICULARS and n not in traits.constants)
    _, ranks, symmetries = structure.labelling()
    variables: dict[Tree, Tree] = {}
    for sort in _PARTICULARS:
        ordered = sorted((name for name in ranks if name.sort == sort), key=ranks.__getitem__)
        variables |= {name: Name(sort, f"?{LETTERS[sort]}{number}") for number, name in enumerate(ordered, 1)}

    def abstracted(statements: Iterable[Form]) -> tuple[Form, ...]:
        general = [_spelled_form(op, *[variables.get(arg, arg) for arg in args]) for op, args in statements]
        return tuple([statement for _, statement in sorted(general)])

    return Body(abstracted(assertions), abstracted(conditions), traits.constants, symmetries)


@lru_cache(maxsize=1 << 14)
def _spelled_form(op: Op, *args: Tree) -> tuple[str, Form]:
    """Bodies share their statements, and their memory."""
    return spelled(statement := form(op, *args), {}), statement


def conditions_of(assertions: Collection[Form], traits: Traits, declarations: Declarations) -> Iterator[Form]:
    """Everything that the axioms could notice about the literals, so that all matches of a pattern behave alike."""
    ends = (*[assertion.args[-1] for assertion in assertions], *traits.constants)
    if not (literals := sorted({name for name in ends if isinstance(name, Name) and name.sort == Sort.LITERAL})):
        return
    guarded = {a.args[2] for a in assertions if a.op == Op.LINK and a.args[1][1] in declarations.guarded_properties}
    for literal in literals:
        if literal in guarded and datatypes.value_of(literal.term) is datatypes.ILL_TYPED:
            yield Form(Op.ILL_TYPED, (literal,))
        elif has_value(literal.term):
            for tree in traits.ranges:
                yield Form(Op.WITHIN if datatypes.contains(tree, literal.term) else Op.OUTSIDE, (literal, tree))
        elif traits.ranges or traits.compares:
            yield Form(Op.OPAQUE, (literal,))
    if traits.compares:
        for one, other in combinations([literal for literal in literals if has_value(literal.term)], 2):
            is_same = datatypes.value_of(one.term) == datatypes.value_of(other.term)
            yield form(Op.SAME_VALUE if is_same else Op.OTHER_VALUE, one, other)
