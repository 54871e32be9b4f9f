"""`miner publish`."""

from pathlib import Path

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import OK


@shared.command
@click.argument("catalogues", metavar="CATALOGUE...", nargs=-1, required=True)
@shared.output_folder
@shared.quiet
def publish(catalogues: tuple[str, ...], output: Path, quiet: bool) -> int:
    """Merge catalogues into one site, with supports side by side.

    Each CATALOGUE is an output folder of `miner mine`, `check` or `publish`, or "builtin".
    """
    from miner.cli.progress_bar import shown_progress
    from miner.cli.summary import print_merged

    with shown_progress(quiet=quiet) as progress:
        progress("Merging the catalogues", 0, None)
        merged = miner.publish(*catalogues, output=output)
    print_merged(merged, output)
    return OK
