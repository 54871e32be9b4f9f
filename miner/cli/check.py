"""`miner check`."""

from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import options
from miner.cli.help import SectionedCommand
from miner.cli.status import status_of


@click.command(cls=SectionedCommand)
@click.argument("catalogue")
@options.sources
@options.output_folder
@options.name
@options.language
@click.option(
    "--against",
    metavar="NAME",
    help="The catalogue's graph to compare with. [default: that of the same name, or the only one]",
)
@click.option("--write-all", is_flag=True, help="Write pages and queries also for anti-patterns that do not occur.")
@options.fail_on
@options.skip_classes
@options.reading
@options.budget
@options.time_limit
@options.batching
def check(
    catalogue: str,
    sources: tuple[str, ...],
    output: Path,
    name: str | None,
    against: str | None,
    write_all: bool,
    fail_on: str,
    **given: Any,
) -> int:
    """Count a catalogue's anti-patterns in another graph.

    CATALOGUE is an output folder, a .rq file of one or more queries, or "builtin". On files, --timeout limits each
    query of a .rq file. Only `miner mine` gives a verdict of consistency.
    """
    from miner.cli.summary import print_notes, print_summary

    options.refuse_blind_gate(fail_on, given["skip_classes"])
    with options.running(**given) as run:
        checked = miner.check(
            catalogue,
            *sources,
            output=output,
            name=name,
            against=against,
            require_baseline=fail_on == "new",
            write_all=write_all,
            options=run,
        )
    print_notes(checked.graph.warnings, checked.graph.gaps)
    print_summary(checked, output)
    return status_of(checked.graph, fail_on)
