"""The triple patterns that spell statements."""

from collections import Counter, deque
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from miner.owl.forms import (
    NARY_OPS,
    SYMMETRIC_OPS,
    Form,
    Name,
    Op,
    Sort,
    Tree,
    is_assertion,
    letter_of,
    names,
    subtrees,
)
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
from miner.patterns.sparql.syntax import among, sealed, sealed_in_blocks, spell
from miner.rdf.query_templates import render
from miner.rdf.sparql import string
from miner.rdf.terms import split_literal
from miner.rdf.vocabulary import FACETS, OTHER_DATATYPES, OWL, XSD

_PREDICATES = {op: predicate for op, (predicate, _, _) in BINARY.items()} | {
    Op.SAME: OWL.sameAs,
    Op.DIFFERENT: OWL.differentFrom,
}
_CLASHING = NARY_OPS | {Op.DISJOINT, Op.DISJOINT_PROPERTY, Op.DISJOINT_UNION, Op.DIFFERENT, Op.NEGATIVE_LINK}
_NESTING = OWL.terms("onProperty someValuesFrom allValuesFrom onClass onDataRange") | set(CONSTRUCTORS.values())
_INTO_PARTS = "|".join(["rdf:first", "rdf:rest", *map(spell, sorted(_NESTING))])
_PARTS = sorted({*_NESTING, *RESTRICTIONS.values(), *QUALIFIED.values(), *FACETS, OWL.onDatatype, OWL.inverseOf})


class Edge(NamedTuple):
    """A predicate and an object."""

    predicate: str
    object: str
    path: str | None = None
    """What is matched in place of the predicate. It is empty for an edge that is only constructed."""


class MemberList(NamedTuple):
    axiom: Form
    head: str
    expressions: list[str]
    """The variables of the members that are no names."""


def in_join_order(statements: Sequence[Form], known: Sequence[Name] = ()) -> list[Form]:
    """Start at a statement that can clash, which few are, and go on from what is bound.

    Jena joins in the order of the text, and this order also reads as an explanation.
    """
    rest = {statement: {name for name in names([statement]) if name.is_variable} for statement in statements}
    bound, ordered = set(known), []
    while rest:
        best = min(rest, key=lambda s: (bound.isdisjoint(rest[s]), bool(rest[s] - bound), s.op not in _CLASHING))
        bound |= rest.pop(best)
        ordered.append(best)
    return ordered


@lru_cache(maxsize=4096)
def _either_way(a: str, p: str, b: str, is_first: bool, is_one_of_many: bool) -> str:
    return render("pattern/either", a=a, p=p, b=b, is_first=is_first, is_one_of_many=is_one_of_many).rstrip()


class Triples:
    """Collects the lines of a WHERE clause and of a CONSTRUCT template, and the filters on their own nodes."""

    def __init__(self, statements: Sequence[Form], whole: bool) -> None:
        self.where: list[str] = []
        self.template: list[str] = []
        self.filters: list[str] = []
        self.subjects: set[str] = set()
        self.member_lists: list[MemberList] = []
        self._whole = whole  # whether every cell of a list needs a variable, to be constructed
        literals = Counter(name.term for name in names(statements) if name.sort == Sort.LITERAL and name.is_variable)
        self._shared = {term for term, places in literals.items() if places > 1}
        self._many_symmetric = sum(statement.op in SYMMETRIC_OPS for statement in statements) > 1
        axioms = (s for s in statements if s.op not in NARY_OPS and not is_assertion(s))
        self._nominals = {name.term for name in names(axioms) if name.sort == Sort.INDIVIDUAL}
        self._counts: Counter[str] = Counter()
        self._pending: deque[tuple[str, Form]] = deque()
        self._cells: list[tuple[str, str, str]] = []

    def add(self, statement: Form) -> None:
        op, args = statement
        if op == Op.LINK:
            x, p, y = map(self._term, args)
            self.describe(x, Edge(p, y))
        elif op in SYMMETRIC_OPS:
            self._symmetric(statement)
        elif op in _PREDICATES:
            a, b = map(self._term, args)
            self.describe(a, Edge("a" if op == Op.TYPE else spell(_PREDICATES[op]), b))
        elif op in CHARACTERISTICS:
            self.describe(self._term(args[0]), Edge("a", spell(CHARACTERISTICS[op])))
        elif op in LISTED:
            self.describe(self._term(args[0]), Edge(spell(LISTED[op][0]), self._list(args[1:])))
        elif op in NARY:
            self._nary(statement)
        elif op == Op.DEFINITION:
            assert isinstance(args[1], Form)
            self._expression(self._term(args[0]), args[1])
        elif op == Op.NEGATIVE_LINK:
            self._negative_link(*args)
        elif op == Op.RULE:
            self._rule(statement)
        else:
            raise ValueError(f"{op} is no statement")
        blanks = []
        while self._pending:
            node, expression = self._pending.popleft()
            self._expression(node, expression)
            if expression.op != Op.FACET and expression.op not in ATOMS:
                blanks.append(f"isBlank({node})")
        self.filters += sealed_in_blocks(blanks)
        for variable in self._variables_of(statement) if op == Op.RULE else ():
            self.describe(variable, Edge("a", "swrl:Variable"))

    def add_guard(self, p: str) -> None:
        """The property is one on which an ill-typed literal is a contradiction."""
        kind, target = self.fresh("kind"), self.fresh("range")
        self.where.append(
            f"{{ {p} a {kind} FILTER ({kind} = owl:DatatypeProperty) }} UNION {{ {p} rdfs:range {target} }}"
        )
        self.template.append(f"{p} a {kind} ; rdfs:range {target} .")

    def declare_property(self, p: str) -> None:
        """Construct whether its values are literals, which is what a cardinality without a qualifier then counts."""
        self.where.append(render("pattern/kind", p=p, datatypes=sorted(map(spell, OTHER_DATATYPES))).rstrip())
        self.template.append(f"{p} a {p}kind, {p}implied .")

    def require_data_property(self, p: str) -> None:
        self.describe(p, Edge("a", "owl:DatatypeProperty"))

    def declare_datatype(self, name: str, matched: bool) -> None:
        self.template.append(f"{name} a rdfs:Datatype .")
        if matched:
            self.where.append(self.template[-1])
            self.subjects.add(name)

    def take(self) -> tuple[list[str], list[str], list[str]]:
        """The triples, filters and template since the last call."""
        lines = self.where, self.filters, self.template
        self.where, self.filters, self.template = [], [], []
        return lines

    def fresh(self, stem: str) -> str:
        self._counts[stem] += 1
        return f"?{stem}{self._counts[stem]}"

    def describe(self, subject: str, *edges: Edge) -> None:
        matched = [f"{edge.path or edge.predicate} {self._with_twin(edge.object)}" for edge in edges if edge.path != ""]
        self.where.append(f"{subject} {' ; '.join(matched)} .")
        if self._whole:
            self.template.append(f"{subject} {' ; '.join(f'{edge.predicate} {edge.object}' for edge in edges)} .")
        if any(not edge.path for edge in edges):
            self.subjects.add(subject)
        cells, self._cells = self._cells, []
        for cell, first, rest in cells:
            self.describe(cell, Edge("rdf:first", first), Edge("rdf:rest", rest))

    def _with_twin(self, term: str) -> str:
        """Virtuoso joins 1, 1e0 and true as one literal. A twin shows what stands at each place of a shared one."""
        if term not in self._shared:
            return term
        twin = self.fresh(f"{term[1:]}at")
        if twin != (first := f"{term}at1"):
            is_alike = f'(LANG({twin}) != "" || DATATYPE({twin}) = DATATYPE({first}))'
            self.filters.append(sealed(f"sameTerm({first}, {term}) && sameTerm({twin}, {term}) && {is_alike}"))
        return f"{term}, {twin}"

    def _term(self, tree: Tree) -> str:
        if isinstance(tree, Name):
            return spell(tree.term)
        if tree.op == Op.ATOMS:
            return self._list(tree.args)
        if tree.op == Op.VARIABLE:
            return f"?rule{self._counts['rule']}{letter_of(tree)}"
        node = self.fresh("facet" if tree.op == Op.FACET else "atom" if tree.op in ATOMS else "e")
        self._pending.append((node, tree))
        return node

    def _list(self, members: Sequence[Tree]) -> str:
        terms = [self._term(member) for member in members]
        if terms and not self._whole and not any(term in self._shared for term in terms):
            return f"({' '.join(terms)})"
        cells = [*(self.fresh("cell") for _ in terms), "rdf:nil"]
        self._cells += [(cell, term, rest) for term, (cell, rest) in zip(terms, pairwise(cells), strict=True)]
        return cells[0]

    def _expression(self, node: str, expression: Form) -> None:
        op, args = expression
        kind = Edge("a", "rdfs:Datatype" if is_data_range(expression) else "owl:Class", "")
        if op == Op.INVERSE:
            self.describe(node, Edge("owl:inverseOf", self._term(args[0])))
        elif op == Op.FACET:
            self._facet(node, *names(args))
        elif op in ATOMS:
            self._atom(node, expression)
        elif op == Op.RESTRICTED:
            base = Edge("owl:onDatatype", self._term(args[0]))
            self.describe(node, kind, base, Edge("owl:withRestrictions", self._list(args[1:])))
        elif op in CONSTRUCTORS:
            operand = self._term(args[0]) if op in (Op.NOT, Op.DATA_NOT) else self._list(args)
            self.describe(node, kind, Edge(spell(CONSTRUCTORS[op]), operand))
        else:
            on_property = Edge("owl:onProperty", self._term(args[op in QUALIFIED]))
            self.describe(node, Edge("a", "owl:Restriction", ""), on_property, *self._constraint(node, expression))

    def _constraint(self, node: str, restriction: Form) -> list[Edge]:
        op, args = restriction
        if op == Op.HAS_SELF:
            flag = self.fresh("self")
            self.filters.append(f'FILTER (STR({flag}) IN ("true", "1"))')
            return [Edge("owl:hasSelf", flag)]
        if op not in QUALIFIED:
            return [Edge(spell(RESTRICTIONS[op]), self._term(args[1]))]
        number, size = self.fresh("number"), int(next(names(args)).term)
        self.filters.append(f'FILTER REGEX(STR({number}), "^ *[+]?0*{size} *$")')
        if len(args) == 2:
            self.filters.append(f"FILTER NOT EXISTS {{ {node} owl:onClass|owl:onDataRange [] }}")
            return [Edge(spell(RESTRICTIONS[op]), number)]
        qualifier = "owl:onDataRange" if is_data_range(args[2]) else "owl:onClass"
        return [Edge(spell(QUALIFIED[op]), number), Edge(qualifier, self._term(args[2]), "owl:onClass|owl:onDataRange")]

    def _facet(self, node: str, facet: Name, limit: Name) -> None:
        text, datatype, _ = split_literal(limit.term)
        if datatype == XSD.string:  # Virtuoso tells "a" from "a"^^xsd:string
            value = self.fresh("text")
            self.filters.append(f"FILTER (STR({value}) = {string(text)})")
        else:
            value = spell(limit.term)
        self.describe(node, Edge(spell(facet.term), value))

    def _rule(self, rule: Form) -> None:
        """Its variables match different ones of the graph's, and its individuals none."""
        node, (body, head) = self.fresh("rule"), map(self._term, rule.args)
        self.describe(node, Edge("a", "swrl:Imp"), Edge("swrl:body", body), Edge("swrl:head", head))
        self.filters += sealed_in_blocks([f"{a} != {b}" for a, b in combinations(self._variables_of(rule), 2)])
        individuals = sorted({spell(name.term) for name in names([rule]) if name.sort == Sort.INDIVIDUAL})
        self.filters += (f"FILTER NOT EXISTS {{ {x} a swrl:Variable }}" for x in individuals)

    def _variables_of(self, rule: Form) -> list[str]:
        return sorted({self._term(tree) for tree in subtrees(rule) if tree[0] == Op.VARIABLE})

    def _atom(self, node: str, atom: Form) -> None:
        (cls, places), args = ATOMS[atom.op], atom.args
        parts = [self._term(args[0]), self._list(args[1:])] if atom.op == Op.BUILTIN_ATOM else map(self._term, args)
        edges = [Edge(spell(predicate), part) for (predicate, _), part in zip(places, parts, strict=True)]
        self.describe(node, Edge("a", spell(cls)), *edges)
        if atom.op == Op.BUILTIN_ATOM:  # A number is compared across datatypes, and is a constant of the pattern.
            self.filters += (f"FILTER (!isNumeric({v.term}))" for v in names(args) if v.is_variable)

    def _symmetric(self, statement: Form) -> None:
        # A blank subject of owl:inverseOf would be read back as an expression, so a name goes first.
        a, b = map(self._term, sorted(statement.args, key=lambda arg: isinstance(arg, Form)))
        predicate = spell(_PREDICATES[statement.op])
        self.describe(a, Edge(predicate, b, None if a == b else f"{predicate}|^{predicate}"))
        is_first = len(self.where) == 1
        if a != b and "?" in (a[0], b[0]) and (is_first or self._many_symmetric):
            self.where[-1] = _either_way(a, predicate, b, is_first, self._many_symmetric)

    def _negative_link(self, x: Tree, p: Tree, y: Tree) -> None:
        self.describe(
            self.fresh("denial"),
            Edge("a", "owl:NegativePropertyAssertion", ""),
            Edge("owl:sourceIndividual", self._term(x)),
            Edge("owl:assertionProperty", self._term(p)),
            Edge(
                "owl:targetValue" if is_data_range(y) else "owl:targetIndividual",
                self._term(y),
                "owl:targetIndividual|owl:targetValue",
            ),
        )

    def _nary(self, axiom: Form) -> None:
        node, *members = map(self._term, axiom.args)
        predicate, head = self.fresh("members"), self.fresh("list")
        self.describe(node, Edge("a", spell(NARY[axiom.op][0])), Edge(predicate, head))
        if axiom.op == Op.ALL_DIFFERENT:  # owl:distinctMembers needs no type to say what it means
            untyped = f"{node} owl:distinctMembers {head} ; {predicate} {head} FILTER NOT EXISTS {{ {node} a [] }}"
            self.where[-1] = f"{{ {self.where[-1].removesuffix(' .')} }}\nUNION {{ {untyped} }}"
        self.filters.append(f"FILTER ({predicate} IN (owl:members, owl:distinctMembers))")
        for member in members:
            if member in self._nominals:  # Virtuoso may lose the rows of a path that it joins at both ends.
                self.filters.append(f"FILTER EXISTS {{ {head} rdf:rest*/rdf:first {member} }}")
            else:
                self.where.append(f"{head} rdf:rest*/rdf:first {member} .")
        # One node that carries two expressions is not two members.
        expressions = [term for term, arg in zip(members, axiom.args[1:], strict=True) if isinstance(arg, Form)]
        self.filters += sealed_in_blocks([f"{a} != {b}" for a, b in combinations(expressions, 2)])
        self.member_lists.append(MemberList(axiom, head, expressions))
        if self._whole:
            self._whole_list(head, has_expressions=axiom.op != Op.ALL_DIFFERENT)

    def _whole_list(self, head: str, has_expressions: bool) -> None:
        """All cells, and the expressions of the members that the pattern leaves out."""
        node, part, value = self.fresh("node"), self.fresh("part"), self.fresh("value")
        self.where.append(f"{head} {f'({_INTO_PARTS})' if has_expressions else 'rdf:rest'}* {node} .")
        self.describe(node, Edge(part, value))
        of_cell = f"{part} IN (rdf:first, rdf:rest)"
        of_expression = f"(isBlank({node}) && {among(part, _PARTS)})"
        self.filters.append(sealed(f"{of_cell}\n  || {of_expression}" if has_expressions else of_cell))
