"""`miner suspects`."""

from pathlib import Path
from typing import Any, get_args

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import GAPS, OK
from miner.learning.settings import Classifier, Heuristic, Method, Settings, Thresholds

_LISTED = 5
_HEURISTICS = click.Choice(get_args(Heuristic))


def setting(flag: str, default: object, text: str, **more: Any) -> shared.Decorator:
    return click.option(flag, default=default, show_default=True, help=text, **more)


# The options that `suspects` and `shapes` share.
learning = shared.together(
    setting("--features", Settings.features, "Features that each classifier keeps.", metavar="N", type=shared.POSITIVE),
    setting("--heuristic", Settings.heuristic, "What ranks the paths beyond --max-paths.", type=_HEURISTICS),
    setting("--max-paths", Settings.max_paths, "Paths of two links to consider.", metavar="N", type=shared.NATURAL),
    shared.seed,
)


@shared.command
@shared.sources
@shared.output_folder
@shared.name
@setting("--method", Settings.method, "PaTyBRED, SDValidate, or both.", type=click.Choice(get_args(Method)))
@setting(
    "--classifier", Settings.classifier, "What is trained for each relation.", type=click.Choice(get_args(Classifier))
)
@learning
@click.option("--top", metavar="N", type=shared.NATURAL, help="Suspects to try to correct. [default: 1%, at least 100]")
@setting("--min-score", Thresholds.min_score, "The least score of a corrected link.", metavar="SCORE")
@setting("--gain", Thresholds.gain, "The least ratio of that score to the suspect's.", metavar="RATIO")
@shared.reading
def suspects(sources: tuple[str, ...], output: Path, **given: Any) -> int:
    """Rank links that are likely wrong, and suggest corrections.

    This is statistics, for errors that no axiom forbids: a suspect may be merely unusual. Needs the extra "learn".
    """
    from miner.cli.summary import counted, print_notes

    with shared.running(**given) as arguments:
        found = miner.suspects(*sources, output=output, **arguments)
    print_notes(found.warnings, found.gaps)
    coverage = f" ({counted(len(found.gaps), 'gap')}: some may be missing)" if found.gaps else ""
    click.echo(f"{found.name}: {counted(len(found.ranked), 'link')} ranked{coverage}")
    click.echo(f"{counted(len(found.corrections), 'correction')} suggested for the top {found.top:,}")
    click.secho("\nMost suspect", bold=True)
    for link, score, reason in found.ranked[:_LISTED]:
        click.echo(f"  {score:<8.2g} {' '.join(map(found.prefixes.short, link))}")
        click.secho(f"  {'':8} {reason}", dim=True)
    click.echo(f"\nSuspects: {output / 'index.html'}")
    return GAPS if found.gaps else OK
