"""Read class, data and property expressions from the nodes that carry them."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from miner.owl.forms import Form, Name, Op, Sort, Tree
from miner.owl.mapping import CONSTRUCTORS, QUALIFIED, RESTRICTIONS
from miner.owl.schema_graph import SchemaGraph, Unreadable
from miner.rdf.terms import Term, Triple, is_blank, is_literal, split_literal
from miner.rdf.vocabulary import FACETS, OWL, RDF, RDFS

MAX_DEPTH = 50
MAX_GROWTH = 10_000
"""By how many nodes a tree may outgrow its triples, which it does only where it uses a blank node more than once."""

_CONSTRUCTOR_OPS = {predicate: op for op, predicate in CONSTRUCTORS.items()}
_RESTRICTION_OPS = {predicate: op for op, predicate in (*RESTRICTIONS.items(), *QUALIFIED.items())}
_QUALIFIERS = OWL.terms("onClass onDataRange")
_RESTRICTION_PARTS = frozenset({*_RESTRICTION_OPS, *_QUALIFIERS, OWL.onProperty, OWL.onProperties})
_EXPRESSION_PARTS = frozenset({*_RESTRICTION_PARTS, *_CONSTRUCTOR_OPS, OWL.onDatatype})
_EXPRESSION_CLASSES = (OWL.Class, OWL.Restriction, OWL.DataRange, RDFS.Datatype)
_TOO_DEEP = f"expressions are nested more than {MAX_DEPTH} deep"
_CARDINALITY = re.compile(r"\s*\+?0*([0-9]{1,18})\s*")


class Spelled(NamedTuple):
    """A tree with its triples. Its size and depth are kept, since a tree with shared parts can be too big to walk."""

    tree: Tree
    triples: frozenset[Triple] = frozenset()
    size: int = 1
    depth: int = 0


def combined(op: Op, parts: Sequence[Spelled], triples: Iterable[Triple]) -> Spelled:
    trees, spellings, sizes, depths = zip(*parts, strict=True) if parts else ((), (), (), ())
    spelling, size, depth = frozenset(triples).union(*spellings), 1 + sum(sizes), 1 + max(depths, default=0)
    if depth > MAX_DEPTH:
        raise Unreadable(_TOO_DEEP)
    if size > len(spelling) + MAX_GROWTH:
        raise Unreadable(f"shared blank nodes unfold into more than {MAX_GROWTH:,} expressions")
    return Spelled(Form(op, trees), spelling, size, depth)


class Expressions:
    def __init__(self, graph: SchemaGraph) -> None:
        self._graph = graph
        self._known: dict[tuple[Sort, Term], Spelled] = {}
        self._enclosing: set[Term] = set()

    def read(self, sort: Sort, term: Term) -> Spelled:
        """What the term means where this sort is expected. CLASS admits data ranges, and INDIVIDUAL literals."""
        if (sort, term) not in self._known:
            self._known[sort, term] = self._read(sort, term)
        return self._known[sort, term]

    def read_list(self, sort: Sort, head: Term) -> tuple[list[Spelled], list[Triple]]:
        members, triples = self._graph.members(head)
        return [self.read(sort, member) for member in members], triples

    def has_expression(self, node: Term) -> bool:
        """Whether the node carries a class expression or a data range, or a part of one."""
        return not _EXPRESSION_PARTS.isdisjoint(self._graph.nodes.get(node, ()))

    def heads(self, node: Term) -> Iterator[Triple]:
        """One triple for each expression on the node. A restriction, however malformed, counts once."""
        parts = self._graph.nodes.get(node, {})
        for predicate in sorted(parts.keys() & _CONSTRUCTOR_OPS.keys()):
            yield from ((node, predicate, obj) for obj in sorted(parts[predicate]))
        if restriction := parts.keys() & _RESTRICTION_PARTS:
            yield node, min(restriction), min(parts[min(restriction)])
        if OWL.onDatatype in parts and OWL.withRestrictions not in parts:
            yield node, OWL.onDatatype, min(parts[OWL.onDatatype])

    def expression(self, head: Triple) -> Spelled:
        """The expression that one of `heads` stands for."""
        node, predicate, obj = head
        triples = [(node, RDF.type, cls) for cls in _EXPRESSION_CLASSES if node in self._graph.instances[cls]]
        if predicate in _RESTRICTION_PARTS:
            return self._restriction(node, triples)
        triples.append(head)
        op = _CONSTRUCTOR_OPS.get(predicate)
        if op in (Op.NOT, Op.DATA_NOT):
            return combined(op, [self.read(Sort.CLASS, obj)], triples)
        if op in (Op.AND, Op.OR, Op.ONE_OF):
            members, cells = self.read_list(Sort.INDIVIDUAL if op == Op.ONE_OF else Sort.CLASS, obj)
            return combined(op, members, triples + cells)
        return self._restricted_datatype(node, triples)

    def _read(self, sort: Sort, term: Term) -> Spelled:
        if sort == Sort.INDIVIDUAL:
            return Spelled(Name(Sort.LITERAL if is_literal(term) else sort, term))
        if is_literal(term):
            raise Unreadable(f"a literal stands where a {sort} is expected")
        parts = self._graph.nodes.get(term, {}) if is_blank(term) else {}
        if RDF.first in parts and not self.has_expression(term):
            raise Unreadable(f"a list stands where a {sort} is expected")
        if sort == Sort.PROPERTY:
            return self._property(term)
        if self._graph.inverted(term) and not self.has_expression(term):
            raise Unreadable("an inverse property stands where a class is expected")
        if not FACETS.isdisjoint(parts):
            raise Unreadable("a facet stands outside the list of owl:withRestrictions")
        if is_blank(term) and (self.has_expression(term) or term in self._graph.instances[OWL.Restriction]):
            return self._anonymous(term)
        return Spelled(Name(Sort.DATATYPE if self._graph.is_data_range(term) else sort, term))

    def _property(self, term: Term) -> Spelled:
        if is_blank(term) and self.has_expression(term):
            raise Unreadable("a class expression stands where a property is expected")
        if inverse := self._graph.inverted(term):
            return combined(Op.INVERSE, [self.read(Sort.PROPERTY, inverse)], [(term, OWL.inverseOf, inverse)])
        return Spelled(Name(Sort.PROPERTY, term))

    def _anonymous(self, node: Term) -> Spelled:
        heads = list(self.heads(node))
        if len(heads) != 1:
            raise Unreadable("a blank node carries several expressions" if heads else "a restriction is empty")
        if node in self._enclosing:
            raise Unreadable("an expression contains itself")
        if len(self._enclosing) >= MAX_DEPTH:
            raise Unreadable(_TOO_DEEP)
        self._enclosing.add(node)
        try:
            return self.expression(heads[0])
        finally:
            self._enclosing.remove(node)

    def _restriction(self, node: Term, triples: list[Triple]) -> Spelled:
        if self._graph.objects(node, OWL.onProperties):
            raise Unreadable("restrictions on several properties (owl:onProperties) are not supported")
        on_property = self.only(node, [OWL.onProperty], "a restriction needs exactly one owl:onProperty")
        constraint = self.only(node, _RESTRICTION_OPS, "a restriction needs exactly one filler, value or cardinality")
        triples += on_property, constraint
        _, predicate, obj = constraint
        op, parts = _RESTRICTION_OPS[predicate], [self.read(Sort.PROPERTY, on_property[2])]
        if op in QUALIFIED:
            parts.insert(0, _cardinality(obj))
        elif op != Op.HAS_SELF:
            parts.append(self.read(Sort.INDIVIDUAL if op == Op.HAS_VALUE else Sort.CLASS, obj))
        elif not is_literal(obj) or split_literal(obj).text not in ("true", "1"):
            raise Unreadable("owl:hasSelf has a value other than true")
        if predicate in QUALIFIED.values():
            qualifier = self.only(node, _QUALIFIERS, "a qualified cardinality needs one owl:onClass or owl:onDataRange")
            triples.append(qualifier)
            parts.append(self.read(Sort.CLASS, qualifier[2]))
        elif op in QUALIFIED and not _QUALIFIERS.isdisjoint(self._graph.nodes[node]):
            raise Unreadable("owl:onClass or owl:onDataRange stands beside a cardinality that is not qualified")
        return combined(op, parts, triples)

    def _restricted_datatype(self, node: Term, triples: list[Triple]) -> Spelled:
        need = "a restricted datatype needs one owl:onDatatype and one owl:withRestrictions"
        base = self.only(node, [OWL.onDatatype], need)
        members, cells = self._graph.members(self.only(node, [OWL.withRestrictions], need)[2])
        datatype = self.read(Sort.CLASS, base[2])
        if not isinstance(datatype.tree, Name) or datatype.tree.sort != Sort.DATATYPE:
            raise Unreadable("owl:onDatatype names no datatype")
        return combined(Op.RESTRICTED, [datatype, *map(self._facet, members)], [*triples, base, *cells])

    def _facet(self, node: Term) -> Spelled:
        need = "a member of owl:withRestrictions needs exactly one known facet, with a literal"
        _, facet, value = triple = self.only(node, FACETS, need)
        if not is_literal(value):
            raise Unreadable(need)
        return combined(Op.FACET, [Spelled(Name(Sort.CONSTANT, term)) for term in (facet, value)], [triple])

    def only(self, node: Term, predicates: Container[Term], otherwise: str) -> Triple:
        """The node's one triple with any of these predicates."""
        parts = self._graph.nodes.get(node, {})
        found = [(node, predicate, obj) for predicate in parts if predicate in predicates for obj in parts[predicate]]
        if len(found) != 1:
            raise Unreadable(otherwise)
        return found[0]


def _cardinality(term: Term) -> Spelled:
    match = _CARDINALITY.fullmatch(split_literal(term).text) if is_literal(term) else None
    if not match:
        raise Unreadable("a cardinality is not a non-negative integer of at most 18 digits")
    return Spelled(Name(Sort.CONSTANT, match[1]))
