"""Warnings of values that are wrong for their property or their datatype, but no contradiction."""

from collections import defaultdict
from collections.abc import Callable, Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import unique
from miner.owl.datatypes import is_atomic
from miner.owl.datatypes.columns import alike, ill_typed
from miner.owl.forms import Form, Name, Op, Tree
from miner.owl.mapping import has_data_range
from miner.owl.schema import Schema
from miner.problems import Notes
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDFS
from miner.reasoning.value_cases import cell_of
from miner.sources.files.arrays import Hashes, hashes, mix
from miner.sources.protocol import Kind, Side, Source, in_pieces_of

_ANYTHING = (OWL.Thing, RDFS.Resource)
_PROPERTIES_LISTED = 5
_ROWS_AT_ONCE = 30_000


def warn_of_mismatches(
    source: Source, schema: Schema, in_use: Collection[Kind], notes: Notes, spell: Callable[[Term], str]
) -> None:
    """Warn of the values that do not suit a range or their own datatype, but are no contradiction."""
    wrong: dict[str, set[Term]] = defaultdict(set)
    annotation_ranges: dict[Term, list[Tree]] = defaultdict(list)
    for axiom in schema.axioms:
        match axiom:
            case Form(Op.RANGE, (Name(_, prop), values)):
                if has_data_range(values) and Kind(Side.OUT, prop) in in_use:
                    wrong["IRIs where a datatype is expected"].add(prop)
                if Kind(Side.VALUE, prop) in in_use:
                    if not has_data_range(values) and values[1] not in _ANYTHING:
                        wrong["Literals where a class is expected"].add(prop)
                    if prop in schema.declarations.annotation_properties and is_atomic(values):
                        annotation_ranges[prop].append(values)
    for what, properties in wrong.items():
        notes.warn(f"{what} are no contradiction, and were passed over: in {_listed(properties, spell)}.")
    for prop, count in _count_outside(source, annotation_ranges).items():
        notes.warn(f"{count:,} literals are outside the range of the annotation property {spell(prop)}.")
    guarded = schema.declarations.guarded_properties
    _warn_of_ill_typed(source, [k for k in in_use if k.side == Side.VALUE and k.term not in guarded], notes, spell)


def _count_outside(source: Source, ranges: dict[Term, list[Tree]]) -> dict[Term, int]:
    """For each property, how many of its assertions have a value that one of its ranges lacks."""
    found: dict[Term, list[Hashes]] = defaultdict(list)
    for triples in source.scan([Kind(Side.VALUE, prop) for prop in ranges]) if ranges else ():
        for prop in triples["predicate"].unique().to_pylist():
            of_property = triples.filter(pc.equal(triples["predicate"], prop))
            classes, examples = alike(of_property["object"], ranges[prop])
            is_outside = np.array([False in cell_of(example, tuple(ranges[prop])) for example in examples])
            if is_outside.any():
                found[prop].append(_digests(of_property.filter(is_outside[classes])))
    return {prop: _count_distinct(digests) for prop, digests in found.items()}


def _warn_of_ill_typed(source: Source, kinds: Collection[Kind], notes: Notes, spell: Callable[[Term], str]) -> None:
    digests: list[Hashes] = []
    least: dict[Term, Term] = {}  # for each property, the literal that sorts first
    for triples in in_pieces_of(_ROWS_AT_ONCE, source.sift(kinds, ill_typed)):
        digests.append(_digests(triples))
        minima = pa.table(triples).group_by("predicate", use_threads=False).aggregate([("object", "min")])
        for prop, term in zip(minima["predicate"].to_pylist(), minima["object_min"].to_pylist(), strict=True):
            least[prop] = min(term, least.get(prop, term))
    if least:
        count, example = _count_distinct(digests), least[min(least)]
        notes.warn(
            f"{count:,} ill-typed {'literal was' if count == 1 else 'literals were'} passed over, such as"
            f" {spell(example)}: in {_listed(least, spell)}. An ill-typed literal is a contradiction only on a"
            " property that is declared a datatype property or has a range."
        )


def _digests(triples: pa.RecordBatch) -> Hashes:
    """Eight bytes for each triple, so that repeats can be told among millions without keeping their text."""
    subjects, predicates, objects = map(hashes, triples.columns)
    return mix(mix(mix(subjects) ^ predicates) ^ objects)


def _count_distinct(digests: list[Hashes]) -> int:
    return len(unique(np.concatenate(digests)))


def _listed(properties: Collection[Term], spell: Callable[[Term], str]) -> str:
    more = len(properties) - _PROPERTIES_LISTED
    listed = ", ".join(map(spell, sorted(properties)[:_PROPERTIES_LISTED]))
    return f"{listed} and {more:,} more properties" if more > 0 else listed
