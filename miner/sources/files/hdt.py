"""HDT (https://www.rdfhdt.org/hdt-binary-format/): a four-section dictionary and bitmap triples, as its tools write it.

The Python bindings of hdt-cpp download and compile C++ when they are installed, and a scan needs none of its indexes.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from fastcrc import crc8, crc16, crc32

from miner.problems import MinerError, Notes
from miner.rdf.terms import Term, iri, literal
from miner.sources.files.arrays import Ids
from miner.sources.files.documents import Document
from miner.sources.files.term_spelling import blank


class _Checksum(NamedTuple):
    size: int
    of: Callable[[bytes], int]


_VOCABULARY = "<http://purl.org/HDT/hdt#%s>"
_AT_ONCE = 100_000
_CRC8, _CRC16, _CRC32 = _Checksum(1, crc8.smbus), _Checksum(2, crc16.arc), _Checksum(4, crc32.iscsi)


def hdt_rows(document: Document, notes: Notes) -> Iterator[tuple[Term, ...]]:
    with document.open() as stream:
        cursor = _Cursor(stream.read(), document.label)
    try:
        yield from _triples(cursor)
    except (ValueError, IndexError, KeyError, OverflowError) as error:
        raise MinerError(f"{document.label} is damaged or cut short ({error}). Copy or download it again.") from None
    if cursor.rest().strip(b"\0"):
        notes.gap("file", f"{document.label} goes on after its HDT ends, and that was not read. Split the file.")


def _triples(cursor: "_Cursor") -> Iterator[tuple[Term, ...]]:
    cursor.control(_VOCABULARY % "HDTv1")
    cursor.take(int(cursor.control()["length"]))
    cursor.control(_VOCABULARY % "dictionaryFour")
    shared, subjects, predicates, objects = (cursor.section() for _ in range(4))
    subjects, objects = pa.concat_arrays([shared, subjects]), pa.concat_arrays([shared, objects])
    if cursor.control(_VOCABULARY % "triplesBitmap").get("order", "1") != "1":
        raise MinerError(f"{cursor.label} is HDT in another order than SPO. Convert it with hdt2rdf.")
    ends_subject, ends_pair = cursor.bitmap(), cursor.bitmap()
    predicate, obj = cursor.sequence(), cursor.sequence()
    ends_subject, ends_pair = _unpadded(ends_subject, len(predicate)), _unpadded(ends_pair, len(obj))
    if (len(ends_subject), len(ends_pair), ends_pair.sum()) != (len(predicate), len(obj), len(predicate)):
        raise ValueError("the parts of its triples do not fit together")
    subject, pair = np.cumsum(ends_subject) - ends_subject, np.cumsum(ends_pair) - ends_pair
    for start in range(0, len(obj), _AT_ONCE):
        rows = slice(start, start + _AT_ONCE)
        columns = subjects.take(subject[pair[rows]]), predicates.take(predicate[pair[rows]] - 1)
        yield from zip(*(terms.to_pylist() for terms in (*columns, objects.take(obj[rows] - 1))), strict=True)


def _unpadded(bits: Ids, count: int) -> Ids:
    """The Rust crate `hdt` fills a bitmap with zeros up to a whole word, and counts them as bits."""
    return bits if bits[count:].any() else bits[:count]


class _Cursor:
    def __init__(self, data: bytes, label: str) -> None:
        self.label = label
        self._data = data
        self._at = 0

    def rest(self) -> bytes:
        return self._data[self._at :]

    def verify(self, start: int, checksum: _Checksum) -> None:
        """Read the checksum of the bytes from `start` up to here."""
        if checksum.of(self._data[start : self._at]) != int.from_bytes(self.take(checksum.size), "little"):
            raise ValueError(f"the checksum before byte {self._at:,} is wrong")

    def verified(self, count: int) -> memoryview:
        start, data = self._at, self.take(count)
        self.verify(start, _CRC32)
        return data

    def take(self, count: int) -> memoryview:
        start, self._at = self._at, self._at + count
        if self._at > len(self._data):
            raise ValueError("it ends too early")
        return memoryview(self._data)[start : start + count]

    def text(self) -> bytes:
        start, stop = self._at, self._data.find(b"\0", self._at)
        if stop < 0:
            raise ValueError("it ends too early")
        self._at = stop + 1
        return self._data[start:stop]

    def number(self) -> int:
        value = 0
        for shift in range(0, 64, 7):
            byte = self._data[self._at]
            self._at += 1
            value |= (byte & 0x7F) << shift
            if byte & 0x80:
                return value
        raise ValueError("a number does not end")

    def control(self, expected: str = "") -> dict[str, str]:
        start = self._at
        if bytes(self.take(5)[:4]) != b"$HDT":
            raise ValueError("a part does not start where it should")
        variant, properties = self.text().decode(), self.text().decode()
        if expected and variant != expected:
            raise MinerError(
                f"{self.label} is HDT of the variant {variant!r}, which is not read. Convert it with hdt2rdf."
            )
        self.verify(start, _CRC16)
        return {key: value for key, _, value in (pair.partition("=") for pair in properties.split(";"))}

    def bitmap(self) -> Ids:
        start = self._expect_type(1)
        count = self.number()
        self.verify(start, _CRC8)
        start = self._at
        try:
            packed = self.verified(max(1, (count + 7) // 8))
        except ValueError:  # whole words may follow a count that leaves their padding out
            self._at = start
            packed = self.verified((count + 63) // 64 * 8)
        return np.unpackbits(np.frombuffer(packed, np.uint8), count=count, bitorder="little").view(np.int8)

    def sequence(self) -> Ids:
        start = self._expect_type(1)
        width, count = self.take(1)[0], self.number()
        self.verify(start, _CRC8)
        packed = np.frombuffer(self.verified((count * width + 7) // 8), np.uint8)
        if count > 8 * len(self._data):
            raise ValueError("a sequence is longer than the file")
        values = np.zeros(count, np.int64)
        for start in range(0, count if width else 0, _AT_ONCE):
            size = min(_AT_ONCE, count - start)
            bits = np.unpackbits(packed[start * width // 8 :], count=size * width, bitorder="little")
            values[start : start + size] = bits.reshape(size, width) @ (1 << np.arange(width))
        return values

    def section(self) -> pa.Array:
        start = self._expect_type(2)
        count, size, block_size = self.number(), self.number(), self.number()
        self.verify(start, _CRC8)
        self.sequence()  # where each block starts
        start, end = self._at, self._at + size
        self.verified(size)
        self._at = start
        terms = self._front_coded(count, max(block_size, 1))
        parts = [
            pa.array(list(islice(terms, _AT_ONCE)), pa.large_string()) for _ in range(min(count, size) // _AT_ONCE + 1)
        ]
        if self._at != end:
            raise ValueError("a dictionary has the wrong size")
        self.take(_CRC32.size)
        return pa.concat_arrays(parts)

    def _front_coded(self, count: int, block_size: int) -> Iterator[Term]:
        text = b""
        for number in range(count):
            text = (text[: self.number()] if number % block_size else b"") + self.text()
            yield _term(text.decode())

    def _expect_type(self, expected: int) -> int:
        """Read the byte that starts a part, and return its position."""
        if self.take(1)[0] != expected:
            raise MinerError(f"{self.label} is damaged, or a variant of HDT that is not read. Convert it with hdt2rdf.")
        return self._at - 1


def _term(text: str) -> Term:
    """HDT has no brackets around an IRI, and no escapes in a literal."""
    if text.startswith("_:"):
        return blank(text[2:])
    if not text.startswith('"'):
        return iri(text)
    value, _, suffix = text[1:].rpartition('"')
    if suffix.startswith("^^"):
        return literal(value, iri(suffix[2:].removeprefix("<").removesuffix(">")))
    return literal(value, language=suffix[1:])
