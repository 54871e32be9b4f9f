"""Notation3 (https://w3c.github.io/N3/spec/), as far as it states an RDF graph. `=` is owl:sameAs."""

import re
from collections.abc import Iterator

import pyoxigraph

from miner.problems import Notes
from miner.sources.files.documents import Document

_LOGIC = "http://www.w3.org/2000/10/swap/log#"
_RULES = {pyoxigraph.NamedNode(_LOGIC + name) for name in ("implies", "isImpliedBy", "impliedBy")}
_NOT_SYNTAX = rb"|".join(
    [rb"%b(?:\\.|[^\\])*?%b" % (quote, quote) for quote in (b'"' * 3, b"'" * 3, b'"', b"'")]
    + [rb"<[^<>\s]*>", rb"#[^\r\n]*", rb"\\."]
)
_QUANTIFIER = re.compile(rb"%b|@for(All|Some)(?=[\s<:])(?:[\s,]|<[^>]*>|[\w:-])*\." % _NOT_SYNTAX)


def n3_quads(document: Document, prefixes: dict[str, str], notes: Notes, lenient: bool) -> Iterator[pyoxigraph.Quad]:
    """What the document asserts outside its formulas. All else is a gap."""

    def leave_out(what: str) -> None:
        notes.gap("rule", f"{document.label}: its N3 {what} were left out. State what follows from them as triples.")

    def without_quantifier(match: re.Match[bytes]) -> bytes:
        """pyoxigraph does not know these. The names that they bind stay, which says no more than they did."""
        if not match[1]:
            return match[0]
        if match[1] == b"All":
            leave_out("variables")
        return b"\n" * match[0].count(b"\n")

    with document.open() as stream:
        text = b"@prefix : <#> . " + _QUANTIFIER.sub(without_quantifier, stream.read())  # N3 presumes that prefix
    parser = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N3, base_iri=document.base, lenient=lenient)
    while True:
        try:
            quad = next(parser)
        except StopIteration:
            break
        except SyntaxError as error:
            if "not allowed in regular RDF" not in error.msg:
                raise
            leave_out("rules and formulas" if "variables" in error.msg else "statements that RDF cannot hold")
            continue
        if type(quad.graph_name) is pyoxigraph.DefaultGraph and quad.predicate not in _RULES:
            yield quad
        else:
            leave_out("rules and formulas")
    prefixes.update({name: base for name, base in parser.prefixes.items() if name or base != f"{document.base}#"})
