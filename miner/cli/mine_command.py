"""`miner mine`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import status_of
from miner.problems import MinerError


@shared.command
@shared.sources
@shared.output_folder
@shared.name
@shared.language
@click.option("--baseline", metavar="CATALOGUE", help="Report what changed since this earlier output.")
@shared.fail_on
@shared.skip_classes
@click.option("--save-modules", is_flag=True, help="Also write the inconsistent modules, as modules.nq.")
@click.option("--save-conflicts", is_flag=True, help="Also write every conflict, as conflicts.tsv.")
@click.option("--resume", is_flag=True, help="Continue an interrupted run that had the same output folder.")
@click.option("--sample", metavar="N", type=shared.POSITIVE, help="Look at only N of the individuals that could clash.")
@shared.reading
@shared.reasoning
@shared.time_limit
@shared.batching
def mine(sources: tuple[str, ...], output: Path, fail_on: str, **given: Any) -> int:
    """Find every contradiction, and catalogue the anti-patterns.

    The exit status is 1 for a contradiction, 2 for an error, 3 for a result with gaps, and otherwise 0.
    """
    from miner.cli.summary import print_notes, print_summary

    shared.check_fail_on(fail_on, given["skip_classes"])
    if fail_on == "new" and given["baseline"] is None:
        raise click.UsageError("--fail-on new needs something to compare with. Name an earlier output with --baseline.")
    with _advising_to_resume(output), shared.running(**given) as arguments:
        catalogue = miner.mine(*sources, output=output, **arguments)
    print_notes(catalogue.graph.warnings, catalogue.graph.gaps)
    print_summary(catalogue, output)
    return status_of(catalogue.graph, fail_on)


@contextmanager
def _advising_to_resume(output: Path) -> Iterator[None]:
    """Mention --resume if a run stops and leaves fetched batches, unless its error is about that checkpoint."""
    from miner.mining.checkpoint import checkpoint_of

    try:
        yield
    except (KeyboardInterrupt, MinerError) as stop:
        checkpoint = checkpoint_of(output)
        if checkpoint.name not in str(stop) and any(checkpoint.glob("*.arrow")):
            stop.add_note("The batches fetched so far are kept. Add --resume to continue from them.")
        raise
