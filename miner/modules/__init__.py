"""Relevance, local types, extended modules, and counting over them."""
