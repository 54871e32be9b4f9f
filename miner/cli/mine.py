"""`miner mine`."""

from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import options
from miner.cli.status import status_of


@click.command()
@options.sources
@options.output_folder
@options.name
@options.fail_on
@click.option("--save-modules", is_flag=True, help="Also write the inconsistent modules, as modules.nq.")
@click.option("--save-conflicts", is_flag=True, help="Also write every conflict, as conflicts.tsv.")
@click.option("--resume", is_flag=True, help="Continue an interrupted run that had the same output folder.")
@click.option("--sample", metavar="N", type=options.POSITIVE, help="Look at only N suspects of an endpoint.")
@options.reading
@options.reasoning
@options.batching
def mine(
    sources: tuple[str, ...],
    output: Path,
    name: str | None,
    fail_on: str,
    save_modules: bool,
    save_conflicts: bool,
    **given: Any,
) -> int:
    """Find every contradiction, and write a catalogue of their anti-patterns."""
    from miner.cli.summary import print_notes, print_summary

    with options.running(**given) as run:
        catalogue = miner.mine(
            *sources, output=output, name=name, save_modules=save_modules, save_conflicts=save_conflicts, options=run
        )
    print_notes(catalogue.graph.warnings, catalogue.graph.gaps)
    print_summary(catalogue, output)
    return status_of(catalogue.graph, fail_on)
