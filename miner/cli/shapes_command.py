"""`miner shapes`."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import GAPS, OK
from miner.cli.suspects_command import learning, setting
from miner.learning.settings import Pruning

_FILE = click.Path(path_type=Path)


@shared.command
@shared.sources
@click.option("-o", "--output", metavar="FILE", type=_FILE, required=True, help="The shapes, as Turtle.")
@click.option("--axioms", metavar="FILE", type=_FILE, help="Also write induced domains and ranges, as Turtle.")
@setting("--confidence", Pruning.confidence, "The least share of examples that bear a rule out.", metavar="SHARE")
@setting("--support", Pruning.support, "The least number of examples of a rule.", metavar="N", type=shared.POSITIVE)
@setting("--depth", Pruning.depth, "The most conditions in a rule.", metavar="N", type=shared.POSITIVE)
@learning
@shared.reading
def shapes(sources: tuple[str, ...], output: Path, axioms: Path | None, **given: Any) -> int:
    """Learn SHACL constraints on links from the graph itself.

    Each shape is a branch of a decision tree that holds almost only wrong links. Needs the extra "learn".
    """
    from miner.cli.summary import counted, print_notes

    with shared.running(**given) as arguments:
        found = miner.shapes(*sources, output=output, axioms=axioms, **arguments)
    print_notes(found.warnings, found.gaps)
    relations = counted(len({shape.relation for shape in found.shapes}), "relation")
    coverage = f" ({counted(len(found.gaps), 'gap')})" if found.gaps else ""
    click.echo(f"{found.name}: {counted(len(found.shapes), 'shape')} for {relations}{coverage}")
    severities = Counter(shape.severity for shape in sorted(found.shapes, key=lambda shape: -shape.confidence))
    for severity, count in severities.items():
        flagged = sum(len(shape.flagged) for shape in found.shapes if shape.severity == severity)
        click.echo(f"  {severity}: {counted(count, 'shape')}, flagging {counted(flagged, 'link')}")
    click.echo(f"\nShapes: {output}")
    if axioms is not None:
        click.echo(f"{counted(len(found.axioms), 'domain or range', 'domains and ranges')}: {axioms}")
    return GAPS if found.gaps else OK
