"""`miner check`."""

from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import status_of


@shared.command
@click.argument("catalogue")
@shared.sources
@shared.output_folder
@shared.name
@shared.language
@click.option(
    "--against",
    metavar="NAME",
    help="The catalogue's graph to compare with. [default: that of the same name, or the only one]",
)
@click.option("--write-all", is_flag=True, help="Write pages and queries also for anti-patterns that do not occur.")
@shared.fail_on
@shared.skip_classes
@shared.reading
@shared.budget
@shared.time_limit
@shared.batching
def check(catalogue: str, sources: tuple[str, ...], output: Path, fail_on: str, **given: Any) -> int:
    """Count a catalogue's anti-patterns in another graph.

    CATALOGUE is an output folder, a .rq file of one or more queries, or "builtin". On files, --timeout limits each
    query of a .rq file. Only `miner mine` gives a verdict of consistency.
    """
    from miner.cli.summary import print_notes, print_summary

    shared.check_fail_on(fail_on, given["skip_classes"])
    with shared.running(**given) as arguments:
        checked = miner.check(catalogue, *sources, output=output, require_baseline=fail_on == "new", **arguments)
    print_notes(checked.graph.warnings, checked.graph.gaps)
    print_summary(checked, output)
    return status_of(checked.graph, fail_on)
