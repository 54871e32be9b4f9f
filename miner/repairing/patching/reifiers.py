"""Finding the nodes that stand for a triple, so that something can be said about it.

    _:r owl:annotatedSource :s ; owl:annotatedProperty :p ; owl:annotatedTarget :o .    OWL 2
    _:r rdf:subject :s ; rdf:predicate :p ; rdf:object :o .                             RDF 1.1
    _:r rdf:reifies <<( :s :p :o )>> .                                                  RDF 1.2

Each of these nodes is a *reifier* here, whatever class it has, and the triples shown are its *pointers*.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from miner.rdf.terms import Term, Triple, is_triple_term, split_triple_term, triple_term
from miner.rdf.vocabulary import OWL, RDF
from miner.sources import Source
from miner.sources.protocol import Kind, Side, scan_triples

_VOCABULARIES = (
    (OWL.annotatedSource, OWL.annotatedProperty, OWL.annotatedTarget),
    (OWL.subject, OWL.predicate, OWL.object),  # of the drafts of OWL 2, which the OWL API still reads
    (RDF.subject, RDF.predicate, RDF.object),
)
POINTER_PREDICATES = frozenset({RDF.reifies}.union(*_VOCABULARIES))


class Reification(NamedTuple):
    triple: Triple
    pointers: tuple[Triple, ...]

    def pointers_to(self, other: Triple) -> list[Triple]:
        """The pointers as they would be for another triple."""
        terms = [triple_term(other)] if len(self.pointers) == 1 else other
        return [(node, predicate, term) for (node, predicate, _), term in zip(self.pointers, terms, strict=True)]


def reifiers_of(triples: Collection[Triple], source: Source) -> dict[Term, list[Reification]]:
    """Each reifier of one of the triples, with all that it stands for. That may include other triples."""
    by_subject = [Kind(Side.IN, subject) for subject, _, _ in _VOCABULARIES]
    nodes = {node for node, _, _ in source.around({subject for subject, _, _ in triples}, by_subject)}
    terms = set(map(triple_term, triples))
    nodes |= {node for node, _, term in triple_term_pointers(source) if term in terms}

    kinds = [Kind(side, predicate) for side in (Side.OUT, Side.VALUE) for predicate in POINTER_PREDICATES]
    pointers = by_node(source.around(nodes, kinds) if nodes else ())
    found = {node: list(_reifications(some)) for node, some in pointers.items()}
    return {node: some for node, some in found.items() if any(one.triple in triples for one in some)}


def triple_term_pointers(source: Source) -> Iterator[Triple]:
    """All pointers of RDF 1.2. Asking for a triple term by name would be a syntax error to most stores."""
    return (triple for triple in scan_triples(source, [Kind(Side.OUT, RDF.reifies)]) if is_triple_term(triple[2]))


def by_node(triples: Iterable[Triple]) -> dict[Term, list[Triple]]:
    """The triples of each subject, in order."""
    found = defaultdict(list)
    for triple in sorted(triples):
        found[triple[0]].append(triple)
    return found


def _reifications(pointers: Collection[Triple]) -> Iterator[Reification]:
    for pointer in pointers:
        if pointer[1] == RDF.reifies and is_triple_term(pointer[2]):
            yield Reification(split_triple_term(pointer[2]), (pointer,))
    for vocabulary in _VOCABULARIES:
        for subject, predicate, obj in product(*([p for p in pointers if p[1] == part] for part in vocabulary)):
            yield Reification((subject[2], predicate[2], obj[2]), (subject, predicate, obj))
