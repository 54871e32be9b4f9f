"""An edit as SPARQL Update, and its reverse, in pieces that a store accepts."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, bare, is_blank, split_literal, to_ntriples
from miner.repairing.patching.blank_updates import blank_updates, has_blank, is_new
from miner.repairing.patching.edits import Edit, Quad
from miner.repairing.patching.quad_spelling import (
    by_graph,
    is_awkward,
    is_illegal,
    is_string,
    is_tagged,
    stored_spellings,
    typed_string,
    written,
)
from miner.sources import Source
from miner.sources.endpoint import Client
from miner.sources.endpoint.dialects import CAUTIOUS, Dialect

QUADS_IN_A_PIECE = 500
_LETTERS_IN_A_PIECE = 200_000
_HEADING = re.compile(r"^# piece [0-9]+ of [0-9]+\n", re.MULTILINE)


class Updates(NamedTuple):
    patch: str
    undo: str
    omitted: set[Quad]
    """What neither holds, since SPARQL has no way to name it."""


def updates_of(edit: Edit, source: Source, is_target: Callable[[str], bool], client: Client | None) -> Updates:
    """`client` is that of the target, if it is an endpoint.

    Both directions remove before they add: a store may take a retyped literal for the one that it replaces.
    """
    dialect = client.dialect if client else CAUTIOUS
    names_any_node, pieces = dialect.names_any_node, partial(_pieces, dialect)
    quads = edit.removed | edit.added
    described = set(filter(is_new if names_any_node else has_blank, quads))
    blanks = blank_updates(Edit(edit.removed & described, edit.added & described), source, is_target, client)
    omitted = blanks.omitted | {quad for quad in quads - described if not _can_be_named(quad, names_any_node)}
    removed, added = edit.removed - described - omitted, edit.added - described - omitted
    stored = _stored(removed, client) if client else {}
    both = {quad: _string_spellings(quad[2]) for quad in removed if is_string(quad[2])}

    patch = [*pieces("DELETE", removed, both | stored), *blanks.forward, *pieces("INSERT", added, {})]
    undo = [*pieces("DELETE", added, {}), *blanks.backward, *pieces("INSERT", removed, stored)]
    heading = partial(
        render,
        "repair/heading",
        omitted=[" ".join(map(to_ntriples, filter(None, quad))) for quad in sorted(omitted)],
        address=client and client.address,
        is_default=client and dialect.has_unnamed_graph and not (client.graphs or dialect.default_graphs),
    )
    return Updates(
        file_of(patch, heading(title="The repair. undo.ru reverses it.")),
        file_of(undo, heading(title="The reverse of patch.ru, or of any part of it.")),
        omitted,
    )


def file_of(pieces: Sequence[str], like: str) -> str:
    """The text of a file of these pieces, with the heading of another."""
    return render("repair/file", heading=_HEADING.split(like, maxsplit=1)[0].rstrip("\n"), pieces=pieces)


def pieces_of(text: str) -> list[str]:
    """The requests of a file that `updates_of` wrote."""
    return [piece.strip().removesuffix(";") for piece in _HEADING.split(text)[1:]]


def _string_spellings(term: Term) -> list[str]:
    return [sparql.written(term), typed_string(term)]


def _stored(quads: Collection[Quad], client: Client) -> dict[Quad, list[str]]:
    """How the store spells the objects of those quads that it may spell in several ways."""
    asked: dict[Quad, Quad] = {}
    spell = partial(written, dialect=client.dialect)
    for quad in (quad for quad in quads if not any(map(is_illegal, filter(None, quad)))):
        subject, predicate, obj, graph = quad
        if is_string(obj) and client.dialect.keeps_strings_apart:
            asked |= {(spell(subject), predicate, text, graph): quad for text in _string_spellings(obj)}
        elif is_tagged(obj) and not client.dialect.folds_tags:
            asked[spell(subject), predicate, spell(obj), graph] = quad
    found: dict[Quad, list[str]] = defaultdict(list)
    for spelled, texts in sorted(stored_spellings(asked, client).items()):
        found[asked[spelled]] += texts
    return dict(found)


def _can_be_named(quad: Quad, names_any_node: bool) -> bool:
    if quad[3] and not sparql.is_writable(quad[3]):
        return False
    return all(
        sparql.is_writable(term) or (names_any_node and (is_blank(term) or is_illegal(term))) for term in quad[:3]
    )


def _pieces(
    dialect: Dialect, verb: str, quads: Collection[Quad], strings: Mapping[Quad, Sequence[str]]
) -> Iterator[str]:
    """`strings` has the spellings of some quads' objects."""
    piece: list[Quad] = []
    letters, spell = 0, partial(written, dialect=dialect)
    for quad in sorted(quads, key=lambda quad: (quad[3], quad)):
        if is_awkward(quad[2]) or any(map(is_illegal, quad[:3])):
            yield _computed(dialect, verb, quad)
            continue
        subject, predicate, obj, graph = quad
        piece += [(spell(subject), predicate, text, graph) for text in strings.get(quad) or [spell(obj)]]
        letters += sum(map(len, quad))
        if len(piece) >= QUADS_IN_A_PIECE or letters >= _LETTERS_IN_A_PIECE:
            yield render("repair/data", verb=verb, graphs=by_graph(piece))
            piece, letters = [], 0
    if piece:
        yield render("repair/data", verb=verb, graphs=by_graph(piece))


def _computed(dialect: Dialect, verb: str, quad: Quad) -> str:
    """An update of one quad that has terms which cannot be written out."""
    iris = {term: f"?iri{number}" for number, term in enumerate(filter(is_illegal, quad[:3]), 1)}
    value = (
        split_literal(quad[2]) if is_awkward(quad[2]) or (iris and is_string(quad[2]) and verb == "DELETE") else None
    )

    def spell(term: Term) -> str:
        return "?value" if value and term == quad[2] else iris.get(term) or written(term, dialect)

    return render(
        "repair/computed",
        verb=verb,
        graphs=by_graph([quad], spell),
        iris={variable: sparql.string(bare(term)) for term, variable in iris.items()},
        value=value and (sparql.string(value.text), value.datatype),
    )
