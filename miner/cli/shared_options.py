"""The options that commands share, so that each has one name and one meaning.

An option that is not given is None here, and takes the default of the Python interface, which its help repeats.
"""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeAlias

import click

from miner.cli.help import SectionedCommand

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

NATURAL = click.IntRange(min=0)
POSITIVE = click.IntRange(min=1)
_SECONDS = click.FloatRange(min=0, min_open=True)


def _size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT])(?:I?B)?", text.upper())):
        raise click.BadParameter("give a size with its unit, such as 500MB or 4GB.")
    return int(float(match[1]) * 1024 ** (2 + "MGT".index(match[2])))


def _contexts(context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]) -> dict[str, Path]:
    """Both sides may hold a `=`, so a pair is split where a file's name follows."""
    files = {}
    for pair in pairs:
        splits = (
            (pair[: sign.start()], Path(os.path.expanduser(pair[sign.end() :]))) for sign in re.finditer("=", pair)
        )
        url, file = next(((url, file) for url, file in splits if url and os.path.isfile(file)), ("", Path()))
        if not url:
            raise click.BadParameter(f"give a URL and a file that exists, as URL=FILE, not {pair}.")
        files[url] = file
    return files


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, in the order in which the help lists them."""

    def decorate(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


sources = click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
output_folder = click.option(
    "-o", "--output", metavar="DIR", type=click.Path(path_type=Path), required=True, help="The folder to write."
)
name = click.option("--name", metavar="NAME", help="What the output calls the graph. [default: after its source]")
fail_on = click.option(
    "--fail-on",
    type=click.Choice(["contradiction", "unsatisfiable", "new", "never"]),
    default="contradiction",
    show_default=True,
    help="What gives exit status 1; 'unsatisfiable' means a class, a property or a contradiction, and 'new'"
    " one that is new or has grown since the baseline. Gaps give 3, unless 'never'.",
)
skip_classes = click.option(
    "--skip-classes", is_flag=True, help="Look for contradictions only, not for unsatisfiable classes and properties."
)
timeout = click.option("--timeout", metavar="SECONDS", type=_SECONDS, help="Time for one request. [default: 120]")
retries = click.option("--retries", metavar="N", type=NATURAL, help="Retries of a failed request. [default: 4]")
time_limit = click.option(
    "--time-limit", metavar="SECONDS", type=_SECONDS, help="End within this time, with a gap for what is left."
)
seed = click.option("--seed", metavar="N", type=NATURAL, default=0, show_default=True, help="Fixes all random choices.")
language = click.option("--language", metavar="TAG", help="The language of labels, such as de. [default: en]")
quiet = click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
budget = click.option(
    "--budget", metavar="STEPS", type=POSITIVE, help="Steps for each stage of reasoning. [default: 2000000]"
)
reading = together(
    click.option(
        "--graph", "graphs", metavar="IRI", multiple=True, help="Read only this named graph. May be repeated."
    ),
    click.option("--ignore-imports", is_flag=True, help="Do not follow owl:imports."),
    click.option("--fetch-imports", is_flag=True, help="Allow imports to be fetched from the web."),
    click.option(
        "--context",
        "contexts",
        metavar="URL=FILE",
        multiple=True,
        callback=_contexts,
        help="Read the JSON-LD context of this URL from a file. May be repeated.",
    ),
    click.option(
        "--strict", is_flag=True, help="Stop at a line or file that cannot be read, instead of reporting a gap."
    ),
    timeout,
    retries,
    click.option(
        "--rate-limit", metavar="N", type=_SECONDS, help="Requests a second. [default: 5; no limit on loopback]"
    ),
    click.option("--workers", metavar="N", type=POSITIVE, help="Cores to use. [default: all]"),
    click.option("--memory-limit", metavar="SIZE", callback=_size, help="Spill to disk beyond this, such as 4GB."),
    click.option(
        "--scratch",
        metavar="DIR",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="Where temporary files go. [default: the system's]",
    ),
    quiet,
)
reasoning = together(
    click.option(
        "--reasoner",
        type=click.Choice(["auto", "own", "hermit"]),
        help="auto: HermiT, if installed, takes what the own engine leaves open. own: never start Java."
        " hermit: require it, and have it confirm every anti-pattern. [default: auto]",
    ),
    click.option("--reasoner-timeout", metavar="SECONDS", type=_SECONDS, help="Time for HermiT, in all. [default: 30]"),
    budget,
    click.option(
        "--max-module-size", metavar="N", type=POSITIVE, help="Assertions in one extended module. [default: 5000]"
    ),
)
batching = together(
    click.option(
        "--batch-size", metavar="N", type=POSITIVE, help="Individuals in one batch. [default: to suit the source]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run the batches on this Dask scheduler's workers."),
)


def command(function: Command) -> click.Command:
    return click.command(cls=SectionedCommand)(function)


def check_fail_on(fail_on: str, skip_classes: bool) -> None:
    if skip_classes and fail_on == "unsatisfiable":
        raise click.UsageError("--fail-on unsatisfiable needs what --skip-classes leaves out. Give only one of them.")


@contextmanager
def running(*, quiet: bool = False, **given: Any) -> Iterator[dict[str, Any]]:
    """Show a run's progress, and yield the keyword arguments for the function that the command calls.

    Flags that name a field of `miner.Options` are gathered into the argument `options`. The others are passed on.
    """
    from miner.cli.progress_bar import shown_progress
    from miner.mining.options import Options

    arguments = {key: value for key, value in given.items() if value is not None}
    options = {field.name: arguments.pop(field.name) for field in fields(Options) if field.name in arguments}
    with shown_progress(quiet=quiet) as progress:
        yield arguments | {"options": Options(progress=progress, tell=None if quiet else _tell, **options)}


def _tell(message: str) -> None:
    print(message, file=sys.stderr)  # not click.echo, which would go round the progress bar
