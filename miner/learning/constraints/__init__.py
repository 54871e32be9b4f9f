"""Constraints that the data nearly keeps, as SHACL shapes and as axioms."""
