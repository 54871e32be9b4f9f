"""Turtle on all cores.

The text is cut after lines that end in a full stop, and each piece is parsed with the prefixes known so far. Both are
guesses, and both are checked. A piece that starts between statements and parses also ends between them; one that does
not is joined to the next. A piece that was given outdated prefixes is parsed again.
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, cast

from miner.sources.files import turtle_piece
from miner.sources.files.store import SEGMENT_ROWS
from miner.sources.files.turtle_piece import Converted, Scope, convert
from miner.sources.files.workspace import Workspace

_FIRST_PIECE, _PIECE = 1 << 16, 1 << 22
"""The first is small, since the others wait for its prefixes."""
_WORTH_A_PROCESS = 1 << 21
_MOST_JOINED = 3


class Indivisible(Exception):
    """The text has a fault, or a statement or a graph of TriG that is longer than several pieces."""


def as_quads(stream: IO[bytes], base: str, prefixes: dict[str, str], workspace: Workspace) -> Iterator[bytes]:
    """Blocks of N-Quads, which do not depend on the number of cores."""
    scope: Scope = (base, {})

    def guess(piece: bytes) -> tuple[bytes, Scope, Converted | None]:
        assumed = scope
        apart = workspace.workers > 1 and len(piece) >= _WORTH_A_PROCESS
        return piece, assumed, _convert_apart(piece, assumed) if apart else None

    pieces = _pieces(stream)
    unread: list[bytes] = []
    for piece, assumed, converted in chain(map(guess, islice(pieces, 1)), workspace.map(guess, pieces)):
        unread.append(piece)
        if not converted or assumed != scope or len(unread) > 1:
            converted = convert(b"".join(unread), scope, SEGMENT_ROWS)
        if converted:
            blocks, scope = converted
            unread.clear()
            yield from blocks
        elif len(unread) == _MOST_JOINED:
            break
    if unread:
        raise Indivisible
    prefixes.update(scope[1])


def _pieces(stream: IO[bytes]) -> Iterator[bytes]:
    size = _FIRST_PIECE
    while text := stream.read(size):
        lines = [text + stream.readline(_PIECE)]
        quotes, length = lines[0].count(b'"""'), 0
        while length < _PIECE and (quotes % 2 or not lines[-1].rstrip().endswith((b".", b"}"))):
            if not (line := stream.readline(_PIECE)):
                break
            lines.append(line)
            quotes, length = quotes + line.count(b'"""'), length + len(line)
        if not lines[-1].endswith(b"\n") and stream.read(1):
            raise Indivisible  # a cut within a line could part a name or a comment
        yield b"".join(lines)
        size = _PIECE


def _convert_apart(piece: bytes, scope: Scope) -> Converted | None:
    """In a process, since pyoxigraph needs the interpreter's lock for every triple. None if that fails in any way.

    `multiprocessing` would run the caller's main script again.
    """
    if not Path(sys.executable or "").name.lower().startswith("python"):  # it is a program that embeds Python
        return None
    command, task = [sys.executable, "-P", turtle_piece.__file__], pickle.dumps((piece, scope, SEGMENT_ROWS))
    try:
        output = subprocess.run(command, input=task, capture_output=True, check=True).stdout
        return cast(Converted | None, pickle.loads(output))
    except (OSError, subprocess.CalledProcessError, pickle.UnpicklingError, EOFError):
        return None
