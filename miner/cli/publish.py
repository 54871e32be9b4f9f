"""`miner publish`."""

from pathlib import Path

import click

import miner
from miner.cli import options
from miner.cli.status import OK


@click.command()
@click.argument("catalogues", metavar="DIR...", nargs=-1, required=True)
@options.output_folder
def publish(catalogues: tuple[str, ...], output: Path) -> int:
    """Merge catalogues into one site, with supports side by side.

    Each DIR is an output folder of `miner mine`, `check` or `publish`, or "builtin".
    """
    from miner.cli.summary import print_merged

    merged = miner.publish(*catalogues, output=output)
    print_merged(merged, output)
    return OK
