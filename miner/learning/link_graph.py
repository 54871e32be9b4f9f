"""The links and classes of a graph, as numbers.

Individuals, relations and classes are numbered in the order of their terms, so nothing depends on that of the triples.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Numbers, distinct, positions
from miner.learning.sparse_matrices import Floats, Matrix, incidence, indicator
from miner.rdf.terms import TRIPLE_TERM_START, Term, Triple, is_iri
from miner.rdf.vocabulary import OWL, RDF, RDFS, Namespace, is_builtin
from miner.sources.protocol import TRIPLES, Source

SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
_LABELS = [
    RDFS.label,
    SKOS.prefLabel,
    SKOS.altLabel,
    "<http://xmlns.com/foaf/0.1/name>",
    "<http://schema.org/name>",
    "<https://schema.org/name>",
]


@dataclass(frozen=True, eq=False)
class LinkGraph:
    individuals: Sequence[Term]
    relations: Sequence[Term]
    classes: Sequence[Term]
    subjects: Numbers
    predicates: Numbers
    objects: Numbers
    """With the two above, the distinct links, ordered by relation, subject and object."""
    asserted: Matrix
    """Individuals by the classes that are stated for them."""
    ancestors: Matrix
    """Classes by the classes that `rdfs:subClassOf*` leads to."""
    domains: Mapping[Term, list[Term]]
    ranges: Mapping[Term, list[Term]]
    labels: pa.Table
    """The assertions that give a name to something."""
    with_literals: frozenset[Term]
    """The properties that have a literal value somewhere."""

    @cached_property
    def members(self) -> Matrix:
        """Individuals by their classes, the inherited ones too."""
        return indicator(self.asserted @ self.ancestors)

    @cached_property
    def class_shares(self) -> Floats:
        """The share of the individuals that each class has."""
        return np.asarray(self.members.sum(axis=0, dtype=np.float64) / max(len(self.individuals), 1))

    def narrowest_first(self, classes: Iterable[int]) -> list[int]:
        """The classes by their number of members, and of two with the same members the subclass first."""
        depths = np.diff(self.ancestors.indptr)
        return sorted(classes, key=lambda cls: (self.class_shares[cls], -depths[cls], cls))

    def moves(self) -> tuple[Numbers, Numbers, Numbers]:
        """Each link in both directions, as (start, step, end). Step 2r follows relation r; 2r + 1 goes against it."""
        steps = np.concatenate([2 * self.predicates, 2 * self.predicates + 1])
        return np.concatenate([self.subjects, self.objects]), steps, np.concatenate([self.objects, self.subjects])

    def span(self, relation: int) -> slice:
        """Where the links of a relation stand."""
        return slice(*np.searchsorted(self.predicates, [relation, relation + 1]).tolist())

    def has_loops(self, relation: int) -> bool:
        span = self.span(relation)
        return bool((self.subjects[span] == self.objects[span]).any())

    def find(self, relation: int, subjects: Numbers, objects: Numbers) -> Numbers:
        """The number of the link between each pair; -1 where the relation has none."""
        span, size = self.span(relation), len(self.individuals)
        found = positions(self._pairs[span], subjects * size + objects)
        return np.where(found < 0, -1, found + span.start)

    def link(self, triple: Triple) -> int | None:
        """The number of a link."""
        subject, obj = number(self.individuals, triple[0]), number(self.individuals, triple[2])
        relation = number(self.relations, triple[1])
        if subject is None or relation is None or obj is None:
            return None
        [found] = self.find(relation, np.array([subject]), np.array([obj]))
        return None if found < 0 else int(found)

    def triple(self, link: int) -> Triple:
        subject, relation, obj = self.subjects[link], self.predicates[link], self.objects[link]
        return self.individuals[subject], self.relations[relation], self.individuals[obj]

    @cached_property
    def _pairs(self) -> Numbers:
        return self.subjects * len(self.individuals) + self.objects


def number(terms: Sequence[Term], term: Term) -> int | None:
    """The number of an individual, a relation or a class."""
    found = bisect_left(terms, term)
    return found if found < len(terms) and terms[found] == term else None


def read_graph(source: Source) -> LinkGraph:
    schema = source.schema()
    links, memberships, labels, with_literals = _assertions(source)
    # The schema states classes too: blank ones, which may have named superclasses.
    memberships = pa.concat_tables([memberships, _table(triple for triple in schema if triple[1] == RDF.type)])
    stated = _terms_in(memberships["object"])
    above = _superclasses(stated.to_pylist(), schema)
    classes = sorted(set().union(*above.values()))
    declaring = [term for term, found in above.items() if is_builtin(term) and not found]
    typed = memberships.filter(pc.invert(_among(memberships["object"], declaring)))["subject"]
    memberships = memberships.filter(_among(memberships["object"], [term for term, found in above.items() if found]))

    links = _between_individuals(links, schema, typed)
    individuals = _terms_in(links["subject"], links["object"], memberships["subject"])
    relations = _terms_in(links["predicate"])
    subjects, objects = _numbers(links["subject"], individuals), _numbers(links["object"], individuals)
    rows = np.stack([_numbers(links["predicate"], relations), subjects, objects])
    predicates, subjects, objects = rows[:, distinct(*rows)].copy(order="C")

    # A blank or built-in class stands for the named classes above it.
    named = {term: [term] if term in found else found for term, found in above.items()}
    size = len(individuals), len(stated)
    by_stated = incidence(_numbers(memberships["subject"], individuals), _numbers(memberships["object"], stated), size)
    return LinkGraph(
        individuals=individuals.to_pylist(),
        relations=relations.to_pylist(),
        classes=classes,
        subjects=subjects,
        predicates=predicates,
        objects=objects,
        asserted=indicator(by_stated @ _class_matrix(list(named.values()), classes)),
        ancestors=_class_matrix(list(_superclasses(classes, schema).values()), classes),
        domains=_named_objects(schema, RDFS.domain),
        ranges=_named_objects(schema, RDFS.range),
        labels=labels,
        with_literals=with_literals,
    )


def _assertions(source: Source) -> tuple[pa.Table, pa.Table, pa.Table, frozenset[Term]]:
    links, memberships, labels = [], [], []
    with_literals: set[Term] = set()
    for rows in source.scan():
        rows = rows.filter(pc.invert(pc.starts_with(rows["object"], TRIPLE_TERM_START)))
        is_value = pc.starts_with(rows["object"], '"')
        values, others = rows.filter(is_value), rows.filter(pc.invert(is_value))
        with_literals.update(pc.unique(values["predicate"]).to_pylist())
        labels.append(values.filter(_among(values["predicate"], _LABELS)))
        is_class = pc.equal(others["predicate"], RDF.type)
        memberships.append(others.filter(is_class))
        links.append(others.filter(pc.invert(pc.or_(is_class, pc.starts_with(others["predicate"], f"<{OWL.base}")))))
    return _joined(links), _joined(memberships), _joined(labels), frozenset(with_literals)


def _between_individuals(links: pa.Table, schema: Sequence[Triple], typed: pa.ChunkedArray) -> pa.Table:
    """Leave out the relations that only annotate the schema."""
    in_schema = _among(links["subject"], {subject for subject, _, _ in schema})
    annotates = pc.and_not(in_schema, pc.is_in(links["subject"], _terms_in(typed)))
    return links.filter(pc.is_in(links["predicate"], _terms_in(links["predicate"].filter(pc.invert(annotates)))))


def _superclasses(terms: Iterable[Term], schema: Sequence[Triple]) -> dict[Term, list[Term]]:
    """The named classes that `rdfs:subClassOf*` reaches from each term, as SHACL reads class membership."""
    hierarchy = nx.DiGraph([(subject, obj) for subject, predicate, obj in schema if predicate == RDFS.subClassOf])
    reached = {term: {term, *(nx.descendants(hierarchy, term) if term in hierarchy else ())} for term in terms}
    return {term: sorted(filter(_is_named, found)) for term, found in reached.items()}


def _is_named(term: Term) -> bool:
    return is_iri(term) and not is_builtin(term)


def _named_objects(schema: Sequence[Triple], predicate: Term) -> dict[Term, list[Term]]:
    found: dict[Term, list[Term]] = {}
    for subject, _, obj in sorted(triple for triple in schema if triple[1] == predicate and _is_named(triple[2])):
        found.setdefault(subject, []).append(obj)
    return found


def _class_matrix(rows: Sequence[Sequence[Term]], classes: Sequence[Term]) -> Matrix:
    cells = [(row, bisect_left(classes, term)) for row, terms in enumerate(rows) for term in terms]
    owners, columns = np.array(cells, np.int64).reshape(-1, 2).T
    return incidence(owners, columns, (len(rows), len(classes)))


def _table(triples: Iterable[Triple]) -> pa.Table:
    return pa.Table.from_pylist([dict(zip(TRIPLES.names, triple, strict=True)) for triple in triples], TRIPLES)


def _joined(batches: Sequence[pa.RecordBatch]) -> pa.Table:
    return pa.Table.from_batches([batch.cast(TRIPLES) for batch in batches], TRIPLES)


def _among(column: pa.Array, terms: Iterable[Term]) -> pa.Array:
    return pc.is_in(column, pa.array(list(terms), pa.string()))


def _terms_in(*columns: pa.ChunkedArray) -> pa.Array:
    return pc.unique(pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())).sort()


def _numbers(column: pa.ChunkedArray, terms: pa.Array) -> Numbers:
    return np.asarray(pc.index_in(column, terms), np.int64)
