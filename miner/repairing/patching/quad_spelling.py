"""Quads as an update spells them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from miner.owl.datatypes import ILL_TYPED, value_of
from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, Triple, is_blank, is_iri, is_literal, map_parts, split_literal
from miner.rdf.vocabulary import XSD
from miner.repairing.patching.edits import Quad
from miner.sources.endpoint import Client
from miner.sources.endpoint.dialects import Dialect
from miner.sources.endpoint.holding_graphs import matches_of

_SIDE_SUFFIX = re.compile(r"_source[0-9]+$")
_TAGGED = re.compile(r'(".*")@([a-zA-Z]+(?:-[a-zA-Z0-9]+)*)')


def own_label(term: Term) -> Term:
    """A blank node of a source that stands beside the main one, as that source itself labels it."""
    return map_parts(lambda part: _SIDE_SUFFIX.sub("", part) if is_blank(part) else part, term)


def by_graph(quads: Iterable[Quad], spell: Callable[[Term], str] = str) -> dict[str, list[Triple]]:
    graphs: dict[str, list[Triple]] = defaultdict(list)
    for subject, predicate, obj, graph in sorted(quads):
        graphs[graph and spell(graph)].append((spell(subject), spell(predicate), spell(obj)))
    return dict(sorted(graphs.items()))


def written(term: Term, dialect: Dialect) -> str:
    """A term that is writable, or a blank node that the store can be told of by its label."""
    return (is_blank(term) and dialect.node_iri(own_label(term))) or sparql.written(term)


def is_string(term: Term) -> bool:
    return is_literal(term) and term[-1] == '"'


def typed_string(term: Term) -> str:
    """To a store that `keeps_strings_apart`, this is another term than the same string without its datatype."""
    return f"{sparql.written(term)}^^{XSD.string}"


def is_awkward(term: Term) -> bool:
    """Whether a literal must be built with STRDT, and found by its text."""
    if not is_literal(term):
        return False
    text, datatype, _ = split_literal(term)
    return value_of(term) is ILL_TYPED or (datatype in (XSD.float, XSD.double) and text.endswith(("INF", "NaN")))


def is_illegal(term: Term) -> bool:
    return is_iri(term) and not sparql.is_writable(term)


def stored_spellings(quads: Iterable[Quad], client: Client) -> dict[Quad, list[str]]:
    """For each of these written quads that the store has, the ways in which it spells the object."""
    found = {}
    for graph, triples in by_graph(quads).items():
        within = client.within(graph) if graph else client
        tagged = [None if client.dialect.folds_tags else _TAGGED.fullmatch(obj) for _, _, obj in triples]
        patterns = [
            render("repair/tagged", subject=s, predicate=p, text=match[1], tag=match[2]) if match else f"{s} {p} {o}"
            for (s, p, o), match in zip(triples, tagged, strict=True)
        ]
        for triple, match, tags in zip(triples, tagged, matches_of(patterns, within, "tag"), strict=True):
            if tags:
                spellings = {f"{match[1]}@{split_literal(tag).text}" for tag in tags} if match else {triple[2]}
                found[(*triple, graph)] = sorted(spellings)
    return found


def is_tagged(term: Term) -> bool:
    return is_literal(term) and sparql.is_writable(term) and bool(_TAGGED.fullmatch(sparql.written(term)))
