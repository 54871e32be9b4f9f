"""What the miner asks of a graph, wherever it is stored.

A source knows RDF and nothing of OWL. Its triples are the schema (`vocabulary.is_schema`) and the assertions (all
others). A triple that is stated twice, in two files or two graphs, is one triple. A blank node keeps its label for as
long as the source is open. Whatever a source cannot deliver becomes a gap in its `notes`, or in those of a batch.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol, TypeAlias, TypeGuard

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_literal
from miner.rdf.vocabulary import OWL, RDF

SYMMETRIC = (OWL.sameAs, OWL.differentFrom)
Terms: TypeAlias = Collection[Term] | pa.ChunkedArray
"""A few terms, or a column of them in which they may repeat."""


class Side(IntEnum):
    """How an assertion touches an individual x. Each assertion does so in exactly one way."""

    CLASS = 0  # x a C
    SELF = 1  # x p x
    OUT = 2  # x p y, for another individual y
    IN = 3  # y p x, for another individual y
    VALUE = 4  # x p "literal"


class Kind(NamedTuple):
    """An assertion as one of its individuals sees it, without the other end. A set of kinds is a local type.

    `:ann :knows :bob` gives :ann the kind (OUT, :knows), and :bob the kind (IN, :knows).
    """

    side: Side
    term: Term


def ends(triple: Triple) -> Iterator[tuple[Term, Kind, Term]]:
    """Yield (individual, kind, other end) for each individual of an assertion. A missing other end is ""."""
    subject, predicate, obj = triple
    if is_literal(obj):
        yield subject, Kind(Side.VALUE, predicate), obj
    elif predicate == RDF.type:
        yield subject, Kind(Side.CLASS, obj), ""
    elif subject == obj:
        yield subject, Kind(Side.SELF, predicate), ""
    else:
        yield subject, Kind(Side.OUT, predicate), obj
        yield obj, Kind(Side.IN, predicate), subject


def assertion(individual: Term, kind: Kind, other: Term) -> Triple:
    """The inverse of `ends`."""
    if kind.side == Side.CLASS:
        return individual, RDF.type, kind.term
    if kind.side == Side.IN:
        return other, kind.term, individual
    return individual, kind.term, other or individual


def spellings(triple: Triple) -> tuple[Triple, ...]:
    """The triple, and its mirror if that says the same."""
    subject, predicate, obj = triple
    is_symmetric = predicate in SYMMETRIC and subject != obj and not is_literal(obj)
    return (triple, (obj, predicate, subject)) if is_symmetric else (triple,)


class Marks(NamedTuple):
    """Two sets of up to 64 bits, by which a kind is screened for clashes.

    If A and B are disjoint, the kind "is an A" has a bit that the kind "is a B" opposes.
    """

    has: int
    opposes: int


Screen: TypeAlias = Mapping[Kind, Marks]
"""The relevant kinds. An individual is a candidate if one of its kinds has a bit that one of its kinds opposes."""
ASKED = 1 << 63
"""The bit of an individual that `Source.batches` is asked for by name, whether or not it is a candidate."""

ALIASES = frozenset({Kind(Side.OUT, OWL.sameAs), Kind(Side.IN, OWL.sameAs)})

TRIPLES = pa.schema([("subject", pa.string()), ("predicate", pa.string()), ("object", pa.string())])
MODULES = pa.schema([("root", pa.string()), ("kind", pa.int32()), ("other", pa.string())])
"""Rows of `ends`. `kind` is a position among the kinds asked for, sorted. Rows have no order, and may repeat."""

Sieve: TypeAlias = Callable[[pa.Array, NDArray[np.signedinteger]], NDArray[np.signedinteger]]
"""Given terms and some positions among them, it returns the positions to keep. It is called from several threads."""
DatatypeSieve: TypeAlias = Callable[[Collection[Term], pa.Array, NDArray[np.signedinteger]], NDArray[np.signedinteger]]
"""Given some datatypes first, it is a `Sieve` that drops their well-formed literals."""


class Batch(Protocol):
    """The assertions about some roots, still to be fetched. It can be pickled, and fetched in any thread or process."""

    @property
    def key(self) -> str:
        """A name, safe for a file, that is the same for the same roots of the same graph in a later run."""

    def fetch(self, notes: Notes) -> pa.Table:
        """Every assertion of a relevant kind about each of these roots, as `MODULES`."""


class Source(Protocol):
    @property
    def notes(self) -> Notes:
        """The gaps and warnings so far."""

    @property
    def name(self) -> str:
        """A short name for the graph, taken from its address. It holds no credentials."""

    @property
    def prefixes(self) -> Mapping[str, str]:
        """The prefixes that the source declares, or that are coined for one that cannot."""

    def fingerprint(self) -> str:
        """A digest that tells this source, and as far as can be seen cheaply this state of it, from any other."""

    def schema(self) -> list[Triple]:
        """The triples of the schema."""

    def kinds(self) -> frozenset[Kind] | None:
        """The kinds of all assertions; None if the source cannot tell."""

    def usage(self, kinds: Collection[Kind]) -> Mapping[Kind, "Usage"]:
        """How much these kinds are used, as far as the source can tell. What it cannot is no gap."""

    def scan(self, kinds: Collection[Kind] | None = None) -> Iterator[pa.RecordBatch]:
        """Stream the assertions that have one of these kinds (by default all), as `TRIPLES`. They may repeat."""

    def sift(self, kinds: Collection[Kind], sieve: Sieve) -> Iterator[pa.RecordBatch]:
        """`scan` for the objects that the sieve keeps, where looking at all is cheap: an endpoint yields nothing."""

    def around(self, individuals: Collection[Term], kinds: Collection[Kind] | None = None) -> set[Triple]:
        """The assertions that touch one of the individuals as one of these kinds (by default as any)."""

    def batches(self, screen: Screen, also: Terms = (), serves: Mapping[Kind, int] | None = None) -> Iterator[Batch]:
        """Batches that hold each candidate, and each individual of `also`, exactly once. They may hold others too.

        With `serves`, a batch may leave out an assertion whose kind serves none of the bits that make its root a
        candidate. For an individual of `also`, `ASKED` counts among those.
        """

    @property
    def batch_size(self) -> int:
        """How many roots suit one batch."""

    def stars(self, kinds: Collection[Kind], groups: Sequence[pa.Array]) -> Iterator[Batch]:
        """For each group of individuals, a batch with their assertions of these kinds. The groups do not overlap."""

    def repeating(self, groups: Sequence[Collection[Kind]]) -> pa.ChunkedArray:
        """At least the individuals that have two assertions among the kinds of one group."""

    def aliases(self, kinds: Collection[Kind], also: Terms = ()) -> Iterator[pa.RecordBatch]:
        """Stream at least the *live* `owl:sameAs` links, as `TRIPLES`.

        A link is live if each of its ends is in `also`, or has another assertion of these kinds (which include sameAs).
        """

    def odd_literals(
        self, harmless: Mapping[Kind, Collection[Term]], sieve: DatatypeSieve | None = None
    ) -> Iterator[pa.RecordBatch]:
        """`scan` these kinds. It may pass over the well-formed literals of each kind's harmless datatypes.

        An endpoint has the store tell those. Other sources know no datatypes, and need the `sieve`.
        """

    def origins(self, triples: Collection[Triple]) -> dict[Triple, list["Origin"]]:
        """Where each of these triples, of the schema or not, is stated. Those that are not stated are left out."""

    def close(self) -> None: ...


class Usage(NamedTuple):
    assertions: int
    holders: int
    """The individuals that have the kind."""
    is_exact: bool = True


class Origin(NamedTuple):
    """A file or an endpoint, and the named graph in it ("" for the default graph)."""

    source: str
    graph: Term


def column_of(terms: Terms) -> pa.ChunkedArray:
    return terms if isinstance(terms, pa.ChunkedArray) else pa.chunked_array([list(terms)], pa.string())


def set_of(terms: Terms) -> set[Term]:
    return set(terms.to_pylist() if isinstance(terms, pa.ChunkedArray) else terms)


def joined(columns: Iterable[Terms]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for terms in columns for chunk in column_of(terms).chunks], pa.string())


def holders_of(triples: pa.RecordBatch, kinds: Collection[Kind]) -> pa.ChunkedArray:
    """At least the individuals that have one of these kinds by the assertions of a scan for them."""
    incoming = pa.array([term for side, term in kinds if side == Side.IN], pa.string())
    objects = triples["object"].filter(pc.is_in(triples["predicate"], incoming))
    return pa.chunked_array([triples["subject"], objects.filter(pc.invert(pc.starts_with(objects, '"')))])


def rows_of(triples: pa.RecordBatch) -> Iterator[Triple]:
    subjects, predicates, objects = (column.to_numpy(zero_copy_only=False).tolist() for column in triples.columns)
    return zip(subjects, predicates, objects, strict=True)


def scan_triples(source: Source, kinds: Collection[Kind]) -> Iterator[Triple]:
    """`Source.scan`, one triple at a time."""
    for rows in source.scan(kinds) if kinds else ():
        yield from rows_of(rows)


def is_url(address: object) -> TypeGuard[str]:
    """Whether a source or an import is on the web."""
    return isinstance(address, str) and address.lower().startswith(("http://", "https://"))


def in_pieces_of(size: int, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The same rows in batches of at least that size, but for the last. Each batch has a fixed cost."""
    waiting, rows = [], 0
    for batch in filter(len, batches):
        waiting.append(batch)
        if (rows := rows + len(batch)) >= size:
            yield from pa.Table.from_batches(waiting).combine_chunks().to_batches()
            waiting, rows = [], 0
    if waiting:
        yield from pa.Table.from_batches(waiting).combine_chunks().to_batches()
