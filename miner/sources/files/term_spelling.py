"""From pyoxigraph's terms to ours, and which spellings need no parser.

The patterns are RE2's. They err on the safe side: what they do not match is left to pyoxigraph to judge.
"""

import re
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph

from miner.indexing import Mask, matches
from miner.rdf.printable import printable
from miner.rdf.terms import Term, bare, is_blank, is_iri, is_literal, parts_of, split_literal
from miner.sources.files.arrays import strings

# RFC 3987, section 2.2, less user names, IP literals and the rarer planes.
_LETTERS = r"\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}\x{10000}-\x{1FFFD}\x{20000}-\x{2FFFD}"
_IN_HOST = rf"A-Za-z0-9._~!$&'()*+,;={_LETTERS}\-"
_TAIL = rf"(?:[{_IN_HOST}:@/?]|%[0-9A-Fa-f]{{2}})*"
_START = rf"[A-Za-z][A-Za-z0-9+.\-]*:(?://[{_IN_HOST}]*(?::[0-9]*)?(?:[/?]{_TAIL})?|[{_IN_HOST}]{_TAIL})"
PLAIN_IRI = rf"<{_START}(?:#{_TAIL})?>"
PLAIN_BLANK = r"_:[A-Za-z0-9_][A-Za-z0-9_\-]*"

_IN_TEXT = r'[ !#-\[\]-~\x{80}-\x{D7FF}\x{E000}-\x{FFFD}\x{10000}-\x{10FFFF}]|\\["\\nrt]'
_TEXT = f'"(?:{_IN_TEXT})*"'
_NOT_STRING = r"(?:[A-Za-rt-z][A-Za-z0-9]*|short)"  # RE2 cannot look ahead, and ^^xsd:string is not printed
_DATATYPE = (
    rf"<http://www\.w3\.org/2001/XMLSchema#{_NOT_STRING}>"
    r"|<https?://[a-z0-9.\-]+/[A-Za-z][A-Za-z0-9._/\-]*(?:#[A-Za-z0-9._\-]*)?>"
)
PLAIN_LITERAL = rf"{_TEXT}(?:@[a-z]+(?:-[a-z0-9]+)*|\^\^(?:{_DATATYPE}))?"

_STRING_TYPE = "^^<http://www.w3.org/2001/XMLSchema#string>"
_HEX = "[0-9A-Fa-f]"
_ESCAPED_LETTER = (  # from U+00A0 on, and no surrogate
    rf"\\u(?:00[A-Fa-f]{_HEX}|0[1-9A-Fa-f]{_HEX}{{2}}|[Dd][0-7]{_HEX}{{2}}|[1-9A-CE-Fa-ce-f]{_HEX}{{3}})"
    rf"|\\U000[1-9A-Fa-f]{_HEX}{{4}}"
)
_NEARLY_PLAIN = rf"(?:{_IN_TEXT}|\"|{_ESCAPED_LETTER})*"

_POSITION = re.compile(r"^Parser error (?:at|between) line [^:]*: ")
_LEGAL_LABEL = re.compile(r"\w[\w-]*(?:\.+[\w-]+)*")
_LEGAL_TAG = "[a-z]+(?:-[a-z0-9]+)*(?:--ltr|--rtl)?"
_TAGGED = re.compile(r'("(?:[^"\\]|\\.)*+")@(.*)', re.DOTALL)
_SCHEME = re.compile(r"<[A-Za-z][A-Za-z0-9+.-]*:")


def respelled(terms: pa.Array, pattern: str) -> tuple[pa.Array, Mask]:
    r"""The terms, and which of them match the pattern once they are spelled as ours.

    Many dumps write `\u00E9` for é, `@en-GB` or `^^xsd:string`. These are mended here, for all terms at once.
    """
    plain = matches(terms, pattern)
    if plain.all():
        return terms, plain
    near = ~plain
    near[near] = matches(terms.filter(near), _NEARLY_PLAIN)
    if not near.any():
        return terms, plain
    others = terms.filter(near)
    text = pc.binary_join(pa.ListArray.from_arrays([0, len(others)], others), "\n")[0].as_py() + "\n"
    text = text.encode("raw_unicode_escape").decode("raw_unicode_escape")  # it knows no escapes but \u and \U
    others = pc.split_pattern(strings([text.replace(f'"{_STRING_TYPE}\n', '"\n')]), "\n").flatten()[:-1]
    if (tagged := matches(others, r'".*"@[a-z\-]*[A-Z][A-Za-z0-9\-]*')).any():
        halves = pc.split_pattern(others.filter(tagged), "@", max_splits=1, reverse=True)
        lowered = pc.binary_join_element_wise(
            pc.list_element(halves, 0), pc.ascii_lower(pc.list_element(halves, 1)), "@"
        )
        others = pc.replace_with_mask(others, pa.array(tagged), lowered)
    plain[near] = matches(others, pattern)
    return pc.replace_with_mask(terms, pa.array(near), others), plain


def spell(quads: Iterable[pyoxigraph.Quad]) -> list[tuple[Term, ...]]:
    """The quads as rows of terms. The default graph is ""."""
    return [
        (
            str(quad.subject),
            str(quad.predicate),
            spell_object(quad.object),
            "" if (graph := str(quad.graph_name)) == "DEFAULT" else graph,
        )
        for quad in quads
    ]


def spell_object(term: object) -> Term:
    """pyoxigraph prints a triple term without its outermost brackets."""
    return f"<<( {term} )>>" if type(term) is pyoxigraph.Triple else str(term)


def blank(label: str) -> Term:
    """The blank node with this label, or with one in its place that N-Triples can spell."""
    return f"_:{label}" if _LEGAL_LABEL.fullmatch(label) else f"_:hex_{label.encode().hex()}"


def is_legal(term: Term) -> bool:
    """False for an illegal IRI, and for a literal that has one as its datatype or a triple term that holds one."""
    if len(parts := parts_of(term)) > 1:
        return all(map(is_legal, parts))
    if term and is_literal(term):
        term = split_literal(term).datatype
    if term and is_iri(term):
        try:
            pyoxigraph.NamedNode(bare(term))
        except ValueError:
            return False
    return True


def illegal_iris(terms: pa.Array) -> list[Term]:
    doubtful = terms.filter(~matches(terms, rf'|{PLAIN_IRI}|_:.*|(?s:".*(?:[^>]|\^\^{PLAIN_IRI}))'))
    return [term for term in doubtful.to_pylist() if not is_legal(term)]


def with_legal_tags(terms: pa.Array, mended: dict[str, str]) -> pa.Array:
    """With language tags in lower case. XML and JSON can hold illegal ones, and `mended` collects what stands for them.

    >>> with_legal_tags(strings(['"a"@en_us', '"b"@de', '"c"@?']), {}).to_pylist()
    ['"a"@en-us', '"b"@de', '"c"@x-3f']
    """
    text = r'"(?:[^"\\]|\\.)*"'
    illegal = matches(terms, f"(?s:{text}@.*)").copy()
    illegal[illegal] = ~matches(terms.filter(illegal), f"{text}@{_LEGAL_TAG}")
    if not illegal.any():
        return terms
    literals = []
    for match in filter(None, map(_TAGGED.fullmatch, terms.filter(illegal).to_pylist())):
        tag = "-".join(re.findall(r"[^\s_.,-]+", match[2].lower()))
        if tag and not re.fullmatch(_LEGAL_TAG, tag):
            tag = "x-" + tag.encode().hex("-", -4)
        if tag != match[2].lower():
            mended[match[2]] = tag
        literals.append(f"{match[1]}@{tag}" if tag else match[1])
    return pc.replace_with_mask(terms, pa.array(illegal), strings(literals))


def reason(error: SyntaxError) -> str:
    """What pyoxigraph found wrong, on one short line and without the position."""
    if "UTF-8" in error.msg:
        return "this is not UTF-8. Save the file as UTF-8"
    return excerpt(_POSITION.sub("", error.msg).rstrip("."))


def excerpt(text: str) -> str:
    """Text from a file, made fit for a message."""
    return printable(text[:200], lambda char: repr(char)[1:-1]) + "…" * (len(text) > 200)


def is_relative(term: Term) -> bool:
    """Whether the IRI, a literal's datatype or an IRI in a triple term lacks a scheme."""
    iris = (split_literal(part).datatype if is_literal(part) else part for part in parts_of(term) if not is_blank(part))
    return not all(map(_SCHEME.match, iris))
