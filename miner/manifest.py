"""The list of its own files that the miner leaves in an output folder."""

from pathlib import Path

MANIFEST = ".miner"


def written_in(folder: Path) -> set[str]:
    """The files that the miner wrote in a folder, as paths within it."""
    manifest = folder / MANIFEST
    return set(manifest.read_text(encoding="utf-8", errors="replace").splitlines()) if manifest.is_file() else set()
