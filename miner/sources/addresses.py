"""The sources of a call, which may be given one by one or as a list."""

from collections.abc import Iterable, Sequence

from miner.sources.opening import Address


def flattened(sources: Iterable["Address | Sequence[Address]"]) -> list[Address]:
    found: list[Address] = []
    for source in sources:
        found += source if isinstance(source, Sequence) and not isinstance(source, str) else [source]
    return found
