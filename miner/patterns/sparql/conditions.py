"""The filters on the literals of a pattern."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from miner.owl.datatypes.built_in import Space
from miner.owl.datatypes.ranges import atomic_range
from miner.owl.datatypes.values import Value, value_of
from miner.owl.forms import Form, Name, Op, Sort, names
from miner.patterns.sparql import lexical_tests, value_tests
from miner.patterns.sparql.syntax import TRUE, all_of, any_of, negated, sealed, spell
from miner.rdf.sparql import string
from miner.rdf.terms import split_literal

_ANY = frozenset(Space)
_OF_VALUES = frozenset({Op.WITHIN, Op.OUTSIDE, Op.SAME_VALUE, Op.OTHER_VALUE})
_CAPTIONS = {
    Op.ILL_TYPED: "{} is ill-typed",
    Op.OPAQUE: "{} has no known value",
    Op.WITHIN: "{} is within a range",
    Op.OUTSIDE: "{} is outside a range",
    Op.SAME_VALUE: "{} and {} have the same value",
    Op.OTHER_VALUE: "{} and {} have different values",
}


def literal_filters(
    literals: Sequence[Name], conditions: Sequence[Form], unguarded: Mapping[Name, str], later: Sequence[Name] = ()
) -> Iterator[str]:
    """What these literal variables must pass, by themselves and beside any other literal but those of `later`.

    `unguarded` has, for each literal of an assertion, the test that an ill-typed literal is harmless where it stands.
    """
    valued = set(names(condition for condition in conditions if condition.op in _OF_VALUES))
    conditioned = set(names(conditions))
    for condition in conditions:
        terms = [name for name in names(condition.args) if name.sort == Sort.LITERAL]
        if any(name in literals for name in terms) and not any(name in later for name in terms):
            shared = _ANY.intersection(*(_spaces(name, conditions) for name in terms))
            yield _condition_filter(condition, shared, unguarded.get(terms[0], TRUE))
    for name in literals:
        if name in valued:
            yield _captioned(f"{name.term} has a value", lexical_tests.has_value(name.term, _spaces(name, conditions)))
        elif name not in conditioned and unguarded.get(name, TRUE) != TRUE:
            yield _harmless_filter(name.term, unguarded[name])


def _spaces(literal: Name, conditions: Sequence[Form]) -> frozenset[Space]:
    """Where the value may lie. Knowing that makes the tests much shorter."""
    if not literal.is_variable and isinstance(value := value_of(literal.term), Value):
        return frozenset([value.space])
    ranges = (args[1] for op, args in conditions if op == Op.WITHIN and args[0] == literal)
    return _ANY.intersection(*(atomic_range(tree).spaces for tree in ranges))


@lru_cache(maxsize=1024)
def _condition_filter(condition: Form, spaces: frozenset[Space], unguarded: str) -> str:
    literals = [name for name in names(condition.args) if name.sort == Sort.LITERAL]
    v, w = _operand(literals[0]), _operand(literals[-1])
    match condition.op:
        case Op.ILL_TYPED:
            test = lexical_tests.is_ill_typed(v)
        case Op.OPAQUE:
            test = any_of(lexical_tests.has_unknown_datatype(v), all_of(unguarded, lexical_tests.is_ill_typed(v)))
        case Op.WITHIN:
            test = value_tests.is_within(v, condition.args[1])
        case Op.OUTSIDE:
            test = value_tests.is_outside(v, condition.args[1])
        case Op.SAME_VALUE:
            test = value_tests.are_same(v, w, spaces)
        case Op.OTHER_VALUE:
            test = value_tests.are_different(v, w, spaces)
        case _:
            raise ValueError(f"{condition.op} is no condition")
    caption = _CAPTIONS[condition.op].format(*(name.term if name.is_variable else "a constant" for name in literals))
    return _captioned(caption, test)


def _operand(name: Name) -> str:
    """The tests read little but a literal's text, and Virtuoso cannot compile every typed constant."""
    match None if name.is_variable else value_of(name.term):
        case None | Value(Space.FLOAT | Space.DOUBLE):
            return spell(name.term)
        case Value(Space.STRING, text):
            return string(text)
        case Value(Space.TAGGED, (text, language)):
            return f"{string(text)}@{language}"
        case Value(Space.DURATION):
            return f"STRDT({string(split_literal(name.term).text)}, xsd:duration)"
    return string(split_literal(name.term).text)


@lru_cache(maxsize=256)
def _harmless_filter(v: str, unguarded: str) -> str:
    return _captioned(f"{v} is no contradiction by itself", any_of(unguarded, negated(lexical_tests.is_ill_typed(v))))


def _captioned(caption: str, test: str) -> str:
    return f"# {caption}\n{sealed(test)}"
