"""Quads as an update spells them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from miner.owl.datatypes import ILL_TYPED, value_of
from miner.rdf import sparql
from miner.rdf.templates import render
from miner.rdf.terms import Term, Triple, is_blank, is_iri, is_literal, map_parts, split_literal
from miner.rdf.vocabulary import XSD
from miner.repairing.edits import Quad
from miner.sources.endpoint import Client, virtuoso

_SIDE_SUFFIX = re.compile(r"_source[0-9]+$")
_ASKED_AT_ONCE = 40


def own_label(term: Term) -> Term:
    """A blank node of a source that stands beside the main one, as that source itself labels it."""
    return map_parts(lambda part: _SIDE_SUFFIX.sub("", part) if is_blank(part) else part, term)


def by_graph(quads: Iterable[Quad], spell: Callable[[Term], str] = str) -> dict[str, list[Triple]]:
    graphs: dict[str, list[Triple]] = defaultdict(list)
    for subject, predicate, obj, graph in sorted(quads):
        graphs[graph and spell(graph)].append((spell(subject), spell(predicate), spell(obj)))
    return dict(sorted(graphs.items()))


def written(term: Term) -> str:
    """A term that is writable, or a blank node of Virtuoso's."""
    return (is_blank(term) and virtuoso.node_iri(own_label(term))) or sparql.written(term)


def is_string(term: Term) -> bool:
    return is_literal(term) and term[-1] == '"'


def typed_string(term: Term) -> str:
    """To Virtuoso this is another term than the same string without its datatype."""
    return f"{sparql.written(term)}^^{XSD.string}"


def is_awkward(term: Term) -> bool:
    """Whether a literal must be built with STRDT, and found by its text."""
    if not is_literal(term):
        return False
    text, datatype, _ = split_literal(term)
    return value_of(term) is ILL_TYPED or (datatype in (XSD.float, XSD.double) and text.endswith(("INF", "NaN")))


def is_illegal(term: Term) -> bool:
    return is_iri(term) and not sparql.is_writable(term)


def stored_strings(quads: Iterable[Quad], client: Client) -> dict[Quad, list[str]]:
    """For each of these quads of Virtuoso's whose object is a string, the spellings under which it is stored."""
    asked = [(q, spell(q[2])) for q in sorted(quads) if is_string(q[2]) for spell in (sparql.written, typed_string)]
    found = defaultdict(list)
    for start in range(0, len(asked), _ASKED_AT_ONCE):
        some = asked[start : start + _ASKED_AT_ONCE]
        patterns = [(graph, (written(s), written(p), spelling)) for (s, p, _, graph), spelling in some]
        rows = client.select(render("repair/stated", quads=patterns), scoped=False)
        for number in sorted(int(split_literal(row["number"]).text) for row in rows):
            found[some[number][0]].append(some[number][1])
    return dict(found)
