"""Triples from files and endpoints, behind one small protocol."""
