"""Canonical labelling of statements: colour refinement, and individualisation where that leaves ties (McKay, 1981).

The ids of anti-patterns are digests of these certificates, so how one is spelled must never change.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from miner.owl.forms import NARY_OPS, SYMMETRIC_OPS, Form, Name, Tree, names

Colours: TypeAlias = dict[Name, int]

_UNORDERED = SYMMETRIC_OPS | NARY_OPS


class Labelling(NamedTuple):
    certificate: str
    """Equal exactly for statements that are the same but for their variables."""
    ranks: Colours
    symmetries: int


def is_unordered(tree: Form) -> bool:
    return tree.op in _UNORDERED


def spelled(tree: Tree, colours: Mapping[Name, int]) -> str:
    return _spelled(tree, _tokens(colours, names([tree])) if colours else {})


def _tokens(colours: Mapping[Name, int], among: Iterable[Name]) -> dict[Name, str]:
    return {name: f"?{name[0]}{colours[name]}" for name in among if name in colours}


def _spelled(tree: Tree, tokens: Mapping[Name, str]) -> str:
    if isinstance(tree, Name):
        return tokens.get(tree) or tree.term
    op, trees = tree
    args = [tokens.get(arg) or arg[1] if type(arg) is Name else _spelled(arg, tokens) for arg in trees]
    if op in _UNORDERED:
        args.sort()
    return f"{op}({' '.join(args)})"


class Structure:
    """Statements in which some names are variables."""

    def __init__(self, statements: Sequence[Form], is_variable: Callable[[Name], bool]) -> None:
        self.statements = statements
        self._places: dict[Name, list[tuple[int, str]]] = {}
        for number, statement in enumerate(statements):
            for name, path in _places_in(statement):
                if is_variable(name):
                    self._places.setdefault(name, []).append((number, path))
        self.colours = self._refined(dict.fromkeys(self._places, 0))
        """Variables of different colours are not interchangeable."""

    def invariant(self) -> str:
        """The same for isomorphic structures, and for few others."""
        return self._certificate(self.colours)

    def labelling(self) -> Labelling:
        return self._least(self.colours)

    def _certificate(self, colours: Colours) -> str:
        return " ".join(sorted(self._texts(colours)))

    def _texts(self, colours: Colours) -> list[str]:
        tokens = _tokens(colours, colours)
        return [_spelled(statement, tokens) for statement in self.statements]

    def _refined(self, colours: Colours) -> Colours:
        """Split colours by the statements that their variables occur in, until none splits. Order is preserved."""
        while (count := len(set(colours.values()))) < len(colours):
            texts = self._texts(colours)
            signatures = {
                name: (colours[name], *sorted([(texts[number], path) for number, path in places]))
                for name, places in self._places.items()
            }
            ranks = {signature: rank for rank, signature in enumerate(sorted(set(signatures.values())))}
            colours = {name: ranks[signature] for name, signature in signatures.items()}
            if len(ranks) == count:
                break
        return colours

    def _branches(self, colours: Colours) -> Iterator[Colours]:
        """Each way to single out a variable of the first colour that several share."""
        shared = min((colour for colour, count in Counter(colours.values()).items() if count > 1), default=None)
        for chosen in (name for name, colour in colours.items() if colour == shared):
            yield self._refined(
                {name: c + (c > colours[chosen] or (c == shared and name != chosen)) for name, c in colours.items()}
            )

    def _least(self, colours: Colours) -> Labelling:
        if len(set(colours.values())) == len(colours):
            return Labelling(self._certificate(colours), colours, 1)
        # Two branches with a common leaf are mapped onto each other by a symmetry, so only one is explored.
        explored: dict[str, Labelling] = {}
        results = []
        for branch in self._branches(colours):
            leaf = branch
            while (deeper := next(self._branches(leaf), None)) is not None:
                leaf = deeper
            if (key := self._certificate(leaf)) not in explored:
                explored[key] = self._least(branch)
            results.append(explored[key])
        best = min(results, key=lambda result: result.certificate)
        return best._replace(symmetries=sum(r.symmetries for r in results if r.certificate == best.certificate))


@lru_cache(maxsize=1 << 14)
def _places_in(statement: Form) -> tuple[tuple[Name, str], ...]:
    return tuple(_paths(statement, ""))


def _paths(tree: Form, path: str) -> Iterator[tuple[Name, str]]:
    for position, arg in enumerate(tree.args):
        below = f"{path}/{tree.op}{'' if is_unordered(tree) else position}"
        if isinstance(arg, Name):
            yield arg, below
        else:
            yield from _paths(arg, below)
