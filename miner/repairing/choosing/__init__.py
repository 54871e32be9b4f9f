"""Choosing which assertions, or positions, to change so that every product is broken."""
