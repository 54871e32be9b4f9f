"""Choosing which assertions, or positions, to change so that every clash is broken."""
