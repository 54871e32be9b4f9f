"""The distributions of de Groot et al. (2021): anti-patterns by size, by support and by type."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from miner.catalogue.model import Catalogue
from miner.patterns.families import type_of
from miner.patterns.pattern import Pattern

_MAX_BARS = 20
_TYPES = ("kite", "cycle", "domain/range", "other")


class Chart(NamedTuple):
    title: str
    heading: str
    rows: list[tuple[str, list[int]]]
    """Each label with the number of anti-patterns in each graph."""


def charts_of(catalogue: Catalogue) -> list[Chart]:
    occurring = [
        [(entry.pattern, support) for entry in catalogue.anti_patterns if (support := entry.support.get(graph.name))]
        for graph in catalogue.graphs
    ]
    sizes = [len(pattern.statements) for found in occurring for pattern, _ in found]
    if not sizes:
        return []
    width = (max(sizes) - min(sizes)) // _MAX_BARS + 1

    def rows(bin_of: Callable[[Pattern, int], int], label: Callable[[int], str]) -> list[tuple[str, list[int]]]:
        counts = [Counter(bin_of(*entry) for entry in found) for found in occurring]
        bins = {number for count in counts for number in count}
        return [(label(n), [count[n] for count in counts]) for n in range(min(bins), max(bins) + 1)]

    by_size = rows(lambda p, _: len(p.statements) // width, lambda n: _span(n * width, (n + 1) * width - 1))
    by_support = rows(lambda _, support: len(str(support)), lambda n: _span(10 ** (n - 1), 10**n - 1))
    by_type = rows(lambda pattern, _: _TYPES.index(type_of(pattern)), _TYPES.__getitem__)
    return [
        Chart("By size", "Statements", by_size),
        Chart("By support", "Justifications", by_support),
        Chart("By type", "Type", by_type),
    ]


def _span(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,}–{high:,}"
