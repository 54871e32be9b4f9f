"""Splitting a column of literals by datatype, without reading their texts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask, matches
from miner.owl.datatypes.built_in import DATATYPES, IRRATIONAL, UNNAMED, Space
from miner.owl.datatypes.columns.texts import Rows, unescaped, where
from miner.rdf.terms import Term
from miner.rdf.vocabulary import OWL, RDF

_ONLY_EXACT = frozenset({OWL.rational, RDF.PlainLiteral, RDF.XMLLiteral, IRRATIONAL, UNNAMED})
_WORD = 8
_BY_LAST_WORD: dict[int, list[Term]] = defaultdict(list)
for _datatype in (*DATATYPES, IRRATIONAL, UNNAMED):
    _BY_LAST_WORD[int.from_bytes(_datatype.encode()[-_WORD:], "little")].append(_datatype)


@dataclass(frozen=True)
class Untyped:
    """The strings of a column, or its strings with a language tag. All have a value."""

    space: Space
    rows: Rows
    column: pa.Array

    @cached_property
    def literals(self) -> pa.Array:
        return self.column.take(self.rows)

    @property
    def spellings(self) -> pa.Array:
        """What stands between the quotes."""
        if self.space == Space.STRING:
            return _between(self.literals, 1, -1)
        parts = pc.split_pattern(self.literals, '"', max_splits=1, reverse=True)
        return _between(pc.list_element(parts, 0), 1, 2**31 - 1)


@dataclass(frozen=True)
class Typed:
    """The literals of a column that have one built-in datatype."""

    datatype: Term
    rows: Rows
    spellings: pa.Array

    @property
    def space(self) -> Space:
        return DATATYPES[self.datatype].space if self.datatype in DATATYPES else Space.OTHER

    @property
    def has_bounds(self) -> bool:
        """Whether a lexical form may be too large or too small for the datatype."""
        return DATATYPES[self.datatype].low is not None or DATATYPES[self.datatype].high is not None

    def where(self, chosen: Mask) -> "Typed":
        return Typed(self.datatype, self.rows[chosen], where(self.spellings, chosen))

    def checked(self) -> tuple["Typed", Rows]:
        """Those whose text is surely a lexical form, and the rows of those whose text is surely none."""
        if self.datatype in _ONLY_EXACT:
            return self.where(np.zeros(len(self.rows), np.bool_)), self.rows[:0]
        lexical = DATATYPES[self.datatype].lexical
        if lexical is None:
            return self, self.rows[:0]
        if self.space == Space.STRING:
            texts, is_sure = unescaped(self.spellings)
            is_lexical = matches(texts, lexical)
            return self.where(is_lexical & is_sure), self.rows[~is_lexical & is_sure]
        is_lexical = matches(self.spellings, lexical)  # none of these has a character that needs an escape
        others = self.where(~is_lexical)
        return self.where(is_lexical), others.rows[~mask(pc.match_substring(others.spellings, "\\"))]


class Groups:
    """The literals at some rows of a column, by default at all."""

    def __init__(self, column: pa.Array, rows: Rows | None = None) -> None:
        self._column = column
        _, offsets, data = column.buffers()
        width = np.dtype(np.int64 if pa.types.is_large_string(column.type) else np.int32)
        ends = np.frombuffer(offsets, width, len(column), width.itemsize * (column.offset + 1))
        self._rows = np.arange(len(column)) if rows is None else rows
        self._ends = ends.take(self._rows).astype(np.intp)
        self._bytes = np.frombuffer(data, np.uint8)
        self._last = self._bytes.take(self._ends - 1)

    def untyped(self) -> Iterator[Untyped]:
        is_plain = self._last == ord('"')
        for space, chosen in ((Space.STRING, is_plain), (Space.TAGGED, ~is_plain & (self._last != ord(">")))):
            if chosen.any():
                yield Untyped(space, self._rows.compress(chosen), self._column)

    def with_datatype(self) -> Rows:
        """The rows of the literals that end in a datatype, be it known or not."""
        return self._rows.compress(self._last == ord(">"))

    def typed(self) -> Iterator[Typed]:
        """The last eight bytes of a literal leave few built-in datatypes to try, mostly one."""
        chosen = np.flatnonzero((self._last == ord(">")) & (self._ends >= _WORD))
        if not len(chosen):
            return
        words = np.ndarray(len(self._bytes) - _WORD + 1, "<u8", self._bytes, strides=(1,))
        last_words, rows = words[self._ends.take(chosen) - _WORD], self._rows.take(chosen)
        for word in pc.unique(last_words).to_pylist():
            if word in _BY_LAST_WORD:
                candidates = rows.compress(last_words == np.uint64(word))
                literals = self._column.take(candidates)
                for datatype in _BY_LAST_WORD[word]:
                    suffix = f'"^^{datatype}'
                    found = mask(pc.ends_with(literals, suffix))
                    if found.any():
                        yield Typed(datatype, candidates[found], _between(where(literals, found), 1, -len(suffix)))


def _between(strings: pa.Array, start: int, stop: int) -> pa.Array:
    """A slice of each string, by bytes."""
    binary = pa.large_binary() if pa.types.is_large_string(strings.type) else pa.binary()
    return pc.binary_slice(strings.view(binary), start, stop).view(strings.type)
