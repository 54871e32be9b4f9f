"""Asking whether any of many sets lies within a given one."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

_Node: TypeAlias = dict[int, "_Node"]


class SetTrie:
    """Sets of numbers, each given in ascending order. An empty node marks the end of a set."""

    __slots__ = ("_holds_empty_set", "_root")

    def __init__(self) -> None:
        self._root: _Node = {}
        self._holds_empty_set = False

    def add(self, items: Sequence[int]) -> None:
        """Add a set that has no subset here."""
        node = self._root
        for item in items:
            node = node.setdefault(item, {})
        node.clear()
        self._holds_empty_set |= not items

    def has_subset_of(self, items: Collection[int]) -> bool:
        nodes = [self._root]
        for node in nodes:
            for item in node if len(node) < len(items) else items:
                if item in items and item in node:
                    if not node[item]:
                        return True
                    nodes.append(node[item])
        return self._holds_empty_set


def minimal(sets: Iterable[frozenset[int]]) -> list[frozenset[int]]:
    """The sets that contain no other, each once, smallest first."""
    trie, kept = SetTrie(), []
    for items in sorted(sets, key=len):
        if not trie.has_subset_of(items):
            trie.add(sorted(items))
            kept.append(items)
    return kept
