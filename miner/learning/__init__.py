"""Errors that no axiom forbids, found by statistics (Melo and Paulheim, 2020).

`suspects`, `shapes`, `advice` and `settings` can be imported without the extra `learn`; the other modules need it.
"""
