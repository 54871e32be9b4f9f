"""RDF terms, as strings.

A term is spelled as pyoxigraph prints it, so equal terms are equal strings and whole columns of them fit in Arrow:

    <http://example.org/café>    an IRI, never escaped, even where it is illegal
    _:b0                         a blank node
    "a \\"b\\""  "b"@en  "1"^^<…>  a literal with N-Triples escapes, its tag in lower case, and no ^^xsd:string
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import pyoxigraph

Term: TypeAlias = str
Triple: TypeAlias = tuple[Term, Term, Term]

_STRING = "<http://www.w3.org/2001/XMLSchema#string>"
_LANG_STRING = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
_ESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}
_ILLEGAL_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')


class Literal(NamedTuple):
    text: str
    datatype: Term
    language: str


def is_iri(term: Term) -> bool:
    return term[0] == "<"


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def iri(text: str) -> Term:
    return f"<{text}>"


def bare(term: Term) -> str:
    """An IRI without its brackets; any other term as it is."""
    return term[1:-1] if is_iri(term) else term


def literal(text: str, datatype: Term = _STRING, language: str = "") -> Term:
    quoted = str(pyoxigraph.Literal(text))
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype == _STRING else f"{quoted}^^{datatype}"


def split_literal(term: Term) -> Literal:
    end = term.rindex('"^^<') if term[-1] == ">" else term.rindex('"')
    text, suffix = term[1:end], term[end + 1 :]
    if "\\" in text:
        text = _ESCAPE.sub(_unescape, text)
    if suffix.startswith("@"):
        return Literal(text, _LANG_STRING, suffix[1:])
    return Literal(text, suffix[2:] or _STRING, "")


def _unescape(match: re.Match[str]) -> str:
    code = match[1] or match[2]
    return chr(int(code, 16)) if code else _ESCAPED.get(match[3], match[3])


def to_ntriples(term: Term) -> str:
    """The term as a file must spell it: characters that would end an illegal IRI early are escaped."""
    if not is_iri(term):
        return term
    return iri(_ILLEGAL_IN_IRI.sub(lambda match: f"\\u{ord(match[0]):04X}", bare(term)))


def ntriples_line(terms: Iterable[Term]) -> str:
    """A triple or a quad as a file must spell it, without the line break."""
    return " ".join(map(to_ntriples, terms)) + " ."
