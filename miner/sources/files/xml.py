"""XML, read by expat within limits.

pyoxigraph's own XML reader knows no CDATA, only some ways to declare an entity and no line numbers. So it gets the
document as expat has understood it: elements, attributes and text.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from xml.parsers import expat

from miner.problems import MinerError
from miner.sources.files import limits
from miner.sources.files.documents import HEAD_BYTES, Document

_DECLARATION = re.compile(rb"\A(\s*)<\?xml\s[^>]*>")
_SPECIAL = re.compile('[&<>"\t\n\r]')
_SPECIAL_IN_TEXT = re.compile("[&<>\r]")
_REFERENCE = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);")


class Rewriter:
    """Turns chunks of XML into XML without a DOCTYPE, entities, CDATA, comments or processing instructions."""

    def __init__(self, document: Document) -> None:
        self.root: tuple[str, dict[str, str]] | None = None
        self._document = document
        self._output: list[str] = []
        self._depth = self._read = self._written = 0
        self._entities: set[str] = set()
        self._has_unread_dtd = False
        self._tail = b""
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = lambda name, *_: self._entities.add(name)
        parser.NotStandaloneHandler = self._note_unread_dtd
        parser.ExternalEntityRefHandler = self._refuse_external

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def rewrite(self, chunks: Iterable[bytes] | None = None) -> Iterator[bytes]:
        """Rewrite the document, or these chunks of it."""
        if chunks is None:
            with self._document.open() as stream:
                yield from self.rewrite(iter(partial(stream.read, HEAD_BYTES), b""))
            return
        for chunk in chunks:
            # The text is UTF-8 by now, whatever its declaration says.
            yield self._feed(chunk if self._read else _DECLARATION.sub(rb"\1 ", chunk), final=False)
        yield self._feed(b"", final=True)

    def _feed(self, chunk: bytes, final: bool) -> bytes:
        self._read += len(chunk)
        try:
            self._parser.Parse(chunk, final)
        except expat.ExpatError as error:
            raise MinerError(f"{self._document.label}, line {error.lineno}: {self._explain(error, final)}") from None
        # Where part of the DTD is unread, expat drops the entities that it does not know, and says nothing.
        if self._has_unread_dtd and self.root and (problem := self._undefined_entity(self._tail + chunk)):
            raise MinerError(f"{self._document.label}: {problem}")
        self._tail = chunk[-256:]
        text = "".join(self._output)
        self._output.clear()
        return text.encode()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.root = self.root or (name, attributes)
        self._depth += 1
        if self._depth > limits.NESTING:
            raise limits.Exceeded(f"on line {self.line}, elements are nested more than {limits.NESTING} deep")
        tag = f"<{name}"
        for key, value in attributes.items():
            tag += f' {key}="{_SPECIAL.sub(_escape, value)}"'
        self._write(tag + ">")

    def _end(self, name: str) -> None:
        self._depth -= 1
        self._output.append(f"</{name}>")

    def _text(self, text: str) -> None:
        self._write(_SPECIAL_IN_TEXT.sub(_escape, text))

    def _write(self, text: str) -> None:
        self._written += len(text)
        if self._written > limits.EXPANSION_BYTES and self._written > limits.ENTITY_RATIO * self._read:
            raise limits.Exceeded(f"its entities expand it more than {limits.ENTITY_RATIO} times. Write them out")
        self._output.append(text)

    def _note_unread_dtd(self) -> int:
        self._has_unread_dtd = True
        return 1

    def _refuse_external(self, context: str | None, base: str | None, address: str | None, public: str | None) -> int:
        raise MinerError(
            f"{self._document.label}, line {self.line}: the external entity {address} is not read. "
            "Put its text into the file."
        )

    def _undefined_entity(self, text: bytes) -> str:
        for name in (match[1].decode() for match in _REFERENCE.finditer(text)):
            if name not in self._entities:
                return f"the entity &{name}; is not defined. Declare it in the DOCTYPE, or write the IRI out."
        return ""

    def _explain(self, error: expat.ExpatError, at_end: bool) -> str:
        message = expat.ErrorString(error.code)
        if at_end:
            return "the XML ends too early. Is the file cut short?"
        if "amplification" in message:
            return f"its entities expand it more than {limits.ENTITY_RATIO} times. Write them out."
        with self._document.open() as stream:
            lines = (line for number, line in enumerate(stream, 1) if error.lineno <= number)
            line = next(lines, b"")
            if message == expat.errors.XML_ERROR_UNDEFINED_ENTITY:  # expat names the line on which the tag starts
                return self._undefined_entity(line + stream.read(HEAD_BYTES)) or f"{message}."
        try:
            line.decode()
        except UnicodeDecodeError:
            return 'this is not UTF-8. Save the file as UTF-8, or name its encoding in <?xml … encoding="…"?>.'
        return f"this is not well-formed XML ({message}). Mend that line."


def root_of(document: Document) -> tuple[str, set[str]]:
    """The IRI of the root element, and the namespaces that it declares."""
    rewriter = Rewriter(document)
    try:
        next((chunk for chunk in rewriter.rewrite() if rewriter.root), None)
    except (MinerError, limits.Exceeded):
        if rewriter.root is None:
            raise
    assert rewriter.root, "XML without a root is not well-formed"
    name, attributes = rewriter.root
    prefix, _, local = name.rpartition(":")
    namespaces = {value for key, value in attributes.items() if key.startswith("xmlns")}
    return attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "") + local, namespaces


def _escape(match: re.Match[str]) -> str:
    return f"&#{ord(match[0])};"
