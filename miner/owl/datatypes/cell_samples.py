"""A few values from each cell into which atomic ranges cut the space of all values."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from itertools import chain

from miner.owl.datatypes.blocks import blocks, is_respected
from miner.owl.datatypes.built_in import Space
from miner.owl.datatypes.ranges import atomic_range, read_range
from miner.owl.datatypes.values import Value, value_of
from miner.owl.forms import Form, Tree
from miner.rdf.terms import Term


def samples(ranges: Collection[Tree], named: Collection[Term] = (), each: int = 9) -> tuple[list[Term], bool]:
    """Literals of pairwise different values that stand for all values, and whether they surely do.

    Two values are in one cell if each of the atomic ranges has both or neither. Every cell gives `each` values that
    no literal of `named` has. A cell that has too few gives all its values, and only then the named ones too, spelled
    as in `named`. With patterns, digit counts, bounds on durations or huge lengths, cells may be missed or give too
    few, and the second result is False.

    Irrational numbers, and values outside all built-in datatypes, are spelled with datatypes of this package's own.
    """
    literals, is_exact = _samples(tuple(dict.fromkeys(ranges)), tuple(sorted(named)), each)
    return list(literals), is_exact


@lru_cache(maxsize=64)  # A search asks about many subsets of one module, which mostly have the same ranges.
def _samples(ranges: tuple[Tree, ...], named: tuple[Term, ...], each: int) -> tuple[tuple[Term, ...], bool]:
    atomic = list(map(atomic_range, ranges))
    taken = {value: term for term in named if isinstance(value := value_of(term), Value)}
    seen = set(taken)
    cells: defaultdict[tuple[int, ...], list[Term]] = defaultdict(list)
    over = {space: {n: one for n, one in enumerate(atomic) if space in one.spaces} for space in Space}

    def cell_of(value: Value) -> list[Term]:
        return cells[tuple(n for n, one in over[value.space].items() if value in one)]

    for space in Space:
        for block in blocks(space, list(over[space].values())):
            if (first := next(block, None)) is None:
                continue
            cell = cell_of(_value(first))
            for term in chain([first], block):
                if len(cell) >= each:
                    break
                if (value := _value(term)) not in seen:
                    seen.add(value)
                    cell.append(term)
    rest = [term for value, term in taken.items() if len(cell_of(value)) < each]
    is_exact = all(is_respected(facet, limit, one) for one in atomic for facet, limit in one.facets)
    return (*chain.from_iterable(cells.values()), *rest), is_exact


def relaxed(tree: Tree) -> Tree:
    """An atomic range without the facets that `samples` is not sure of. Any other tree stays as it is."""
    if not isinstance(tree, Form) or (one := read_range(tree)) is None:
        return tree
    base, *facets = tree.args
    kept = (facet for facet, read in zip(facets, one.facets, strict=True) if is_respected(*read, one))
    return Form(tree.op, (base, *kept))


def _value(sample: Term) -> Value:
    value = value_of(sample)
    assert isinstance(value, Value), sample
    return value
