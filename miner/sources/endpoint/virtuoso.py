"""What Virtuoso does in its own way."""

import math
import re
import sys

import numpy as np

from miner.problems import Notes
from miner.rdf.terms import Term, Triple, is_literal, literal, split_literal
from miner.rdf.vocabulary import XSD

USUAL_ROW_CAP = 10_000
SYSTEM_GRAPHS = (
    "<http://www.openlinksw.com/schemas/virtrdf#>",
    "<http://www.w3.org/ns/ldp#>",
    "<http://www.w3.org/2002/07/owl#>",
    "<http://localuriqaserver/sparql>",
    "<http://localhost:8890/sparql>",
    "<http://localhost:8890/DAV/>",
    "<urn:activitystreams-owl:map>",
    "<urn:core:services:sparql>",
)
"""Its default graph is the union of all graphs, these among them."""

EXACT_NUMBER = "<urn:x-miner:number>"
"""Virtuoso prints six digits of a float. `page.rq.j2` has it send "datatype digits remainder" under this datatype."""

_BLANK_LABEL = re.compile(r"_:v?(b[0-9]+)")
_NUMBER = re.compile(r"-?[0-9.]+(?:e[+-]?[0-9]+)?")
_SHORT_NEGATIVE_YEAR = re.compile(r"-[0-9]{1,3}(?![0-9]).*")
_GARBLED = dict.fromkeys(XSD.terms("duration dayTimeDuration yearMonthDuration"), _NUMBER) | dict.fromkeys(
    XSD.terms("date dateTime dateTimeStamp gYear gYearMonth"), _SHORT_NEGATIVE_YEAR
)
_ZERO = literal("0", XSD.integer)


def node_iri(blank: Term) -> Term | None:
    """The IRI by which a query names one of the store's blank nodes."""
    match = _BLANK_LABEL.fullmatch(blank)
    return f"<nodeID://{match[1]}>" if match else None


def mended(triples: list[Triple], where: str, notes: Notes) -> list[Triple]:
    """The triples with their floats restored, and without those whose literal is garbled, which become gaps."""
    kept = []
    for triple in triples:
        subject, predicate, obj = triple
        if is_literal(obj):
            text, datatype, _ = split_literal(obj)
            if datatype == EXACT_NUMBER:
                triple = subject, predicate, _number(text)
            elif datatype in _GARBLED and _GARBLED[datatype].fullmatch(text):
                notes.gap(
                    "literal",
                    f"{where}: Virtuoso garbles some values of type {datatype}, so those of {predicate} were left "
                    "out. Mine the files instead to check them.",
                )
                continue
            elif obj == _ZERO:
                notes.warn(f"{where}: Virtuoso loads an ill-typed xsd:integer as 0, so a 0 may stand for one.")
        kept.append(triple)
    return kept


def _number(text: str) -> Term:
    datatype, digits, remainder = text.split(" ")
    if not _NUMBER.fullmatch(digits):
        special = {"inf": "INF", "-inf": "-INF"}.get(digits.lower(), "NaN")
        return literal(special, f"<{datatype}>")
    value = float(digits)
    if math.isinf(value):  # the largest double, rounded up
        value = math.copysign(sys.float_info.max, value)
    elif float(remainder):  # adding 0 would lose -0
        value += float(remainder)
    return literal(str(np.float32(value)) if f"<{datatype}>" == XSD.float else repr(value), f"<{datatype}>")
