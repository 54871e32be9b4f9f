"""Reading a reply, and the signs that it is not whole."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from email.message import Message
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import RdfFormat, parse

from miner.problems import MinerError
from miner.rdf.terms import Term, Triple, iri, is_literal, literal, map_parts, split_literal, triple_term
from miner.rdf.vocabulary import XSD
from miner.sources.endpoint import credentials
from miner.sources.endpoint.columns import as_columns, concatenated
from miner.sources.files.arrays import Hashes, hashes, strings
from miner.sources.files.ntriples import parse_block
from miner.sources.files.term_spelling import spell_object
from miner.sources.protocol import TRIPLES as COLUMNS
from miner.sources.protocol import rows_of

Row: TypeAlias = dict[str, Term]
"""One solution of a SELECT query. Its keys have no `?`, and an unbound variable is left out."""

ROWS = "application/sparql-results+json"
TRIPLES = "application/n-triples, text/plain;q=0.8, text/turtle;q=0.5, application/rdf+xml;q=0.3"

_TIMED_OUT = re.compile(r"S1T00|S1TAT|timed? ?out|cancell?ed|estimated execution time", re.IGNORECASE)
_COMPILER_ERROR = re.compile(r"Virtuoso \w+ Error S[PQ][0-9]")
_QUOTED_QUERY = re.compile(r'SPARQL query:|"query" ?:')
_WEB_PAGE = re.compile(rb"\s*<(?:!doctype html|html)\b", re.IGNORECASE)
# Oxigraph and Jena write illegal IRIs as they are, even with a `>` inside.
_RAW_LINE = re.compile(r"(<.*?>|_:\S+) (<.*?>) (<.*>|_:\S+|\".*\"\S*) \.")
_FEW_BYTES = 100_000
"""A shorter reply is parsed before the block reader has compiled its expressions."""


class Reason(StrEnum):
    TIMEOUT = "timeout"  # the client or the server gave up on the query
    LATE = "late"  # the time limit of the run left too little time for it
    CAPPED = "capped"  # the server's limit on rows was reached
    TOO_LARGE = "too-large"  # the client's limit on bytes was reached
    REJECTED = "rejected"  # the server will not run this request
    BROKEN = "broken"  # anything that may pass: a dropped connection, an error page, a garbled body


class Incomplete(MinerError):
    """One request got no whole answer. `rows` holds what a capped SELECT did return."""

    def __init__(self, reason: Reason, message: str, rows: Sequence[Row] = ()) -> None:
        super().__init__(reason, message)
        self.reason, self.message, self.rows = reason, message, rows

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Message
    body: bytes


class Page(NamedTuple):
    columns: pa.RecordBatch
    keys: Hashes
    """One hash for each triple as the store sees it: Virtuoso counts "x" and "x"^^xsd:string as two."""

    @property
    def triples(self) -> list[Triple]:
        return list(rows_of(self.columns))


def check(reply: Reply) -> None:
    """Raise `Incomplete` if the status, the headers or the kind of body say that this is no whole answer."""
    status = reply.status
    is_web_page = _WEB_PAGE.match(reply.body)
    if status >= 300:
        words = "" if is_web_page else _excerpt(reply.body)
        message = f"it answered with status {status}" + (f" ({words})" if words else "")
        if status in (401, 403):
            raise Incomplete(Reason.REJECTED, f"{message}. {credentials.ADVICE}")
        if status in (408, 504) or (status != 400 and _TIMED_OUT.search(words)):
            raise Incomplete(Reason.TIMEOUT, message)
        may_pass = (status >= 500 or status == 429) and not _COMPILER_ERROR.search(words)
        raise Incomplete(Reason.BROKEN if may_pass else Reason.REJECTED, message)
    if reply.headers.get("X-SQL-State", "00000") != "00000" or status == 206:
        raise Incomplete(Reason.TIMEOUT, "it stopped early and sent a partial result")


def check_is_data(reply: Reply) -> None:
    if _WEB_PAGE.match(reply.body) or reply.headers.get_content_type() == "text/html":
        raise Incomplete(Reason.BROKEN, "it answered with a web page, such as a login form, instead of results")


def read_rows(reply: Reply) -> list[Row]:
    check_is_data(reply)
    try:
        solutions = json.loads(reply.body, strict=False)["results"]["bindings"]
        rows = [{name: _term(value) for name, value in solution.items()} for solution in solutions]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise _unreadable(reply) from None
    if cap := reply.headers.get("X-SPARQL-MaxRows"):
        raise Incomplete(Reason.CAPPED, f"it returns no more than {_excerpt(cap.encode())} rows", rows)
    return rows


def count_in(term: Term | None) -> int | None:
    """The value of a COUNT. None if the store sent anything but a natural number."""
    return int(text) if term and is_literal(term) and (text := split_literal(term).text).isdecimal() else None


def _term(value: dict[str, Any]) -> Term:
    if value["type"] == "triple":
        parts = value["value"]
        return triple_term((_term(parts["subject"]), _term(parts["predicate"]), _term(parts["object"])))
    text: str = value["value"]
    if value["type"] == "uri":
        return iri(text)
    if value["type"] == "bnode":
        return "_:" + text.removeprefix("nodeID://")
    datatype = iri(value["datatype"]) if "datatype" in value else XSD.string
    return literal(text, datatype, "--".join(value[key] for key in ("xml:lang", "its:dir") if key in value))


def read_triples(reply: Reply) -> Page:
    check_is_data(reply)
    syntax = {"text/turtle": RdfFormat.TURTLE, "application/rdf+xml": RdfFormat.RDF_XML}
    last_line = reply.body[-500:].rstrip().rpartition(b"\n")[2]
    try:
        if last_line.startswith(b"##"):  # Fuseki's note of a time-out, which reads as a comment
            raise _unreadable(reply)
        if other := syntax.get(reply.headers.get_content_type()):
            triples = _parsed(reply.body, other)
            return Page(as_columns(triples), np.unique(hashes(strings(list(map(" ".join, triples))))))
        lines = pc.ascii_trim_whitespace(pc.split_pattern(strings([reply.body.replace(b"\r", b"\n")]), "\n").flatten())
        lines = lines.filter(pc.and_not(pc.not_equal(lines, ""), pc.starts_with(lines, "#")))
        columns = _read_block(reply.body) if len(reply.body) > _FEW_BYTES else None
        if columns is None:
            columns = as_columns(_parsed_lines(lines.cast(pa.binary()).to_pylist()))
        return Page(columns, np.unique(hashes(lines)))
    except (SyntaxError, ValueError):
        raise _unreadable(reply) from None


def _read_block(body: bytes) -> pa.RecordBatch | None:
    """None if a line is broken or has an illegal IRI, which stores write in ways that files do not."""
    block = parse_block(body if body.endswith(b"\n") else body + b"\n", RdfFormat.N_TRIPLES)
    if block.bad_lines or block.illegal_iris:
        return None
    return concatenated(
        pa.record_batch(
            [q.terms.take(q.subject), q.predicates.take(q.predicate), q.terms.take(q.object)], schema=COLUMNS
        )
        for q in block.parts
    )


def _parsed(text: bytes, syntax: RdfFormat = RdfFormat.N_TRIPLES) -> list[Triple]:
    triples = ((str(quad.subject), str(quad.predicate), quad.object) for quad in parse(text, syntax, lenient=True))
    return [(subject, predicate, map_parts(_lower_tag, spell_object(obj))) for subject, predicate, obj in triples]


def _lower_tag(term: Term) -> Term:
    """The lenient parser leaves a language tag as it was written."""
    if term[0] != '"' or term[-1] in '">':
        return term
    text, _, tag = term.rpartition("@")
    return f"{text}@{tag.lower()}"


def _parsed_lines(lines: list[bytes]) -> list[Triple]:
    try:
        return _parsed(b"\n".join(lines))
    except SyntaxError:
        return [triple for line in lines for triple in _parsed_line(line)]


def _parsed_line(line: bytes) -> Iterable[Triple]:
    try:
        return _parsed(line)
    except SyntaxError:
        if not (match := _RAW_LINE.fullmatch(line.decode())):
            raise
    subject, predicate, obj = match.groups()
    return [(subject, predicate, _parsed(f"_:s <p:p> {obj} .".encode())[0][2] if obj[0] == '"' else obj)]


def _unreadable(reply: Reply) -> Incomplete:
    if _TIMED_OUT.search(reply.body[-200:].decode(errors="replace")):
        return Incomplete(Reason.TIMEOUT, "it gave up on the query in the middle of its reply")
    return Incomplete(Reason.BROKEN, "its reply was cut short, or was not SPARQL results")


def _excerpt(body: bytes) -> str:
    """The start of a server's message, without the query that it may quote, on one line that is safe to print."""
    text = credentials.redacted(body[:10_000].decode(errors="replace"))
    words = _QUOTED_QUERY.split(text, maxsplit=1)[0].split()
    return "".join(filter(str.isprintable, " ".join(words)))[:200]
