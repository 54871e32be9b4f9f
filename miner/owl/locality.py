"""Which axioms cannot fire: they hold once every class and property that nothing gives a member is taken to be empty.

    :additionalType rdfs:subPropertyOf rdf:type

says nothing about a graph in which no triple uses :additionalType, and no other axiom demands such a link. This is
syntactic ⊥-locality (Cuenca Grau, Horrocks, Kazakov and Sattler, 2008). A model of the axioms that can fire is one of
all, once the other names are emptied.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from miner.owl.forms import ANY_LITERAL, NOTHING, THING, Form, Name, Op, Sort, Tree, names, subtrees
from miner.owl.mapping import CHARACTERISTICS
from miner.problems import Affects
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, SCHEMA_CLASSES, SCHEMA_PREDICATES, is_builtin

_EMPTY = {NOTHING.term, OWL.bottomObjectProperty, OWL.bottomDataProperty}
_OF_LINKS = CHARACTERISTICS.keys() - {Op.REFLEXIVE}


def able_to_fire(asked: Collection[Form], others: Iterable[Form], used: Iterable[Term] | None) -> dict[Form, Affects]:
    """Those of the asked axioms that may matter to data with these classes and properties, or else to some class.

    `used` is None if it is not known what the data uses.
    """
    if not asked:
        return {}
    axioms = [*asked, *others]
    vocabulary = {name for name in names(axioms) if name.sort in (Sort.CLASS, Sort.PROPERTY)}
    stated = {name.term for name in vocabulary} if used is None else {*used, *SCHEMA_CLASSES, *SCHEMA_PREDICATES}
    of_data = {name for name in vocabulary if name.term in stated or is_builtin(name.term)}
    with_classes = _Filled(of_data | {name for name in vocabulary if name.sort == Sort.CLASS}, axioms)
    firing = [axiom for axiom in asked if not with_classes.is_local(axiom)]
    if not firing:
        return {}
    by_data = _Filled(of_data, axioms)
    # The instance of a class has no name, so no rule applies to it, unless an axiom ties it to a named individual.
    has_ties = any(map(_can_tie, axioms))
    return {
        axiom: "schema" if by_data.is_local(axiom) else "contradictions"
        for axiom in firing
        if axiom.op != Op.RULE or has_ties or not by_data.is_local(axiom)
    }


def _can_tie(axiom: Form) -> bool:
    ops = (tree.op for tree in subtrees(axiom) if isinstance(tree, Form))
    return any(op in (Op.ONE_OF, Op.HAS_VALUE) for op in ops) and any(n.sort == Sort.INDIVIDUAL for n in names([axiom]))


class _Filled:
    """The classes and properties that may have a member: the given ones, and all of each axiom that can then fire."""

    def __init__(self, given: set[Name], axioms: Collection[Form]) -> None:
        self._names = set(given)
        waiting: dict[Name, list[Form]] = defaultdict(list)
        for axiom in axioms:
            for name in set(names([axiom])) - given:
                waiting[name].append(axiom)
        pending = list({axiom for some in waiting.values() for axiom in some})
        while pending:
            if not self.is_local(axiom := pending.pop()):
                self._names.update(new := set(names([axiom])) - self._names)
                pending += (other for name in new for other in waiting[name])

    def is_local(self, axiom: Form) -> bool:
        """Whether the axiom is ⊥-local: a tautology once all other names are empty."""
        empty, full = self._is_empty, self._is_full
        match axiom:
            case Form(Op.SUBCLASS | Op.SUBPROPERTY | Op.DOMAIN | Op.RANGE as op, (sub, sup)):
                return empty(sub) or full(sup) or (sub == sup and op in (Op.SUBCLASS, Op.SUBPROPERTY))
            case Form(Op.EQUIVALENT_CLASS | Op.DEFINITION | Op.EQUIVALENT_PROPERTY | Op.INVERSE_OF as op, sides):
                return all(map(empty, sides)) or all(map(full, sides)) or (op != Op.INVERSE_OF and len(set(sides)) < 2)
            case Form(Op.DISJOINT | Op.DISJOINT_PROPERTY, members):
                return any(map(empty, members))
            case Form(Op.ALL_DISJOINT_CLASSES | Op.ALL_DISJOINT_PROPERTIES, (_, *members)):
                return sum(not empty(member) for member in members) < 2
            case Form(Op.DISJOINT_UNION, classes):
                return all(map(empty, classes))
            case Form(Op.CHAIN, (_, *premises)) | Form(Op.KEY, (*premises,)):
                return any(map(empty, premises))
            case Form(Op.NEGATIVE_LINK, (_, prop, _)):
                return empty(prop)
            case Form(Op.RULE, (Form(_, body), _)):
                return any(empty(atom.args[0]) for atom in body if isinstance(atom, Form))
            case Form(Op.TYPE, (_, cls)):
                return full(cls)
        return axiom.op in _OF_LINKS and empty(axiom.args[0])

    def _is_empty(self, tree: Tree) -> bool:
        match tree:
            case Name(Sort.CLASS | Sort.PROPERTY, term):
                return term in _EMPTY or tree not in self._names
            case Form(Op.AND | Op.SOME | Op.HAS_VALUE | Op.HAS_SELF | Op.INVERSE, parts):
                return any(map(self._is_empty, parts))
            case Form(Op.MIN | Op.EXACTLY, (Name(_, number), *parts)):
                return number != "0" and any(map(self._is_empty, parts))
            case Form(Op.OR, operands):
                return all(map(self._is_empty, operands))
            case Form(Op.NOT, (operand,)):
                return self._is_full(operand)
        return False

    def _is_full(self, tree: Tree) -> bool:
        match tree:
            case Form(Op.AND, operands):
                return all(map(self._is_full, operands))
            case Form(Op.OR, operands):
                return any(map(self._is_full, operands))
            case Form(Op.NOT, (operand,)):
                return self._is_empty(operand)
            case Form(Op.ALL, (prop, filler)):
                return self._is_empty(prop) or self._is_full(filler)
            case Form(Op.MIN, (Name(_, "0"), *_)):
                return True
            case Form(Op.MAX, (_, *parts)) | Form(Op.EXACTLY, (Name(_, "0"), *parts)):
                return any(map(self._is_empty, parts))
        return tree in (THING, ANY_LITERAL)
