"""Literals as numbers and data ranges as sets of them, for HermiT lacks some datatypes and mistakes others.

The numbered values are those that the statements name, and enough others from each cell of the data ranges.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import NamedTuple

from miner.owl.datatypes import contains, is_atomic, samples, value_of
from miner.owl.forms import Form, Name, Op, Sort, Tree, names
from miner.owl.mapping import QUALIFIED, is_data_range
from miner.owl.swrl import meant_subtrees
from miner.rdf.terms import Term
from miner.rdf.vocabulary import is_builtin_datatype
from miner.reasoning.hermit.parts import Part, Parts, Untranslatable
from miner.reasoning.value_cases import has_value

MAX_SAMPLES = 300
_SHORT_LIST = 4
_UNNUMBERED = -1
"""Stands in a set for all the values that have no number."""


class _Bounds(NamedTuple):
    surely: frozenset[int]
    possibly: frozenset[int]


class Values:
    """With `stronger`, one meaning is chosen for each unknown datatype and literal. Otherwise all stay possible."""

    def __init__(self, statements: Collection[Form], parts: Parts, stronger: bool) -> None:
        self._stronger = stronger
        self._definitions: dict[Tree, Tree] = {}
        self.definitions = set(self._define_datatypes(statements))
        """The statements that are taken care of by replacing a datatype with its definition."""
        self._occurrences = Counter(name.term for name in names(statements) if name.sort == Sort.LITERAL)
        self._ranges = [statement.args for statement in statements if statement.op == Op.RANGE]
        self._links = [statement.args[1:] for statement in statements if statement.op == Op.LINK]
        named = sorted(filter(has_value, self._occurrences))
        trees = {tree for statement in statements for tree in meant_subtrees(statement)}
        atomic = sorted(tree for tree in trees if is_data_range(tree) and is_atomic(tree))
        unknown = sum(count for term, count in self._occurrences.items() if not has_value(term))
        needed = _values_needed(trees, unknown, parts)
        others, exact = samples(atomic, named, min(needed, MAX_SAMPLES)) if needed else ([], True)
        self.exact = exact and needed <= MAX_SAMPLES
        """Whether nothing asked so far depended on `stronger`."""
        self._closed = stronger or self.exact
        distinct = {value_of(term): term for term in (*named, *others)}.values()
        # Cell by cell, so that most ranges are runs of numbers, which are short to write.
        self._literals = sorted(distinct, key=lambda term: [contains(tree, term) for tree in atomic])
        self._numbers: dict[Hashable, int] = {value_of(term): n for n, term in enumerate(self._literals)}
        self._all = frozenset(range(0 if self._closed else _UNNUMBERED, len(self._literals)))
        self._known: dict[Tree, _Bounds] = {}

    def literal(self, term: Term) -> str | None:
        """The literal's number, or None if its value is left open."""
        if has_value(term):
            return _spell(self._numbers[value_of(term)])
        if self._occurrences[term] == 1:
            return None
        self.exact = False
        return _spell(self._guess(term)) if self._stronger else None

    def data_range(self, tree: Tree, generous: bool) -> str:
        """The range, or where it is not known exactly, a superset if `generous` and else a subset."""
        bounds = self._bounds(tree)
        return self._spell_set(bounds.possibly if generous else bounds.surely)

    def everything(self) -> str:
        return self._spell_set(self._all)

    def _spell_set(self, numbers: frozenset[int]) -> str:
        if _UNNUMBERED in numbers:
            return f"DataComplementOf({_one_of(self._all - numbers)})" if numbers != self._all else "rdfs:Literal"
        return _one_of(numbers) if numbers else "DataComplementOf(rdfs:Literal)"

    def _bounds(self, tree: Tree) -> _Bounds:
        if tree not in self._known:
            self._known[tree] = self._evaluate(tree)
        return self._known[tree]

    def _evaluate(self, tree: Tree) -> _Bounds:
        match tree:
            case _ if tree in self._definitions:
                return self._bounds(self._definitions[tree])
            case Name(Sort.LITERAL, term) if has_value(term):
                return _exactly([self._numbers[value_of(term)]])
            case Name(Sort.LITERAL, term):
                return self._unknown([self._guess(term)])
            case Name(Sort.DATATYPE, _) if not is_atomic(tree):
                return self._unknown(self._all)
            case _ if is_atomic(tree):
                inside = frozenset(n for n, term in enumerate(self._literals) if contains(tree, term))
                return _Bounds(inside, inside | (self._all & {_UNNUMBERED}))
            case Form(Op.NOT | Op.DATA_NOT, (operand,)):
                surely, possibly = self._bounds(operand)
                return _Bounds(self._all - possibly, self._all - surely)
            case Form(Op.AND | Op.OR | Op.ONE_OF, operands):
                combine = self._all.intersection if tree.op == Op.AND else frozenset[int]().union
                bounds = list(map(self._bounds, operands))
                return _Bounds(combine(*(b.surely for b in bounds)), combine(*(b.possibly for b in bounds)))
        raise Untranslatable

    def _unknown(self, choice: Iterable[int]) -> _Bounds:
        self.exact = False
        return _exactly(choice) if self._stronger else _Bounds(frozenset(), self._all)

    def _guess(self, term: Term) -> int:
        """A value for a literal that has no known one: if possible, one in the ranges of its properties."""
        properties = {prop for prop, target in self._links if target == Name(Sort.LITERAL, term)}
        candidates = self._all
        for prop, target in self._ranges:
            if prop in properties and is_data_range(target) and all(map(_is_known, self._uses(target))):
                candidates = (candidates & self._bounds(target).surely) or candidates
        return max(candidates)

    def _define_datatypes(self, statements: Collection[Form]) -> Iterator[Form]:
        """Take one definition for each datatype, unless it is circular."""
        equations = [s for s in statements if s.op in (Op.EQUIVALENT_CLASS, Op.DEFINITION)]
        equations = [s for s in equations if all(map(is_data_range, s.args))]
        # An equation of two new names comes last, when it is known which of them has a definition.
        for equation in sorted(equations, key=lambda s: all(map(_is_new_datatype, s.args))):
            for name, meaning in (equation.args, equation.args[::-1]):
                if _is_new_datatype(name) and name not in self._definitions and name not in self._uses(meaning):
                    self._definitions[name] = meaning
                    yield equation
                    break

    def _uses(self, tree: Tree) -> set[Name]:
        found: set[Name] = set()
        pending = [tree]
        while pending:
            new = set(names([pending.pop()])) - found
            found |= new
            pending += (self._definitions[name] for name in new if name in self._definitions)
        return found


def _is_known(name: Name) -> bool:
    return name.sort != Sort.LITERAL or has_value(name.term)


def _is_new_datatype(tree: Tree) -> bool:
    return isinstance(tree, Name) and tree.sort == Sort.DATATYPE and not is_builtin_datatype(tree.term)


def _values_needed(trees: set[Tree], unknown_literals: int, parts: Parts) -> int:
    """A bound on how many unnamed values of one cell a model needs.

    One value serves every existential restriction, unless disjoint properties or keys keep values apart. Only a key
    or a SWRL rule compares the values of two individuals.
    """
    single, counted, disjoint, keyed = unknown_literals, 0, False, False
    for tree in trees:
        match tree:
            case Form(Op.SOME | Op.ALL, (prop, _)) if Part.DATA in parts[prop]:
                single += 1
            case Form(op, (Name(_, number), prop, *_)) if op in QUALIFIED and Part.DATA in parts[prop]:
                counted += int(number) + 1
            case Form(Op.DISJOINT_PROPERTY, (*props,)) | Form(Op.ALL_DISJOINT_PROPERTIES, (_, *props)):
                disjoint |= any(Part.DATA in parts[prop] for prop in props)
            case Form(Op.KEY, (_, *props)) | Form(Op.INVERSE_FUNCTIONAL, (*props,)):
                keyed |= any(Part.DATA in parts[prop] for prop in props)
            case Form(Op.VALUE_ATOM, _):
                keyed = True
    if keyed:
        return (single + counted) * (1 + sum(isinstance(tree, Name) and tree.sort == Sort.INDIVIDUAL for tree in trees))
    return counted + (single if disjoint else min(single, 1))


def _exactly(numbers: Iterable[int]) -> _Bounds:
    members = frozenset(numbers)
    return _Bounds(members, members)


def _spell(number: int) -> str:
    return f'"{number}"^^xsd:integer'


def _one_of(numbers: frozenset[int]) -> str:
    low, high = min(numbers), max(numbers)
    holes = frozenset(range(low, high)) - numbers
    if len(numbers) <= len(holes) + _SHORT_LIST:
        return f"DataOneOf({' '.join(map(_spell, sorted(numbers)))})"
    run = f"DatatypeRestriction(xsd:integer xsd:minInclusive {_spell(low)} xsd:maxInclusive {_spell(high)})"
    return f"DataIntersectionOf({run} DataComplementOf({_one_of(holes)}))" if holes else run
