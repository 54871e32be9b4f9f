"""Families: the anti-patterns that make the same mistake, however long the chains that lead to it."""

from miner.patterns.families.family import Family, family_of, meaning, type_of
from miner.patterns.families.query import family_query, virtuoso_query

__all__ = ["Family", "family_of", "family_query", "meaning", "type_of", "virtuoso_query"]
