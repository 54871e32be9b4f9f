"""The census of a batch: the different worlds among its modules. The reasoner explains these, not the graph.

Three individuals here have two local types (Tran et al., 2020). Names that `owl:sameAs` joins have one together:

>>> import numpy as np
>>> from miner.assertions.modules import graph_of
>>> from miner.assertions.table import Table
>>> from miner.rdf.vocabulary import OWL, RDF
>>> table = Table.of_triples([("<x>", RDF.type, "<A>"), ("<y>", RDF.type, "<B>"), ("<z>", RDF.type, "<A>"),
...                           ("<x>", OWL.sameAs, "<y>")])
>>> graph = graph_of(table, table.among(["<x>", "<y>", "<z>"]), np.zeros(len(table.terms), np.int64))
>>> types = _local_types(graph, {Kind(Side.CLASS, "<A>"), Kind(Side.CLASS, "<B>")})
>>> [[types.pieces[at].feature.term for at in world] for world in types]
[['<A>', '<B>'], ['<A>']]
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from miner.assertions.modules import Graph, Modules
from miner.assertions.table import Table
from miner.counting.templates import Fanout
from miner.discovery.skeletons import Limits, Skeletons, find_skeletons
from miner.discovery.worlds import Piece, Worlds
from miner.indexing import distinct, numbered
from miner.rdf.terms import Term, literal
from miner.relevance.cells import UNKNOWN
from miner.relevance.influence import pair_step
from miner.relevance.relevance import Relevance
from miner.sources.protocol import Kind, Side

_ANY_VALUE = "<urn:antipattern-miner:unknown>"


@dataclass(frozen=True)
class Census:
    local_types: Worlds
    """The features that one individual has together."""
    bundles: Worlds
    """The links that one pair of individuals has together."""
    skeletons: Skeletons
    """The extended modules."""
    literals: Mapping[str, Sequence[Term]]
    """For each cell, as many literals of different values as any world needs."""
    fanout: Fanout
    """Of the bridges."""


def take_census(modules: Modules, relevance: Relevance, limits: Limits | None) -> Census:
    """Without `limits` the modules are those of single individuals."""
    graph, table = modules.graph, modules.table
    first = one_of_each_cell(table)
    skeletons = Skeletons.merged([]) if limits is None else find_skeletons(modules, relevance, first, limits)
    needed: dict[str, int] = {}
    for _, (_, _, cell), number in skeletons.worlds.pieces:
        needed[cell] = max(needed.get(cell, 1), number + 1)
    literals = _literals(table, needed)
    fanout = Fanout.of(graph.where(modules.is_bridge[graph.row]))
    return Census(_local_types(graph, relevance.screen.keys()), _bundles(graph, relevance), skeletons, literals, fanout)


def merge_censuses(parts: Sequence[Census]) -> Census:
    """The census of the whole graph."""
    literals = dict(sorted((item for part in parts for item in part.literals.items()), key=lambda item: len(item[1])))
    return Census(
        Worlds.merged([part.local_types for part in parts]),
        Worlds.merged([part.bundles for part in parts]),
        Skeletons.merged([part.skeletons for part in parts]),
        literals,
        sum((part.fanout for part in parts), Fanout()),
    )


def _local_types(graph: Graph, kinds: Collection[Kind]) -> Worlds:
    _, holder, feature, _ = graph.arcs()
    is_wanted = graph.which(lambda f: f.kind in kinds)[feature] & graph.is_root[holder]
    number, firsts = numbered(feature := feature[is_wanted])
    pieces = [Piece(0, graph.features[at]) for at in feature[firsts].tolist()]
    return Worlds.of(pieces, graph.aliases()[holder[is_wanted]], number)


def _bundles(graph: Graph, relevance: Relevance) -> Worlds:
    links = [f for f in graph.features if not f.cell and pair_step(relevance.pairs, f.kind) is not None]
    _, holder, feature, other = graph.where(graph.has(*links)).arcs()
    holder, feature, other = (column[graph.is_root[holder]] for column in (holder, feature, other))
    number, firsts = numbered(feature)
    pieces = [Piece(0, graph.features[at], 1) for at in feature[firsts].tolist()]
    return Worlds.of(pieces, numbered(holder, other)[0], number)


def one_of_each_cell(table: Table) -> dict[str, Term]:
    return {cell: literal for cell, (literal,) in _literals(table, {}).items()}


def _literals(table: Table, needed: Mapping[str, int]) -> dict[str, list[Term]]:
    """Literals of unknown value are made up: a real one may be ill-typed on another property."""
    found = {}
    for cell in sorted({feature.cell for feature in table.features if feature.side == Side.VALUE}):
        literals = table.object[table.rows_with(f for f in table.features if f.side == Side.VALUE and f.cell == cell)]
        if (count := needed.get(cell, 1)) > 1:
            literals = literals[distinct(table.value[literals])]
        real = table.terms.take(literals[:count]).to_pylist()
        found[cell] = [literal(str(number), _ANY_VALUE) for number in range(count)] if cell == UNKNOWN else real
    return found
