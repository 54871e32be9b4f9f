"""Sorting literals into a few classes that no given range tells apart."""

from collections.abc import Collection, Hashable, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from miner.owl.datatypes.built_in import Space
from miner.owl.datatypes.columns.groups import Groups, Typed, Untyped
from miner.owl.datatypes.columns.texts import Rows
from miner.owl.datatypes.columns.traits import UNSURE, traits
from miner.owl.datatypes.ranges import Range, atomic_range, memberships
from miner.owl.datatypes.values import ILL_TYPED, NoValue, value_of
from miner.owl.forms import Tree
from miner.rdf.terms import Term
from miner.rdf.vocabulary import RDF, XSD


def alike(literals: pa.Array, ranges: Sequence[Tree]) -> tuple[NDArray[np.int64], list[Term]]:
    """A class number for each literal, and one literal of each class.

    The literals of a class are all ill-typed, or all opaque, or have values that lie in the same of the atomic ranges.

    >>> alike(pa.array(['"a"', '"1"^^<http://example.org/unit>', '"b"@en']), [])[0].tolist()
    [0, 1, 0]
    """
    if not len(literals):
        return np.empty(0, np.int64), []
    atomic = [atomic_range(tree) for tree in ranges]
    groups = Groups(literals)
    stand_ins = np.arange(len(literals))  # for each row, the row that the exact code judges in its place
    for untyped in groups.untyped():
        stand_ins[untyped.rows] = _stand_ins(untyped, atomic)
    is_opaque = np.zeros(len(literals), np.bool_)
    is_opaque[groups.with_datatype()] = True
    for typed in groups.typed():
        is_opaque[typed.rows] = False
        lexical, ill = typed.checked()
        stand_ins[ill] = ill[:1]
        if len(lexical.rows):
            stand_ins[lexical.rows] = _stand_ins(lexical, atomic)
    stand_ins[is_opaque] = is_opaque.argmax()

    judged, places = _distinct(literals, stand_ins)
    classes: dict[Hashable, tuple[int, Term]] = {}
    numbers = [classes.setdefault(_verdict(literal, atomic), (len(classes), literal))[0] for literal in judged]
    return np.array(numbers, np.int64)[places], [literal for _, literal in classes.values()]


def ill_typed(terms: pa.Array, rows: Rows) -> Rows:
    """Those of these rows, which all hold literals, whose literal is ill-typed. They come in any order."""
    groups = Groups(terms, rows).typed() if len(rows) else ()
    return np.concatenate([rows[:0], *(_ill_among(terms, typed) for typed in groups)])


def other_than(datatypes: Collection[Term], terms: pa.Array, rows: Rows) -> Rows:
    """Those of these rows, which all hold literals, whose literal is no well-formed one of these datatypes.

    >>> other_than([XSD.byte], pa.array([f'"1"^^{XSD.byte}', f'"999"^^{XSD.byte}', '"1"']), np.arange(3)).tolist()
    [1, 2]
    """
    if not len(rows) or not datatypes:
        return rows
    groups, is_other = Groups(terms, rows), np.ones(len(terms), np.bool_)
    for untyped in groups.untyped():
        is_other[untyped.rows] = (XSD.string if untyped.space == Space.STRING else RDF.langString) not in datatypes
    for typed in (typed for typed in groups.typed() if typed.datatype in datatypes):
        is_other[typed.rows] = False
        is_other[_ill_among(terms, typed)] = True
    return rows.compress(is_other.take(rows))


def _ill_among(terms: pa.Array, typed: Typed) -> Rows:
    lexical, ill = typed.checked()
    found = [ill]
    if len(lexical.rows) and lexical.has_bounds:
        found.append(_judged_ill(terms, lexical.rows, _stand_ins(lexical, [])))
    if len(lexical.rows) + len(ill) < len(typed.rows):
        unsure = np.setdiff1d(typed.rows, np.concatenate([lexical.rows, ill]))
        found.append(_judged_ill(terms, unsure, unsure))
    return np.concatenate(found)


def _judged_ill(terms: pa.Array, rows: Rows, stand_ins: Rows) -> Rows:
    judged, places = _distinct(terms, stand_ins)
    return rows.compress(np.array([value_of(literal) is ILL_TYPED for literal in judged])[places])


def _stand_ins(group: Typed | Untyped, ranges: Sequence[Range]) -> Rows:
    """For each literal, the row of one that has the same traits; its own if a trait is unsure."""
    codes = np.zeros(len(group.rows), np.int64)
    is_unsure = np.zeros(len(group.rows), np.bool_)
    for trait in traits(group, ranges):
        is_unsure |= trait == UNSURE
        codes = codes * (int(trait.max()) + 2) + trait + 1
        if codes.max() > len(codes):
            codes = pa.array(codes).dictionary_encode().indices.to_numpy().astype(np.int64)
    row_of_code = np.empty(codes.max() + 1, group.rows.dtype)
    row_of_code[codes] = group.rows
    return np.where(is_unsure, group.rows, row_of_code[codes])


def _distinct(literals: pa.Array, rows: Rows) -> tuple[list[Term], Rows]:
    """The distinct literals at these rows, and the place of each row's literal among them."""
    by_row = pa.array(rows).dictionary_encode()
    by_text = literals.take(by_row.dictionary).dictionary_encode()
    return by_text.dictionary.to_pylist(), by_text.indices.to_numpy()[by_row.indices.to_numpy()]


def _verdict(literal: Term, ranges: Sequence[Range]) -> Hashable:
    value = value_of(literal)
    return value if isinstance(value, NoValue) else tuple(memberships(ranges, value))
