"""HDT (https://www.rdfhdt.org/hdt-binary-format/): a four-section dictionary and bitmap triples, as its tools write it.

The Python bindings of hdt-cpp download and compile C++ when they are installed, and a scan needs none of its indexes.
"""

import mmap
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, literal
from miner.sources.files.arrays import Ids
from miner.sources.files.documents import Document, spooled
from miner.sources.files.workspace import Workspace

_VOCABULARY = "<http://purl.org/HDT/hdt#%s>"
_AT_ONCE = 100_000
_CRC8, _CRC16, _CRC32 = 1, 2, 4
_LEGAL_LABEL = re.compile(r"_:[\w-]+(?:\.+[\w-]+)*")


def hdt_rows(document: Document, workspace: Workspace) -> Iterator[tuple[Term, ...]]:
    try:
        yield from _triples(_Cursor(_mapped(document, workspace), document.label))
    except (ValueError, IndexError, KeyError, OverflowError) as error:
        raise MinerError(f"{document.label} is damaged or cut short ({error}). Copy or download it again.") from None


def _mapped(document: Document, workspace: Workspace) -> mmap.mmap:
    with document.open() as stream:
        plain = document if stream.seekable() else spooled(stream, "", "", None, workspace)
    with plain.open() as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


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
    if (len(ends_subject), len(ends_pair), ends_pair.sum()) != (len(predicate), len(obj), len(predicate)):
        raise ValueError("the parts of its triples do not fit together")
    subject, pair = np.cumsum(ends_subject) - ends_subject, np.cumsum(ends_pair) - ends_pair
    for start in range(0, len(obj), _AT_ONCE):
        rows = slice(start, start + _AT_ONCE)
        columns = subjects.take(subject[pair[rows]]), predicates.take(predicate[pair[rows]] - 1)
        yield from zip(*(terms.to_pylist() for terms in (*columns, objects.take(obj[rows] - 1))), strict=True)


class _Cursor:
    def __init__(self, data: mmap.mmap, label: str) -> None:
        self.label = label
        self._data = data
        self._at = 0

    def take(self, count: int, checksum: int = 0) -> memoryview:
        start, self._at = self._at, self._at + count + checksum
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
        if bytes(self.take(5)[:4]) != b"$HDT":
            raise ValueError("a part does not start where it should")
        variant, properties = self.text().decode(), self.text().decode()
        self.take(_CRC16)
        if expected and variant != expected:
            raise MinerError(
                f"{self.label} is HDT of the variant {variant!r}, which is not read. Convert it with hdt2rdf."
            )
        return {key: value for key, _, value in (pair.partition("=") for pair in properties.split(";"))}

    def bitmap(self) -> Ids:
        self._expect_type(1)
        count = self.number()
        self.take(_CRC8)
        packed = np.frombuffer(self.take(max(1, (count + 7) // 8), _CRC32), np.uint8)
        return np.unpackbits(packed, count=count, bitorder="little").view(np.int8)

    def sequence(self) -> Ids:
        self._expect_type(1)
        width, count = self.take(1)[0], self.number()
        self.take(_CRC8)
        packed = np.frombuffer(self.take((count * width + 7) // 8, _CRC32), np.uint8)
        if count > 8 * len(self._data):
            raise ValueError("a sequence is longer than the file")
        values = np.zeros(count, np.int64)
        for start in range(0, count if width else 0, _AT_ONCE):
            size = min(_AT_ONCE, count - start)
            bits = np.unpackbits(packed[start * width // 8 :], count=size * width, bitorder="little")
            values[start : start + size] = bits.reshape(size, width) @ (1 << np.arange(width))
        return values

    def section(self) -> pa.Array:
        self._expect_type(2)
        count, size, block_size = self.number(), self.number(), self.number()
        self.take(_CRC8)
        self.sequence()  # where each block starts
        end = self._at + size
        terms = self._front_coded(count, max(block_size, 1))
        parts = [
            pa.array(list(islice(terms, _AT_ONCE)), pa.large_string()) for _ in range(min(count, size) // _AT_ONCE + 1)
        ]
        if self._at != end:
            raise ValueError("a dictionary has the wrong size")
        self.take(_CRC32)
        return pa.concat_arrays(parts)

    def _front_coded(self, count: int, block_size: int) -> Iterator[Term]:
        text = b""
        for number in range(count):
            text = (text[: self.number()] if number % block_size else b"") + self.text()
            yield _term(text.decode())

    def _expect_type(self, expected: int) -> None:
        if self.take(1)[0] != expected:
            raise MinerError(f"{self.label} is damaged, or a variant of HDT that is not read. Convert it with hdt2rdf.")


def _term(text: str) -> Term:
    """HDT has no brackets around an IRI, and no escapes in a literal."""
    if text.startswith("_:"):
        return text if _LEGAL_LABEL.fullmatch(text) else f"_:hex_{text[2:].encode().hex()}"
    if not text.startswith('"'):
        return iri(text)
    value, _, suffix = text[1:].rpartition('"')
    if suffix.startswith("^^"):
        return literal(value, iri(suffix[2:].removeprefix("<").removesuffix(">")))
    return literal(value, language=suffix[1:])
