"""Reasons to think that one individual was written for another: a similar name, and classes that fit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from urllib.parse import unquote

import networkx as nx
import pyarrow.compute as pc

from miner.mining.context import Context
from miner.mining.labels import LABEL_KINDS
from miner.owl.forms import Form, Name, Op, Sort
from miner.rdf import sparql
from miner.rdf.terms import Term, bare, is_iri, split_literal
from miner.rdf.vocabulary import OWL
from miner.sources import Source
from miner.sources.protocol import Kind, Side, scan_triples

_QUALIFIER = re.compile(r"[ _]*\([^()]*\)$|,[ _].*")
_MIN_LETTERS = 3
_MAX_NAMESAKES = 20


def plain_name(text: str) -> str:
    """A name less its qualifier, case, accents and punctuation; or "" if it is too short to mean anything.

    >>> plain_name("São_Paulo_(state)") == plain_name("Sao Paulo, Brazil")
    True
    """
    name = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", _QUALIFIER.sub("", text)))).casefold()
    return name if sum(map(str.isalpha, name)) >= _MIN_LETTERS else ""


class Evidence:
    def __init__(self, source: Source, context: Context) -> None:
        self._source, self._context = source, context
        self._implied: dict[Kind, frozenset[Term]] = {}

    def namesakes(self, individual: Term) -> list[Term]:
        """The other individuals that have one of its names, the least qualified first."""
        found = {other for holders in self._name_groups.get(individual, ()) for other in holders[: _MAX_NAMESAKES + 1]}
        return [x for x in sorted(found - {individual}, key=_brevity)[:_MAX_NAMESAKES] if sparql.is_writable(x)]

    def fits_better(self, kind: Kind, candidate: Collection[Kind], holder: Collection[Kind]) -> bool:
        """Whether the `candidate` kinds already imply every class that an assertion of this kind implies.

        If the stated classes of the present `holder` say so too, nothing suggests that the two were confused.
        """
        wanted = self._classes([kind])
        if not wanted:
            return kind in candidate
        return wanted <= self._classes(candidate) and not wanted <= self._classes(k for k in holder if not k.side)

    def _classes(self, kinds: Iterable[Kind]) -> set[Term]:
        """The named classes that these kinds of assertion imply through domains, ranges and hierarchies."""
        classes: set[Term] = set()
        for kind in kinds:
            if kind not in self._implied:
                start = kind._replace(side=Side.OUT) if kind.side in (Side.SELF, Side.VALUE) else kind
                above = {start, *(nx.descendants(self._hierarchy, start) if start in self._hierarchy else ())}
                self._implied[kind] = frozenset(term for side, term in above if side == Side.CLASS) - {OWL.Thing}
            classes |= self._implied[kind]
        return classes

    @cached_property
    def _hierarchy(self) -> "nx.DiGraph[Kind]":
        graph: nx.DiGraph[Kind] = nx.DiGraph()
        both_ways = (Op.EQUIVALENT_CLASS, Op.EQUIVALENT_PROPERTY, Op.INVERSE_OF)
        sides = {
            **dict.fromkeys((Op.SUBCLASS, Op.EQUIVALENT_CLASS), ((Side.CLASS, Side.CLASS),)),
            **dict.fromkeys((Op.SUBPROPERTY, Op.EQUIVALENT_PROPERTY), ((Side.OUT, Side.OUT), (Side.IN, Side.IN))),
            Op.INVERSE_OF: ((Side.OUT, Side.IN), (Side.IN, Side.OUT)),
            Op.DOMAIN: ((Side.OUT, Side.CLASS),),
            Op.RANGE: ((Side.IN, Side.CLASS),),
        }
        for axiom in self._context.schema.axioms:
            match axiom:
                case Form(op, (Name(_, lower), Name(Sort.CLASS | Sort.PROPERTY, upper))) if op in sides:
                    edges = [(Kind(one, lower), Kind(other, upper)) for one, other in sides[op]]
                    graph.add_edges_from(edges + [(b, a) for a, b in edges if op in both_ways])
        return graph

    @cached_property
    def _name_groups(self) -> dict[Term, list[list[Term]]]:
        """For each individual that shares a name, all who have that name."""
        self._context.options.progress("Indexing names", 0, None)
        individuals: set[Term] = set()
        kinds = self._context.relevance.kinds
        for rows in self._source.scan(kinds) if kinds else ():
            for column in ("subject", "object"):
                individuals.update(filter(is_iri, pc.unique(rows[column]).to_pylist()))
        individuals -= {kind.term for kind in kinds if kind.side == Side.CLASS}

        holders: dict[str, set[Term]] = defaultdict(set)
        for individual in individuals:
            holders[plain_name(unquote(re.split("[/#]", bare(individual).rstrip("/#"))[-1]))].add(individual)
        for individual, _, label in scan_triples(self._source, LABEL_KINDS):
            if individual in individuals:
                holders[plain_name(split_literal(label).text)].add(individual)
        groups: dict[Term, list[list[Term]]] = defaultdict(list)
        for name, terms in holders.items():
            if name and len(terms) > 1:
                ordered = sorted(terms, key=_brevity)
                for term in ordered:
                    groups[term].append(ordered)
        return groups


def _brevity(term: Term) -> tuple[int, Term]:
    return len(term), term
