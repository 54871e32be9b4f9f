"""Writing an output folder so that a failed run leaves it as it was, and no file of the user's is ever lost."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from miner.manifest import MANIFEST, written_in
from miner.problems import MinerError


def check_writable(folder: Path, entries: Sequence[str], sources: Iterable[object] = ()) -> None:
    """Raise if writing these entries would overwrite a file of the user's, a source, or another command's output.

    The first entry tells the kind of output, as `catalogue.json` does: only a folder that has it is written over.
    """
    _check_foreign(folder, entries)
    written = {name for name in written_in(folder) if (folder / name).exists()}
    if written and entries[0] not in written_in(folder):
        raise MinerError(f"{folder} holds the output of another command, which would be lost. Name another with -o.")
    place = folder.resolve()
    paths = {place / name for name in written}
    for source in sources:
        if isinstance(source, str | os.PathLike) and Path(source).resolve() in paths:
            raise MinerError(f"{source} is a source, and would be replaced. Name another folder with -o.")


def _check_foreign(folder: Path, entries: Iterable[str]) -> None:
    blocker = next((path for path in (folder, *folder.absolute().parents) if path.exists()), folder)
    if not blocker.is_dir():
        raise MinerError(f"{blocker} is a file, so {folder} cannot be the output folder. Name another with -o.")
    ours = {name.partition("/")[0] for name in written_in(folder)}
    for entry in entries:
        if entry not in ours and entry != MANIFEST and os.path.lexists(folder / entry):
            raise MinerError(f"{folder / entry} was not written by the miner. Move it, or name another folder with -o.")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield an empty folder. Once it has been filled without error, its files replace the miner's earlier ones."""
    is_new = not folder.exists()
    folder.absolute().parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".miner-", dir=folder.absolute().parent if is_new else folder) as temporary:
        new, old = Path(temporary, "new"), Path(temporary, "old")
        new.mkdir()
        yield new
        for parent, folders, _ in os.walk(new, topdown=False):
            for path in (path for name in folders if not os.listdir(path := os.path.join(parent, name))):
                os.rmdir(path)  # The manifest lists files, so an empty folder would later look like the user's.
        write_files(new, {MANIFEST: "".join(f"{name}\n" for name in sorted(_files(new)))})
        if is_new:
            new.rename(folder)
        else:
            old.mkdir()
            _replace(folder, new, old)


def write_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Write each text under its path within the folder, in UTF-8 and with the same line breaks on any system."""
    for subfolder in {name.rpartition("/")[0] for name in texts}:
        (folder / subfolder).mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        with open(f"{folder}/{name}", "wb") as file:
            file.write(text.encode(errors="replace"))  # A graph is named after its file, which need not be Unicode.


def _replace(folder: Path, new: Path, old: Path) -> None:
    _check_foreign(folder, (entry.name for entry in new.iterdir()))
    written = written_in(folder)
    earlier = {MANIFEST, *(name.partition("/")[0] for name in written)} & {entry.name for entry in folder.iterdir()}
    for entry in earlier:
        for name in (f"{entry}/{name}" for name in _files(folder / entry)):
            if name not in written:
                if (new / name).exists():
                    raise MinerError(f"{folder / name} was not written by the miner. Move it, or name another folder.")
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(folder / name, new / name, follow_symlinks=False)
    moves = [(folder / entry, old / entry) for entry in sorted(earlier, reverse=True)]
    moves += [(entry, folder / entry.name) for entry in sorted(new.iterdir())]
    try:
        for source, target in moves:
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.rename(source)
        raise


def _files(folder: Path) -> set[str]:
    """The paths of all files and links below the folder, from there."""
    found = set()
    for parent, folders, files in os.walk(folder):
        start = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found |= {start + name for name in (*files, *(name for name in folders if Path(parent, name).is_symlink()))}
    return found
