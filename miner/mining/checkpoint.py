"""The folder in which fetched batches wait to be counted, and from which an interrupted run continues."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from filelock import BaseFileLock, FileLock, Timeout

from miner.mining.context import Context
from miner.owl.forms import NARY_OPS, Form
from miner.patterns.canonical import spelled
from miner.problems import MinerError

FORMAT = 1
_MANIFEST, _LOCK = "checkpoint.json", "lock"
_LARGE_BATCHES = "large_batches"
"""Without this entry in the manifest, an endpoint's batches have `SMALL_BATCH` individuals by default."""
SMALL_BATCH = 400


def checkpoint_of(output: Path) -> Path:
    """It lies beside the output folder, which stays as it is until the run has ended; inside only if it must."""
    output = output.resolve()
    if output.is_dir() and (output == output.parent or not os.access(output.parent, os.W_OK)):
        return output / ".checkpoint"
    return output.with_name(f".{output.name}.checkpoint")


def has_small_batches(checkpoint: Path) -> bool:
    try:
        return _LARGE_BATCHES not in json.loads((checkpoint / _MANIFEST).read_text(encoding="utf-8"))
    except (OSError, ValueError, TypeError):
        return False


class Folders(NamedTuple):
    scratch: Path
    """For the files of this run alone."""
    checkpoint: Path | None


@contextmanager
def open_folders(context: Context, checkpoint: Path | None) -> Iterator[Folders]:
    """A checkpoint outlives a run that failed or that missed something at its source."""
    if checkpoint is None:
        with tempfile.TemporaryDirectory(prefix="miner-", dir=context.options.scratch) as temporary:
            yield Folders(Path(temporary), None)
        return
    manifest, lock = _manifest(context), _locked(checkpoint)
    try:
        _open(checkpoint, manifest, context)
        shutil.rmtree(scratch := checkpoint / "scratch", ignore_errors=True)
        scratch.mkdir()
        worth_keeping = "*.arrow"
        try:
            yield Folders(scratch, checkpoint)
            worth_keeping = "*.partial"
        finally:
            shutil.rmtree(scratch)
            lock.release()  # Windows removes no open file.
            if not any(checkpoint.glob(worth_keeping)):
                shutil.rmtree(checkpoint)
    finally:
        lock.release()


def _locked(folder: Path) -> BaseFileLock:
    """Two runs in one folder would count each other's batches. The system frees the lock of a run that is killed."""
    is_ours = (folder / _MANIFEST).is_file()
    if folder.exists() and not is_ours and (not folder.is_dir() or _entries(folder)):
        raise MinerError(f"{folder} is needed for the checkpoint, and the miner did not write it. Move it away.")
    folder.mkdir(parents=True, exist_ok=True)
    try:
        (lock := FileLock(folder / _LOCK)).acquire(blocking=False)
    except Timeout:
        raise MinerError(f"another run is using {folder}. Wait for it, or name another folder with -o.") from None
    return lock


def _entries(folder: Path) -> list[Path]:
    return [entry for entry in folder.iterdir() if entry.name != _LOCK]


def _manifest(context: Context) -> dict[str, object]:
    # The node of an n-ary axiom is left out, since a store may label it anew in each reply.
    axioms = (Form(a.op, a.args[1:]) if a.op in NARY_OPS else a for a in context.schema.axioms)
    schema = sha256("\n".join(sorted(spelled(axiom, {}) for axiom in axioms)).encode()).hexdigest()
    return {"format": FORMAT, "source": context.source.fingerprint(), "schema": schema}


def _open(folder: Path, manifest: dict[str, object], context: Context) -> None:
    path = folder / _MANIFEST
    if context.options.resume and path.is_file():
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            differing = [key for key in manifest if stored[key] != manifest[key]]
        except (ValueError, KeyError, TypeError):
            differing = ["format"]
        if differing:
            raise MinerError(
                f"the checkpoint in {folder} is of another {differing[0]}. Run without --resume to start afresh."
            )
        for partial in folder.glob("*.partial"):
            partial.unlink()
        return
    if context.options.resume:
        context.notes.warn("There was no checkpoint to resume from, so the run started afresh.")
    for entry in _entries(folder):
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink()
    path.write_text(json.dumps(manifest | {_LARGE_BATCHES: True}), encoding="utf-8")
