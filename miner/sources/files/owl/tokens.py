"""The tokens of functional and Manchester syntax, and the names and literals that both spell alike."""

import re
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from urllib.parse import urljoin

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, literal
from miner.rdf.vocabulary import RDF, XSD
from miner.sources.files import limits
from miner.sources.files.owl.constructs import Unreadable
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.term_spelling import is_relative

STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
IRI = r"<[A-Za-z][\w+.-]*+:[^<>\r\n]*+>|<(?![=\d+.\"-])[^\s<>]*+>"
"""An absolute IRI may be illegal. A relative one must not look like Manchester syntax's `[<5,>1]`."""
END = ""
"""What stands after the last token."""

_SKIPPED = r"(?:[\s\ufeff]++|#[^\r\n]*+)*+"
_ESCAPE = re.compile(r"""\\(["'\\])""")
_LANGUAGE = re.compile(r"@[A-Za-z]+(?:[-_][A-Za-z0-9]+)*")
_NAME = re.compile(r"[\w:%][^\s\"<>]*")
_SEPARATOR = re.compile(r"(?<!\\)[,;](?:$|[\w-]*:)")
"""As in `DisjointClasses(:A, :B)`, which must not be about a class called "A,"."""


class Tokens:
    """A cursor over the tokens of a document. Comments run from a # outside IRIs and strings to the end of the line."""

    def __init__(self, ontology: Ontology, pattern: str) -> None:
        self.ontology = ontology
        with ontology.document.open() as stream:
            self._text = stream.read().decode()
        self.all: list[str] = []
        self._starts: list[int] = []
        for match in re.finditer(rf"{_SKIPPED}({STRING}|{IRI}|{pattern}|\S|\Z)", self._text):
            self.all.append(match[1])
            self._starts.append(match.start(1))
            if match[1] == END:
                break
        self.position = 0
        self._depth = 0
        if '"' in self.all:
            raise self.error(self.all.index('"'), "a string is not closed, here or on an earlier line")

    def peek(self, ahead: int = 0) -> str:
        return self.all[min(self.position + ahead, len(self.all) - 1)]

    def take(self) -> str:
        token = self.all[self.position]
        self.position += token != END
        return token

    def accept(self, *words: str) -> bool:
        """Take the next token if it is one of these words, which are in lower case."""
        found = self.all[self.position].lower() in words
        self.position += found
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(repr(word))

    def unexpected(self, expected: str) -> Unreadable:
        found = "the end of the file" if self.peek() == END else repr(self.peek())
        return Unreadable(f"{found} stands where {expected} is expected")

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= limits.TREE_NESTING:
            raise limits.Exceeded(f"its expressions are nested more than {limits.TREE_NESTING} deep")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def resolve(self, token: str) -> Term | None:
        """The IRI or anonymous individual that a token names, if it has the form of a name."""
        if len(token) > 1 and token[0] == "<" and token[-1] == ">":
            return iri(urljoin(self.ontology.document.base, token[1:-1])) if is_relative(token) else token
        if not _NAME.fullmatch(token) or _SEPARATOR.search(token):
            return None
        return token if token.startswith("_:") else self.ontology.expand(re.sub(r"\\(.)", r"\1", token))

    def name(self) -> Term:
        if not (name := self.resolve(self.peek())):
            raise self.unexpected("a name")
        self.take()
        return name

    def quoted_literal(self) -> Term:
        text = _ESCAPE.sub(r"\1", self.take()[1:-1])
        if _LANGUAGE.fullmatch(self.peek()):
            return literal(text, language=self.take()[1:])
        datatype = self.datatype() if self.accept("^^") else XSD.string
        if datatype != RDF.PlainLiteral:
            return literal(text, datatype)
        start, at, tag = text.rpartition("@")
        return literal(start, language=tag) if at and (not tag or _LANGUAGE.fullmatch(at + tag)) else literal(text)

    def datatype(self) -> Term:
        return self.name()

    def declare_prefix(self, name: str, address: str) -> None:
        if not name.endswith(":") or not re.fullmatch(IRI, address):
            raise Unreadable("a prefix needs a name that ends in a colon, and an IRI in angle brackets")
        self.ontology.prefixes[name[:-1]] = (self.resolve(address) or address)[1:-1]

    def leave_out(self, start: int, reason: Unreadable | str) -> None:
        """Report the tokens from `start` up to the cursor."""
        last = max(start, self.position - 1)
        first_line, last_line = self.line(start), self.line(last)
        place = f"line {first_line}" if first_line == last_line else f"lines {first_line} to {last_line}"
        self.ontology.leave_out(
            place, self._text[self._starts[start] : self._starts[last] + len(self.all[last])], reason
        )

    def error(self, position: int, what: str) -> MinerError:
        return MinerError(f"{self.ontology.document.label}, line {self.line(position)}: {what}. Mend the syntax there.")

    def line(self, position: int) -> int:
        return bisect(self._line_ends, self._starts[position]) + 1

    @cached_property
    def _line_ends(self) -> list[int]:
        return [match.start() for match in re.finditer(r"\r\n?|\n", self._text)]
