"""Regular expressions on which a backtracking engine, as most stores have, takes linear time.

`([a-z]+ ?)+` reads a word of n letters in 2ⁿ⁻¹ ways, and such an engine tries them all before it says no. An expression
that is read off the deterministic automaton reads each text in one way.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from miner.owl.datatypes.characters import Characters
from miner.owl.datatypes.regex import Choice, Regex, Repeat, lengths, size

_Parts: TypeAlias = tuple[Regex, ...]
"""What is left to match, in order."""

_MAX_STATES = 40
_START, _END = -1, -2


class _Automaton(NamedTuple):
    moves: list[list[int]]
    """For each state, the next one after a character of each group. The first state is the start."""
    accepts: list[bool]
    is_ambiguous: bool


def unambiguous(regex: Regex, groups: Sequence[Characters], max_size: int) -> Regex:
    """The expression itself, if it reads each text in one way already, or if the other would be too large.

    Each of its classes has each of the `groups` wholly or not at all.
    """
    automaton = _automaton(regex, groups)
    if automaton is None or not automaton.is_ambiguous:
        return regex
    return _read_off(automaton, groups, max_size) or regex


def _automaton(regex: Regex, groups: Sequence[Characters]) -> _Automaton | None:
    """The subset construction, over partial derivatives (Antimirov, 1996)."""
    states: list[frozenset[_Parts]] = [frozenset([(regex,)])]
    moves, is_ambiguous = [], False
    for state in states:
        steps = [step for parts in state for step in _steps(parts)]
        row = []
        for group in groups:
            rests = [rest for members, rest in steps if group.edges[0] in members]
            is_ambiguous |= len(following := frozenset(rests)) < len(rests)
            if following not in states:
                states.append(following)
            row.append(states.index(following))
        if len(states) > _MAX_STATES:
            return None
        moves.append(row)
    return _Automaton(moves, [any(all(map(_can_be_empty, parts)) for parts in state) for state in states], is_ambiguous)


def _steps(parts: _Parts) -> Iterator[tuple[Characters, _Parts]]:
    """Each way to read one character, with what is then left."""
    for at, part in enumerate(parts):
        rest = parts[at + 1 :]
        match part:
            case Characters():
                yield part, rest
            case Choice(branches):
                yield from ((first, left + rest) for branch in branches for first, left in _steps(branch))
            case Repeat(inner, least, most) if most != 0:
                again = () if most == 1 else (Repeat(inner, max(0, least - 1), None if most is None else most - 1),)
                yield from ((first, left + again + rest) for first, left in _steps((inner,)))
        if not _can_be_empty(part):
            return


@lru_cache(maxsize=1024)
def _can_be_empty(regex: Regex) -> bool:
    return lengths(regex)[0] == 0


def _read_off(automaton: _Automaton, groups: Sequence[Characters], max_size: int) -> Regex | None:
    """Eliminate one state after another. Those that loop go first, so that runs of a class stay plain repeats."""
    merged = _merged_states(automaton)
    classes: dict[tuple[int, int], Characters] = {}
    for state, row in enumerate(automaton.moves):
        for group, following in zip(groups, row, strict=True):
            pair = merged[state], merged[following]
            classes[pair] = classes.get(pair, Characters()) | group
    paths: dict[tuple[int, int], _Parts] = {pair: (members,) for pair, members in classes.items()}
    paths[_START, merged[0]] = ()
    paths |= {(merged[state], _END): () for state, accepts in enumerate(automaton.accepts) if accepts}
    for state in sorted(set(merged), key=lambda state: ((state, state) not in paths, -state)):
        loop = paths.pop((state, state), None)
        around = () if loop is None else (Repeat(loop[0] if len(loop) == 1 else Choice((loop,)), 0, None),)
        arriving = {a: paths.pop((a, b)) for a, b in list(paths) if b == state}
        leaving = {b: paths.pop((a, b)) for a, b in list(paths) if a == state}
        for a, before in arriving.items():
            for b, after in leaving.items():
                path = before + around + after
                paths[a, b] = (Choice((paths[a, b], path)),) if (a, b) in paths else path
                if size(Choice((paths[a, b],))) > max_size:
                    return None
    return Choice((paths.get((_START, _END), (Characters(),)),))


def _merged_states(automaton: _Automaton) -> list[int]:
    """The same number for states that accept the same texts (Moore, 1956)."""
    numbers = list(map(int, automaton.accepts))
    while True:
        keys = [(numbers[state], *(numbers[to] for to in row)) for state, row in enumerate(automaton.moves)]
        if len(set(keys)) == len(set(numbers)):
            return numbers
        numbers = [keys.index(key) for key in keys]
