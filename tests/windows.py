"""A rule of Windows, imitated on Linux: a file that is open or mapped cannot be renamed, replaced or removed."""

import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path


def report_files_in_use():
    """From now on, print a line on standard error for each call that Windows would refuse."""
    sys.addaudithook(_audit)


def _audit(event, arguments):
    if event == "os.rename":
        source, target, source_folder, target_folder = arguments
        paths = [_absolute(source, source_folder), _absolute(target, target_folder)]
    elif event == "os.remove":
        paths = [_absolute(*arguments)]
    else:
        return
    for file in sorted(_in_use()):
        if any(f"{file}/".startswith(f"{path}/") for path in paths):
            callers = [f"{frame.filename}:{frame.lineno}" for frame in traceback.extract_stack()[-6:-1]]
            print(f"refused: {event} while {file} is in use, at {' '.join(callers)}", file=sys.stderr)


def _absolute(path, folder):
    """`folder` is the descriptor of the folder that a relative path starts from, or -1."""
    return Path(f"/proc/self/fd/{folder}" if folder >= 0 else "", os.fsdecode(path)).resolve()


def _in_use():
    maps = (line.split(maxsplit=5) for line in os.fsdecode(Path("/proc/self/maps").read_bytes()).splitlines())
    names = {fields[5] for fields in maps if len(fields) == 6}
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(FileNotFoundError):
            if descriptor.is_file():
                names.add(os.readlink(descriptor))
    return names
