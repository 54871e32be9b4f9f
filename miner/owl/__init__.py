"""Axioms and datatypes, from triples and back."""
