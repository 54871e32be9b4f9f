"""Asking whether any of many sets lies within a given one."""

from collections.abc import Iterable
from typing import TypeAlias

_Node: TypeAlias = dict[int, "_Node"]
_FEW = 4


class SetTrie:
    """Sets of numbers, of which none contains an earlier one. The first few are just listed, which is smaller."""

    __slots__ = ("_few", "_root", "visits")

    def __init__(self) -> None:
        self._few: list[frozenset[int]] = []
        self._root: _Node = {}
        self.visits = 0
        """The nodes that questions have looked at, for whoever pays for them."""

    def add(self, items: frozenset[int]) -> int:
        """Add a set, and tell how many nodes that took."""
        if len(self._few) < _FEW or not items:
            self._few.append(items)
            return 0
        node, made = self._root, 0
        for item in sorted(items):
            made += item not in node
            node = node.setdefault(item, {})
        node.clear()  # An empty node marks the end of a set.
        return made

    def has_subset_of(self, items: frozenset[int]) -> bool:
        if any(map(items.issuperset, self._few)):
            return True
        nodes = [self._root]
        for node in nodes:
            for item in node if len(node) < len(items) else items:
                if item in items and item in node:
                    if not node[item]:
                        self.visits += len(nodes)
                        return True
                    nodes.append(node[item])
        self.visits += len(nodes) - 1
        return False


def minimal(sets: Iterable[frozenset[int]]) -> list[frozenset[int]]:
    """The sets that contain no other, each once, smallest first."""
    trie, kept = SetTrie(), []
    for items in sorted(sets, key=len):
        if not trie.has_subset_of(items):
            trie.add(items)
            kept.append(items)
    return kept
