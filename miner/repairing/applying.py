"""`miner apply`: sending a patch, or its reverse, so that an interruption can be finished or undone.

Before anything is sent, both files are copied to `applied/`, which no later run replaces. A journal there counts the
pieces that the store has confirmed. The piece after those may or may not have arrived, and is simply sent again.
"""

import json
import os
import shutil
from hashlib import blake2b
from pathlib import Path

from miner.mining.options import DEFAULTS, Options
from miner.problems import MinerError
from miner.repairing.updates import pieces_of
from miner.sources.endpoint import Client, Incomplete, Reason
from miner.sources.endpoint.pacing import pace_of

PATCH, UNDO, APPLIED = "patch.ru", "undo.ru", "applied"
_JOURNAL = "journal.json"


def apply(folder: str | os.PathLike[str], url: str, *, undo: bool = False, options: Options = DEFAULTS) -> int:
    """Send the patch in the output folder of a repair to a SPARQL Update endpoint, or with `undo` its reverse.

    Goes on where an interrupted call stopped, and returns the number of pieces that this call sent.
    """
    client = Client(url, options)
    kept = _keep(Path(folder))
    name = UNDO if undo else PATCH
    text = (kept / name).read_text(encoding="utf-8")
    pieces = pieces_of(text)
    # The URL's parameters may choose the store, but may also hold a key.
    task = {"file": name, "endpoint": client.address, "digest": blake2b(f"{client.url} {text}".encode()).hexdigest()}
    start = _done(kept / _JOURNAL, task)
    for done in range(start, len(pieces)):
        _write(kept / _JOURNAL, json.dumps(task | {"done": done, "pieces": len(pieces)}))
        options.progress("Undoing" if undo else "Applying", done, len(pieces))
        try:
            _send(client, pieces[done])
        except MinerError as trouble:
            back = "" if undo else " Add --undo to take back what was applied."
            raise MinerError(
                f"{client.address} did not confirm piece {done + 1} of {len(pieces)} of {name}: {trouble}."
                f" To go on, run `miner apply {folder} URL{' --undo' * undo}` with its update endpoint.{back}"
            ) from None
    _write(kept / _JOURNAL, json.dumps(task | {"done": len(pieces), "pieces": len(pieces)}))
    if not pieces or (undo and _is_spare(kept)):
        shutil.rmtree(kept)
    return len(pieces) - start


def _send(client: Client, piece: str) -> None:
    pace = pace_of(client.url)
    for attempt in range(client.options.retries + 1):
        try:
            return client.update(piece, client.url)
        except Incomplete as trouble:
            # After a time-out the store may still be at work on it, and the two would race.
            if trouble.reason != Reason.BROKEN or attempt == client.options.retries:
                raise
            pace.pause(pace.manners.first_back_off * 2**attempt)
    return None


def _keep(folder: Path) -> Path:
    """The folder of copies. It is there whole, and on the disk, or not at all."""
    kept, unfinished = folder / APPLIED, folder / f".{APPLIED}"
    origin = kept if kept.exists() else folder
    for name in (PATCH, UNDO):
        if not (origin / name).is_file():
            raise MinerError(f"{origin} has no {name}. Name the output folder of `miner repair`.")
        text = (origin / name).read_text(encoding="utf-8")
        if not pieces_of(text) and any(line.strip() and line[0] != "#" for line in text.splitlines()):
            raise MinerError(f"{origin / name} has lost the lines that say `# piece 1 of N`. Put them back.")
    if origin == folder:
        unfinished.mkdir(exist_ok=True)
        for name in (PATCH, UNDO):
            _write(unfinished / name, (folder / name).read_text(encoding="utf-8"))
        unfinished.rename(kept)
        _flush(folder)
    return kept


def _is_spare(kept: Path) -> bool:
    return {path.name for path in kept.iterdir()} <= {PATCH, UNDO, _JOURNAL}


def _done(journal: Path, task: dict[str, str]) -> int:
    """The pieces that need not be sent again. Starting over is always safe."""
    try:
        entry = json.loads(journal.read_text(encoding="utf-8"))
        return int(entry["done"]) if all(entry[key] == value for key, value in task.items()) else 0
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return 0


def _write(path: Path, text: str) -> None:
    unfinished = path.with_suffix(".part")
    with unfinished.open("w", encoding="utf-8", newline="\n") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)
    _flush(path.parent)


def _flush(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
