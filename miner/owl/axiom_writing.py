"""Spell axioms and assertions as triples."""

from collections.abc import Iterable, Sequence
from itertools import count

from miner.owl.forms import Form, Name, Op, Sort, Tree, assertion_triple, is_assertion, letter_of, names
from miner.owl.mapping import (
    ATOMS,
    BINARY,
    CHARACTERISTICS,
    CONSTRUCTORS,
    LISTED,
    NARY,
    QUALIFIED,
    RESTRICTIONS,
    is_data_range,
)
from miner.rdf.terms import Term, Triple, is_blank, literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, SWRL, XSD, is_builtin_datatype


def to_triples(statements: Iterable[Form]) -> list[Triple]:
    """Triples from which `read_schema` and `assertion_form` give the statements back.

    The blank nodes of expressions and lists differ from all that the statements name.
    """
    statements = list(statements)
    writer = _Writer(taken={name.term for name in names(statements)})
    for statement in statements:
        writer.statement(statement)
    for name in names(statements):
        if name.sort == Sort.DATATYPE and not is_builtin_datatype(name.term):
            writer.add(name.term, RDF.type, RDFS.Datatype)
    return list(writer.triples)


class _Writer:
    def __init__(self, taken: set[Term]) -> None:
        self.triples: dict[Triple, None] = {}
        self._blank_nodes = (node for n in count() if (node := f"_:n{n}") not in taken)

    def add(self, subject: Term, predicate: Term, obj: Term) -> None:
        self.triples[subject, predicate, obj] = None

    def statement(self, statement: Form) -> None:
        op, (first, *rest) = statement
        if is_assertion(statement):
            self.add(*assertion_triple(statement))
        elif op == Op.INVERSE_OF:
            self._inverse_of(first, rest[0])
        elif op in BINARY:
            self.add(self._term(first), BINARY[op][0], self._term(rest[0]))
        elif op in LISTED:
            self.add(self._term(first), LISTED[op][0], self._list(rest))
        elif op in CHARACTERISTICS:
            self.add(self._term(first), RDF.type, CHARACTERISTICS[op])
        elif op in NARY:
            self.add(self._term(first), RDF.type, NARY[op][0])
            self.add(self._term(first), OWL.members, self._list(rest))
        elif op == Op.DEFINITION and isinstance(rest[0], Form):
            self._expression(self._term(first), rest[0])
        elif op == Op.NEGATIVE_LINK:
            self._negative_link(first, *rest)
        elif op == Op.RULE:
            self.add(node := next(self._blank_nodes), RDF.type, SWRL.Imp)
            self.add(node, SWRL.body, self._term(first))
            self.add(node, SWRL.head, self._term(rest[0]))
        else:
            raise ValueError(f"not an axiom or an assertion: {statement}")

    def _inverse_of(self, one: Tree, other: Tree) -> None:
        """A blank subject could be read as an inverse expression, but not where the mirror is stated too."""
        p, q = map(
            self._term, sorted((one, other), key=lambda tree: 2 if isinstance(tree, Form) else is_blank(tree.term))
        )
        self.add(p, OWL.inverseOf, q)
        if is_blank(p) and isinstance(one, Name) and isinstance(other, Name):
            self.add(q, OWL.inverseOf, p)

    def _negative_link(self, source: Tree, prop: Tree, target: Tree) -> None:
        node = next(self._blank_nodes)
        self.add(node, RDF.type, OWL.NegativePropertyAssertion)
        self.add(node, OWL.sourceIndividual, self._term(source))
        self.add(node, OWL.assertionProperty, self._term(prop))
        self.add(node, OWL.targetValue if is_data_range(target) else OWL.targetIndividual, self._term(target))

    def _term(self, tree: Tree) -> Term:
        if isinstance(tree, Name):
            return tree.term
        if tree.op == Op.ATOMS:
            return self._list(tree.args, SWRL.AtomList)
        if tree.op == Op.VARIABLE:
            self.add(node := f"<urn:miner:variable#{letter_of(tree)}>", RDF.type, SWRL.Variable)
            return node
        node = next(self._blank_nodes)
        self._expression(node, tree)
        return node

    def _list(self, members: Sequence[Tree], cls: Term | None = None) -> Term:
        cells = [*(next(self._blank_nodes) for _ in members), RDF.nil]
        for position, member in enumerate(members):
            if cls:
                self.add(cells[position], RDF.type, cls)
            self.add(cells[position], RDF.first, self._term(member))
            self.add(cells[position], RDF.rest, cells[position + 1])
        return cells[0]

    def _expression(self, node: Term, expression: Form) -> None:
        op, args = expression
        if op == Op.INVERSE:
            self.add(node, OWL.inverseOf, self._term(args[0]))
        elif op == Op.FACET:
            self.add(node, *map(self._term, args))
        elif op in ATOMS:
            cls, places = ATOMS[op]
            parts = [self._term(args[0]), self._list(args[1:])] if op == Op.BUILTIN_ATOM else map(self._term, args)
            self.add(node, RDF.type, cls)
            for (predicate, _), part in zip(places, parts, strict=True):
                self.add(node, predicate, part)
        elif op in RESTRICTIONS:
            self._restriction(node, expression)
        else:
            self.add(node, RDF.type, RDFS.Datatype if is_data_range(expression) else OWL.Class)
            if op == Op.RESTRICTED:
                self.add(node, OWL.onDatatype, self._term(args[0]))
                args = args[1:]
            self.add(node, CONSTRUCTORS[op], self._term(args[0]) if op in (Op.NOT, Op.DATA_NOT) else self._list(args))

    def _restriction(self, node: Term, restriction: Form) -> None:
        op, args = restriction
        self.add(node, RDF.type, OWL.Restriction)
        self.add(node, OWL.onProperty, self._term(args[1] if op in QUALIFIED else args[0]))
        if op == Op.HAS_SELF:
            self.add(node, OWL.hasSelf, literal("true", XSD.boolean))
        elif op not in QUALIFIED:
            self.add(node, RESTRICTIONS[op], self._term(args[1]))
        else:
            number, _, *qualifiers = args
            predicate = QUALIFIED[op] if qualifiers else RESTRICTIONS[op]
            self.add(node, predicate, literal(self._term(number), XSD.nonNegativeInteger))
            for qualifier in qualifiers:
                self.add(node, OWL.onDataRange if is_data_range(qualifier) else OWL.onClass, self._term(qualifier))
