"""Relevance, tables and modules for tests, from Turtle."""

import pyarrow as pa

from miner.assertions.growth import grow_modules
from miner.assertions.modules import extended_modules
from miner.assertions.odd_literals import find_odd_literals
from miner.assertions.stars import Stars
from miner.assertions.table import Table
from miner.mining.context import prepare
from miner.mining.options import Options
from miner.sources import from_triples
from tests.samples import triples_of


def short(term):
    return term.strip("<>").rpartition("/")[2].rpartition("#")[2]


def words(kinds):
    return sorted(f"{kind.side.name} {short(kind.term)}" for kind in kinds)


def context_of(turtle, **options):
    options = Options(reasoner="own", **options)
    return prepare(from_triples(triples_of(turtle), options=options), options)


def groups_of(context):
    unknown = find_odd_literals(context.source, context.relevance).unknown
    return grow_modules(context.source, context.relevance, unknown).groups


def modules_of(context):
    """The extended modules of the whole graph."""
    table = Table.of(Stars.of_triples(context.source.scan(context.relevance.kinds)), context.relevance.cells)
    return extended_modules(table, table.among(pa.chunked_array(groups_of(context), pa.string())), context.relevance)
