"""Looking at a store before a patch is sent, and after it or its undo.

What to look for is read from the patch itself, so this works for one that was edited, or written by an older version.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlsplit

from miner.problems import MinerError, Notes
from miner.rdf.query_templates import render
from miner.rdf.terms import bare
from miner.repairing.patching.edits import Quad
from miner.repairing.patching.quad_spelling import by_graph, stored_spellings
from miner.repairing.patching.sparql_update import file_of, pieces_of
from miner.sources.endpoint import Client, transport
from miner.sources.endpoint.dialects import Parameters
from miner.sources.endpoint.holding_graphs import DefaultGraph, default_graph_of, matches_of

_DATA = re.compile(r"(DELETE|INSERT)\s+DATA\b")
_GRAPH = re.compile(r"^ *GRAPH (<[^ >]*>) \{", re.MULTILINE)
_TRIPLE = re.compile(r'(<\S*>) (<\S*>) (<\S*>|"(?:[^"\\]|\\.)*"\S*|<<\( .* \)>>) \.')
_CONDITION = re.compile(r"^(?:\} )?WHERE (\{\n(?:  \{ SELECT |.*^  FILTER \(STR\(\?value\) = ).*)", re.M | re.S)
"""The WHERE of a piece that finds a blank node or an awkward literal. It matches until the piece is applied."""
_MINED = re.compile(r"^# Mined from (the default graph of )?(https?://\S+)$", re.MULTILINE)
_SIBLINGS = {"/update": ("/query", "/sparql"), "/statements": ("",)}
"""How the query endpoint is named beside the update endpoint: by Oxigraph and Fuseki, and by RDF4J."""


class _Data(NamedTuple):
    verb: str
    quads: list[Quad]
    """Their terms are spelled as in the patch."""

    def text(self, verb: str = "") -> str:
        return render("repair/data", verb=verb or self.verb, graphs=by_graph(self.quads))


@dataclass(frozen=True)
class Patch:
    text: str

    @property
    def pieces(self) -> list[_Data | str]:
        return [_data(piece) or piece for piece in pieces_of(self.text)]

    def quads(self, verb: str) -> set[Quad]:
        return {
            quad for piece in self.pieces if isinstance(piece, _Data) and piece.verb == verb for quad in piece.quads
        }

    @property
    def conditions(self) -> list[str]:
        return [match[1] for piece in pieces_of(self.text) if (match := _CONDITION.search(piece))]


def reader_for(writer: Client, patch: Patch, query_url: str | None) -> Client:
    """The query endpoint of the store that `writer` updates."""
    parts = urlsplit(writer.url)
    urls = [
        parts._replace(path=parts.path.removesuffix(ending) + other).geturl()
        for ending, others in _SIBLINGS.items()
        if parts.path.endswith(ending)
        for other in others
    ] or [writer.url]
    # A folder cannot send credentials to a host that the user has not named.
    if (mined := _MINED.search(patch.text)) and urlsplit(mined[2]).hostname == parts.hostname:
        urls.append(mined[2])
    troubles = []
    for url in [query_url] if query_url else dict.fromkeys(urls):
        reader = Client(url if url == writer.url else transport.without(url, transport.DATASET), writer.options)
        try:
            if reader.dialect:
                return reader
        except MinerError as trouble:
            troubles.append(trouble)
    raise MinerError(f"nothing was sent, since it could not be read back: {troubles[0]} Name one with --query URL.")


def parameters_for(piece: str, reader: Client) -> Parameters:
    """Where the host sets a default graph, Virtuoso finds nothing in a named graph that the request does not list."""
    graphs = sorted(set(_GRAPH.findall(piece))) if reader.dialect.default_graphs and not _DATA.match(piece) else []
    return (*reader.dialect.parameters, *(("named-graph-uri", bare(graph)) for graph in graphs))


def fitted(patch: Patch, undo: Patch, reader: Client, notes: Notes) -> tuple[Patch, Patch]:
    """The patch less what would change nothing in this store, and its exact reverse. Raises if it does not fit."""
    removed, added = patch.quads("DELETE"), patch.quads("INSERT")
    stored = stored_spellings(removed, reader)
    missing = {_plain(quad) for quad in removed} - {_plain(quad) for quad in stored}
    unmet = [where for where in patch.conditions if not _holds(where, reader)]
    if unmet or (removed and not stored):
        what = " ".join(filter(None, min(missing))) if missing else "a blank node or literal that it describes"
        raise MinerError(
            f"nothing was sent, since {reader.address} lacks what the patch removes, such as {what}."
            " Is that the store that was repaired, and has the patch not been applied already?"
        )
    _require_unnamed(patch, stored.keys(), reader)
    if missing:
        notes.warn(
            f"{reader.address} lacked {len(missing):,} of the triples that the patch removes, such as"
            f" {' '.join(filter(None, min(missing)))}. The undo will not add them."
        )
    there = stored_spellings(_unlike(added, removed), reader)

    def fit(piece: _Data) -> _Data:
        if piece.verb == "INSERT":
            return piece._replace(quads=[quad for quad in piece.quads if quad not in there])
        return piece._replace(quads=[(*q[:2], text, q[3]) for q in piece.quads for text in stored.get(q, ())])

    pieces = [fit(piece) if isinstance(piece, _Data) else piece for piece in patch.pieces]
    if any(isinstance(piece, str) and _DATA.match(piece) for piece in pieces):
        notes.warn("Some pieces of the patch have been rewritten, so those were not read back.")
        return patch, undo
    data = [piece for piece in pieces if isinstance(piece, _Data) and piece.quads]
    forward = [p if isinstance(p, str) else p.text() for p in pieces if isinstance(p, str) or p.quads]
    backward = [
        *(piece.text("DELETE") for piece in data if piece.verb == "INSERT"),
        *(piece for piece in undo.pieces if isinstance(piece, str)),
        *(piece.text("INSERT") for piece in data if piece.verb == "DELETE"),
    ]
    return Patch(file_of(forward, patch.text)), Patch(file_of(backward, undo.text))


def faults(patch: Patch, undo: Patch, reader: Client, *, is_undone: bool) -> list[str]:
    """What shows that the store is not as the patch, or its undo, should have left it."""
    sent = undo if is_undone else patch
    gone = _unlike(sent.quads("DELETE"), come := sent.quads("INSERT"))
    if not is_undone and (mined := _MINED.search(patch.text)) and mined[1]:
        gone |= {(*quad[:3], "") for quad in gone}
    left, lacking = stored_spellings(gone, reader).keys(), come - stored_spellings(come, reader).keys()
    found = [
        f"{verb} {len(quads):,} of the triples that it should {what}, such as {' '.join(filter(None, min(quads)))}"
        for verb, quads, what in (("still has", left, "have lost"), ("lacks", lacking, "have gained"))
        if quads
    ]
    if count := sum(_holds(where, reader) != is_undone for where in patch.conditions):
        found.append(f"has missed {count:,} of the changes to blank nodes and ill-typed literals")
    return found


def _data(piece: str) -> _Data | None:
    """None unless it is laid out as `data.rq.j2` does it."""
    first, *lines = (line.strip() for line in piece.strip().split("\n"))
    if first not in ("DELETE DATA {", "INSERT DATA {"):
        return None
    quads, graph = [], ""
    for line in lines:
        if match := _TRIPLE.fullmatch(line):
            quads.append((match[1], match[2], match[3], graph))
        elif (match := _GRAPH.fullmatch(line)) or line == "}":
            graph = match[1] if match else ""
        elif line and line[0] != "#":
            return None
    return _Data(first.split()[0], quads)


def _plain(quad: Quad) -> Quad:
    return *quad[:2], quad[2].removesuffix("^^<http://www.w3.org/2001/XMLSchema#string>"), quad[3]


def _unlike(quads: Collection[Quad], others: Collection[Quad]) -> set[Quad]:
    """Without the typed literals for which a store that goes by value may take one of the others: 7 for 7.0E0."""

    def is_typed(quad: Quad) -> bool:
        return _plain(quad)[2][0] + _plain(quad)[2][-1] == '">'

    places = {(*quad[:2], quad[3]) for quad in others if is_typed(quad)}
    return {quad for quad in quads if not is_typed(quad) or (*quad[:2], quad[3]) not in places}


def _holds(where: str, reader: Client) -> bool:
    graphs = sorted(set(_GRAPH.findall(where))) if reader.dialect.default_graphs else []
    return bool(reader.select(render("repair/holds", where=where, graphs=graphs), scoped=False))


def _require_unnamed(patch: Patch, stored: Collection[Quad], reader: Client) -> None:
    """Refuse to change the default graph where that shows the triples of other graphs."""
    unnamed, dialect = sorted(quad for quad in stored if not quad[3]), reader.dialect
    describes = any(not _GRAPH.search(where) for where in patch.conditions) and not _MINED.search(patch.text)
    if not (unnamed or describes) or (not dialect.has_unnamed_graph and len(dialect.default_graphs) == 1):
        return
    holders = matches_of([f"GRAPH ?g {{ {' '.join(quad[:3])} }}" for quad in unnamed], reader, "g")
    graphs = {g for quad, some in zip(unnamed, holders, strict=True) for g in some if (*quad[:3], g) not in stored}
    graphs.update(dialect.default_graphs)
    if describes:
        graphs.update(row["g"] for row in reader.select(render("source/graphs", limit=1), scoped=False))
    if graphs and default_graph_of(reader) != DefaultGraph.OWN:
        raise MinerError(
            f"nothing was sent, since the patch changes the default graph, and at {reader.address} that shows the"
            f" triples of other graphs, such as {bare(min(graphs))}. Repair the endpoint itself, with --graph."
        )
