"""Discovering what can go wrong in a graph: the reasoner explains each shape of module once, and proposes templates."""
