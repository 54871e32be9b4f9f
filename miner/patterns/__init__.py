"""Causes, anti-patterns and families, and their SPARQL."""
