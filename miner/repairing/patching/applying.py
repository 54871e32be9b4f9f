"""`miner apply`: sending a patch, or its reverse, so that an interruption can be finished or undone.

Before anything is sent, both files are fitted to what the store holds and put in `applied/`, which no later run
replaces. A journal there counts the pieces that the store has confirmed. The piece after those may or may not have
arrived, and is simply sent again. At the end, what was changed is read back.
"""

import json
import os
import shutil
import warnings
from collections.abc import Callable
from dataclasses import replace
from hashlib import blake2b
from pathlib import Path

from miner.mining.options import DEFAULTS, Options
from miner.problems import MinerError, Notes
from miner.repairing.patching.reading_back import Patch, faults, fitted, parameters_for, reader_for
from miner.repairing.patching.sparql_update import pieces_of
from miner.sources.endpoint import Client, Incomplete, Reason
from miner.sources.endpoint.dialects import Parameters
from miner.sources.endpoint.pacing import pace_of

PATCH, UNDO, APPLIED = "patch.ru", "undo.ru", "applied"
_JOURNAL = "journal.json"


def apply(
    folder: str | os.PathLike[str],
    url: str,
    *,
    undo: bool = False,
    query_url: str | None = None,
    warn: Callable[[str], None] = warnings.warn,
    options: Options = DEFAULTS,
) -> int:
    """Send the patch in the output folder of a repair to a SPARQL Update endpoint, or with `undo` its reverse.

    Goes on where an interrupted call stopped, and returns the number of pieces that this call sent. The store is
    read before and after, at `query_url` if that cannot be told from `url`. Raises `MinerError` if the patch does not
    fit the store, which is then left as it is, or if the store did not take it. `warn` is told of a partial fit.
    """
    client, kept, notes = Client(url, replace(options, graphs=())), Path(folder, APPLIED), Notes()
    patch, reverse = _read(kept if kept.exists() else Path(folder))
    if not (pieces_of(patch.text) or pieces_of(reverse.text)):
        return 0
    reader = reader_for(client, patch, query_url)
    if not kept.exists():
        if not undo:  # else it was sent by other means, and what it removed is no longer to be seen
            options.progress("Looking at the store", 0, None)
            patch, reverse = fitted(patch, reverse, reader, notes)
        _keep(Path(folder), {PATCH: patch.text, UNDO: reverse.text})
    for warning in sorted(notes.warnings):
        warn(warning)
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
            _send(client, pieces[done], parameters_for(pieces[done], reader))
        except MinerError as trouble:
            back = "" if undo else " Add --undo to take back what was applied."
            raise MinerError(
                f"{client.address} did not confirm piece {done + 1} of {len(pieces)} of {name}: {trouble}."
                f" To go on, run `miner apply {folder} URL{' --undo' * undo}` with its update endpoint.{back}"
            ) from None
    _write(kept / _JOURNAL, json.dumps(task | {"done": len(pieces), "pieces": len(pieces)}))
    options.progress("Reading back", 0, None)
    try:
        found = faults(patch, reverse, reader, is_undone=undo)
    except MinerError as trouble:
        raise MinerError(f"{name} was sent, but could not be read back: {trouble}. Run this command again.") from None
    if found:
        (kept / _JOURNAL).unlink()  # so that another call sends it all again
        back = "" if undo else f" To take back the rest, run `miner apply {folder} URL --undo`."
        raise MinerError(
            f"{name} was sent, but {reader.address} {', and '.join(found)}. Is that the same store, and does it infer"
            f" triples?{back}"
        )
    if (undo or not pieces) and {path.name for path in kept.iterdir()} <= {PATCH, UNDO, _JOURNAL}:
        shutil.rmtree(kept)
    return len(pieces) - start


def _send(client: Client, piece: str, parameters: Parameters) -> None:
    pace = pace_of(client.url)
    for attempt in range(client.options.retries + 1):
        try:
            return client.update(piece, client.url, parameters)
        except Incomplete as trouble:
            # After a time-out the store may still be at work on it, and the two would race.
            if trouble.reason != Reason.BROKEN or attempt == client.options.retries:
                raise
            pace.pause(pace.manners.first_back_off * 2**attempt)
    return None


def _read(folder: Path) -> list[Patch]:
    """The patch and its reverse."""
    texts = []
    for name in (PATCH, UNDO):
        if not (folder / name).is_file():
            raise MinerError(f"{folder} has no {name}. Name the output folder of `miner repair`.")
        texts.append(text := (folder / name).read_text(encoding="utf-8"))
        if not pieces_of(text) and any(line.strip() and line[0] != "#" for line in text.splitlines()):
            raise MinerError(f"{folder / name} has lost the lines that say `# piece 1 of N`. Put them back.")
    return list(map(Patch, texts))


def _keep(folder: Path, texts: dict[str, str]) -> None:
    """The folder of what is sent is there whole, and on the disk, or not at all."""
    unfinished = folder / f".{APPLIED}"
    unfinished.mkdir(exist_ok=True)
    for name, text in texts.items():
        _write(unfinished / name, text)
    unfinished.rename(folder / APPLIED)
    _flush(folder)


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
