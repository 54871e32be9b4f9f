"""The terms and statements that the site shows, each spelled once and then referred to by number."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.catalogue.model import Graph
from miner.owl.forms import NARY_OPS, Form, Name, Op, Sort, Tree, names
from miner.owl.text import describe
from miner.patterns.order import CLASHING_OPS
from miner.rdf.labelled import LONGEST_LABEL, says_more
from miner.rdf.prefixes import Prefixes
from miner.rdf.printable import printable
from miner.rdf.terms import Term, bare, is_iri

MARK = "\x01"
"""In a text, the number of a term stands between two of these."""

_WEB_ADDRESS = re.compile(r"https?://[^\s<>\"]+", re.IGNORECASE)
_MAX_NODE = 300
_ARROWS = {
    Op.TYPE: "a",
    Op.SUBCLASS: "subClassOf",
    Op.SUBPROPERTY: "subPropertyOf",
    Op.DOMAIN: "domain",
    Op.RANGE: "range",
    Op.DEFINITION: "definedAs",
}
_BOTH_WAYS = {
    Op.EQUIVALENT_CLASS: "equivalentTo",
    Op.EQUIVALENT_PROPERTY: "equivalentProperty",
    Op.INVERSE_OF: "inverseOf",
    Op.SAME: "sameAs",
    Op.SAME_VALUE: "same value",
}
_CLASHES = {
    Op.DISJOINT: "disjointWith",
    Op.DISJOINT_PROPERTY: "disjoint",
    Op.DIFFERENT: "differentFrom",
    Op.OTHER_VALUE: "other value",
    Op.ALL_DISJOINT_CLASSES: "all disjoint",
    Op.ALL_DISJOINT_PROPERTIES: "all disjoint",
    Op.ALL_DIFFERENT: "all different",
}
_ALARMS = CLASHING_OPS | {Op.ILL_TYPED, Op.OUTSIDE}


class Shown(NamedTuple):
    short: str
    address: str
    """Empty unless the term is an http(s) IRI."""
    label: str
    beside: bool
    """Whether the label says more than the name, and so stands beside it."""


class Edge(NamedTuple):
    """A piece of a diagram. A node is its kind, a colon and its text; the label of a link is its property's node."""

    style: str
    start: str
    label: str
    end: str


class Tables:
    def __init__(self) -> None:
        self.terms: list[Shown] = []
        self.statements: list[tuple[str, list[Edge]]] = []


class Speller:
    """Adds to the tables, with the prefixes and labels of one graph."""

    def __init__(self, tables: Tables, graph: Graph | None = None) -> None:
        self._tables = tables
        self._prefixes = Prefixes(graph.prefixes if graph else {})
        self._labels = graph.labels if graph else {}
        self._terms: dict[Term, str] = {}
        self._texts: dict[Tree, str] = {}
        self._statements: dict[Form, int] = {}

    def term(self, term: Term) -> str:
        if (text := self._terms.get(term)) is None:
            is_address = is_iri(term) and term.isprintable() and _WEB_ADDRESS.fullmatch(bare(term))
            short, label = self._prefixes.short(term), printable(self._labels.get(term, ""))[:LONGEST_LABEL]
            text = self._terms[term] = f"{MARK}{len(self._tables.terms)}{MARK}"
            self._tables.terms.append(Shown(short, bare(term) if is_address else "", label, says_more(label, short)))
        return text

    def text(self, tree: Tree) -> str:
        if (text := self._texts.get(tree)) is None:
            text = self._texts[tree] = describe(tree, self.term)
        return text

    def numbers(self, statements: Iterable[Form]) -> list[int]:
        return [self._number(statement) for statement in statements]

    def node(self, tree: Tree) -> str:
        return f"{tree.sort if isinstance(tree, Name) else 'expression'}:{self._brief(tree)}"

    def _brief(self, tree: Tree) -> str:
        """Each edge repeats the text of its node, and a long list has an edge for each member."""
        text = self.text(tree)
        if len(text) <= _MAX_NODE:
            return text
        count = sum(name.sort != Sort.NODE for name in names([tree]))
        return f"{text[:_MAX_NODE].rpartition(' ')[0]} … ({count:,} names)"

    def _number(self, statement: Form) -> int:
        if (number := self._statements.get(statement)) is None:
            number = self._statements[statement] = len(self._tables.statements)
            self._tables.statements.append((self.text(statement), list(self._edges(statement))))
        return number

    def _edges(self, statement: Form) -> Iterator[Edge]:
        op, args = statement.op, statement.args[statement.op in NARY_OPS :]
        if op == Op.LINK:
            yield Edge("link", *map(self.node, args))
        elif len(args) == 2 and (label := _ARROWS.get(op) or _BOTH_WAYS.get(op) or _CLASHES.get(op)):
            style = "arrow" if op in _ARROWS else "both" if op in _BOTH_WAYS else "clash"
            yield Edge(style, self.node(args[0]), label, self.node(args[1]))
            for expression in (arg for arg in args if isinstance(arg, Form)):
                yield from self._parts(self.node(expression), expression.args)
        elif op in NARY_OPS:
            axiom = f"alarm:{self._brief(statement)}"
            yield from (Edge("member", axiom, _CLASHES[op], self.node(member)) for member in args)
        else:
            yield from self._parts(f"{'alarm' if op in _ALARMS else 'note'}:{self._brief(statement)}", args)

    def _parts(self, whole: str, args: Iterable[Tree]) -> Iterator[Edge]:
        parts = dict.fromkeys(name for name in names(args) if name.sort != Sort.CONSTANT)
        return (Edge("part", whole, "", self.node(name)) for name in parts)
