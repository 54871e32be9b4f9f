"""A property may link to individuals, to literals, or to both. For HermiT it is one property for each such part."""

from collections.abc import Collection, Iterator
from enum import StrEnum

from networkx.utils import UnionFind

from miner.owl.forms import Form, Name, Op, Sort, Tree, names, subtrees
from miner.owl.mapping import CHARACTERISTICS, QUALIFIED, is_data_range
from miner.owl.schema import Declarations
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL


class Part(StrEnum):
    """The values begin the keywords of the functional syntax."""

    OBJECT = "Object"
    DATA = "Data"


class Untranslatable(Exception):
    """A statement that OWL 2 DL has no way to make."""


_RELATE_PROPERTIES = {Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY, Op.DISJOINT_PROPERTY, Op.ALL_DISJOINT_PROPERTIES}
_OBJECTS_ONLY = {Op.INVERSE, Op.INVERSE_OF, Op.CHAIN, Op.HAS_SELF, *CHARACTERISTICS}
_OBJECTS_ONLY -= {Op.FUNCTIONAL, Op.INVERSE_FUNCTIONAL}
_END_IN_TARGET = {Op.RANGE, Op.SOME, Op.ALL, Op.HAS_VALUE, Op.LINK, Op.NEGATIVE_LINK}


class Parts:
    """The parts of each property, as it and the properties that axioms relate it to are declared and used."""

    def __init__(self, statements: Collection[Form], declarations: Declarations) -> None:
        self._groups: UnionFind[Term] = UnionFind()
        for statement in statements:
            if statement.op in _RELATE_PROPERTIES or (statement.op == Op.CHAIN and len(statement.args) == 2):
                self._groups.union(*_properties(statement))
        self._parts: dict[Term, set[Part]] = {}
        for statement in statements:
            for term, part in _evidence(statement, declarations):
                self._parts.setdefault(self._groups[term], set()).add(part)

    def __getitem__(self, prop: Tree) -> list[Part]:
        if isinstance(prop, Form):
            return [Part.OBJECT]
        return sorted(self._parts.get(self._groups[prop.term], [Part.OBJECT]))


def by_part(target: Tree) -> dict[Part, Tree]:
    """What a class, a data range or a union of both kinds says of individuals, and what of literals."""
    if is_data_range(target):
        return {Part.DATA: target}
    if isinstance(target, Form) and target.op in (Op.OR, Op.ONE_OF) and any(map(is_data_range, target.args)):
        return {
            Part.OBJECT: Form(target.op, tuple(arg for arg in target.args if not is_data_range(arg))),
            Part.DATA: Form(target.op, tuple(filter(is_data_range, target.args))),
        }
    return {Part.OBJECT: target}


def _properties(tree: Tree) -> list[Term]:
    return [name.term for name in names([tree]) if name.sort == Sort.PROPERTY]


def _evidence(statement: Form, declarations: Declarations) -> Iterator[tuple[Term, Part]]:
    for tree in subtrees(statement):
        if isinstance(tree, Name):
            if tree.sort == Sort.PROPERTY and tree.term in declarations.data_properties:
                yield tree.term, Part.DATA
            elif tree.term in (OWL.bottomDataProperty, OWL.bottomObjectProperty, OWL.topObjectProperty):
                yield tree.term, Part.DATA if tree.term == OWL.bottomDataProperty else Part.OBJECT
        elif tree.op in (Op.LINK_ATOM, Op.VALUE_ATOM):
            yield from ((term, Part.OBJECT if tree.op == Op.LINK_ATOM else Part.DATA) for term in _properties(tree))
        elif tree.op in _OBJECTS_ONLY:
            yield from ((term, Part.OBJECT) for term in _properties(tree))
        elif tree.op in _END_IN_TARGET or (tree.op in QUALIFIED and len(tree.args) == 3):
            *_, prop, target = tree.args
            yield from ((term, part) for term in _properties(prop) for part in by_part(target))
