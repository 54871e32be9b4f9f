"""A cheap key that assertions share if they are the same but for the names of their individuals."""

from collections.abc import Container, Hashable, Iterable

from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import RDF
from miner.reasoning.value_cases import literal_key
from miner.relevance.cells import Cells


def outline(triples: Iterable[Triple], constants: Container[Term], cells: Cells) -> Hashable:
    """Terms are numbered as they occur, but for the `constants`. A literal keeps its cell, and which others it equals.

    >>> outline([("<x>", RDF.type, "<A>"), ("<y>", "<p>", "<x>")], (), Cells((), frozenset()))[1]
    (1, '<p>', 0)
    """
    numbers: dict[Hashable, int] = {}

    def numbered(term: Term, prop: Term) -> Hashable:
        number = term if term in constants else numbers.setdefault(term, len(numbers))
        if is_literal(term):
            return number, cells.of(prop, term), numbers.setdefault(literal_key(term), len(numbers))
        return number

    return tuple([(numbered(s, p), p, o if p == RDF.type else numbered(o, p)) for s, p, o in triples])
