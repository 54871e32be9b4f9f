"""Terms and text made safe for SPARQL."""

import re
from urllib.parse import quote

import pyoxigraph

from miner.problems import MinerError
from miner.rdf.terms import Term, bare, is_iri, is_literal, is_triple_term, map_parts, parts_of, split_literal
from miner.rdf.vocabulary import XSD

# Jena resolves every IRI of a query, which removes dot segments and completes `file:` IRIs.
_CHANGED_BY_RESOLVING = re.compile(r"^[^?#]*[:/]\.\.?(?:[/?#]|$)|^file:(?!//)", re.IGNORECASE)
_LANGUAGE = re.compile(r"[a-zA-Z]+(?:-[a-zA-Z0-9]+)*(?:--ltr|--rtl)?")
_ESCAPES = {'"': r"\"", "\\": r"\\", "\n": r"\n", "\r": r"\r", "\t": r"\t"}
# Some parsers expand \u before they read strings, so a `u` after a backslash is escaped too.
_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f]|(?<=\\)[uU]')
_TOKEN = re.compile(
    r"""\#[^\n\r]* | <[^<>"{}|^`\\\x00-\x20]*>
    | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?''' | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
    | [?$]?(?:[\w:.-]|\\.)+ | [(){}]""",
    re.VERBOSE | re.DOTALL,
)


def is_writable(term: Term) -> bool:
    """Whether a query can name the term. It cannot name a blank node, nor an IRI that is illegal or relative."""
    if is_triple_term(term):
        return all(map(is_writable, parts_of(term)))
    if is_literal(term):
        _, datatype, language = split_literal(term)
        return bool(_LANGUAGE.fullmatch(language)) if language else is_writable(datatype)
    if not is_iri(term):
        return False
    try:
        pyoxigraph.NamedNode(bare(term))
    except ValueError:
        return False
    return not _CHANGED_BY_RESOLVING.search(bare(term))


def written(term: Term) -> str:
    """The term as a query spells it. Raises MinerError unless it `is_writable`."""
    if not is_writable(term):
        raise MinerError(f"{term!r} cannot be written in SPARQL: it is a blank node, or holds an illegal IRI.")
    if is_triple_term(term):
        return map_parts(written, term)
    if not is_literal(term):
        return term
    text, datatype, language = split_literal(term)
    if language:
        return f"{string(text)}@{language}"
    return string(text) if datatype == XSD.string else f"{string(text)}^^{datatype}"


def string(text: str) -> str:
    """Any text, as a SPARQL string."""
    return '"' + _NEEDS_ESCAPE.sub(lambda match: _ESCAPES.get(match[0], f"\\U{ord(match[0]):08X}"), text) + '"'


def encoded(term: Term) -> str:
    """The string that `ENCODE_FOR_URI(STR(?x))` gives for any IRI. It has only characters that every parser takes."""
    return f'"{quote(bare(term), safe="")}"'


def with_dataset(query: str, clauses: str) -> str:
    """Put `FROM` clauses where the grammar wants them: before the outermost WHERE, whether or not that is spelled."""
    depth, template_follows = 0, False
    for token in _TOKEN.finditer(query):
        word = token[0].upper()
        if depth == 0:
            if word in ("WHERE", "FROM") or (word == "{" and not template_follows):
                return f"{query[: token.start()]}{clauses}{query[token.start() :]}"
            if word[0] != "#":
                template_follows = word == "CONSTRUCT"
        depth += (word in ("(", "{")) - (word in (")", "}"))
    return f"{query}\n{clauses}"
