"""RDF terms, as strings.

A term is spelled as pyoxigraph prints it, so equal terms are equal strings and whole columns of them fit in Arrow:

    <http://example.org/café>    an IRI, never escaped, even where it is illegal
    _:b0                         a blank node
    "a \\"b\\""  "b"@en  "1"^^<…>  a literal with N-Triples escapes, its tag in lower case, and no ^^xsd:string
    "c"@ar--rtl                  a literal with a base direction, which counts as a part of its tag
    <<( _:b0 <…> "b"@en )>>      a triple term of RDF 1.2. It is only ever an object, and asserts nothing
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import pyoxigraph

Term: TypeAlias = str
Triple: TypeAlias = tuple[Term, Term, Term]

_STRING = "<http://www.w3.org/2001/XMLSchema#string>"
_LANG_STRING = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
_ESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}
_ILLEGAL_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
TRIPLE_TERM_START, _TRIPLE_TERM_END = "<<( ", " )>>"
_OPENING = re.compile(r'<<\( (<.*?>|_:\S+) (<.*?>) (?=[<"]|_:)', re.DOTALL)


class Literal(NamedTuple):
    text: str
    datatype: Term
    language: str


def is_iri(term: Term) -> bool:
    return term[0] == "<" and not is_triple_term(term)


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_triple_term(term: Term) -> bool:
    return term.startswith(TRIPLE_TERM_START) and term.endswith(_TRIPLE_TERM_END)


def triple_term(triple: Triple) -> Term:
    return join_parts(triple)


def split_triple_term(term: Term) -> Triple:
    subject, predicate, *rest = parts_of(term)
    return subject, predicate, join_parts(rest)


def parts_of(term: Term) -> list[Term]:
    """The IRIs, blank nodes and literals in a term, from left to right. Only a triple term has more than one.

    >>> parts_of('<<( _:a <e:says> <<( _:b <e:age> "7" )>> )>>')
    ['_:a', '<e:says>', '_:b', '<e:age>', '"7"']
    """
    parts: list[Term] = []
    start, stop = 0, len(term)
    while term.endswith(_TRIPLE_TERM_END, start, stop) and (opening := _OPENING.match(term, start, stop)):
        parts += opening.groups()
        start, stop = opening.end(), stop - len(_TRIPLE_TERM_END)
    return [*parts, term[start:stop]]


def join_parts(parts: Sequence[Term]) -> Term:
    """The inverse of `parts_of`."""
    openings = [f"{TRIPLE_TERM_START}{parts[at]} {parts[at + 1]} " for at in range(0, len(parts) - 1, 2)]
    return "".join(openings) + parts[-1] + _TRIPLE_TERM_END * len(openings)


def map_parts(change: Callable[[Term], Term], term: Term) -> Term:
    """`change(term)`, or for a triple term the same done to each of its parts."""
    return join_parts([change(part) for part in parts_of(term)]) if is_triple_term(term) else change(term)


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
    """The term as a file must spell it: what would end an illegal IRI early is escaped, in a datatype too."""
    if len(parts := parts_of(term)) > 1:
        return join_parts([to_ntriples(part) for part in parts])
    if is_literal(term) and term[-1] == ">":
        start = term.rindex('"^^<') + 3
        return term[:start] + to_ntriples(term[start:])
    if not is_iri(term):
        return term
    return iri(_ILLEGAL_IN_IRI.sub(lambda match: f"\\u{ord(match[0]):04X}", bare(term)))


def ntriples_line(terms: Iterable[Term]) -> str:
    """A triple or a quad as a file must spell it, without the line break."""
    return " ".join(map(to_ntriples, terms)) + " ."
