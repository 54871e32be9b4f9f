"""What `protocol` and `vocabulary` say of one triple, for whole columns of them."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import RDF, SCHEMA_CLASSES, SCHEMA_PREDICATES
from miner.sources.files.arrays import Ids, strings
from miner.sources.protocol import MODULES, TRIPLES, Kind, Side, Terms, joined


def as_columns(triples: Iterable[Triple]) -> pa.RecordBatch:
    return pa.record_batch(list(zip(*triples, strict=True)) or [(), (), ()], schema=TRIPLES)


def concatenated(pages: Iterable[pa.RecordBatch]) -> pa.RecordBatch:
    columns = pa.Table.from_batches([as_columns(()), *pages]).columns
    return pa.record_batch([column.combine_chunks() for column in columns], schema=TRIPLES)


def is_among(terms: pa.Array, wanted: Collection[Term] | pa.Array) -> Mask:
    return mask(pc.is_in(terms, wanted if isinstance(wanted, pa.Array) else strings(list(wanted))))


def in_order(*columns: Terms) -> pa.Array:
    """The terms, each once, as Python would sort them. Slices of the result can be cast to plain strings."""
    return joined(columns).cast(pa.large_string()).unique().sort()


def in_schema(triples: pa.RecordBatch) -> Mask:
    _, predicates, objects = triples.columns
    is_typing = is_among(objects, SCHEMA_CLASSES) | mask(pc.starts_with(objects, "_"))
    return is_among(predicates, SCHEMA_PREDICATES) | (is_among(predicates, [RDF.type]) & is_typing)


def assertions_of(triples: pa.RecordBatch, kinds: Collection[Kind] | None) -> pa.RecordBatch:
    """Those of the triples that are assertions of these kinds (None: of any)."""
    triples = triples.filter(~in_schema(triples))
    return triples if kinds is None else triples.filter(np.maximum(*_positions(triples, list(kinds))) >= 0)


def touching(triples: pa.RecordBatch, roots: pa.Array, kinds: Collection[Kind] | None) -> pa.RecordBatch:
    """Those of the triples that are assertions, and touch a root as one of these kinds (None: as any)."""
    triples = triples.filter(~in_schema(triples))
    outgoing, incoming = is_among(triples["subject"], roots), is_among(triples["object"], roots)
    if kinds is None:
        return triples.filter(outgoing | (incoming & (_sides(triples) == Side.OUT)))
    by_subject, by_object = _positions(triples, list(kinds))
    return triples.filter((outgoing & (by_subject >= 0)) | (incoming & (by_object >= 0)))


def modules_of(triples: pa.RecordBatch, roots: pa.Array, kinds: Sequence[Kind], asked: Collection[Kind]) -> pa.Table:
    """The `ends` of the triples at the roots, for those of the kinds that are asked, as `MODULES`.

    >>> link, kinds = ("<a>", "<p>", "<b>"), [Kind(Side.OUT, "<p>"), Kind(Side.IN, "<p>")]
    >>> modules_of(as_columns([link]), strings(["<b>"]), kinds, kinds).to_pylist()
    [{'root': '<b>', 'kind': 1, 'other': '<a>'}]
    """
    subjects, _, objects = triples.columns
    is_asked = np.array([*(kind in asked for kind in kinds), False])
    has_other = np.array([side not in (Side.CLASS, Side.SELF) for side, _ in kinds], np.bool_)
    halves = []
    for root, kind, other in zip((subjects, objects), _positions(triples, kinds), (objects, subjects), strict=True):
        rows = np.flatnonzero(is_asked[kind] & is_among(root, roots))
        others = other.take(pa.array(rows, mask=~has_other[kind[rows]])).fill_null("")
        halves.append(pa.record_batch([root.take(rows), kind[rows], others], schema=MODULES))
    return pa.Table.from_batches(halves)


def _sides(triples: pa.RecordBatch) -> Ids:
    """How each triple touches its subject."""
    subjects, predicates, objects = triples.columns
    tests = [pc.starts_with(objects, '"'), pc.equal(predicates, RDF.type), pc.equal(subjects, objects)]
    return np.select(list(map(mask, tests)), [Side.VALUE, Side.CLASS, Side.SELF], Side.OUT)


def _positions(triples: pa.RecordBatch, kinds: Sequence[Kind]) -> tuple[Ids, Ids]:
    """Where among the kinds each triple stands as its subject sees it, and as its object does; -1 for nowhere."""
    number_of = {term: number for number, term in enumerate({term for _, term in kinds})}
    table = np.full((len(Side), len(number_of) + 1), -1, np.int32)
    for position, (side, term) in enumerate(kinds):
        table[side, number_of[term]] = position
    sides = _sides(triples)
    terms = pc.if_else(pa.array(sides == Side.CLASS), triples["object"], triples["predicate"])
    numbers = pc.index_in(terms, strings(list(number_of))).fill_null(-1).to_numpy()
    return table[sides, numbers], np.where(sides == Side.OUT, table[Side.IN, numbers], np.int32(-1))
