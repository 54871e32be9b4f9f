"""Anti-patterns and causes as SPARQL 1.1 that means the same on Oxigraph, Jena and Virtuoso."""

from miner.patterns.sparql.data_queries import cause_query, data_query
from miner.patterns.sparql.queries import construct_query, schema_query, select_query

__all__ = ["cause_query", "construct_query", "data_query", "schema_query", "select_query"]
