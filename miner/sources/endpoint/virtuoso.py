"""What Virtuoso does in its own way."""

import re
import sys

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import mask, matches
from miner.problems import Notes
from miner.rdf.terms import Term, literal, split_literal
from miner.rdf.vocabulary import XSD
from miner.sources.files.arrays import strings
from miner.sources.protocol import rows_of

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

EXACT_NUMBER = "<http://miner.invalid/number>"
"""Virtuoso prints six digits of a float. `page.rq.j2` has it send "datatype digits remainder" under this datatype."""
QUICK_DATATYPE = "bif:__xsd_type"
"""Thirty times as fast as its DATATYPE, and differs only on a literal with a language tag. A host may forbid it."""

_BLANK_LABEL = re.compile(r"_:v?(b[0-9]+)")
_NUMBER = r"-?[0-9.]+(?:e[+-]?[0-9]+)?"
_DATED = "date dateTime dateTimeStamp gYear gYearMonth"
_GARBLED = "|".join(
    rf'"{text}"\^\^(?:{"|".join(XSD.terms(datatypes))})'
    for text, datatypes in (
        (_NUMBER, "duration dayTimeDuration yearMonthDuration"),
        (r"-[0-9]{1,3}(?:[^0-9].*)?", _DATED),
        (r"0000(?:-(?:0[1-9]|1[0-2]).*|[Z+].*|-[0-9]{2}:[0-9]{2})?", _DATED),  # may have been the year -1
        (r"-[0-9]+", "unsignedInt"),
    )
)
_ZERO = literal("0", XSD.integer)


def node_iri(blank: Term) -> Term | None:
    """The IRI by which a query names one of the store's blank nodes."""
    match = _BLANK_LABEL.fullmatch(blank)
    return f"<nodeID://{match[1]}>" if match else None


def mended(triples: pa.RecordBatch, where: str, notes: Notes) -> pa.RecordBatch:
    """The triples with their floats restored, and without those whose literal is garbled, which become gaps."""
    objects = triples["object"]
    if not mask(pc.starts_with(objects, '"')).any():
        return triples
    if mask(pc.equal(objects, _ZERO)).any():
        notes.warn(f"{where}: Virtuoso loads an ill-typed xsd:integer as 0, so a 0 may stand for one.")
    is_garbled = matches(objects, _GARBLED)
    for _, predicate, obj in rows_of(triples.filter(is_garbled)):
        notes.gap(
            "literal",
            f"{where}: Virtuoso garbles some values of type {split_literal(obj).datatype}, so those of {predicate} were"
            " left out. Mine the files instead to check them.",
        )
    if mask(is_packed := pc.ends_with(objects, f'"^^{EXACT_NUMBER}')).any():
        restored = pc.replace_with_mask(objects, is_packed, _numbers(objects.filter(is_packed)))
        triples = triples.set_column(2, triples.schema.field(2), restored)
    return triples.filter(~is_garbled)


def _numbers(packed: pa.Array) -> pa.Array:
    words = pc.split_pattern(pc.utf8_slice_codeunits(packed, 1, -len(EXACT_NUMBER) - 3), " ")
    datatypes, digits, remainders = (pc.list_element(words, position) for position in range(3))
    is_finite = pa.array(matches(digits, _NUMBER))
    value, rest = (pc.if_else(is_finite, text, "0").cast(pa.float64()).to_numpy() for text in (digits, remainders))
    with np.errstate(all="ignore"):
        exact = np.where(rest == 0, value, value + rest)  # adding 0 would lose -0
        exact = np.where(np.isinf(value), np.copysign(sys.float_info.max, value), exact)  # the largest, rounded up
        is_float = mask(pc.equal(datatypes, XSD.float[1:-1]))
        texts = np.where(is_float, exact.astype(np.float32).astype(str), exact.astype(str))
    infinity = pc.index_in(pc.ascii_lower(digits), strings(["inf", "-inf"]))
    texts = pc.if_else(is_finite, strings(texts), strings(["INF", "-INF"]).take(infinity).fill_null("NaN"))
    return pc.binary_join_element_wise('"', texts, '"^^<', datatypes, ">", "")
